using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Corrects a direction for N, friction's change with the normal forces. That is not symmetric, so the symmetric matrix
/// K preconditions K + N in GMRES.
/// </summary>
internal sealed class FrictionCoupling
{
    private readonly IncrementalPotential potential;
    private readonly RegularisedSystem system;
    private readonly World world;
    private readonly double tolerance;
    private readonly Gmres gmres;

    // Two vectors by node, and one by the rows of the matrix.
    private readonly Vector3[] forces;
    private readonly Vector3[] move;
    private readonly Vector3[] unknowns;

    public FrictionCoupling(IncrementalPotential potential, RegularisedSystem system, SolverTuning tuning)
    {
        (this.potential, this.system, world) = (potential, system, potential.World);
        gmres = new Gmres(Apply, tolerance = tuning.CouplingTolerance, tuning.MostCouplingIterations);
        var count = potential.Friction is null ? 0 : world.Rest.Length;
        (forces, move, unknowns) = (new Vector3[count], new Vector3[count], new Vector3[count]);
    }

    /// <inheritdoc cref="InnerModel.Begin"/>
    public void Begin() => Array.Clear(move);

    /// <summary>Finds −(K + N)⁻¹ N p for a direction p, unless N p is lost beside a squared unbalanced force.</summary>
    public bool Correct(Vector3[] direction, double unbalanced, Vector3[] correction)
    {
        var (free, size) = (world.FreeVertices, 0.0);
        Multiply(direction, unknowns);
        for (var row = 0; row < free.Length; row++)
        {
            size += unknowns[row].SquaredLength;
        }

        if (!(size > tolerance * tolerance * unbalanced))
        {
            return false;
        }

        gmres.Solve(unknowns.AsSpan(0, free.Length));
        world.Awake.Clear(correction);
        for (var row = 0; row < free.Length; row++)
        {
            correction[free[row]] = unknowns[row];
        }

        return true;
    }

    /// <summary>−N p along the free axes, by the rows of the matrix.</summary>
    private void Multiply(Vector3[] direction, Span<Vector3> product)
    {
        potential.Rows.Aim(direction);
        world.Awake.Clear(forces);
        potential.Friction!.AddCoupling(forces);
        var (free, weight) = (world.FreeVertices, potential.ContactWeight);
        for (var row = 0; row < free.Length; row++)
        {
            product[row] = -weight * world.Dirichlet.FreePart(free[row], forces[free[row]]);
        }
    }

    private void Apply(ReadOnlySpan<Vector3> vector, Span<Vector3> answer, Span<Vector3> product)
    {
        var free = world.FreeVertices;
        for (var row = 0; row < free.Length; row++)
        {
            forces[free[row]] = -vector[row];
        }

        system.SolveAgain(forces, move);
        Multiply(move, product);
        for (var row = 0; row < free.Length; row++)
        {
            (answer[row], product[row]) = (move[free[row]], vector[row] - product[row]);
        }
    }
}
