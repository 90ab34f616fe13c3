namespace NoFreeSlide.Linear;

/// <summary>
/// Chooses the better of minimum degree and nested dissection, and keeps it while contact changes the pattern. It
/// orders again once the extra work since the last ordering would have paid for a new one. Costs are counted, not
/// timed, so that runs repeat exactly.
/// </summary>
internal sealed class OrderingPolicy(int threads)
{
    // The cost of each ordering for one edge of the graph, in units of Elimination.Work.
    private const double MinimumDegreeCost = 400;
    private const double DissectionCost = 4000;

    /// <summary>The number of factorisations over which dissection may expect to repay itself.</summary>
    private const double Horizon = 20;

    private int[] ordering = [];
    private double workWhenOrdered;
    private double wasted;
    private double work;

    public Elimination Eliminate(Graph graph)
    {
        var edges = graph.Starts[^1];
        var kept = ordering.Length == graph.Count ? new Elimination(graph, ordering) : null;
        var price = edges * (MinimumDegreeCost + (IsBulky(kept?.Work ?? 0, edges) ? DissectionCost : 0));
        if (kept is null || wasted + kept.Work - workWhenOrdered > price)
        {
            kept = Better(kept, new Elimination(graph, MinimumDegree.Order(graph)));
            kept = IsBulky(kept.Work, edges)
                ? Better(kept, new Elimination(graph, NestedDissection.Order(graph, threads)))
                : kept;
            (ordering, workWhenOrdered, wasted) = (kept.Vertices, kept.Work, 0);
        }

        work = kept.Work;
        workWhenOrdered = Math.Min(workWhenOrdered, work);
        return kept;
    }

    public void CountFactorisation() => wasted += work - workWhenOrdered;

    public double[] SaveState() => [workWhenOrdered, wasted, .. ordering];

    public void Restore(double[] state) =>
        (workWhenOrdered, wasted, ordering) = (state[0], state[1], Array.ConvertAll(state[2..], vertex => (int)vertex));

    private static bool IsBulky(double work, int edges) => Horizon * work > edges * DissectionCost;

    private static Elimination Better(Elimination? first, Elimination second) =>
        first?.Work <= second.Work ? first : second;
}
