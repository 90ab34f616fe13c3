namespace NoFreeSlide.Meshes;

/// <summary>Sizes and shapes of cells, and the defects that rule a mesh out.</summary>
internal static class MeshQuality
{
    /// <summary>Below this quality a cell's volume is lost in rounding.</summary>
    private const double Degenerate = 1e-12;

    /// <summary>The length, area or volume of a cell.</summary>
    public static double Size(Mesh mesh, int cell)
    {
        var corners = mesh.Gather(cell, stackalloc Vector3[4]);
        return corners.Length switch
        {
            1 => 0,
            4 => Math.Abs(Simplex.signedVolume(corners)),
            3 => Simplex.areaVector(corners).Length,
            _ => (corners[1] - corners[0]).Length,
        };
    }

    public static double TotalSize(Mesh mesh) => Enumerable.Range(0, mesh.CellCount).Sum(cell => Size(mesh, cell));

    /// <summary>The least ratio of a solid's present volume to its rest volume, at any quadrature point.</summary>
    public static double LeastVolumeRatio(Cells cells, Vector3[] positions)
    {
        var rule = Lagrange.rule(cells.Linear.Corners, cells.Order);
        return Enumerable
            .Range(0, cells.Count)
            .Min(cell =>
                cells
                    .Volumes(cell, rule, positions)
                    .Zip(cells.Volumes(cell, rule, cells.Refined.Points), (now, rest) => now / rest)
                    .Min()
            );
    }

    public static double LongestEdge(Mesh mesh, int cell)
    {
        var corners = mesh.Gather(cell, stackalloc Vector3[4]);
        var longest = 0.0;
        foreach (var first in corners)
        {
            foreach (var second in corners)
            {
                longest = Math.Max(longest, (first - second).Length);
            }
        }

        return longest;
    }

    public static double ShortestEdge(Mesh mesh, int cell) =>
        Cells.EdgesOf(mesh.Cell(cell)).Min(edge => (mesh.Points[edge.Item1] - mesh.Points[edge.Item2]).Length);

    /// <summary>A cell's size over that of the regular cell with its longest edge: 1 at best, 0 when flat.</summary>
    public static double Quality(Mesh mesh, int cell)
    {
        var edge = LongestEdge(mesh, cell);
        var regular = mesh.Corners switch
        {
            4 => edge * edge * edge * Math.Sqrt(2) / 12,
            3 => edge * edge * Math.Sqrt(3) / 4,
            _ => edge,
        };
        return mesh.Corners == 1 ? 1
            : regular > 0 ? Size(mesh, cell) / regular
            : 0;
    }

    /// <summary>What makes a mesh unfit to simulate, each with its cure. Only a surface may branch.</summary>
    public static IEnumerable<string> Defects(Mesh mesh, bool isFilled)
    {
        if (mesh.Points.Length == 0)
        {
            yield return "The mesh has no vertices. Give it at least one.";
        }

        for (var vertex = 0; vertex < mesh.Points.Length; vertex++)
        {
            if (!double.IsFinite(mesh.Points[vertex].SquaredLength))
            {
                yield return $"Vertex {vertex} is at {mesh.Points[vertex]}. Give it finite coordinates.";
            }
        }

        for (var cell = 0; cell < mesh.CellCount; cell++)
        {
            if (!(Quality(mesh, cell) > Degenerate))
            {
                yield return $"The {mesh.Describe(cell)} is degenerate: it has no extent. Remove it, or mesh again.";
            }
        }

        foreach (var group in isFilled ? Topology.SharedFacets(mesh).Where(group => group.Length > 2) : [])
        {
            var others = string.Join(" and ", group[..2].Select(facet => mesh.Describe(facet.Cell)));
            yield return $"The {mesh.Describe(group[2].Cell)} is non-manifold: it shares one side with both {others}. "
                + "Remove the extra cell, or split the mesh into bodies.";
        }
    }
}
