using NoFreeSlide.Foundation;
using NoFreeSlide.Model;
using NoFreeSlide.Surfaces;

namespace NoFreeSlide.Contact;

/// <summary>One body's surface as the layer sees it: smooth sheets, creases and tips.</summary>
internal sealed class SmoothSurface
{
    private readonly World world;
    private readonly double[] offsets;
    private readonly double[] creaseOffsets;

    public SmoothSurface(World world, PlacedBody body, Workers workers)
    {
        (this.world, Body, Index) = (world, body, world.IndexOf(body));
        Yields = body.IsElastic && world.CanYield(body);
        var deforms =
            Yields
            || world.Dirichlet.Of[body].Any(support => support.Deforms(world.Scene.Time is null ? null : world.Clock));
        Fitted = new FittedSurface(body.Surface, body.Description.CreaseAngle, workers);
        (Topology, Fit, Curves) = (Fitted.Topology, Fitted.Fit, Fitted.Curves);
        Skin = new Skin(
            world,
            body,
            Topology,
            body.Piece is null ? Skin.InCells(body.Mesh) : new RigidCore(body, Topology).At
        );
        var load = body.Mass * world.Acceleration(body);
        RoughnessPerLoad = Yields
            ? LayerScales.elasticRoughness(world.Dimension, 1, ContactDefaults.Firmness(body), body.Surface.MeanEdge)
                / body.Width
            : 0;
        Roughness = load * RoughnessPerLoad;
        Thickness = body.Thickness;
        var turns = body.Piece is not null || world.Dirichlet.Of[body].Any(support => !support.Motion.IsUniform);
        var following = Array.ConvertAll(Meshes.DisjointSets.Members(Topology.SheetOf), faces => deforms
                ? (StaysFaceted(faces) ? Following.Facets : Following.Bending)
            : turns && faces.Any(face => Fit.Heights[face][0] > LayerScales.Rounding * body.Size) ? Following.Turning
            : Following.Facets);
        Faces = new FaceElements(Topology, Fit, Curves, body, following);
        Carriers = new Carriers(this);
        int[] faces = [.. Enumerable.Range(0, Topology.FaceCount)];
        Edge =
            faces.Length > 0 ? SurfaceFit.Quantile(faces, 0.1, face => Topology.LongestEdges[face])
            : body.Kind == BodyKind.Particles ? body.Scale
            : body.Kind == BodyKind.Rod ? body.Surface.MeanEdge
            : double.PositiveInfinity;
        Proud = new BySide(
            Fit.Heights.Select(height => height.Back).DefaultIfEmpty(0).Max(),
            Fit.Heights.Select(height => height.Front).DefaultIfEmpty(0).Max()
        );
        Uncertainty = LayerScales.uncertainty(
            body.Kind == BodyKind.Obstacle
                ? 0
                : StartScales.roundingOverlap(body.Scale, world.Rest[body.FirstVertex].Length),
            Fitted.Sheets.Select(sheet => sheet.Error).DefaultIfEmpty(0).Max()
        );

        double MarginOf(int face, int side) =>
            Fit.Heights[face][side]
            + (following[Topology.SheetOf[face]] == Following.Facets ? 0 : Bulges.margin(Topology.LongestEdges[face]));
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
        WidestBlending = faces.Select(Blending).DefaultIfEmpty(0).Max();
        offsets = [.. Topology.CornersAt.Select((corners, vertex) => Math.Max(Farthest(corners, 0), Margins[vertex]))];
        LeastNarrowing = Enumerable
            .Range(0, Topology.FaceCount)
            .Select(face => FaceWeight.narrowing(Topology.RestFrame(face)))
            .DefaultIfEmpty(0)
            .Min();
        FinestSheet = new Sheet(
            new BySide(Fitted.Sheets.Select(sheet => sheet.Curvature[OwnSide]).DefaultIfEmpty(0).Max(), 0),
            Fitted.Sheets.Select(sheet => sheet.ShortEdge).DefaultIfEmpty(0).Min(),
            0,
            Fitted.Sheets.Select(sheet => sheet.Width).DefaultIfEmpty(0).Min()
        );
    }

    public PlacedBody Body { get; }

    /// <summary>The body's place in the scene.</summary>
    public int Index { get; }

    /// <summary>Whether contact can deform it.</summary>
    public bool Yields { get; }

    /// <inheritdoc cref="PlacedBody.Thickness"/>
    public double Thickness { get; }

    /// <summary>The side that can be touched: +1 for a solid's front, and 0 for both.</summary>
    public int OwnSide => Body.IsVolume ? 1 : 0;

    /// <summary>How uneven the mesh's own elasticity makes the surface feel, for each newton on it.</summary>
    public double RoughnessPerLoad { get; }

    /// <summary>The same under its own weight.</summary>
    public double Roughness { get; }

    public FittedSurface Fitted { get; }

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

    public double WidestBlending { get; }

    public Skin Skin { get; }

    /// <summary>How far its drawn surface usually stands outside its core.</summary>
    public double Room => Skin.Depth + Body.HalfThickness;

    /// <summary>
    /// The size that nine in ten of its faces exceed, or that of a particle. A graded mesh touches there.
    /// </summary>
    public double Edge { get; }

    /// <summary>How near to touching a rod must be to get a row; 0 for other bodies.</summary>
    public double TubeLookAhead => TubeScales.lookAhead(Body.Rod?.Radius ?? 0);

    /// <summary>The most that a facet stands proud of the smooth surface.</summary>
    public BySide Proud { get; }

    /// <summary>How far rounding and fitting may have moved its surface.</summary>
    public double Uncertainty { get; }

    /// <summary>That of the face whose weight may reach farthest.</summary>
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
        var sides = (other.Body.Rod?.Chains.Select(chain => chain.Segments[0].First) ?? other.Body.Surface.Vertices)
            .Select(vertex => vertex - other.Body.FirstVertex)
            .DistinctBy(vertex =>
                other.Body.Surface.HasFaces || other.Body.Rod is not null ? other.Topology.PartOf[vertex] : 0
            )
            .Select(vertex =>
                Math.Abs(Body.Surface.Winding(other.Skin.CoreAt(vertex, other.Topology.Points[vertex]), world.Rest))
                > 0.5
                    ? -outward
                    : outward
            );
        return sides.Distinct().ToArray() is [var only] ? only : 0;
    }

    /// <summary>The height up to which a face's weight overlaps its neighbours', besides that of the contact.</summary>
    public double Blending(int face) =>
        FaceWeight.blending(Fit.Heights[face][0], Topology.LongestEdges[face], Body.Kind == BodyKind.Shell);

    /// <summary>The normals of the sheets at a vertex.</summary>
    public Vector3[] NormalsAt(int vertex) =>
        [
            .. Topology
                .CornersAt[vertex]
                .Select(corner => Topology.SectorOf[corner])
                .Distinct()
                .Select(sector => Topology.SectorNormals[sector]),
        ];

    /// <summary>
    /// Whether a point, given by its coordinates over each of two faces, stands over one place of their sheet. Their
    /// surfaces are then blended. With a spread, the same for the points that far around it.
    /// </summary>
    public bool AreNeighbours((int Face, Vector3 At) one, (int Face, Vector3 At) other, double spread = 0)
    {
        var edge = Math.Max(Topology.LongestEdges[one.Face], Topology.LongestEdges[other.Face]);
        var reach = FaceWeight.footSpread(one.At.Z, other.At.Z, edge) + spread;
        return Topology.Normals[one.Face].Dot(Topology.Normals[other.Face]) > 0
            && (FootAtRest(one.Face, one.At) - FootAtRest(other.Face, other.At)).SquaredLength < reach * reach;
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
                        Math.Max(outward, Math.Min(Margins[own], LayerScales.stretchedOffset(creaseOffsets[own]))),
                        Math.Max(anyway, Math.Min(offsets[own], LayerScales.stretchedOffset(creaseOffsets[own])))
                    )
                    : (Math.Max(outward, Margins[own]), Math.Max(anyway, offsets[own]));
        }

        return (outward, anyway);
    }

    /// <summary>
    /// How much further than its height a face's points are from their feet, since they are lifted aslant.
    /// </summary>
    private double SlantOf(int face) =>
        Fit.Heights[face][0] is > 0 and var height
            ? Math.Max(0, Lattice.restOffset(Fit.Face(face), Topology.CornerNormals(face)) - height)
            : 0;

    /// <summary>
    /// A smooth surface through the vertices of linear cells spreads an even pressure unevenly over them, by 10% and
    /// more. So a plane that cannot bend as a whole moves as its cells do.
    /// </summary>
    private bool StaysFaceted(int[] sheet) =>
        Body is { Kind: BodyKind.Solid, Cells.Order: 1 }
        && !LayerScales.isSlender(Thickness, Body.Size)
        && sheet.All(face => Topology.Normals[face].Cross(Topology.Normals[sheet[0]]).Length < CreaseEvidence.Coplanar);

    private double CreaseMargin(int vertex) =>
        Topology.Size == 3
            ? Topology.CreasesAt[vertex].Select(crease => Curves.Sags[crease]).DefaultIfEmpty(0).Max()
            : 0;

    private Vector3 FootAtRest(int face, Vector3 at)
    {
        var first = face * Topology.Size;
        Vector3 Corner(int by) => Topology.Points[Topology.Vertex(first + by)];
        return FaceFrameModule.foot(Corner(0), Corner(1), Corner(Topology.Size - 1), at);
    }
}
