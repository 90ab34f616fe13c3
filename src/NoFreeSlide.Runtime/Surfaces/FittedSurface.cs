using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Surfaces;

/// <summary>
/// The smooth shape that a mesh stands for. The mesh is cut into pieces, and each is fitted by itself. Pieces that turn
/// out to meet at a tangent form one sheet, and the other borders are creases.
/// </summary>
internal sealed class FittedSurface
{
    /// <param name="surface">The mesh.</param>
    /// <param name="creaseAngle">In degrees. If there is one, the edges that are sharper are the only borders.</param>
    /// <param name="workers">They share the fitting.</param>
    public FittedSurface(Surface surface, double? creaseAngle, Workers workers)
    {
        var size = surface.Mesh.Corners;
        var given = creaseAngle * double.DegreesToRadians(1);
        (long? First, long? Second) Labels(int corner, int far) =>
            (surface.Label(corner / size), surface.Label(far / size));
        bool IsSharp(int corner, int far) =>
            surface.Angle(corner / size, far / size)
            > (
                given
                ?? (
                    Labels(corner, far) is ({ } first, { } second) && first == second
                        ? CreaseEvidence.sharpWithinSurface
                        : CreaseEvidence.sharp
                )
            );
        bool IsKnown(int corner, int far) =>
            IsSharp(corner, far)
            || (given is null && Labels(corner, far) is ({ } first, { } second) && first != second);

        var known = Pieces = new SheetTopology(surface, given, IsKnown);
        SheetTopology Cut(SheetTopology before, Func<int, int, bool> isBorder) =>
            before.Across.Where((far, corner) => far >= 0 && isBorder(corner, far)).Any()
                ? new SheetTopology(surface, given, (corner, far) => before.Across[corner] < 0 || isBorder(corner, far))
                : before;
        if (given is null)
        {
            var ofPlanes = new PieceBorders(surface, known).OfPlanes().ToHashSet();
            Pieces = Cut(known, (corner, far) => ofPlanes.Contains(Math.Min(corner, far)));
            var regionOf = new RoundRegions(Pieces).RegionOf;
            var rounds = Cut(Pieces, (corner, far) => regionOf[corner / size] != regionOf[far / size]);
            var isRound = Array.ConvertAll(DisjointSets.Members(rounds.SheetOf), faces =>
                IsRound(surface, rounds, faces)
            );
            var ofTurns = new PieceBorders(surface, rounds).OfTurns().ToHashSet();
            Pieces = Cut(rounds, (corner, far) =>
                !isRound[rounds.SheetOf[corner / size]] && ofTurns.Contains(Math.Min(corner, far))
            );
        }

        Fit = new SurfaceFit(Pieces, workers);
        bool IsCrease(int corner, int far) =>
            Pieces.Across[corner] < 0
            && (IsSharp(corner, far) || Fit.Turn(corner / size, far / size) > CreaseEvidence.tangent);
        Topology =
            Pieces == known && surface.Mesh.Labels.IsEmpty ? Pieces : new SheetTopology(surface, given, IsCrease);
        Curves = new CreaseCurves(Topology, Fit);
        Sheets = Array.ConvertAll(DisjointSets.Members(Topology.SheetOf), Fit.Summary);
    }

    /// <summary>Its cut into the pieces that were fitted.</summary>
    public SheetTopology Pieces { get; }

    /// <summary>Its cut into sheets.</summary>
    public SheetTopology Topology { get; }

    public SurfaceFit Fit { get; }

    public CreaseCurves Curves { get; }

    public Sheet[] Sheets { get; }

    /// <summary>Whether some faces are surely one surface of revolution, so that their turns tell nothing.</summary>
    private static bool IsRound(Surface surface, SheetTopology topology, int[] faces) =>
        topology.FitRevolution(faces) is { } round
        && (
            surface.Label(faces[0]) is not null
            || round.IsProvedBy([.. faces.SelectMany(surface.Mesh.Cell).Select(vertex => topology.Points[vertex])])
        );
}
