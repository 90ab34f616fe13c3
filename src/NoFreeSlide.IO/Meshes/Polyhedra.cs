namespace NoFreeSlide;

/// <summary>
/// Splits pyramids, prisms and hexahedra into tetrahedra that fit their neighbours'. Each face is a fan from its lowest
/// corner, and each cell a cone from its own (Dompierre et al. 1999). Corners are ranked by place, which two pieces
/// of a file agree on.
/// </summary>
internal static class Polyhedra
{
    // By number of corners, the faces, all turned the same way.
    private static readonly Dictionary<int, int[][]> Faces = new()
    {
        [5] =
        [
            [0, 3, 2, 1],
            [0, 1, 4],
            [1, 2, 4],
            [2, 3, 4],
            [3, 0, 4],
        ],
        [6] =
        [
            [0, 2, 1],
            [3, 4, 5],
            [0, 1, 4, 3],
            [1, 2, 5, 4],
            [2, 0, 3, 5],
        ],
        [8] =
        [
            [0, 3, 2, 1],
            [4, 5, 6, 7],
            [0, 1, 5, 4],
            [1, 2, 6, 5],
            [2, 3, 7, 6],
            [3, 0, 4, 7],
        ],
    };

    /// <summary>
    /// The tetrahedra of a cell, whose corners may repeat; null if it is so twisted that they overlap.
    /// </summary>
    public static int[][]? Split(int[] corners, IReadOnlyList<Vector3> points)
    {
        var apex = Lowest(corners, points);
        int[][] pieces =
        [
            .. Faces[corners.Length]
                .Select(face => face.Select(corner => corners[corner]).Distinct().ToArray())
                .Where(face => !face.Contains(apex))
                .SelectMany(face => Fan(face, points))
                .Select(int[] (triangle) => [apex, .. triangle]),
        ];
        var signs = pieces.Select(piece => Simplex.signedVolume(Array.ConvertAll(piece, vertex => points[vertex])) > 0);
        return signs.Distinct().Count() == 1 ? pieces : null;
    }

    /// <summary>The triangles of a face of such a cell.</summary>
    public static IEnumerable<int[]> Fan(int[] face, IReadOnlyList<Vector3> points)
    {
        var first = Array.IndexOf(face, Lowest(face, points));
        for (var next = 1; next + 1 < face.Length; next++)
        {
            yield return [face[first], face[(first + next) % face.Length], face[(first + next + 1) % face.Length]];
        }
    }

    private static int Lowest(int[] corners, IReadOnlyList<Vector3> points) =>
        corners.MinBy(vertex => (points[vertex].X, points[vertex].Y, points[vertex].Z));
}
