namespace NoFreeSlide.Meshes;

/// <summary>
/// Which faces a file says are of one smooth surface: each has a label, under its corners. Segments have them too, as
/// the faces of a 2D body.
/// </summary>
internal sealed class FaceLabels
{
    private readonly Dictionary<(int, int, int), (int[] Corners, long Label)> labels = [];

    public FaceLabels(IEnumerable<(int[] Corners, long Label)> faces)
    {
        foreach (var face in faces)
        {
            labels[Key(face.Corners)] = face;
        }
    }

    public static FaceLabels None { get; } = new([]);

    public bool IsEmpty => labels.Count == 0;

    public long? this[ReadOnlySpan<int> corners] =>
        !IsEmpty && labels.TryGetValue(Key(corners), out var face) ? face.Label : null;

    /// <summary>
    /// Those that a second-order mesh implies: its faces are of one surface if they meet without a kink.
    /// </summary>
    public static FaceLabels OfCurved(Mesh surface, IReadOnlyDictionary<(int, int), Vector3> middles)
    {
        Vector3 Inward(Facet facet, bool isCurved)
        {
            int[] corners = [.. Topology.Vertices(surface, facet), surface.CellSpan(facet.Cell)[facet.OppositeCorner]];
            Vector3 Middle((int First, int Second) edge) =>
                isCurved && middles.TryGetValue(edge, out var node)
                    ? node
                    : (surface.Points[edge.First] + surface.Points[edge.Second]) / 2;
            return CreaseEvidence.inward([
                .. corners.Select(corner => surface.Points[corner]),
                .. Cells.EdgesOf(corners).Select(Middle),
            ]);
        }

        var (sets, isBent) = (new DisjointSets(surface.CellCount), false);
        foreach (var pair in Topology.SharedFacets(surface).Where(joint => joint.Length == 2))
        {
            double Turn(bool isCurved) => Simplex.angle(Inward(pair[0], isCurved), -Inward(pair[1], isCurved));
            isBent |= Math.Abs(Turn(true) - Turn(false)) > CreaseEvidence.Coplanar;
            if (CreaseEvidence.isSmoothBetween(Turn(true), Turn(false)))
            {
                sets.Join(pair[0].Cell, pair[1].Cell);
            }
        }

        // Nodes that all lie on their chords were not put on any surface, and so tell nothing.
        return isBent ? new(sets.Labels().Select((label, face) => (surface.Cell(face), (long)label))) : None;
    }

    /// <summary>The same labels on the faces that each one becomes.</summary>
    public FaceLabels Mapped(Func<int[], IEnumerable<int[]>> map) =>
        IsEmpty
            ? this
            : new(labels.Values.SelectMany(face => map(face.Corners), (face, corners) => (corners, face.Label)));

    private static (int, int, int) Key(ReadOnlySpan<int> corners)
    {
        Span<int> sorted = [-1, -1, -1];
        corners.CopyTo(sorted);
        sorted.Sort();
        return (sorted[0], sorted[1], sorted[2]);
    }
}
