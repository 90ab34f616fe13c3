namespace NoFreeSlide.Linear;

/// <summary>A graph whose vertices and edges each stand for several of a finer one.</summary>
internal sealed class WeightedGraph(Graph graph, int[] vertexWeights, int[] edgeWeights)
{
    public WeightedGraph(Graph graph)
        : this(graph, [.. Enumerable.Repeat(1, graph.Count)], [.. Enumerable.Repeat(1, graph.Starts[^1])]) { }

    public Graph Graph => graph;

    public int[] Weights => vertexWeights;

    /// <summary>Merges vertices in pairs along heavy edges. Also returns where each vertex went.</summary>
    public (WeightedGraph Coarse, int[] Images) Coarsen(int heaviest, Random random)
    {
        var mates = Match(heaviest, random);
        var images = new int[graph.Count];
        var count = 0;
        for (var vertex = 0; vertex < graph.Count; vertex++)
        {
            images[vertex] = mates[vertex] >= vertex ? count++ : images[mates[vertex]];
        }

        var (starts, weights) = (new int[count + 1], new int[count]);
        var (neighbours, strengths) = (new int[graph.Starts[^1]], new int[graph.Starts[^1]]);
        var placeOf = new int[count];
        Array.Fill(placeOf, -1);
        var filled = 0;
        for (var vertex = 0; vertex < graph.Count; vertex++)
        {
            if (mates[vertex] < vertex)
            {
                continue;
            }

            var image = images[vertex];
            for (var member = vertex; member >= 0; member = member < mates[member] ? mates[member] : -1)
            {
                weights[image] += vertexWeights[member];
                for (var edge = graph.Starts[member]; edge < graph.Starts[member + 1]; edge++)
                {
                    var other = images[graph.Neighbours[edge]];
                    if (other != image)
                    {
                        placeOf[other] = placeOf[other] >= starts[image] ? placeOf[other] : filled++;
                        neighbours[placeOf[other]] = other;
                        strengths[placeOf[other]] += edgeWeights[edge];
                    }
                }
            }

            starts[image + 1] = filled;
        }

        return (new WeightedGraph(new Graph(starts, neighbours), weights, strengths), images);
    }

    /// <summary>Each vertex's mate, which is itself if it has none.</summary>
    private int[] Match(int heaviest, Random random)
    {
        var mates = new int[graph.Count];
        Array.Fill(mates, -1);
        int[] visits = [.. Enumerable.Range(0, graph.Count)];
        random.Shuffle(visits);
        foreach (var vertex in visits)
        {
            if (mates[vertex] >= 0)
            {
                continue;
            }

            var (mate, strongest) = (vertex, 0);
            for (var edge = graph.Starts[vertex]; edge < graph.Starts[vertex + 1]; edge++)
            {
                var other = graph.Neighbours[edge];
                if (
                    mates[other] < 0
                    && edgeWeights[edge] > strongest
                    && vertexWeights[vertex] + vertexWeights[other] <= heaviest
                )
                {
                    (mate, strongest) = (other, edgeWeights[edge]);
                }
            }

            (mates[vertex], mates[mate]) = (mate, vertex);
        }

        return mates;
    }
}
