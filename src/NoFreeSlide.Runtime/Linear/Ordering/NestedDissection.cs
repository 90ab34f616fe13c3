namespace NoFreeSlide.Linear;

/// <summary>
/// Orders a graph by cutting it in two, again and again, with each separator after its parts. Separators are found
/// on a coarsened graph and refined on the way back (Karypis and Kumar 1998).
/// </summary>
internal static class NestedDissection
{
    /// <summary>Minimum degree orders a part this small as well, and faster. METIS stops at a like size.</summary>
    private const int LeafSize = 100;

    /// <summary>A graph this small can be cut several times for next to nothing, and still shows its shape.</summary>
    private const int CoarsestSize = 80;

    /// <summary>A cut depends on the vertex that it grows from, so the best of a few is taken.</summary>
    private const int GrowthTries = 4;

    /// <summary>The largest separators decide the work, so graphs above this size are cut several times over.</summary>
    private const int RetrySize = 3000;

    /// <summary>The vertices in the order of their elimination.</summary>
    public static int[] Order(Graph graph)
    {
        if (graph.Count <= LeafSize)
        {
            return MinimumDegree.Order(graph);
        }

        var random = new Random(graph.Count);
        var weighted = new WeightedGraph(graph);
        var parts = Enumerable
            .Range(0, graph.Count > RetrySize ? 3 : 1)
            .Select(_ => Cut(weighted, graph.Count, random))
            .MinBy(separator => separator.Cost)!
            .Parts;
        int[] Members(byte part) => [.. Enumerable.Range(0, graph.Count).Where(vertex => parts[vertex] == part)];
        int[] Ordered(int[] members) => Array.ConvertAll(Order(graph.Induced(members)), index => members[index]);
        var (first, second) = (Members(0), Members(1));
        return first.Length == 0 || second.Length == 0
            ? MinimumDegree.Order(graph)
            : [.. Ordered(first), .. Ordered(second), .. Members(Separator.Between)];
    }

    private static Separator Cut(WeightedGraph graph, int totalWeight, Random random)
    {
        if (graph.Graph.Count > CoarsestSize)
        {
            var (coarse, images) = graph.Coarsen(2 * totalWeight / CoarsestSize, random);
            if (coarse.Graph.Count < 0.9 * graph.Graph.Count)
            {
                var parts = Cut(coarse, totalWeight, random).Parts;
                return new Separator(graph, Array.ConvertAll(images, image => parts[image]));
            }
        }

        return Enumerable
            .Range(0, GrowthTries)
            .Select(_ => Separator.Grow(graph, random))
            .MinBy(separator => separator.Cost)!;
    }
}
