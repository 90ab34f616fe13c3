using NoFreeSlide.Foundation;

namespace NoFreeSlide.Model;

/// <summary>
/// Orders things so that those near in space are near in memory. Mesh files rarely do, and caches care.
/// </summary>
internal static class Locality
{
    private const int BitsPerAxis = 20;

    /// <summary>Each point's place along a Z-shaped curve through their bounding box.</summary>
    public static long[] Keys(Vector3[] points)
    {
        var bounds = Box.Around(points);
        var scale = bounds.Diagonal > 0 ? ((1 << BitsPerAxis) - 1) / bounds.Diagonal : 0;
        return Array.ConvertAll(points, point =>
        {
            var (cell, key) = (scale * (point - bounds.Min), 0L);
            for (var bit = 3 * BitsPerAxis - 1; bit >= 0; bit--)
            {
                key = 2 * key + ((long)cell[bit % 3] >> (bit / 3) & 1);
            }

            return key;
        });
    }

    /// <summary>A mesh's cells, in the order of their earliest corners on that curve.</summary>
    public static int[] CellOrder(Mesh mesh)
    {
        var keys = Keys(mesh.Points);
        return [.. Enumerable.Range(0, mesh.CellCount).OrderBy(cell => mesh.Cell(cell).Min(vertex => keys[vertex]))];
    }
}
