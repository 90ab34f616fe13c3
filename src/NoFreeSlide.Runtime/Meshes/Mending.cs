namespace NoFreeSlide.Meshes;

/// <summary>
/// Undoes what exporters do to a mesh, and says what it did. Vertices keep their numbers: one that is welded to
/// another leaves the cells, and is listed among the mesh's twins.
/// </summary>
internal sealed class Mending(ICollection<string> notices)
{
    /// <summary>
    /// A face is flat only if it is also under this share of its length, so that a small one is kept.
    /// </summary>
    private const double Needle = 1e-4;

    /// <summary>The faces of an obstacle or a shell, which are welded wherever they meet.</summary>
    public Mesh OfSurface(Mesh mesh) => mesh.Corners < 2 ? mesh : Conforming(Welded(mesh, (_, _) => true));

    /// <summary>The skin of some solids. Only its open seams are welded, because closed parts may touch.</summary>
    public Mesh OfSkin(Mesh mesh)
    {
        var onRim = Topology.Boundary(mesh).Indices.ToHashSet();
        return Conforming(Welded(mesh, (one, other) => onRim.Contains(one) && onRim.Contains(other)));
    }

    /// <summary>
    /// Cells that touch may be separate solids, so they are welded only if all are loose, or in pieces of one file.
    /// </summary>
    public Mesh OfSolid(Mesh mesh) =>
        mesh.Pieces is { } pieces ? WithoutRepeats(Welded(mesh, (one, other) => pieces[one] != pieces[other]))
        : mesh.CellCount > 2 && Topology.UsedVertices(mesh).Length == mesh.Indices.Length ? Welded(mesh, (_, _) => true)
        : mesh;

    private Mesh Conforming(Mesh welded)
    {
        var rounding = Welding.Rounding * Foundation.Box.Around(welded.Points).Diagonal;
        bool HasExtent(int cell) =>
            MeshQuality.LongestEdge(welded, cell) is > 0 and var edge
            && (welded.Corners == 2 || 2 * MeshQuality.Size(welded, cell) / edge > Math.Min(rounding, Needle * edge));
        var sound = WithoutRepeats(Kept(welded, HasExtent, "faces without area were dropped"));
        var split = sound.Corners == 3 ? TJunctions.Split(sound, rounding) : sound;
        Tell(split.CellCount - sound.CellCount, "T-junctions were closed by splitting a face");
        return split;
    }

    private Mesh WithoutRepeats(Mesh mesh)
    {
        HashSet<(int, int, int, int)> seen = [];
        bool IsNew(int cell)
        {
            Span<int> sorted = [-1, -1, -1, -1];
            mesh.CellSpan(cell).CopyTo(sorted);
            sorted.Sort();
            return seen.Add((sorted[0], sorted[1], sorted[2], sorted[3]));
        }

        return Kept(mesh, IsNew, "cells that repeat another were dropped");
    }

    /// <summary>If no cell would be left, all stay, and are refused by their numbers.</summary>
    private Mesh Kept(Mesh mesh, Func<int, bool> keeps, string what)
    {
        int[] kept = [.. Enumerable.Range(0, mesh.CellCount).Where(keeps)];
        if (kept.Length == 0 || kept.Length == mesh.CellCount)
        {
            return mesh;
        }

        Tell(mesh.CellCount - kept.Length, what);
        return mesh.WithCells([.. kept.SelectMany(mesh.Cell)], kept);
    }

    private Mesh Welded(Mesh mesh, Func<int, int, bool> mayJoin)
    {
        var twins = Welding.Twins(mesh, mayJoin);
        var count = twins.Where((twin, vertex) => twin != vertex).Count();
        Tell(count, "repeated vertices were welded");
        if (count == 0)
        {
            return mesh;
        }

        int[] Renamed(int[] vertices) => Array.ConvertAll(vertices, vertex => twins[vertex]);
        var welded = mesh.With(mesh.Points, Renamed(mesh.Indices));
        (welded.Twins, welded.Labels) = (twins, mesh.Labels.Mapped(face => [Renamed(face)]));
        welded.Groups = mesh.Groups.ToDictionary(
            group => group.Key,
            group => Renamed(group.Value).Distinct().ToArray()
        );
        welded.GroupElements = mesh.GroupElements.ToDictionary(
            group => group.Key,
            group => Array.ConvertAll(group.Value, Renamed)
        );
        welded.EdgeMiddles = mesh
            .EdgeMiddles.Select(edge =>
                (Ends: Cells.EdgesOf(Renamed([edge.Key.Item1, edge.Key.Item2])).First(), edge.Value)
            )
            .DistinctBy(edge => edge.Ends)
            .ToDictionary();
        return welded;
    }

    private void Tell(int count, string what)
    {
        if (count > 0)
        {
            notices.Add($"{count} {what}.");
        }
    }
}
