using System.Runtime.InteropServices;

namespace NoFreeSlide.Contact;

/// <summary>What the rows of one pair show.</summary>
/// <param name="Depth">That of its deepest point, times that point's weight. It is negative if none touches.</param>
/// <param name="Interference">The most by which both the meshes and the smooth surfaces overlap at a point.</param>
/// <param name="Load">The sum of its normal forces.</param>
/// <param name="IsCurved">Whether its quadrature has levels.</param>
internal readonly record struct PairTally(double Depth, double Interference, double Load, bool IsCurved)
{
    public PairTally With(PairTally other) =>
        new(
            Math.Max(Depth, other.Depth),
            Math.Max(Interference, other.Interference),
            Load + other.Load,
            IsCurved || other.IsCurved
        );
}

/// <summary>Sums up the points that a search has found. Each worker has its own.</summary>
internal sealed class ContactTally
{
    // Those that are nearest to some point in contact.
    private readonly HashSet<int> vertices = [];
    private double smallestGap = double.PositiveInfinity;
    private int last = -1;

    public Dictionary<PairLayer, PairTally> Pairs { get; } = [];

    public ContactCount Count => new(vertices.Count, smallestGap);

    public void Clear()
    {
        vertices.Clear();
        Pairs.Clear();
        (smallestGap, last) = (double.PositiveInfinity, -1);
    }

    /// <summary>
    /// Notes a point near a vertex: its gap and weight, how deep the meshes overlap there, and its factor on the law.
    /// </summary>
    public void Add(
        int vertex,
        PairLayer layer,
        (double Gap, double Weight, double Overlap) point,
        double stiffness,
        bool isCurved
    )
    {
        var depth = layer.Law.Distance - point.Gap;
        var firm = depth > 0 ? point.Weight * depth : depth;
        var load = depth > 0 ? layer.Law.Force(stiffness * point.Weight, depth) : 0;
        Note(layer, new PairTally(firm, Math.Min(firm + layer.Offset, point.Overlap), load, isCurved));
        if (depth > 0)
        {
            smallestGap = Math.Min(smallestGap, layer.IsInside ? -firm : point.Gap);
            if (vertex != last)
            {
                vertices.Add(last = vertex);
            }
        }
    }

    public void Add(ContactTally other)
    {
        smallestGap = Math.Min(smallestGap, other.smallestGap);
        foreach (var vertex in other.vertices)
        {
            vertices.Add(vertex);
        }

        foreach (var (layer, tally) in other.Pairs)
        {
            Note(layer, tally);
        }
    }

    private void Note(PairLayer layer, PairTally tally)
    {
        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(Pairs, layer, out var isKnown);
        known = isKnown ? known.With(tally) : tally;
    }
}
