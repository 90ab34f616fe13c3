using NoFreeSlide.Meshes;

namespace NoFreeSlide;

/// <summary>Generated meshes, centred on the origin. Lengths are in metres and angles in degrees.</summary>
public static class Shapes
{
    private const int MostCells = 2_000_000;

    /// <summary>
    /// Triangles in y = 0, facing +y. A jitter from 0 to 0.25 moves each inner vertex within the plane, by up to
    /// that share of a cell.
    /// </summary>
    public static Mesh Plane(double width, double depth, int cellsX, int cellsZ, double jitter = 0, int seed = 0)
    {
        Check([width, depth], [cellsX, cellsZ]);
        var shake = Shaker(jitter, seed);
        var flat = Grid.Make([cellsX, cellsZ], at => new Vector3(shake(at.X, cellsX), shake(at.Y, cellsZ)));
        return flat.With([.. flat.Points.Select(at => new Vector3(at.X * width, 0, -at.Y * depth) / 2)], flat.Indices);
    }

    /// <summary>The plane of a 2D scene: segments along y = 0, facing +y.</summary>
    public static Mesh Line(double length, int cells, double jitter = 0, int seed = 0)
    {
        Check([length], [cells]);
        var shake = Shaker(jitter, seed);
        return Polyline(cells, false, share => new Vector3(shake(1 - 2 * share, cells) * length / 2, 0));
    }

    /// <summary>A box of tetrahedra: six a cell, or five if the count along x or z is odd.</summary>
    public static Mesh Box(Vector3 size, int cellsX, int cellsY, int cellsZ)
    {
        Check([size.X, size.Y, size.Z], [cellsX, cellsY, cellsZ]);
        var chequered = cellsX % 2 == 1 || cellsZ % 2 == 1;
        return Grid.Make(
            [cellsX, cellsY, cellsZ],
            at => new Vector3(at.X * size.X, at.Y * size.Y, at.Z * size.Z) / 2,
            chequered: chequered
        );
    }

    /// <summary>The box of a 2D scene: a rectangle of triangles.</summary>
    public static Mesh Rectangle(double width, double height, int cellsX, int cellsY)
    {
        Check([width, height], [cellsX, cellsY]);
        return Grid.Make([cellsX, cellsY], at => new Vector3(at.X * width, at.Y * height) / 2);
    }

    /// <summary>A ball of tetrahedra, with the given number of cells across, rounded up to an even one.</summary>
    public static Mesh Sphere(double radius, int cells) => Ball(radius, [cells, cells, cells]);

    /// <summary>The sphere of a 2D scene: a disc of triangles.</summary>
    public static Mesh Disc(double radius, int cells) => Ball(radius, [cells, cells]);

    /// <summary>A ring of tetrahedra around the y axis. The radius is that of the tube's centre line.</summary>
    public static Mesh Torus(double radius, double tubeRadius, int cellsAround, int cellsAcross)
    {
        Check([radius, tubeRadius], [cellsAround, cellsAcross, cellsAcross]);
        if (tubeRadius >= radius || cellsAround < 3)
        {
            throw new InputException("A torus needs a tube radius below its radius, and 3 or more cells around.");
        }

        return Grid.Make([Even(cellsAcross), Even(cellsAcross), cellsAround], Place, wraps: true);

        Vector3 Place(Vector3 at)
        {
            var section = tubeRadius * Grid.Round(new Vector3(at.X, at.Y));
            var (sine, cosine) = double.SinCosPi(at.Z);
            return new Vector3((radius + section.X) * cosine, section.Y, (radius + section.X) * sine);
        }
    }

    /// <summary>Equal segments on a circle in z = 0, anticlockwise from the x axis. A full turn is closed.</summary>
    public static Mesh Arc(double radius, double fromDegrees, double toDegrees, int cells)
    {
        Check([radius], [cells]);
        var sweep = toDegrees - fromDegrees;
        if (sweep is not (> 0 and <= 360) || sweep / cells >= 180)
        {
            throw new InputException("An arc's angles must rise by at most 360°, and by less than 180° a cell.");
        }

        return Polyline(cells, sweep == 360, share =>
        {
            var (sine, cosine) = double.SinCosPi((fromDegrees + share * sweep) / 180);
            return radius * new Vector3(cosine, sine);
        });
    }

    private static Mesh Ball(double radius, int[] cells)
    {
        Check([radius], cells);
        return Grid.Make([.. cells.Select(Even)], at => radius * Grid.Round(at));
    }

    private static int Even(int cells) => cells + cells % 2;

    private static Mesh Polyline(int cells, bool closed, Func<double, Vector3> place)
    {
        var count = closed ? cells : cells + 1;
        return new Mesh(
            Enumerable.Range(0, count).Select(index => place((double)index / cells)),
            Enumerable.Range(0, cells).Select(index => new[] { index, (index + 1) % count })
        );
    }

    /// <summary>Moves a coordinate between −1 and 1 by a random share of a cell. The ends stay.</summary>
    private static Func<double, int, double> Shaker(double jitter, int seed)
    {
        if (jitter is not (>= 0 and <= 0.25))
        {
            throw new InputException($"A jitter of {jitter} could fold the mesh. Use a value from 0 to 0.25.");
        }

        var random = new Random(seed);
        return (at, cells) => Math.Abs(at) == 1 ? at : at + jitter * (2 * random.NextDouble() - 1) * 2 / cells;
    }

    private static void Check(double[] lengths, int[] cells)
    {
        if (!lengths.All(length => length > 0 && double.IsFinite(length)))
        {
            throw new InputException($"The shape measures {string.Join(" × ", lengths)}. Use positive lengths.");
        }

        if (cells.Min() < 1 || cells.Aggregate(1.0, (product, count) => product * count) > MostCells)
        {
            throw new InputException(
                $"The shape has {string.Join(" × ", cells)} cells. Use at least 1 each way, and {MostCells} in all at most."
            );
        }
    }
}
