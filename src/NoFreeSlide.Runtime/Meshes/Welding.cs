using NoFreeSlide.Foundation;

namespace NoFreeSlide.Meshes;

/// <summary>Finds the vertices of a mesh that stand for one point.</summary>
internal static class Welding
{
    /// <summary>Points this close, as a share of the whole, differ by the rounding of single precision.</summary>
    public const double Rounding = 3e-7;

    /// <summary>
    /// They must also be within this share of their edges, or the fine part of a graded mesh would collapse.
    /// </summary>
    private const double OfEdge = 1e-3;

    /// <summary>By vertex, the first one at its place that it may join; itself if there is none.</summary>
    public static int[] Twins(Mesh mesh, Func<int, int, bool> mayJoin)
    {
        var edges = new double[mesh.Points.Length];
        for (var cell = 0; cell < mesh.CellCount; cell++)
        {
            var longest = MeshQuality.LongestEdge(mesh, cell);
            foreach (var vertex in mesh.CellSpan(cell))
            {
                edges[vertex] = Math.Max(edges[vertex], longest);
            }
        }

        double Reach(int one, int other) => OfEdge * Math.Min(edges[one], edges[other]);
        return Twins(mesh.Points, (one, other) =>
            Reach(one, other) > 0
            && (mesh.Points[one] - mesh.Points[other]).Length <= Reach(one, other)
            && mayJoin(one, other)
        );
    }

    /// <summary>The same for bare points: each looks in its cell of a fine grid, and in those around.</summary>
    public static int[] Twins(Vector3[] points, Func<int, int, bool> mayJoin)
    {
        var bounds = Box.Around([.. points.DefaultIfEmpty()]);
        var width = Math.Max(Rounding * bounds.Diagonal, double.Epsilon);
        var (twins, firsts) = (new int[points.Length], new Dictionary<(long, long, long), int>());
        for (var vertex = 0; vertex < points.Length; vertex++)
        {
            var at = (points[vertex] - bounds.Min) / width;
            var (x, y, z) = ((long)at.X, (long)at.Y, (long)at.Z);
            twins[vertex] = vertex;
            for (var near = 0; near < 27 && twins[vertex] == vertex; near++)
            {
                var cell = (x + (near + 1) % 3 - 1, y + (near / 3 + 1) % 3 - 1, z + (near / 9 + 1) % 3 - 1);
                twins[vertex] = firsts.TryGetValue(cell, out var first) && mayJoin(first, vertex) ? first : vertex;
            }

            if (twins[vertex] == vertex)
            {
                firsts[(x, y, z)] = vertex;
            }
        }

        return twins;
    }
}
