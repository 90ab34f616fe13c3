namespace NoFreeSlide.Linear;

/// <summary>
/// A split of a graph into parts 0 and 1, with no edge between them, and the separator. It improves itself by the
/// moves of Fiduccia and Mattheyses: a separator vertex joins a part, and its neighbours in the other part take its
/// place. Moves may go uphill for a while, and are then undone back to the best split seen.
/// </summary>
internal sealed class Separator
{
    public const byte Between = 2;

    /// <summary>The share of all weight that one part may hold.</summary>
    private const double Balance = 0.62;

    /// <summary>Refinement ends at the first pass that gains nothing. This only bounds its time.</summary>
    private const int MostPasses = 12;

    private readonly Graph graph;
    private readonly int[] weights;
    private readonly int[] totals = new int[3];
    private readonly List<(int Vertex, byte Part)> undo = [];
    private readonly PriorityQueue<int, long> moves = new();

    // For a separator vertex, how much the separator grows if it joins the part that the pass is filling.
    private readonly int[] costs;
    private int clock;

    public Separator(WeightedGraph weighted, byte[] parts)
    {
        (graph, weights, Parts) = (weighted.Graph, weighted.Weights, parts);
        costs = new int[parts.Length];
        for (var vertex = 0; vertex < parts.Length; vertex++)
        {
            totals[parts[vertex]] += weights[vertex];
        }

        var into = (byte)(totals[0] < totals[1] ? 0 : 1);
        for (int pass = 0, idle = 0; pass < MostPasses && idle < 2; pass++, into ^= 1)
        {
            idle = Fill(into) ? 0 : idle + 1;
        }
    }

    public byte[] Parts { get; }

    /// <summary>The separator's weight, with a slight preference for parts of equal weight.</summary>
    public double Cost =>
        totals[Between] * (1 + 0.25 * Math.Abs(totals[0] - totals[1]) / (totals[0] + totals[1] + 1.0));

    /// <summary>A first split, by growing part 0 breadth first from a random vertex to half the weight.</summary>
    public static Separator Grow(WeightedGraph weighted, Random random)
    {
        var graph = weighted.Graph;
        var parts = new byte[graph.Count];
        Array.Fill(parts, (byte)1);
        var frontier = new Queue<int>();
        var seed = random.Next(graph.Count);
        for (var missing = weighted.Weights.Sum() * 0.45; missing > 0;)
        {
            // An empty frontier means that a connected piece is used up.
            while (frontier.Count == 0 && parts[seed] != 1)
            {
                seed = (seed + 1) % graph.Count;
            }

            var vertex = frontier.Count > 0 ? frontier.Dequeue() : seed;
            parts[vertex] = 0;
            missing -= weighted.Weights[vertex];
            foreach (var neighbour in graph.Around(vertex))
            {
                if (parts[neighbour] == 1)
                {
                    parts[neighbour] = Between;
                    frontier.Enqueue(neighbour);
                }
            }
        }

        return new Separator(weighted, parts);
    }

    /// <summary>One pass of moves into one part. True if it found a better split.</summary>
    private bool Fill(byte into)
    {
        var other = (byte)(into ^ 1);
        moves.Clear();
        undo.Clear();
        for (var vertex = 0; vertex < Parts.Length; vertex++)
        {
            if (Parts[vertex] == Between)
            {
                Offer(vertex, other);
            }
        }

        var patience = Math.Min(3 * moves.Count, 400);
        var heaviest = Balance * (totals[0] + totals[1] + totals[Between]);
        var (best, kept, uphill) = (Cost, 0, 0);
        while (uphill < patience && moves.TryDequeue(out var vertex, out var priority))
        {
            if (
                Parts[vertex] == Between
                && priority >> 32 == costs[vertex]
                && totals[into] + weights[vertex] <= heaviest
            )
            {
                Move(vertex, into, other);
                (best, kept, uphill) = Cost < best ? (Cost, undo.Count, 0) : (best, kept, uphill + 1);
            }
        }

        for (var change = undo.Count - 1; change >= kept; change--)
        {
            Assign(undo[change].Vertex, undo[change].Part);
        }

        return kept > 0;
    }

    private void Move(int vertex, byte into, byte other)
    {
        undo.Add((vertex, Between));
        Assign(vertex, into);
        foreach (var pulled in graph.Around(vertex))
        {
            if (Parts[pulled] != other)
            {
                continue;
            }

            undo.Add((pulled, other));
            Assign(pulled, Between);
            Offer(pulled, other);
            foreach (var neighbour in graph.Around(pulled))
            {
                if (Parts[neighbour] == Between)
                {
                    Enqueue(neighbour, costs[neighbour] - weights[pulled]);
                }
            }
        }
    }

    private void Offer(int vertex, byte other)
    {
        var cost = -weights[vertex];
        foreach (var neighbour in graph.Around(vertex))
        {
            cost += Parts[neighbour] == other ? weights[neighbour] : 0;
        }

        Enqueue(vertex, cost);
    }

    /// <summary>
    /// Among equal costs the latest offer comes first, so that a move is followed up where it was made.
    /// </summary>
    private void Enqueue(int vertex, int cost)
    {
        costs[vertex] = cost;
        moves.Enqueue(vertex, ((long)cost << 32) + (int.MaxValue - clock++));
    }

    private void Assign(int vertex, byte part)
    {
        totals[Parts[vertex]] -= weights[vertex];
        totals[part] += weights[vertex];
        Parts[vertex] = part;
    }
}
