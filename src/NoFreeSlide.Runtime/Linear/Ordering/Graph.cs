namespace NoFreeSlide.Linear;

/// <summary>An undirected graph, with each vertex's neighbours side by side.</summary>
internal sealed class Graph(int[] starts, int[] neighbours)
{
    public int[] Starts { get; } = starts;

    public int[] Neighbours { get; } = neighbours;

    public int Count => Starts.Length - 1;

    /// <summary>The graph whose edges are a matrix's blocks off the diagonal.</summary>
    public static Graph Of(BlockMatrix matrix)
    {
        var starts = new int[matrix.Rows + 2];
        for (var row = 0; row < matrix.Rows; row++)
        {
            foreach (var column in matrix.OffDiagonal(row))
            {
                starts[row + 2]++;
                starts[column + 2]++;
            }
        }

        for (var row = 0; row < matrix.Rows; row++)
        {
            starts[row + 2] += starts[row + 1];
        }

        var neighbours = new int[starts[^1]];
        for (var row = 0; row < matrix.Rows; row++)
        {
            foreach (var column in matrix.OffDiagonal(row))
            {
                neighbours[starts[row + 1]++] = column;
                neighbours[starts[column + 1]++] = row;
            }
        }

        return new Graph(starts[..^1], neighbours);
    }

    public ReadOnlySpan<int> Around(int vertex) =>
        Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);

    /// <summary>The graph among some vertices, numbered in the order given.</summary>
    public Graph Induced(int[] vertices)
    {
        var numbers = new int[Count];
        Array.Fill(numbers, -1);
        var most = 0;
        for (var index = 0; index < vertices.Length; index++)
        {
            numbers[vertices[index]] = index;
            most += Around(vertices[index]).Length;
        }

        var starts = new int[vertices.Length + 1];
        var neighbours = new int[most];
        var filled = 0;
        for (var index = 0; index < vertices.Length; index++)
        {
            foreach (var neighbour in Around(vertices[index]))
            {
                if (numbers[neighbour] >= 0)
                {
                    neighbours[filled++] = numbers[neighbour];
                }
            }

            starts[index + 1] = filled;
        }

        return new Graph(starts, neighbours);
    }
}
