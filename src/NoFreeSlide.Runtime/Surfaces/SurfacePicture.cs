namespace NoFreeSlide.Surfaces;

/// <summary>A fitted surface as small cells, for a user to look at. Each face has points of its own.</summary>
internal sealed class SurfacePicture
{
    /// <param name="surface">What to show.</param>
    /// <param name="parts">Into how many each edge is cut.</param>
    public SurfacePicture(FittedSurface surface, int parts)
    {
        var topology = surface.Topology;
        for (var face = 0; face < topology.FaceCount; face++)
        {
            AddFace(surface, face, parts);
        }

        foreach (var crease in topology.Creases)
        {
            var first = Points.Count;
            if (crease.Vertices is [var only])
            {
                Points.Add(topology.Points[only]);
                Creases.Add([first]);
                continue;
            }

            Points.AddRange(
                Enumerable.Range(0, parts + 1).Select(step => surface.Curves.At(crease, (double)step / parts))
            );
            Creases.AddRange(Enumerable.Range(first, parts).Select(start => new[] { start, start + 1 }));
        }
    }

    public List<Vector3> Points { get; } = [];

    /// <summary>Triangles, or segments in 2D.</summary>
    public List<(int[] Corners, int Sheet, int Piece)> Faces { get; } = [];

    /// <summary>Segments, or points in 2D.</summary>
    public List<int[]> Creases { get; } = [];

    private void AddFace(FittedSurface surface, int face, int parts)
    {
        var (topology, places) = (surface.Topology, new Dictionary<(int, int), int>());
        var (shape, normals) = (surface.Fit.Face(face), topology.CornerNormals(face));
        int Place((int I, int J) node)
        {
            if (places.TryAdd(node, Points.Count))
            {
                Points.Add(
                    Moved(surface, face, node, parts)
                        ?? shape.Frame.Point(Lattice.lift(shape, normals, new Vector3(node.I, node.J) / parts))
                );
            }

            return places[node];
        }

        void Add(params (int, int)[] nodes) =>
            Faces.Add(
                (Array.ConvertAll(nodes[..topology.Size], Place), topology.SheetOf[face], surface.Pieces.SheetOf[face])
            );
        for (var j = 0; j < (topology.Size == 3 ? parts : 1); j++)
        {
            for (var i = 0; i < parts - j; i++)
            {
                Add((i, j), (i + 1, j), (i, j + 1));
                if (topology.Size == 3 && i + j < parts - 1)
                {
                    Add((i + 1, j), (i + 1, j + 1), (i, j + 1));
                }
            }
        }
    }

    /// <summary>A point on an edge that is a crease lies on its curve, so that the sheets meet.</summary>
    private static Vector3? Moved(FittedSurface surface, int face, (int I, int J) node, int parts)
    {
        var topology = surface.Topology;
        int[] steps = [parts - node.I - node.J, node.I, node.J];
        var corner = topology.Size == 3 ? Array.IndexOf(steps, 0) : -1;
        if (corner < 0 || topology.Across[3 * face + corner] >= 0)
        {
            return null;
        }

        var (start, end) = (topology.Vertex(3 * face + (corner + 1) % 3), topology.Vertex(3 * face + (corner + 2) % 3));
        var crease = topology.Creases[topology.CreaseBetween(start, end)];
        return surface.Curves.At(crease, (double)steps[(corner + (crease.Vertices[0] == start ? 2 : 1)) % 3] / parts);
    }
}
