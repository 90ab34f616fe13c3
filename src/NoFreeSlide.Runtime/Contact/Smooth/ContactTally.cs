using System.Runtime.InteropServices;

namespace NoFreeSlide.Contact;

/// <summary>Counts the vertices that are nearest to some point in contact. Each worker has its own.</summary>
internal sealed class ContactTally
{
    private readonly HashSet<int> vertices = [];
    private double smallestGap = double.PositiveInfinity;
    private int last = -1;

    /// <summary>The smallest gap in each layer that bears load.</summary>
    public Dictionary<PairLayer, double> Gaps { get; } = [];

    /// <summary>
    /// The same among the points that have most of their weight. One that has faded beyond a crease bears nothing.
    /// </summary>
    public Dictionary<PairLayer, double> FirmGaps { get; } = [];

    /// <summary>In each such layer, the most by which the sheets that touch are thickened.</summary>
    public Dictionary<PairLayer, double> Thickenings { get; } = [];

    public ContactCount Count => new(vertices.Count, smallestGap);

    public void Clear()
    {
        vertices.Clear();
        Gaps.Clear();
        FirmGaps.Clear();
        Thickenings.Clear();
        (smallestGap, last) = (double.PositiveInfinity, -1);
    }

    public void Add(int vertex, PairLayer layer, double gap, bool isFirm)
    {
        Note(Gaps, layer, gap);
        if (isFirm)
        {
            Note(FirmGaps, layer, gap);
        }

        if (vertex != last)
        {
            vertices.Add(last = vertex);
        }
    }

    public void AddThickening(PairLayer layer, double thickening)
    {
        ref var most = ref CollectionsMarshal.GetValueRefOrAddDefault(Thickenings, layer, out _);
        most = Math.Max(most, thickening);
    }

    public void Add(ContactTally other)
    {
        foreach (var (layer, thickening) in other.Thickenings)
        {
            AddThickening(layer, thickening);
        }

        foreach (var vertex in other.vertices)
        {
            vertices.Add(vertex);
        }

        foreach (var (layer, gap) in other.Gaps)
        {
            Note(Gaps, layer, gap);
        }

        foreach (var (layer, gap) in other.FirmGaps)
        {
            Note(FirmGaps, layer, gap);
        }
    }

    private void Note(Dictionary<PairLayer, double> gaps, PairLayer layer, double gap)
    {
        ref var least = ref CollectionsMarshal.GetValueRefOrAddDefault(gaps, layer, out var isKnown);
        least = isKnown ? Math.Min(least, gap) : gap;
        smallestGap = Math.Min(smallestGap, gap);
    }
}
