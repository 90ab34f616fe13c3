using NoFreeSlide.Model;

namespace NoFreeSlide.Surfaces;

/// <summary>How a sheet's smooth surface follows its vertices.</summary>
internal enum Following
{
    /// <summary>Each face carries its own part.</summary>
    Facets,

    /// <summary>The same, with a vertex off each face to tell friction how far the surface is from it.</summary>
    Turning,

    /// <summary>Its edges bulge as their neighbours bend.</summary>
    Bending,
}

/// <summary>
/// Makes each face's <see cref="SurfaceElement"/> when it first comes near contact. Threads may race to.
/// </summary>
internal sealed class FaceElements(
    SheetTopology topology,
    SurfaceFit fit,
    CreaseCurves curves,
    PlacedBody body,
    Following[] following
)
{
    private readonly SurfaceElement?[] elements = new SurfaceElement[topology.FaceCount];

    private readonly CreaseLine[]?[] hollows = new CreaseLine[2 * topology.FaceCount][];

    // By node in the middle of a quadratic cell's edge, that edge.
    private readonly Dictionary<int, (int First, int Second)> edges = body.Cells.Middles.ToDictionary(
        edge => edge.Value,
        edge => edge.Key
    );

    public SurfaceElement this[int face] => elements[face] ??= Make(face);

    /// <summary>The lines of the creases at a face's corners that are hollow from one side.</summary>
    public CreaseLine[] Hollows(int face, int side) =>
        hollows[2 * face + (side > 0 ? 1 : 0)] ??= body.IsVolume ? [] : HollowLines(face, side);

    private CreaseLine[] HollowLines(int face, int side) => Lines(face, crease => !crease.StandsOut(side), Math.Min);

    private CreaseLine[] Lines(int face, Func<Crease, bool> counts, Func<double, double, double> trim) =>
        [
            .. Enumerable
                .Range(face * topology.Size, topology.Size)
                .SelectMany(corner => CreasesAt(corner, counts, trim))
                .Distinct(),
        ];

    private SurfaceElement Make(int face)
    {
        int[] corners = [.. Enumerable.Range(face * topology.Size, topology.Size)];
        Converter<int, int[]> around = body.Cells.Order == 2 ? AlongQuadraticEdge : Around;
        var (frame, edgeCorners) = (topology.RestFrame(face), topology.Size == 3 ? corners : corners[..1]);
        var stencils = following[topology.SheetOf[face]] switch
        {
            Following.Bending => Array.ConvertAll(edgeCorners, around),
            Following.Turning when fit.Heights[face][0] > LayerScales.Rounding * body.Size && topology.Apex(face, fit.Heights[face][0]) is var apex =>
                Array.ConvertAll(edgeCorners, int[] (_) => [apex]),
            _ => [],
        };
        int[] vertices = [.. corners.Select(topology.Vertex).Union(stencils.SelectMany(stencil => stencil))];
        var rest = Array.ConvertAll(vertices, vertex => topology.Points[vertex]);
        int Place(int corner) => Array.IndexOf(vertices, topology.Vertex(corner));
        EdgeBulge Bulge(int[] stencil, int edge)
        {
            var (corner, places) = (
                corners[edge],
                Array.ConvertAll(stencil, vertex => Array.IndexOf(vertices, vertex))
            );
            var (start, end) = topology.Size == 2 ? (0, 1) : ((edge + 1) % 3, (edge + 2) % 3);
            if (following[topology.SheetOf[face]] == Following.Turning)
            {
                var (opposite, beside) = topology.Size == 2 ? (-1, -1) : (edge, start);
                var height = fit.Shapes[face].MiddleHeights[topology.Size == 2 ? 2 : edge];
                return EdgeBulgeModule.ofRigid(rest, start, end, opposite, beside, height, frame.Coordinates(rest[^1]));
            }

            var (left, right) =
                topology.Size == 2
                    ? (-1, -1)
                    : (edge, topology.Across[corner] is >= 0 and var far ? Place(far) : start);
            return body.Cells.Order == 2
                ? EdgeBulgeModule.ofQuadratic(rest, start, end, left, right, places[..3])
                : EdgeBulgeModule.fit(rest, start, end, left, right, places);
        }

        // A face with no neighbours on its sheet cannot tell that it bends.
        return new SurfaceElement(
            topology.Size,
            Array.ConvertAll(vertices, vertex => vertex + body.FirstVertex),
            fit.Shapes[face],
            vertices.Length > topology.Size ? [.. stencils.Select(Bulge)] : [],
            FaceWeight.sides(frame),
            Lines(face, crease => crease.StandsOut(1), Math.Max),
            Lines(face, crease => crease.StandsOut(-1), Math.Max)
        );
    }

    /// <summary>
    /// The vertices that the bulge of the edge opposite a corner is fitted to: those of its faces, and of the faces
    /// next to these. For a segment they are its own and its neighbours'.
    /// </summary>
    private int[] Around(int corner)
    {
        int[] faces = topology.Size == 3 && topology.Across[corner] is >= 0 and var far ? [corner, far] : [corner];
        int[] own =
        [
            .. faces.SelectMany(start => Enumerable.Range(0, topology.Size).Select(by => topology.Turned(start, by))),
        ];
        return
        [
            .. own.Concat(own.Select(near => topology.Across[near]).Where(beyond => beyond >= 0))
                .Select(topology.Vertex)
                .Distinct(),
        ];
    }

    /// <summary>
    /// The nodes of the quadratic cell's edge that the edge opposite a corner runs along, and then the far corner
    /// beyond.
    /// </summary>
    private int[] AlongQuadraticEdge(int corner)
    {
        int[] ends = [topology.Vertex(topology.Turned(corner, 1)), topology.Vertex(topology.Turned(corner, 2))];
        var (low, high) = (ends.Min(), edges[ends.Max()]);
        int[] own = [high.First, high.Second];
        int[] other = edges.TryGetValue(low, out var edge) ? [edge.First, edge.Second] : [];
        var nodes = body.Cells.NodesOn([.. own.Union(other).Except(own.Intersect(other))]);
        int[] beyond = topology.Size == 3 && topology.Across[corner] is >= 0 and var far ? [topology.Vertex(far)] : [];
        return [nodes[0], nodes[2], nodes[1], .. beyond];
    }

    /// <summary>
    /// The lines at which a face's sheet ends near one of its corners. A face that only touches a crease there has its
    /// line too, so the fade is the same all along a straight crease.
    /// </summary>
    /// <param name="corner">The corner.</param>
    /// <param name="counts">Picks the creases.</param>
    /// <param name="trim">Picks between a crease's chord, which is 0, and how far its curve lies inside that.</param>
    private CreaseLine[] CreasesAt(int corner, Func<Crease, bool> counts, Func<double, double, double> trim)
    {
        var (points, vertex, frame) = (
            topology.Points,
            topology.Vertex(corner),
            topology.RestFrame(corner / topology.Size)
        );
        CreaseLine[] Line(Vector3 point, Vector3 direction, params Crease[] along) =>
            along.All(counts)
                ?
                [
                    CreaseRounding.line(
                        frame,
                        point,
                        direction,
                        along.Average(Turn),
                        along.Select(crease => Inside(crease, frame.Normal.Cross(direction))).Aggregate(0.0, trim)
                    ),
                ]
                : [];
        if (topology.Size == 2)
        {
            return topology.Across[topology.Turned(corner, 1)] < 0
                ? Line(
                    points[vertex],
                    frame.Slope(1 - corner % 2).Cross(frame.Normal),
                    topology.Creases[topology.CreasesAt[vertex][0]]
                )
                : [];
        }

        var sector = topology.Sectors[topology.SectorOf[corner]];
        var leaving = Array.FindIndex(sector, other => topology.Across[topology.Turned(other, 2)] < 0);
        var arriving = Array.FindIndex(sector, other => topology.Across[topology.Turned(other, 1)] < 0);
        if (leaving < 0 || arriving < 0)
        {
            return [];
        }

        var (before, after) = (
            topology.Vertex(topology.Turned(sector[arriving], 2)),
            topology.Vertex(topology.Turned(sector[leaving], 1))
        );
        Crease Toward(int other) => topology.Creases[topology.CreaseBetween(vertex, other)];
        var (comes, goes) = (points[vertex] - points[before], points[after] - points[vertex]);
        var (first, second) = (Line(points[before], comes, Toward(before)), Line(points[vertex], goes, Toward(after)));
        CreaseLine[] own = [.. sector[arriving] == corner ? first : [], .. sector[leaving] == corner ? second : []];
        if (topology.TurnsSharply(before, vertex, after))
        {
            var isConvex =
                before != after && comes.Cross(goes).Dot(topology.SectorNormals[topology.SectorOf[corner]]) > 0;
            return isConvex ? [.. first, .. second] : own;
        }

        return own.Length > 0
            ? own
            : Line(points[vertex], comes.Normalised + goes.Normalised, Toward(before), Toward(after));
    }

    /// <summary>The angle by which the surface turns at a crease. A rim counts as a square edge.</summary>
    private double Turn(Crease crease) =>
        crease.Faces is [var first, var second] ? fit.Turn(first, second) : Math.PI / 2;

    /// <summary>How far a crease's curve lies inside its chord, as at a hole.</summary>
    private double Inside(Crease crease, Vector3 inward) =>
        topology.Size == 3 ? curves.Offset(crease).Dot(inward.Normalised) : 0;
}
