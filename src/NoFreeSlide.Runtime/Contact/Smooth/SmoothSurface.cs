using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>One body's surface as the layer sees it: smooth sheets, creases and tips.</summary>
internal sealed class SmoothSurface
{
    /// <summary>A crease's offset from its edge is carried by a face, which may be stretched so many times.</summary>
    private const double Stretch = 4;

    private readonly double[] offsets;
    private readonly double[] creaseOffsets;

    public SmoothSurface(World world, PlacedBody body, Workers workers)
    {
        (Body, Index) = (body, world.IndexOf(body));
        Yields = body.IsElastic && world.CanYield(body);
        Bends = Yields || world.Dirichlet.Of[body].Any(support => support.Deforms(world.Scene.Time));
        Topology = new SheetTopology(body.Surface);
        Fit = new SurfaceFit(Topology, body.Surface.MeanEdge, workers);
        Curves = new CreaseCurves(Topology, Fit, body.Surface.MeanEdge);
        var load = body.Masses.Sum() * world.Acceleration(body);
        Roughness = Yields
            ? LayerScales.elasticRoughness(world.Dimension, load, ContactDefaults.Firmness(body), body.Surface.MeanEdge)
            : 0;
        Faces = new FaceElements(Topology, Fit, body, Bends);
        Carriers = new Carriers(this);
        double Thickest(int[] corners, int side) =>
            corners.Select(corner => Fit.SheetOf(corner / Topology.Size).Thickness[side]).DefaultIfEmpty(0).Max();
        Thickenings = Array.ConvertAll(Topology.CornersAt, corners => new BySide(
            Thickest(corners, 1),
            Thickest(corners, -1)
        ));
        double MarginOf(int face, int side) =>
            Fit.Heights[face][side]
            + Fit.SheetOf(face).Thickness[side]
            + (Bends ? Bulges.margin(Topology.LongestEdges[face]) : 0);
        FaceMargins =
        [
            .. Enumerable
                .Range(0, Topology.FaceCount)
                .Select(face => new BySide(MarginOf(face, 1), MarginOf(face, -1))),
        ];
        double[] slants = [.. Enumerable.Range(0, Topology.FaceCount).Select(SlantOf)];
        double Farthest(int[] corners, int side) =>
            corners
                .Select(corner => FaceMargins[corner / Topology.Size][side] + slants[corner / Topology.Size])
                .DefaultIfEmpty(0)
                .Max();
        creaseOffsets = [.. Enumerable.Range(0, Topology.CornersAt.Length).Select(CreaseMargin)];
        Margins =
        [
            .. Topology.CornersAt.Select(
                (corners, vertex) => Math.Max(Farthest(corners, OwnSide), creaseOffsets[vertex])
            ),
        ];
        WidestMargin = Margins.Max();
        offsets = [.. Topology.CornersAt.Select((corners, vertex) => Math.Max(Farthest(corners, 0), Margins[vertex]))];
        LeastNarrowing = Enumerable
            .Range(0, Topology.FaceCount)
            .Select(face => FaceWeight.narrowing(Topology.RestFrame(face)))
            .DefaultIfEmpty(0)
            .Min();
        FinestSheet = new Sheet(
            default,
            new BySide(Fit.Sheets.Select(sheet => sheet.Curvature[OwnSide]).DefaultIfEmpty(0).Max(), 0),
            Fit.Sheets.Select(sheet => sheet.ShortEdge).DefaultIfEmpty(0).Min(),
            0
        );
    }

    public PlacedBody Body { get; }

    /// <summary>The body's place in the scene.</summary>
    public int Index { get; }

    /// <summary>Whether contact can deform it.</summary>
    public bool Yields { get; }

    /// <summary>Whether anything does.</summary>
    public bool Bends { get; }

    /// <summary>The side that can be touched: +1 for a solid's front, and 0 for both.</summary>
    public int OwnSide => Body.Kind == BodyKind.Solid ? 1 : 0;

    /// <summary>How uneven the mesh's own elasticity makes the surface feel.</summary>
    public double Roughness { get; }

    public SheetTopology Topology { get; }

    public SurfaceFit Fit { get; }

    public CreaseCurves Curves { get; }

    public FaceElements Faces { get; }

    public Carriers Carriers { get; }

    /// <summary>It is set once the margins of all bodies are known.</summary>
    public FacePoses Poses { get; set; } = null!;

    /// <summary>By face, the most that the smooth surface can stand out from it.</summary>
    public BySide[] FaceMargins { get; }

    /// <summary>By vertex, the same for all faces and creases there.</summary>
    public double[] Margins { get; }

    public double WidestMargin { get; }

    /// <summary>By vertex, the most that a sheet there is thickened.</summary>
    public BySide[] Thickenings { get; }

    /// <summary>That of the face whose cone may be widest.</summary>
    public double LeastNarrowing { get; }

    /// <summary>A sheet whose front asks for as many quadrature points as any of this surface's.</summary>
    public Sheet FinestSheet { get; }

    /// <summary>The side on which another surface lies. Only a closed surface can tell; for others it is 0.</summary>
    public int SideToward(SmoothSurface other)
    {
        if (OwnSide != 0 || other == this || !Body.Surface.IsClosed)
        {
            return OwnSide;
        }

        var outward = Body.Surface.EnclosedVolume < 0 ? -1 : 1;
        var sides = other
            .Body.Surface.Vertices.Select(vertex => vertex - other.Body.FirstVertex)
            .DistinctBy(vertex => other.Body.Surface.HasFaces ? other.Topology.PartOf[vertex] : 0)
            .Select(vertex => Math.Abs(Body.Surface.Winding(other.Topology.Points[vertex])) > 0.5 ? -outward : outward);
        return sides.Distinct().ToArray() is [var only] ? only : 0;
    }

    /// <summary>Whether two faces are near each other on one sheet, so that their surfaces are blended.</summary>
    public bool AreNeighbours(int face, int other, double distance)
    {
        var (first, second) = (Topology.Vertex(face * Topology.Size), Topology.Vertex(other * Topology.Size));
        var reach = Topology.LongestEdges[face] + Topology.LongestEdges[other] + 2 * FaceWeight.reach(distance);
        return Topology.Normals[face].Dot(Topology.Normals[other]) > 0
            && (Topology.Points[first] - Topology.Points[second]).SquaredLength < reach * reach;
    }

    /// <summary>
    /// The most that the points of a feature stand out from the mesh, and the farthest that they are from it.
    /// </summary>
    public (double Outward, double Anyway) Offsets(ReadOnlySpan<int> vertices)
    {
        // A vertex inside a sheet is its own point, and a crease does not bulge.
        var (outward, anyway) = (0.0, 0.0);
        foreach (var vertex in vertices)
        {
            var own = vertex - Body.FirstVertex;
            (outward, anyway) =
                vertices.Length < Topology.Size
                    ? (
                        Math.Max(outward, Math.Min(Margins[own], Stretch * creaseOffsets[own])),
                        Math.Max(anyway, Math.Min(offsets[own], Stretch * creaseOffsets[own]))
                    )
                    : (Math.Max(outward, Margins[own]), Math.Max(anyway, offsets[own]));
        }

        return (outward, anyway);
    }

    /// <summary>
    /// How much further than its height a face's points are from their feet, since they are lifted aslant.
    /// </summary>
    private double SlantOf(int face)
    {
        var height = Fit.Heights[face][0] + Fit.SheetOf(face).Thickness[0];
        return height > 0
            ? Math.Max(
                0,
                Lattice.restOffset(Fit.Thickened(face, OwnSide), Fit.AtCorners(face, Fit.SectorNormals)) - height
            )
            : 0;
    }

    private double CreaseMargin(int vertex)
    {
        if (Topology.CreasesAt[vertex] is [])
        {
            return 0;
        }

        var shift = Enumerable
            .Range(OwnSide > 0 ? 1 : -1, OwnSide > 0 ? 1 : 3)
            .Max(side => (Curves.At(vertex, side) - Topology.Points[vertex]).Length);
        var sag = Topology.Size == 3 ? Topology.CreasesAt[vertex].Max(crease => Curves.Sags[crease]) : 0;
        return shift + sag + Thickenings[vertex][OwnSide];
    }
}
