using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Measures the room between the meshes of two bodies, from the collision candidates.</summary>
internal sealed class Clearances(World world, SmoothSurfaces surfaces, CollisionCandidates candidates)
{
    /// <summary>
    /// A path is followed for this many activation distances past the step, to see whether it ends in a hit.
    /// </summary>
    private const double LookAhead = 16;

    /// <summary>For each of some layers, the least distance between its meshes.</summary>
    public Dictionary<PairLayer, double> At(Vector3[] positions, IEnumerable<PairLayer> layers)
    {
        var least = layers.ToDictionary(layer => layer, _ => double.PositiveInfinity);
        foreach (var (pair, _) in least.Count > 0 ? candidates.At(positions) : [])
        {
            var layer = surfaces.Layers.Of(pair);
            if (
                least.TryGetValue(layer, out var known)
                && Math.Sqrt(pair.SquaredDistance(positions)) is var distance
                && distance < known
                && Counts(pair)
            )
            {
                least[layer] = distance;
            }
        }

        return least;
    }

    /// <summary>For each of some layers, the pairs of primitives that it would span if it were full.</summary>
    public Dictionary<PairLayer, List<PrimitivePair>> Spanned(Vector3[] positions, IEnumerable<PairLayer> layers)
    {
        var spanned = layers.ToDictionary(layer => layer, _ => new List<PrimitivePair>());
        foreach (var (pair, _) in spanned.Count > 0 ? candidates.At(positions) : [])
        {
            var layer = surfaces.Layers.Of(pair);
            if (
                spanned.TryGetValue(layer, out var near)
                && layer.Full.Activation + surfaces.Margin(pair.First) + surfaces.Margin(pair.Second) is var reach
                && pair.SquaredDistance(positions) < reach * reach
                && Counts(pair)
            )
            {
                near.Add(pair);
            }
        }

        return spanned;
    }

    /// <summary>
    /// The gap at which two bodies would pass each other on their present course, to a factor of two: that of a peg
    /// which enters its slot. Null if they would hit, or pass outside the layer.
    /// </summary>
    public static double? InPassing(PairLayer layer, List<PrimitivePair> near, Vector3[] start, Vector3[] course)
    {
        var travel = near.Select(pair => (course[pair.Vertices[0]] - course[pair.Vertices[^1]]).Length)
            .DefaultIfEmpty(0)
            .Max();
        var steps = 1 + LookAhead * layer.Extent.Distance / travel;
        bool ComesWithin(double gap, double length) => near.Exists(pair => Hits(pair, start, course, length, gap));
        if (
            !double.IsFinite(steps)
            || ComesWithin(layer.Thinnest / LayerRules.ShareOfGap, 2 * steps)
            || !ComesWithin(layer.Extent.Distance, steps)
        )
        {
            return null;
        }

        var passing = layer.Extent.Distance;
        while (ComesWithin(passing, 2 * steps))
        {
            passing /= 2;
        }

        // Bodies that still close in over the second half of the path are landing at a shallow angle.
        return ComesWithin(2 * passing, steps) ? passing : null;
    }

    private static bool Hits(in PrimitivePair pair, Vector3[] start, Vector3[] course, double length, double gap)
    {
        Span<Vector3> step = stackalloc Vector3[pair.Vertices.Length];
        for (var index = 0; index < step.Length; index++)
        {
            step[index] = length * course[pair.Vertices[index]];
        }

        return Ccd.timeOfImpact(
                pair.Kind,
                Stencils.Gather(pair.Vertices, start, stackalloc Vector3[4]),
                step,
                gap,
                stackalloc Vector3[4]
            ) < 1;
    }

    private bool Counts(in PrimitivePair pair) =>
        world.CanPart(pair.Vertices) && !surfaces.AreNeighbours(pair.First, pair.Second);
}
