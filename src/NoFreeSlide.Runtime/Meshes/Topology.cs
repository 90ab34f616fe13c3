namespace NoFreeSlide.Meshes;

/// <summary>One side of a cell: a face of a tetrahedron, an edge of a triangle, or an end of a segment.</summary>
internal readonly record struct Facet(int Cell, int OppositeCorner);

/// <summary>How the cells of a mesh meet.</summary>
internal static class Topology
{
    // By corner count and opposite corner, the facet's corners in outward order.
    private static readonly int[][][] FacetCorners =
    [
        [],
        [
            [],
        ],
        [
            [1],
            [0],
        ],
        [
            [1, 2],
            [2, 0],
            [0, 1],
        ],
        [
            [1, 2, 3],
            [0, 3, 2],
            [0, 1, 3],
            [0, 2, 1],
        ],
    ];

    public static int[] Vertices(Mesh mesh, Facet facet) =>
        Array.ConvertAll(FacetCorners[mesh.Corners][facet.OppositeCorner], corner =>
            mesh.Indices[facet.Cell * mesh.Corners + corner]
        );

    /// <summary>The facets grouped by their vertices: alone on a boundary, in twos inside a manifold.</summary>
    public static List<Facet[]> SharedFacets(Mesh mesh)
    {
        var groups = new List<Facet[]>();
        if (mesh.Corners < 2)
        {
            return groups;
        }

        var keys = new (int, int, int, int Place)[mesh.Indices.Length];
        Span<int> sorted = stackalloc int[3];
        for (var place = 0; place < keys.Length; place++)
        {
            var corners = FacetCorners[mesh.Corners][place % mesh.Corners];
            for (var index = 0; index < 3; index++)
            {
                sorted[index] = mesh.Indices[place - place % mesh.Corners + corners[index % corners.Length]];
            }

            sorted[..corners.Length].Sort();
            keys[place] = (sorted[0], corners.Length > 1 ? sorted[1] : 0, corners.Length > 2 ? sorted[2] : 0, place);
        }

        Array.Sort(keys);
        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && keys[end] with { Place = 0 } == keys[start] with { Place = 0 })
            {
                end++;
            }

            groups.Add(
                Array.ConvertAll(keys[start..end], key => new Facet(key.Place / mesh.Corners, key.Place % mesh.Corners))
            );
        }

        return groups;
    }

    /// <summary>
    /// The same for the faces of a surface. Where it branches, those that go on smoothly into each other are paired,
    /// and the rest end buried in them, as a rib does under a floor.
    /// </summary>
    public static IEnumerable<(Facet[] Faces, bool IsBuried)> Joints(Mesh surface)
    {
        Vector3 Away(Facet facet)
        {
            var ends = Array.ConvertAll(Vertices(surface, facet), vertex => surface.Points[vertex]);
            var (edge, far) = (
                (ends[^1] - ends[0]).Normalised,
                surface.Points[surface.CellSpan(facet.Cell)[facet.OppositeCorner]] - ends[0]
            );
            return far - far.Dot(edge) * edge;
        }

        foreach (var group in SharedFacets(surface))
        {
            var left = group;
            while (group.Length > 2 && left.Length >= 2)
            {
                var pair = left.SelectMany(
                        (one, place) =>
                            left[(place + 1)..]
                                .Select(other =>
                                    (Faces: new[] { one, other }, Turn: Simplex.angle(Away(one), -Away(other)))
                                )
                    )
                    .MinBy(pair => pair.Turn);
                if (pair.Turn > CreaseEvidence.sharp)
                {
                    break;
                }

                left = [.. left.Except(pair.Faces)];
                yield return (pair.Faces, false);
            }

            if (left.Length > 0)
            {
                yield return (left, left.Length < group.Length);
            }
        }
    }

    /// <summary>The facets that belong to one cell only, facing outward, over the same vertices.</summary>
    public static Mesh Boundary(Mesh mesh) =>
        new(
            mesh.Points,
            [.. SharedFacets(mesh).Where(group => group.Length == 1).SelectMany(group => Vertices(mesh, group[0]))],
            mesh.Corners - 1
        )
        {
            Labels = mesh.Labels,
        };

    /// <summary>The distinct edges of segments or triangles, two indices at a time.</summary>
    public static int[] Edges(Mesh surface) =>
        surface.Corners switch
        {
            2 => surface.Indices,
            3 => [.. SharedFacets(surface).SelectMany(group => Vertices(surface, group[0]))],
            _ => [],
        };

    /// <summary>The vertices that some cell uses, in ascending order.</summary>
    public static int[] UsedVertices(Mesh mesh) => [.. mesh.Indices.Distinct().Order()];

    /// <summary>The vertices of each set of cells that hang together.</summary>
    public static int[][] Parts(Mesh mesh)
    {
        var (sets, isUsed) = (new DisjointSets(mesh.Points.Length), new bool[mesh.Points.Length]);
        foreach (var (place, vertex) in mesh.Indices.Index())
        {
            sets.Join(vertex, mesh.Indices[place - place % mesh.Corners]);
            isUsed[vertex] = true;
        }

        return Array.FindAll(DisjointSets.Members(sets.Labels()), part => isUsed[part[0]]);
    }

    public static Mesh WithoutUnusedVertices(Mesh mesh)
    {
        var used = UsedVertices(mesh);
        int[] Renamed(int[] vertices) => Array.ConvertAll(vertices, vertex => Array.BinarySearch(used, vertex));
        var kept = mesh.With(Array.ConvertAll(used, vertex => mesh.Points[vertex]), Renamed(mesh.Indices));
        kept.Labels = mesh.Labels.Mapped(face => [Renamed(face)]);
        return kept;
    }
}
