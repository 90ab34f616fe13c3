namespace NoFreeSlide.Meshes;

/// <summary>Simplices on the unit square or cube, from which the generated shapes are bent.</summary>
internal static class Grid
{
    // Simplices by the corners of a cell, which are numbered x + 2y + 4z.
    private static readonly int[] TwoTriangles = [0, 1, 3, 0, 2, 3];
    private static readonly int[] SixTetrahedra =
    [
        0,
        1,
        3,
        7,
        0,
        1,
        5,
        7,
        0,
        2,
        3,
        7,
        0,
        2,
        6,
        7,
        0,
        4,
        5,
        7,
        0,
        4,
        6,
        7,
    ];
    private static readonly int[] FiveTetrahedra = [0, 3, 5, 6, 1, 0, 3, 5, 2, 0, 3, 6, 4, 0, 5, 6, 7, 3, 5, 6];

    /// <summary>
    /// Splits each cell along a diagonal that points away from the centre. The mesh is then mirror-symmetric when
    /// the counts are even, so that a box under its own weight does not lean.
    /// </summary>
    /// <param name="cells">Two counts for triangles, three for tetrahedra.</param>
    /// <param name="place">Maps coordinates from −1 to 1 to a position.</param>
    /// <param name="wraps">Whether the last layer along the third axis is the first again.</param>
    /// <param name="chequered">
    /// Five tetrahedra a cell, mirrored from each cell to the next: symmetric for odd counts too.
    /// </param>
    public static Mesh Make(int[] cells, Func<Vector3, Vector3> place, bool wraps = false, bool chequered = false)
    {
        var solid = cells.Length == 3;
        var layers =
            !solid ? 1
            : wraps ? cells[2]
            : cells[2] + 1;
        double Coordinate(int index, int axis) => axis < cells.Length ? (2.0 * index - cells[axis]) / cells[axis] : 0;
        int Vertex(int[] at) => at[0] + (cells[0] + 1) * (at[1] + (cells[1] + 1) * (at[2] % layers));

        var points =
            from z in Enumerable.Range(0, layers)
            from y in Enumerable.Range(0, cells[1] + 1)
            from x in Enumerable.Range(0, cells[0] + 1)
            select place(new Vector3(Coordinate(x, 0), Coordinate(y, 1), Coordinate(z, 2)));

        var indices = new List<int>();
        for (var cell = 0; cell < cells.Aggregate((product, count) => product * count); cell++)
        {
            int[] low = [cell % cells[0], cell / cells[0] % cells[1], cell / cells[0] / cells[1]];
            bool Mirrored(int axis) =>
                axis < cells.Length && (chequered ? low[axis] % 2 == 1 : low[axis] < cells[axis] / 2);
            foreach (
                var corner in !solid ? TwoTriangles
                : chequered ? FiveTetrahedra
                : SixTetrahedra
            )
            {
                indices.Add(
                    Vertex([.. low.Select((index, axis) => index + ((corner >> axis & 1) ^ (Mirrored(axis) ? 1 : 0)))])
                );
            }
        }

        return Orientation.OfSolid(new Mesh([.. points], [.. indices], cells.Length + 1));
    }

    /// <summary>Maps nested squares or cubes to circles or spheres, with cells of equal angle.</summary>
    public static Vector3 Round(Vector3 point)
    {
        var level = Math.Max(Math.Abs(point.X), Math.Max(Math.Abs(point.Y), Math.Abs(point.Z)));
        double Spread(double coordinate) => Math.Tan(coordinate / level * Math.PI / 4);
        return level == 0 ? point : level * new Vector3(Spread(point.X), Spread(point.Y), Spread(point.Z)).Normalised;
    }
}
