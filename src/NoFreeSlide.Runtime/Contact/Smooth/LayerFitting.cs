using NoFreeSlide.Collision;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Keeps each pair's layer out of the way. It thins to fit a gap or a squeeze, grows back when there is room, and
/// stiffens under a load that closes it. After each change, the solver minimises one smooth energy anew.
/// </summary>
internal sealed class LayerFitting(
    World world,
    SmoothSurfaces surfaces,
    CollisionCandidates candidates,
    SmoothLayer search
)
{
    private readonly Clearances clearances = new(world, surfaces, candidates);
    private readonly LayerJumps jumps = new(world, surfaces.Layers, search);
    private readonly Vector3[] start = new Vector3[world.Rest.Length];
    private readonly Vector3[] course = new Vector3[world.Rest.Length];

    // The pairs whose course has been looked at in this step, or that touched when it began.
    private readonly HashSet<PairLayer> known = [];

    /// <summary>
    /// Fits the layers in which some point lies under a share of the distance, so that they bear no load.
    /// </summary>
    /// <returns>The gap between the smooth surfaces in each of them.</returns>
    public Dictionary<PairLayer, double> Unload(Vector3[] positions, double share)
    {
        search.Measure(positions);
        var gaps = search.Gaps.Where(entry => entry.Value < share * entry.Key.Extent.Distance).ToDictionary();
        foreach (var (layer, meshGap) in clearances.At(positions, gaps.Keys))
        {
            layer.Extent = Fitted(layer, gaps[layer], meshGap, leastOffset: 0);
        }

        return gaps;
    }

    /// <summary>Lets thinned layers grow. True if the stencils must be rebuilt.</summary>
    public bool BeginStep(Vector3[] positions, Vector3[] predicted)
    {
        known.Clear();
        known.UnionWith(search.Gaps.Keys);
        for (var vertex = 0; vertex < start.Length; vertex++)
        {
            (start[vertex], course[vertex]) = (positions[vertex], predicted[vertex] - positions[vertex]);
        }

        var thinned = surfaces
            .Layers.Adapted.Where(layer => layer.Extent != layer.Full)
            .ToDictionary(layer => layer, layer => layer.Extent);
        if (thinned.Count == 0)
        {
            return false;
        }

        // The full layers measure the room that there is now.
        foreach (var layer in thinned.Keys)
        {
            layer.Extent = layer.Full;
        }

        search.Measure(positions);
        var meshGaps = clearances.At(positions, thinned.Keys.Where(search.Gaps.ContainsKey));
        foreach (var (layer, before) in thinned)
        {
            var room = meshGaps.TryGetValue(layer, out var meshGap)
                ? Fitted(layer, search.Gaps[layer], meshGap, Math.Min(0, before.Offset))
                : layer.Full;
            var squeezed = before with
            {
                Distance = Math.Min(layer.Full.Distance, Math.Min(2 * before.Distance, layer.Allowed)),
            };
            layer.Extent = new[] { before, room, squeezed }
                .Where(extent => extent.Distance >= before.Distance)
                .MaxBy(extent => extent.Activation);
            layer.Allowed = 0;
        }

        return true;
    }

    /// <summary>Judges a converged state. True if a layer has changed.</summary>
    public bool Adapt(Vector3[] positions)
    {
        var hasChanged = false;
        var met = clearances.Spanned(
            positions,
            search.Gaps.Keys.Where(layer =>
                world.Scene.Time is not null && !layer.IsHeld && layer.Extent.Offset <= 0 && !known.Contains(layer)
            )
        );
        known.UnionWith(met.Keys);
        foreach (var layer in search.Gaps.Keys)
        {
            if (met.TryGetValue(layer, out var near) && Clearances.InPassing(layer, near, start, course) is { } passing)
            {
                (layer.Extent, hasChanged) = (layer.Extent with { Distance = LayerRules.ShareOfGap * passing }, true);
            }
            else
            {
                hasChanged |=
                    search.FirmGaps.TryGetValue(layer, out var gap)
                    && gap < layer.Extent.Distance / 2
                    && layer.Stiffen();
            }
        }

        return hasChanged;
    }

    /// <summary>
    /// Moves the surfaces of a layer in until it bears nothing beyond a jump in its energy. That only takes energy away.
    /// </summary>
    public bool RemoveJump(Vector3[] accepted, Vector3[] refused, double rise)
    {
        if (jumps.Between(accepted, refused, rise / 2) is not var (layer, gap))
        {
            return false;
        }

        layer.Extent = layer.Extent with { Offset = layer.Extent.Offset + gap - layer.Extent.Distance };
        return true;
    }

    /// <summary>Thins a layer that is twice too thick.</summary>
    public bool Limit(PairLayer layer, double most)
    {
        layer.Allowed = layer.Extent == layer.Full ? 0 : most;
        var distance = LayerRules.thinned(layer.Extent.Distance, most, layer.Thinnest, search.Thickening(layer));
        var thins = !layer.IsHeld && layer.Standoff > 0 && layer.Extent.Distance > 2 * distance;
        layer.Extent = thins ? layer.Extent with { Distance = distance } : layer.Extent;
        return thins;
    }

    /// <summary>
    /// A distance that the scene gives is held, but shells still give up thickness that they have no room for, down to
    /// some offset.
    /// </summary>
    private static LayerExtent Fitted(PairLayer layer, double gap, double meshGap, double leastOffset)
    {
        var extent = layer.Extent;
        return layer.IsHeld
            ? extent with
            {
                Offset = Math.Clamp(gap + extent.Offset - extent.Distance, leastOffset, extent.Offset),
            }
            : LayerRules.withinGap(extent.Distance, extent.Offset, layer.Inset, gap + extent.Offset, meshGap);
    }
}
