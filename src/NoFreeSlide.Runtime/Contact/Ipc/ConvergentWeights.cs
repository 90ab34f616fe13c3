namespace NoFreeSlide;

/// <summary>
/// The weights of convergent IPC (Li et al. 2023). Each vertex and edge carries its area. A point near several faces
/// counts once, by the improved max approximator: the faces' barriers, less those of the inner edges between them,
/// plus those of the inner vertices. Each face brings its own share of these corrections with it.
/// </summary>
internal sealed class ConvergentWeights
{
    private readonly double distance;
    private readonly double[] vertexAreas;
    private readonly int[] facesAtVertex;
    private readonly int[] edgesAtVertex;
    private readonly Dictionary<(int, int), (double Area, int Faces)> edges = [];

    public ConvergentWeights(World world, double distance)
    {
        this.distance = distance;
        (vertexAreas, facesAtVertex, edgesAtVertex) = (
            new double[world.Rest.Length],
            new int[world.Rest.Length],
            new int[world.Rest.Length]
        );
        foreach (var surface in world.Bodies.Select(body => body.Surface).Where(surface => surface.HasFaces))
        {
            for (var face = 0; face < surface.Mesh.CellCount; face++)
            {
                var corners = surface.Face(face);
                var share = MeshQuality.Size(surface.Mesh, face) / corners.Length;
                for (var corner = 0; corner < corners.Length; corner++)
                {
                    vertexAreas[corners[corner]] += share;
                    facesAtVertex[corners[corner]]++;
                    var edge = Key(corners[corner], corners[(corner + 1) % corners.Length]);
                    var (area, faces) = edges.GetValueOrDefault(edge);
                    edges[edge] = (area + share, faces + 1);
                }
            }

            Array.ForEach(surface.Edges, vertex => edgesAtVertex[vertex]++);
        }

        // A contact is met from both sides, and in 3D both by points and by edges. d̂/d̂⁴ makes κ a pressure.
        Scale = (world.Dimension == 3 ? 0.25 : 0.5) / Math.Pow(distance, 3);
        MeanWeight =
            Scale
            * world
                .Bodies.Where(body => body.Kind != BodyKind.Obstacle)
                .SelectMany(body => body.Surface.Vertices)
                .Select(Area)
                .DefaultIfEmpty(1)
                .Average();
    }

    public double MeanWeight { get; }

    private double Scale { get; }

    public void Add(PairBarrier term, in PrimitivePair pair, double threshold, Vector3[] positions)
    {
        var at = pair.Vertices;
        if (pair.Kind == PairKind.EdgeEdge)
        {
            var (first, second) = (Scale * edges[Key(at[0], at[1])].Area, Scale * edges[Key(at[2], at[3])].Area);
            term.Add(pair.Kind, at, first + second, threshold);
            CorrectEnd(term, [at[0], at[1], at[2], at[3]], first, threshold, positions);
            CorrectEnd(term, [at[0], at[1], at[3], at[2]], first, threshold, positions);
            CorrectEnd(term, [at[2], at[3], at[0], at[1]], second, threshold, positions);
            CorrectEnd(term, [at[2], at[3], at[1], at[0]], second, threshold, positions);
            return;
        }

        var weight = Scale * Area(at[0]);
        term.Add(pair.Kind, at, weight, 0);
        for (var corner = 1; corner < at.Length; corner++)
        {
            var (vertex, faces) = (at[corner], facesAtVertex[at[corner]]);
            if (pair.Kind == PairKind.PointEdge)
            {
                Correct(term, PairKind.PointPoint, [at[0], vertex], weight * (1 - faces) / faces, positions);
                continue;
            }

            var next = at[corner % 3 + 1];
            var sharing = edges[Key(vertex, next)].Faces;
            Correct(term, PairKind.PointEdge, [at[0], vertex, next], weight * (1 - sharing) / sharing, positions);

            // A vertex on a rim has one edge more than it has faces.
            Correct(
                term,
                PairKind.PointPoint,
                [at[0], vertex],
                edgesAtVertex[vertex] == faces ? weight / faces : 0,
                positions
            );
        }
    }

    private static (int, int) Key(int first, int second) => (Math.Min(first, second), Math.Max(first, second));

    /// <summary>A particle has no area, and counts as 1.</summary>
    private double Area(int vertex) => vertexAreas[vertex] > 0 ? vertexAreas[vertex] : 1;

    /// <summary>
    /// An edge near a vertex meets all the edges there, mollified. They are taken back, and one is put in.
    /// </summary>
    private void CorrectEnd(
        PairBarrier term,
        ReadOnlySpan<int> at,
        double weight,
        double threshold,
        Vector3[] positions
    )
    {
        Correct(term, PairKind.EdgeEnd, at, -weight, positions, threshold);
        Correct(term, PairKind.EdgeEnd, at, weight / edgesAtVertex[at[2]], positions);
    }

    private void Correct(
        PairBarrier term,
        PairKind kind,
        ReadOnlySpan<int> at,
        double weight,
        Vector3[] positions,
        double threshold = 0
    )
    {
        if (
            weight != 0
            && Proximity.squaredDistance(kind, Stencils.Gather(at, positions, stackalloc Vector3[4]))
                < distance * distance
        )
        {
            term.Add(kind, at, weight, threshold);
        }
    }
}
