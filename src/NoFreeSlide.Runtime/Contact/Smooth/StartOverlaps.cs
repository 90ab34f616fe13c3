using NoFreeSlide.Collision;

namespace NoFreeSlide.Contact;

/// <summary>Sees to it that bodies which only touch at the start feel no force.</summary>
internal static class StartOverlaps
{
    /// <summary>
    /// A point at the edge of a sheet shows only a share of its depth, so the offset is found in rounds. Each leaves at
    /// most half of the depth that matters.
    /// </summary>
    private const int MostRounds = 12;

    /// <summary>A guard begins at no more than half of the distance at which its cores start.</summary>
    public static void LimitGuards(SmoothSurfaces surfaces, CollisionCandidates candidates)
    {
        var mesh = candidates.Mesh;
        foreach (var (pair, _) in candidates.At(mesh.World.Rest))
        {
            if (
                surfaces.LayerOf(pair) is { IsHeld: false } layer
                && layer.First != layer.Second
                && mesh.CanPart(pair.Vertices)
            )
            {
                layer.GuardDistance = Math.Min(layer.GuardDistance, Math.Sqrt(pair.SquaredDistance(mesh.Rest)) / 2);
            }
        }
    }

    /// <summary>
    /// An overlap is an interference if both the meshes and the smooth surfaces overlap by more than rounding. Any
    /// other becomes an offset of its pair's gap, as when a ball is set down on a facet.
    /// </summary>
    /// <param name="surfaces">The bodies.</param>
    /// <param name="search">Finds their gaps.</param>
    /// <param name="positions">Where they start.</param>
    /// <param name="isResumed">Whether an earlier release's laws led there, so that no overlap is meant.</param>
    public static void Offset(SmoothSurfaces surfaces, SmoothLayer search, Vector3[] positions, bool isResumed)
    {
        HashSet<PairLayer> interfering = [];
        for (var (round, hasChanged) = (0, true); hasChanged && round < MostRounds; round++)
        {
            search.Update(positions);
            hasChanged = search.ChooseLevels(mayCoarsen: false);
            foreach (var (layer, tally) in search.Pairs.Where(entry => entry.Value.Depth > 0))
            {
                var (first, second) = (surfaces[layer.First], surfaces[layer.Second]);
                if (!isResumed && tally.Interference > first.Uncertainty + second.Uncertainty)
                {
                    hasChanged |= interfering.Add(layer);
                }

                // A distance that the scene gives is held, but shells still give up thickness that they have no room
                // for.
                var most =
                    layer.IsHeld && !isResumed ? Math.Max(0, layer.Activation - layer.Law.Distance) : tally.Depth;
                var before = layer.Offset;
                layer.StartOffset = layer.Offset = interfering.Contains(layer)
                    ? 0
                    : before + Math.Min(tally.Depth, most);
                hasChanged |= layer.Offset - before > LawScales.Toe * layer.Law.Distance;
            }
        }
    }
}
