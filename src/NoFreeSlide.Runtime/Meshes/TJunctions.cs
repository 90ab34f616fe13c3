namespace NoFreeSlide.Meshes;

/// <summary>Closes the seams at which a vertex of one rim lies inside an edge of another.</summary>
internal static class TJunctions
{
    /// <summary>
    /// A vertex may miss an edge by this many roundings: its own, those of both ends, and that of six digits.
    /// </summary>
    private const double Roundings = 10;

    /// <summary>It must also be within this share of the edge, so that a narrow slit stays open.</summary>
    private const double OfEdge = 1e-3;

    /// <summary>The triangles, each split at the vertices that lie in its open edges.</summary>
    public static Mesh Split(Mesh mesh, double rounding)
    {
        var rim = Topology.Boundary(mesh);
        var inside = VerticesInside(rim, Roundings * rounding);
        if (inside.Count == 0)
        {
            return mesh;
        }

        var (indices, sources, pending) = (new List<int>(), new List<int>(), new Stack<int[]>());
        for (var cell = 0; cell < mesh.CellCount; cell++)
        {
            for (pending.Push(mesh.Cell(cell)); pending.TryPop(out var face);)
            {
                var side = Enumerable
                    .Range(0, 3)
                    .FirstOrDefault(own => inside.ContainsKey((face[own], face[(own + 1) % 3])), -1);
                if (side < 0)
                {
                    indices.AddRange(face);
                    sources.Add(cell);
                    continue;
                }

                var (start, end, apex) = (face[side], face[(side + 1) % 3], face[(side + 2) % 3]);
                inside.Remove((start, end), out var between);
                int[] chain = [start, .. between!.Where(vertex => vertex != apex), end];
                foreach (var (from, to) in chain.Zip(chain.Skip(1)))
                {
                    pending.Push([from, to, apex]);
                }
            }
        }

        return mesh.WithCells([.. indices], [.. sources]);
    }

    /// <summary>
    /// By open edge, the rim's vertices in it, in order. They are sought along the axis on which it is shortest.
    /// </summary>
    private static Dictionary<(int, int), int[]> VerticesInside(Mesh rim, double reach)
    {
        var (points, found) = (rim.Points, new Dictionary<(int, int), int[]>());
        var byAxis = Enumerable
            .Range(0, 3)
            .Select(axis => Topology.UsedVertices(rim).OrderBy(vertex => points[vertex][axis]).ToArray())
            .ToArray();
        Range Span(int axis, int[] edge)
        {
            int Before(double value) => ~byAxis[axis].AsSpan().BinarySearch(new Threshold(points, axis, value));
            var (one, other) = (points[edge[0]][axis], points[edge[1]][axis]);
            return Before(Math.Min(one, other) - reach)..Before(Math.Max(one, other) + reach);
        }

        foreach (var edge in rim.Indices.Chunk(2))
        {
            var (start, along) = (points[edge[0]], points[edge[1]] - points[edge[0]]);
            var miss = Math.Min(reach, OfEdge * along.Length);
            double Way(int vertex) => (points[vertex] - start).Dot(along.Normalised);
            int[] within =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(axis => new ArraySegment<int>(byAxis[axis])[Span(axis, edge)])
                    .MinBy(near => near.Count)
                    .Where(vertex =>
                        Way(vertex) > miss
                        && Way(vertex) < along.Length - miss
                        && (points[vertex] - start).Cross(along.Normalised).Length <= miss
                    )
                    .OrderBy(Way),
            ];
            if (within.Length > 0)
            {
                found[(edge[0], edge[1])] = within;
            }
        }

        return found;
    }

    /// <summary>Equals no vertex, so that a search ends between those below a coordinate and the rest.</summary>
    private readonly record struct Threshold(Vector3[] Points, int Axis, double Value) : IComparable<int>
    {
        public int CompareTo(int vertex) => Points[vertex][Axis] < Value ? 1 : -1;
    }
}
