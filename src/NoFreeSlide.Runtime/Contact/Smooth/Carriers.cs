using System.Collections.Concurrent;

namespace NoFreeSlide.Contact;

/// <summary>What kind of thing carries quadrature points.</summary>
internal enum Feature
{
    Vertex,
    Crease,
    Face,
}

/// <summary>An element with its quadrature points.</summary>
/// <param name="Element">What the points move with.</param>
/// <param name="Rows">
/// Straight rows of points. Those at vertices have no measure, unless the feature is that vertex.
/// </param>
/// <param name="Radius">How far around its points the surface extends.</param>
internal sealed record Carrier(SurfaceElement Element, SurfacePoint[][] Rows, double Radius)
{
    /// <summary>By row, the most that its points' coordinates differ from their feet's.</summary>
    public Vector3[] RowOffsets { get; } = Array.ConvertAll(Rows, Lattice.spread);

    /// <summary>Whether its points lie on a bare vertex or edge.</summary>
    public bool IsOnMesh => Element.Bulges.Length == 0 && RowOffsets is [{ SquaredLength: 0 }];

    /// <summary>
    /// For a crease that a face carries, the direction away from its faces, in that one's coordinates.
    /// </summary>
    public Vector3 Outward { get; init; }
}

/// <summary>Makes the carriers of one surface as they are asked for, and keeps them.</summary>
internal sealed class Carriers(SmoothSurface surface)
{
    private readonly ConcurrentDictionary<
        (Feature Feature, int Index, (int Parts, int Merged) Cut, int Side),
        Carrier
    > made = new(1, 7);

    private SheetTopology Topology => surface.Topology;

    /// <summary>A feature cut into so many parts a side, as seen from one side of the surface.</summary>
    public Carrier Of(Feature feature, int index, (int Parts, int Merged) cut, int side) =>
        made.GetOrAdd(
            (feature, index, cut, side),
            static (key, carriers) =>
                key.Feature switch
                {
                    Feature.Vertex => carriers.OfVertex(key.Index, key.Side),
                    Feature.Crease => carriers.OfCrease(carriers.Topology.Creases[key.Index], key.Cut.Parts, key.Side),
                    _ => carriers.OfFace(key.Index, key.Cut.Parts, key.Cut.Merged, key.Side),
                },
            this
        );

    private Carrier OfVertex(int vertex, int side)
    {
        var faces = Array.ConvertAll(Topology.CornersAt[vertex], corner => corner / Topology.Size);
        return Topology.CreasesAt[vertex] is []
            ? new Carrier(
                Bare([vertex]),
                [
                    [new SurfacePoint(default, default, 1)],
                ],
                Thickness(faces, side)
            )
            : Along([vertex], faces, side, [(0, surface.Curves.At(vertex, side), 1)]);
    }

    private Carrier OfCrease(Crease crease, int parts, int side)
    {
        (double, Vector3, double) Point(int step) =>
            (
                (double)step / parts,
                surface.Curves.At(crease, (double)step / parts, side),
                step % parts == 0 ? 0 : surface.Curves.Length(crease) / parts
            );
        return Along(crease.Vertices, crease.Faces, side, [.. Enumerable.Range(0, parts + 1).Select(Point)]);
    }

    private Carrier OfFace(int face, int parts, int merged, int side)
    {
        var (shape, normals) = (
            surface.Fit.Thickened(face, side),
            surface.Fit.AtCorners(face, surface.Fit.SectorNormals)
        );
        var rows = merged > 1 ? Lattice.ofSliver(shape, normals, parts, merged) : Lattice.ofFace(shape, normals, parts);
        return new Carrier(surface.Faces[face], rows, side == 0 ? Thickness([face], side) : 0);
    }

    /// <summary>
    /// Points near a vertex or an edge. If they are not on it, they need a face to hold them in place.
    /// </summary>
    private Carrier Along(int[] ends, int[] faces, int side, (double Share, Vector3 At, double Measure)[] points)
    {
        var (start, chord) = (Topology.Points[ends[0]], Topology.Points[ends[^1]] - Topology.Points[ends[0]]);
        var rounding =
            faces.Length > 0 ? LayerScales.Rounding * Topology.LongestEdges[faces[0]] : double.PositiveInfinity;
        var radius = side == 0 ? Thickness(faces, side) : 0;
        if (points.All(point => (point.At - start - point.Share * chord).Length < rounding))
        {
            var row = Array.ConvertAll(points, point => new SurfacePoint(
                new(point.Share, 0),
                new(point.Share, 0),
                point.Measure
            ));
            return new Carrier(Bare(ends), [row], radius);
        }

        var face = faces.MaxBy(face => Topology.Areas[face]);
        var frame = Topology.RestFrame(face);
        var feet = Array.ConvertAll(ends, vertex =>
            FaceFrameModule.corner(Topology.CornerOf(face, vertex) % Topology.Size)
        );
        return new Carrier(
            SurfaceElement.Bare(surface.Body.Surface.Face(face).ToArray()),
            [
                Array.ConvertAll(points, point => new SurfacePoint(
                    feet[0] + point.Share * (feet[^1] - feet[0]),
                    frame.Coordinates(point.At),
                    point.Measure
                )),
            ],
            radius
        )
        {
            Outward = frame.Dual * faces.Aggregate(Vector3.Zero, (sum, other) => sum + AwayFrom(other, start, chord)),
        };
    }

    /// <summary>The direction in a face's plane that leaves it across an edge.</summary>
    private Vector3 AwayFrom(int face, Vector3 start, Vector3 edge) =>
        (start - Topology.RestFrame(face).Point(new Vector3(1, 1) / 3)).Cross(edge).Cross(-edge).Normalised;

    private SurfaceElement Bare(int[] vertices) =>
        SurfaceElement.Bare(Array.ConvertAll(vertices, vertex => vertex + surface.Body.FirstVertex));

    private double Thickness(int[] faces, int side) =>
        faces.Select(face => surface.Fit.SheetOf(face).Thickness[side]).DefaultIfEmpty(0).Max();
}
