using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>Recognises a static scene that has no equilibrium: nothing stops a body from leaving it.</summary>
internal static class FreeBodies
{
    /// <summary>In scene sizes, or in turns. A step is at most one long, so this is reached within a few dozen iterations.</summary>
    private const double Lost = 10;

    /// <summary>
    /// Nothing holds a body if all else adds under this share to its load. More would not be rounding.
    /// </summary>
    private const double Unheld = 1e-4;

    /// <summary>
    /// Throws if a body is far gone. A very soft spring may yet stop it, so while the solve goes on the gradient is
    /// asked for, and the body counts as free only if nothing resists its load.
    /// </summary>
    public static void Refuse(IncrementalPotential potential, Vector3[] positions, bool goesOn)
    {
        var world = potential.World;
        foreach (var body in world.Bodies)
        {
            var (mass, moment) = (0.0, Vector3.Zero);
            foreach (var vertex in body.Nodes)
            {
                var free = IsFreePoint(world, vertex) ? world.Masses[vertex] : 0;
                (mass, moment) = (mass + free, moment + free * (positions[vertex] - world.Rest[vertex]));
            }

            var load = mass * (world.Scene.Gravity + body.Description.Acceleration);
            if (
                moment.Length > Lost * world.Size * mass
                && (!goesOn || (ForceOn(potential, body, positions) - load).Length < Unheld * load.Length)
            )
            {
                var way = moment.Normalised;
                throw new SolverException(
                    $"there is no equilibrium, because '{body.Name}' is free: nothing stops it along "
                        + $"{new Vector3(Math.Round(way.X, 2) + 0, Math.Round(way.Y, 2) + 0, Math.Round(way.Z, 2) + 0)}. "
                        + "Give it a fixed region or a support, or add a time"
                );
            }
        }
    }

    /// <summary>Throws if a hinge's load has turned it round and round. It is for a solve that has run out of iterations.</summary>
    public static void RefuseSpinning(World world, Vector3[] positions)
    {
        var spinning = world.Mechanism.Joints.FirstOrDefault(joint =>
            joint is { Load: not null, Description.Kind: JointKind.Hinge }
            && Math.Abs(positions[joint.Place.Coordinate].X) > Lost * Math.Tau * joint.Unit
        );
        if (spinning is not null)
        {
            throw new SolverException(
                $"there is no equilibrium, because nothing balances the load of the joint '{spinning.Description.Name}'. "
                    + "Give it limits or a smaller load, or add a time"
            );
        }
    }

    private static bool IsFreePoint(World world, int node) =>
        world.IsFree(node) && world.Extra.KindOf(node) == NodeKind.Point;

    private static Vector3 ForceOn(IncrementalPotential potential, PlacedBody body, Vector3[] positions)
    {
        var gradient = potential.Gradient(potential.Terms, positions);
        return body
            .Nodes.Where(node => IsFreePoint(potential.World, node))
            .Aggregate(Vector3.Zero, (sum, vertex) => sum - gradient[vertex]);
    }
}
