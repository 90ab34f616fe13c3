using NoFreeSlide.Model;
using NoFreeSlide.Simulations;

namespace NoFreeSlide;

/// <summary>
/// Release 0.2.0 shrank a solid that started in contact, and its checkpoints hold the positions of that smaller body.
/// The solid as it is drawn would be squeezed there, and would spring away. So it gets its skin back.
/// </summary>
internal static class InsetMigration
{
    /// <summary>
    /// A body that was wedged in may have no room for all of its skin. Each try gives half of the last.
    /// </summary>
    private const int MostTries = 8;

    /// <summary>
    /// Restores a state, for the rest shapes of today. The run's first frame holds those that it had.
    /// </summary>
    public static void Restore(Simulation simulation, Snapshot state, string folder)
    {
        var moves = state.LedgerForces is [] ? Moves(simulation.World, state.Positions, folder) : [];
        for (var attempt = 0; attempt < MostTries && moves.Any(move => move.SquaredLength > 0); attempt++)
        {
            // What the integrator remembers belongs to the smaller body, so it starts afresh.
            var share = 1.0 / (1 << attempt);
            simulation.Restore(
                state with
                {
                    Positions = [.. state.Positions.Zip(moves, (at, move) => at + share * move)],
                    Integrator = [],
                }
            );
            if (simulation.CountCrossings() == 0)
            {
                return;
            }
        }

        simulation.Restore(state);
    }

    /// <summary>The change of each solid vertex's rest position, carried into the present shape of its cells.</summary>
    private static Vector3[] Moves(World world, Vector3[] positions, string folder)
    {
        var first = Path.Combine(folder, new FrameEntry(0, 0).File);
        var former = File.Exists(first) ? FrameFile.Read<Vector3>(File.ReadAllText(first), "points") : [];
        if (former.Length != positions.Length)
        {
            return [];
        }

        var edges =
            from body in world.Bodies
            where body.Kind == BodyKind.Solid
            from cell in Enumerable.Range(0, body.Cells.Count)
            from own in body.Cells[cell].Select(node => body.FirstVertex + node)
            where (world.Rest[own] - former[own]).SquaredLength > 0
            from other in body.Cells[cell].Select(node => body.FirstVertex + node)
            group (former[other] - former[own], positions[other] - positions[own]) by own;
        var moves = new Vector3[positions.Length];
        foreach (var around in edges)
        {
            moves[around.Key] = RigidFit.carried(world.Dimension, around, world.Rest[around.Key] - former[around.Key]);
        }

        return moves;
    }
}
