using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Makes each face's <see cref="SurfaceElement"/> when it first comes near contact. Threads may race to.
/// </summary>
internal sealed class FaceElements(SheetTopology topology, SurfaceFit fit, PlacedBody body, bool bends)
{
    private readonly SurfaceElement?[] elements = new SurfaceElement[topology.FaceCount];

    public SurfaceElement this[int face] => elements[face] ??= Make(face);

    private SurfaceElement Make(int face)
    {
        int[] corners = [.. Enumerable.Range(face * topology.Size, topology.Size)];
        var stencils = bends ? Array.ConvertAll(topology.Size == 3 ? corners : corners[..1], Around) : [];
        int[] vertices = [.. corners.Select(topology.Vertex).Union(stencils.SelectMany(stencil => stencil))];
        var rest = Array.ConvertAll(vertices, vertex => topology.Points[vertex]);
        int Place(int corner) => Array.IndexOf(vertices, topology.Vertex(corner));
        EdgeBulge Bulge(int[] stencil, int edge)
        {
            var (corner, places) = (
                corners[edge],
                Array.ConvertAll(stencil, vertex => Array.IndexOf(vertices, vertex))
            );
            if (topology.Size == 2)
            {
                return EdgeBulgeModule.fit(rest, 0, 1, -1, -1, places);
            }

            var (start, end) = (Place(topology.Turned(corner, 1)), Place(topology.Turned(corner, 2)));
            var right = topology.Across[corner] is >= 0 and var far ? Place(far) : start;
            return EdgeBulgeModule.fit(rest, start, end, edge, right, places);
        }

        // A face with no neighbours on its sheet cannot tell that it bends.
        var frame = topology.RestFrame(face);
        return new SurfaceElement(
            topology.Size,
            Array.ConvertAll(vertices, vertex => vertex + body.FirstVertex),
            fit.Shapes[face],
            vertices.Length > topology.Size ? [.. stencils.Select(Bulge)] : [],
            FaceWeight.sides(frame),
            [.. corners.SelectMany(corner => CreasesAt(corner, frame)).Distinct()],
            body.Surface.IsClosed
                ? corners.SelectMany(corner => topology.CornersAt[topology.Vertex(corner)]).Min(ThickeningAt)
                : 0
        );
    }

    /// <summary>That of the side that can be touched, or the lesser of two.</summary>
    private double ThickeningAt(int corner)
    {
        var thickness = fit.SheetOf(corner / topology.Size).Thickness;
        return body.Kind == BodyKind.Solid ? thickness.Front : Math.Min(thickness.Front, thickness.Back);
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
    /// The lines at which a face's sheet ends near one of its corners. A face that only touches a crease there fades
    /// along it too, so the fade is the same all along a straight crease.
    /// </summary>
    private Vector3[] CreasesAt(int corner, FaceFrame frame)
    {
        var (points, vertex) = (topology.Points, topology.Vertex(corner));
        if (topology.Size == 2)
        {
            var inward = frame.Slope(1 - corner % 2);
            var isEnd = topology.Across[topology.Turned(corner, 1)] < 0;
            return isEnd ? [FaceWeight.creaseLine(frame, points[vertex], inward.Cross(frame.Normal))] : [];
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
        var (comes, goes) = (points[vertex] - points[before], points[after] - points[vertex]);
        Vector3[] lines =
        [
            FaceWeight.creaseLine(frame, points[before], comes),
            FaceWeight.creaseLine(frame, points[vertex], goes),
        ];
        Vector3[] own = [.. lines.Where((_, line) => sector[line == 0 ? arriving : leaving] == corner)];
        if (topology.TurnsSharply(before, vertex, after))
        {
            var isConvex = before != after && comes.Cross(goes).Dot(fit.SectorNormals[topology.SectorOf[corner]]) > 0;
            return isConvex ? lines : own;
        }

        return own.Length > 0
            ? own
            : [FaceWeight.creaseLine(frame, points[vertex], comes.Normalised + goes.Normalised)];
    }
}
