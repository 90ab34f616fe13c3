using CSparse;
using CSparse.Ordering;
using CSparse.Storage;

namespace NoFreeSlide.Linear;

/// <summary>The approximate minimum degree ordering, from CSparse.</summary>
internal static class MinimumDegree
{
    /// <summary>The vertices in the order of their elimination.</summary>
    public static int[] Order(Graph graph)
    {
        var edges = graph.Starts[^1];
        if (edges == 0 || graph.Count < 4)
        {
            return [.. Enumerable.Range(0, graph.Count)];
        }

        CompressedColumnStorage<double> pattern = new CSparse.Double.SparseMatrix(
            graph.Count,
            graph.Count,
            new double[edges],
            graph.Neighbours[..edges],
            graph.Starts
        );
        return AMD.Generate(pattern, ColumnOrdering.MinimumDegreeAtPlusA)[..graph.Count];
    }
}
