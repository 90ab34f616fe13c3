using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>Integrates over the ways in which one body, the slave, can touch another at rest.</summary>
internal sealed class BondIntegrals(BondSide slave, BondSide master)
{
    private readonly OrderedDictionary<(TieCell, TieCell), Overlap> overlaps = [];
    private readonly Dictionary<TieCell, int> rim = [];
    private readonly double thickness = slave.Body.HalfThickness + master.Body.HalfThickness;
    private readonly double masterThickness = master.Body.Thickness;
    private readonly Section section = slave.Body.Section;

    public BondSide Slave => slave;

    public BondSide Master => master;

    public IReadOnlyList<Overlap> Overlaps => overlaps.Values;

    public double Area => Overlaps.Sum(overlap => overlap.Area);

    /// <summary>Adds where faces lie on faces.</summary>
    public BondIntegrals OnFaces()
    {
        foreach (var tile in slave.Tiles)
        {
            var reach = thickness + slave.Slack(tile.Cell);
            foreach (var other in master.Near(tile.Points, reach))
            {
                var facing = -tile.Normal.Dot(other.Normal);
                if ((slave.Body.IsVolume && master.Body.IsVolume ? facing : Math.Abs(facing)) < TieScales.Parallel)
                {
                    continue;
                }

                foreach (var point in Clipping.shared(section, tile, other, reach + master.Slack(other.Cell)))
                {
                    Of(tile.Cell, other.Cell).Add(point.Weight, point.InSlave, other.Cell.Shapes(point.InMaster));
                }
            }
        }

        return this;
    }

    /// <summary>
    /// Adds where a thin slave lies inside the master, and where a rod or particles lie on it. Cells whose nodes are all
    /// bonded already are left out.
    /// </summary>
    public void OnCells(HashSet<int> bonded)
    {
        foreach (var cell in slave.Cells.Where(cell => !cell.Nodes.All(bonded.Contains)))
        {
            foreach (var (place, area) in Samples(cell))
            {
                var (point, slack) = (cell.At(place), slave.Slack(cell));
                if (FootOf(cell, point, slack) is { } foot)
                {
                    if (!slave.Body.Surface.HasFaces)
                    {
                        Of(cell, foot.Tile.Cell).Add(area, place, foot.Shapes);
                    }
                }
                else if (master.Body.IsVolume && master.Around(point) is var (around, shapes))
                {
                    Of(cell, around).Add(area, place, shapes);
                }
            }
        }
    }

    /// <summary>
    /// Adds where a shell's rim or a rod's end stands on the master, or lies in it. Its load is spread over its thickness. What has a
    /// node that is bonded already is left out.
    /// </summary>
    public BondIntegrals OnRim(HashSet<int> bonded)
    {
        var mesh = slave.Body.Mesh;
        var ends =
            slave.IsThin && mesh.Corners > 1 ? Topology.SharedFacets(mesh).Where(shared => shared.Length == 1) : [];
        foreach (var end in ends.Select(shared => shared[0]))
        {
            var whole = slave.Cells[end.Cell];
            var cell = slave.CellOn(Topology.Vertices(mesh, end), whole.Breadth * slave.Girth);
            var arms = Footprint.arms(whole.Points, slave.Body.HalfThickness, slave.Body.Surface.HasFaces);
            foreach (var (place, area) in cell.Nodes.Any(bonded.Contains) ? [] : Samples(cell))
            {
                var (point, slack) = (cell.At(place), slave.Slack(whole));
                foreach (var (other, shapes) in Under(cell, point, slack, arms))
                {
                    Of(cell, other, AreLevel(whole, other)).Add(area / arms.Length, place, shapes);
                    rim[cell] = end.Cell * mesh.Corners + end.OppositeCorner;
                }
            }
        }

        return this;
    }

    public Bond ToBond()
    {
        HashSet<int> vertices = [.. Overlaps.SelectMany(overlap => overlap.Slave.Nodes.Concat(overlap.Master.Nodes))];
        Widen(slave, master, vertices);
        Widen(master, slave, vertices);
        return new(slave.Body, master.Body, [.. Overlaps], vertices) { Rim = rim };
    }

    /// <summary>A thin body also touches the faces that its bonded cells pass through, and what its thickness reaches.</summary>
    private void Widen(BondSide thin, BondSide other, HashSet<int> vertices)
    {
        foreach (var cell in thin.IsThin ? Array.FindAll(thin.Cells, cell => cell.Nodes.Any(vertices.Contains)) : [])
        {
            vertices.UnionWith(
                other.Near(cell.Points, thickness + thin.Slack(cell)).SelectMany(tile => tile.Cell.Nodes)
            );
        }

        foreach (var cell in thin.IsThin ? thin.Cells : [])
        {
            foreach (var (node, point) in cell.Nodes.Zip(cell.Points))
            {
                if (
                    other.Nearest(point, thickness) is { } foot
                    && (foot.Point - point).Length <= thickness + other.Slack(foot.Tile.Cell)
                    && foot.Tile.Cell.Nodes.Any(vertices.Contains)
                )
                {
                    vertices.Add(node);
                }
            }
        }
    }

    /// <summary>The quadrature points of a cell that may reach the master.</summary>
    private IEnumerable<(Vector3 Place, double Area)> Samples(TieCell cell) =>
        from tile in Box.Around(cell.Points).Padded(thickness + cell.Edge + slave.Girth).Overlaps(master.Body.Bounds)
            ? Tile.Cut(cell, TieScales.parts(cell.Edge, master.Body.Surface.MeanEdge))
            : []
        from sample in tile.Samples(section)
        select (sample.Item1, sample.Item2);

    /// <summary>For each arm of a point of a rim, the place in the master that it follows; or none.</summary>
    private IEnumerable<(TieCell Cell, QuadraturePoint Shapes)> Under(
        TieCell cell,
        Vector3 point,
        double slack,
        Vector3[] arms
    ) =>
        FootOf(cell, point, slack) is not null
            ? arms.Select(arm => master.Nearest(point + arm, thickness + slack + arm.Length)!.Value)
                .Select(foot => (foot.Tile.Cell, foot.Shapes))
        : master.Body.IsVolume && master.Around(point) is { } inside ? Enumerable.Repeat(inside, arms.Length)
        : [];

    /// <summary>Where a point of a cell lies on the master's surface, if it does.</summary>
    private Foot? FootOf(TieCell cell, Vector3 point, double slack) =>
        master.Nearest(point, thickness + slack) is { Tile: var tile } foot
        && TieScales.liesOver(point - foot.Point, tile.Normal, thickness, slack + master.Slack(tile.Cell))
        && cell.Points.Skip(1).All(end => TieScales.runsAlong(end - cell.Points[0], tile.Normal))
            ? foot
            : null;

    private static bool AreLevel(TieCell one, TieCell other) =>
        (one.Corners, other.Corners) == (3, 3) && Math.Abs(one.Normal.Dot(other.Normal)) >= TieScales.Parallel;

    /// <summary>See <see cref="TieScales.giveUnderFace"/>. What is no stiffer than a solid cannot be locked by it.</summary>
    private double Give(TieCell own, TieCell other)
    {
        var (follower, solid) = (slave.Body, master.Body);
        var mayLock = follower.Kind is BodyKind.Shell or BodyKind.Rod || follower.Young > TieScales.Stiffer * solid.Young;
        var depth = Math.Min(other.Edge / other.Order, masterThickness);
        return solid.Kind != BodyKind.Solid || follower.Kind == BodyKind.Particles || !mayLock ? 0
            : follower.IsVolume || own.Corners == 3
                ? TieScales.giveUnderFace(solid.Young, solid.Description.Material.Poisson, depth)
            : TieScales.giveUnderLine(solid.Young, depth, slave.Girth);
    }

    /// <summary>A rim that goes on into a shell follows its flat facets, so that an even stress passes.</summary>
    private Overlap Of(TieCell own, TieCell other, bool goesOn = false) =>
        overlaps.TryGetValue((own, other), out var known)
            ? known
            : overlaps[(own, other)] = new(own, other, goesOn ? [] : master.Sags(other), Give(own, other));
}
