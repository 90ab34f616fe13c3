using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>A place on a tile.</summary>
internal readonly record struct Foot(Tile Tile, Vector3 Own)
{
    public Vector3 Point => Tile.Mix(Tile.Points, Own);

    public QuadraturePoint Shapes => Tile.Cell.Shapes(Tile.Place(Own));
}

/// <summary>One body of a tied pair at rest, as the search for its bond sees it.</summary>
internal sealed class BondSide
{
    private readonly Dictionary<TieCell, double> slacks = [];
    private readonly BoundingVolumeHierarchy tiles;
    private readonly List<int> found = [];
    private readonly Dictionary<int, TieCell> made = [];
    private readonly Func<int, bool> isHeld;
    private BoundingVolumeHierarchy? solid;

    public BondSide(PlacedBody body, int dimension, EdgeCurving curving, Func<int, bool> isHeld)
    {
        (Body, this.isHeld) = (body, isHeld);
        var outer = body.Mesh.Corners > dimension ? Topology.Boundary(body.Cells.Linear) : body.Cells.Linear;
        var breadth = body.Surface.HasFaces ? 1 : Math.Pow(Girth, dimension - outer.Corners);
        Cells = [.. outer.Indices.Chunk(outer.Corners).Select(corners => CellOn(corners, breadth))];
        var middles = body.Surface.HasFaces
            ? curving(new Surface(outer, 0, dimension), body.Description.CreaseAngle)
            : [];
        foreach (var (index, cell) in Cells.Index())
        {
            var normal = body.Surface.HasFaces
                ? Simplex.areaVector(cell.Points.AsSpan(0, dimension)).Normalised
                : default;
            var sags =
                from edge in Meshes.Cells.EdgesOf(outer.Cell(index))
                where middles.ContainsKey(edge)
                select Math.Abs(normal.Dot(middles[edge] - cell.Points[0]));
            slacks[cell] = TieScales.slack(sags.DefaultIfEmpty().Max(), cell.Corners > 1 ? cell.Edge : body.Scale);
        }

        Tiles = body.Surface.HasFaces ? [.. Cells.SelectMany(Tile.Cover)] : [];
        Vector3[] points = [.. Tiles.SelectMany(tile => tile.Points)];
        tiles = new([.. Enumerable.Range(0, points.Length)], dimension, points);
        tiles.Refit(points, [], 0, [.. Tiles.SelectMany(tile => tile.Points, (tile, _) => Slack(tile.Cell))]);
    }

    public PlacedBody Body { get; }

    /// <summary>The faces of its surface; or if it has none, its segments or particles.</summary>
    public TieCell[] Cells { get; }

    /// <summary>Those of its faces.</summary>
    public Tile[] Tiles { get; }

    /// <summary>Whether it is a shell, a rod or particles, whose vertices lie inside what they stand for.</summary>
    public bool IsThin => !Body.IsVolume && Body.Kind != BodyKind.Obstacle;

    /// <summary>Its thickness or diameter.</summary>
    public double Girth => Body.HalfThickness > 0 ? 2 * Body.HalfThickness : Body.Scale;

    /// <summary>How far one of its cells may be from what it touches, for its own part.</summary>
    public double Slack(TieCell cell) => slacks[cell];

    /// <summary>A cell on some corners, by the body's own indices.</summary>
    public TieCell CellOn(int[] corners, double breadth)
    {
        var nodes = Body.Cells.NodesOn(corners);
        return new(
            Array.ConvertAll(nodes, node => node + Body.FirstVertex),
            Array.ConvertAll(nodes, node => Body.Mesh.Points[node]),
            corners.Length,
            breadth
        );
    }

    /// <summary>
    /// By edge of a shell's face, the share of each node around it in its sag; see <see cref="Overlap"/>. An edge that is
    /// held has none, and neither has a face of any other body.
    /// </summary>
    public (int Node, double Share)[][] Sags(TieCell face)
    {
        (int, double)[] Along(int start, int end)
        {
            var around = FacesAt[face.Nodes[start]]
                .Union(FacesAt[face.Nodes[end]])
                .Where(other => Math.Abs(other.Normal.Dot(face.Normal)) >= TieScales.Parallel)
                .SelectMany(other => other.Nodes.Zip(other.Points))
                .Distinct()
                .ToArray();
            var shares = EdgeBulgeModule.sagShares(
                face.Points[start],
                face.Points[end],
                face.Normal.Cross(face.Points[end] - face.Points[start]),
                LayerScales.altitude(3, Simplex.areaVector(face.Points).Length, face.Edge),
                Array.ConvertAll(around, own => own.Second)
            );
            return isHeld(face.Nodes[start]) && isHeld(face.Nodes[end]) ? [] : [.. around.Select(own => own.First).Zip(shares)];
        }

        return Body.Kind == BodyKind.Shell && face.Corners == 3 ? [Along(0, 1), Along(1, 2), Along(2, 0)] : [];
    }

    /// <summary>The tiles that may be within some reach of some points, beyond their own slack.</summary>
    public Tile[] Near(ReadOnlySpan<Vector3> points, double reach)
    {
        tiles.Find(Box.Around(points).Padded(reach), found);
        return [.. found.Order().Select(index => Tiles[index])];
    }

    /// <summary>The nearest place on those tiles, if there are any.</summary>
    public Foot? Nearest(Vector3 point, double reach) =>
        Near([point], reach)
            .Select(tile => (Foot?)new Foot(tile, tile.Nearest(point)))
            .MinBy(foot => (foot!.Value.Point - point).SquaredLength);

    /// <summary>
    /// What a point inside it moves with: a solid's cell, or any face of a rigid body. Null if the point is outside.
    /// </summary>
    public (TieCell Cell, QuadraturePoint Shapes)? Around(Vector3 point)
    {
        var mesh = Body.Mesh;
        if (Body.Kind == BodyKind.Rigid)
        {
            var winding = Body.Bounds.Overlaps(new Box(point)) ? Body.Surface.Winding(point, Placed) : 0;
            return winding > 0.5 && Nearest(point, Body.Size) is { } foot ? (foot.Tile.Cell, foot.Shapes) : null;
        }

        if (solid is null)
        {
            (solid = new(mesh.Indices, mesh.Corners, mesh.Points)).Refit(mesh.Points, [], 0);
        }

        solid.Find(new Box(point), found);
        foreach (var piece in found.Order())
        {
            if (Locate.holds(Array.ConvertAll(mesh.Cell(piece), node => mesh.Points[node]), point))
            {
                var index = piece / (mesh.CellCount / Body.Cells.Count);
                var cell = made[index] = made.GetValueOrDefault(index) ?? CellOn(Body.Cells.Linear.Cell(index), 1);
                return (cell, Locate.nearestPoint(cell.Corners, cell.Order, cell.Points, point));
            }
        }

        return null;
    }

    private ILookup<int, TieCell> FacesAt =>
        field ??= Cells.SelectMany(cell => cell.Nodes, (cell, node) => (cell, node)).ToLookup(own => own.node, own => own.cell);

    /// <summary>Its points, where the indices of its surface expect them.</summary>
    private Vector3[] Placed => field ??= [.. new Vector3[Body.FirstVertex], .. Body.Mesh.Points];
}
