using NoFreeSlide.Foundation;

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
    private const int RetrySize = 3000,
        Retries = 4;

    /// <summary>
    /// The vertices in the order of their elimination. Parts and tries are independent, and have seeds of their own, so
    /// the result is the same on any number of threads.
    /// </summary>
    public static int[] Order(Graph graph, int threads = 1)
    {
        if (graph.Count <= LeafSize)
        {
            return MinimumDegree.Order(graph);
        }

        var weighted = new WeightedGraph(graph);
        var parts = Each(graph.Count > RetrySize ? Retries : 1, threads, seed =>
                Cut(weighted, graph.Count, new Random(graph.Count + seed))
            )
            .MinBy(separator => separator.Cost)!
            .Parts;
        int[] Members(byte part) => [.. Enumerable.Range(0, graph.Count).Where(vertex => parts[vertex] == part)];
        int[][] sides = [Members(0), Members(1)];
        if (sides.Any(side => side.Length == 0))
        {
            return MinimumDegree.Order(graph);
        }

        int[] Ordered(int[] members, int own) =>
            Array.ConvertAll(Order(graph.Induced(members), own), index => members[index]);
        var ordered = Each(2, threads, side => Ordered(sides[side], Math.Max(1, (threads + side) / 2)));
        return [.. ordered[0], .. ordered[1], .. Members(Separator.Between)];
    }

    private static TResult[] Each<TResult>(int count, int threads, Func<int, TResult> function) =>
        new Workers(Math.Min(count, threads)).Map(count, function, worthThreads: true);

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
