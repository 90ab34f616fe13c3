using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Takes the Dirichlet vertices along their path, leg by leg. The free ones follow as the inner model answers.
/// </summary>
internal sealed class DirichletDrive(World world, SolverTuning tuning)
{
    private Vector3[][] path = [];
    private bool isDriving;
    private bool isWaiting;

    /// <summary>The number of legs behind them.</summary>
    public int Leg { get; private set; }

    public bool HasArrived => Leg == path.Length;

    public void Begin(Vector3[][] legs) => (path, Leg, isWaiting) = (legs, 0, false);

    /// <summary>
    /// Sets a move to the rest of their leg and returns true, or to nothing if they stay or must wait.
    /// </summary>
    public bool Aim(Vector3[] positions, Vector3[] move)
    {
        for (; !HasArrived; Leg++)
        {
            for (var vertex = 0; vertex < move.Length; vertex++)
            {
                move[vertex] = world.Dirichlet.HeldPart(vertex, path[Leg][vertex] - positions[vertex]);
            }

            if (Foundation.Vectors.Longest(move) > 0)
            {
                break;
            }
        }

        isDriving = !HasArrived && !isWaiting;
        if (!isDriving)
        {
            world.Awake.Clear(move);
        }

        return isDriving;
    }

    /// <summary>Where they are blocked, they wait until the free vertices have made a whole step.</summary>
    public void Learn(Vector3[] positions, Taken taken)
    {
        isWaiting = isDriving ? taken.Fraction < tuning.Blocked : taken.Fraction < 1 && !taken.AtKink;

        // After a whole step, only rounding parts them from their targets.
        for (var vertex = 0; vertex < positions.Length && isDriving && taken.Fraction == 1; vertex++)
        {
            positions[vertex] =
                world.Dirichlet.FreePart(vertex, positions[vertex])
                + world.Dirichlet.HeldPart(vertex, path[Leg][vertex]);
        }
    }
}
