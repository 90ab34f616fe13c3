namespace NoFreeSlide.Linear;

/// <summary>
/// The elimination tree of a graph under an ordering, and the column counts of its Cholesky factor. Columns are
/// renumbered so that every subtree is a contiguous range, which leaves the fill unchanged.
/// </summary>
internal sealed class Elimination
{
    public Elimination(Graph graph, int[] ordering)
    {
        Graph = graph;
        var parents = Tree(graph, ordering, Inverse(ordering));
        var renumbered = PostOrder(parents);
        Vertices = new int[graph.Count];
        Parents = new int[graph.Count];
        for (var column = 0; column < graph.Count; column++)
        {
            Vertices[renumbered[column]] = ordering[column];
            Parents[renumbered[column]] = parents[column] < 0 ? -1 : renumbered[parents[column]];
        }

        Columns = Inverse(Vertices);
        Counts = CountColumns();
        Work = Counts.Sum(count => (double)count * count);
    }

    public Graph Graph { get; }

    /// <summary>The vertex of each column.</summary>
    public int[] Vertices { get; }

    /// <summary>The column of each vertex.</summary>
    public int[] Columns { get; }

    /// <summary>Each column's first row below the diagonal, or −1.</summary>
    public int[] Parents { get; }

    /// <summary>The number of blocks in each column of the factor, with the diagonal.</summary>
    public int[] Counts { get; }

    /// <summary>The floating-point operations of a factorisation, over the cube of the block size.</summary>
    public double Work { get; }

    private static int[] Inverse(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (var index = 0; index < inverse.Length; index++)
        {
            inverse[permutation[index]] = index;
        }

        return inverse;
    }

    /// <summary>Liu's algorithm: a column adopts the present root of each earlier neighbour.</summary>
    private static int[] Tree(Graph graph, int[] vertices, int[] columns)
    {
        var parents = new int[graph.Count];
        var shortcuts = new int[graph.Count];
        for (var column = 0; column < graph.Count; column++)
        {
            (parents[column], shortcuts[column]) = (-1, column);
            foreach (var neighbour in graph.Around(vertices[column]))
            {
                if (columns[neighbour] < column && Root(shortcuts, columns[neighbour]) is var root && root != column)
                {
                    parents[root] = shortcuts[root] = column;
                }
            }
        }

        return parents;
    }

    private static int Root(int[] shortcuts, int node)
    {
        while (shortcuts[node] != node)
        {
            node = shortcuts[node] = shortcuts[shortcuts[node]];
        }

        return node;
    }

    /// <summary>The new number of each column. Parents follow their children, so subtree sizes are enough.</summary>
    private static int[] PostOrder(int[] parents)
    {
        var sizes = new int[parents.Length];
        for (var column = 0; column < parents.Length; column++)
        {
            sizes[column]++;
            if (parents[column] >= 0)
            {
                sizes[parents[column]] += sizes[column];
            }
        }

        var numbers = new int[parents.Length];
        var nextFree = new int[parents.Length];
        var nextRoot = parents.Length - 1;
        for (var column = parents.Length - 1; column >= 0; column--)
        {
            ref var slot = ref parents[column] < 0 ? ref nextRoot : ref nextFree[parents[column]];
            numbers[column] = slot;
            nextFree[column] = slot - 1;
            slot -= sizes[column];
        }

        return numbers;
    }

    /// <summary>
    /// Row i of the factor is the union of the tree paths from its entries in the matrix up to i. Putting +1 on each
    /// entry, −1 on the common ancestor of consecutive ones and −1 above i makes the sum over a subtree 1 exactly
    /// on that union (Gilbert, Ng and Peyton 1994).
    /// </summary>
    private int[] CountColumns()
    {
        var counts = new int[Graph.Count];
        var lastEntries = new int[Graph.Count];
        Array.Fill(lastEntries, -1);
        int[] shortcuts = [.. Enumerable.Range(0, Graph.Count)];
        for (var column = 0; column < Graph.Count; column++)
        {
            // The diagonal entry adds nothing to a row that has others: it is their common ancestor.
            counts[column] += lastEntries[column] < 0 ? 1 : 0;
            foreach (var neighbour in Graph.Around(Vertices[column]))
            {
                if (Columns[neighbour] is var row && row > column)
                {
                    counts[column]++;
                    if (lastEntries[row] >= 0)
                    {
                        counts[Root(shortcuts, lastEntries[row])]--;
                    }

                    lastEntries[row] = column;
                }
            }

            if (Parents[column] >= 0)
            {
                shortcuts[column] = Parents[column];
                counts[Parents[column]] += counts[column] - 1;
            }
        }

        return counts;
    }
}
