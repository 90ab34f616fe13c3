using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Takes the multipliers' part out of each direction of the inner model, and takes it at once and wholly, as sequential
/// quadratic programming does. What is left is a move, along which the Lagrangian is searched as an energy is.
/// </summary>
internal sealed class MultiplierUpdate(World world, Linearisation model)
{
    private readonly Vector3[] change = new Vector3[world.Multipliers.Length > 0 ? world.Rest.Length : 0];
    private readonly Vector3[] forces = new Vector3[world.Multipliers.Length > 0 ? world.Rest.Length : 0];

    /// <summary>See <see cref="RigidScales.restoringCredit"/>. The violations are the multipliers' rows of a gradient.</summary>
    public static double Credit(World world, Vector3[] positions, Vector3[] gradient)
    {
        var credit = 0.0;
        foreach (var node in world.Multipliers)
        {
            credit += RigidScales.restoringCredit(positions[node], gradient[node]);
        }

        return credit;
    }

    /// <summary>Moves the multipliers among the positions, and with them the model's gradient and another.</summary>
    public void Take(Vector3[] direction, Vector3[] positions, Vector3[] gradient)
    {
        foreach (var node in world.Multipliers)
        {
            (change[node], direction[node]) = (direction[node], default);
        }

        if (world.Multipliers.Length > 0)
        {
            model.Multiply(change, forces);
            Add(1, positions, gradient);
        }
    }

    /// <summary>Takes the last of that back.</summary>
    public void Undo(Vector3[] positions, Vector3[] gradient) => Add(-1, positions, gradient);

    private void Add(double sign, Vector3[] positions, Vector3[] gradient)
    {
        foreach (var node in world.Multipliers.Length > 0 ? world.FreeVertices : [])
        {
            positions[node] += sign * change[node];
            gradient[node] += sign * forces[node];
            model.Gradient[node] += sign * forces[node];
        }
    }
}
