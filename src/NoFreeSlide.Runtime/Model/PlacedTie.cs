namespace NoFreeSlide.Model;

/// <summary>The nodes and the rows of one <see cref="Bond"/>.</summary>
internal sealed class PlacedTie
{
    private readonly string name;
    private readonly ExtraNodes nodes;
    private readonly Dictionary<(int, int), RodSegment> segments;
    private readonly List<(TieRow Row, int Multiplier, int Axes)> rows = [];

    // By multiplier, the force on the slave for each of its newtons, axis by axis.
    private readonly SortedDictionary<int, Vector3> shares = [];

    /// <param name="bond">Where the bodies touch.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="dimension">The scene's.</param>
    /// <param name="nodes">Receives its nodes.</param>
    /// <param name="held">By vertex, the axes that something holds already. Those that this holds are added.</param>
    public PlacedTie(Bond bond, string name, int dimension, ExtraNodes nodes, Dictionary<int, int> held)
    {
        (Bond, this.name, this.nodes, var slave) = (bond, name, nodes, bond.Slave);
        segments = (slave.Rod?.Segments ?? []).ToDictionary(own => (own.First, own.Second));
        var covered = Mortar.covered(slave.Section, bond.Overlaps);
        Clamped = IsFirm(bond) ? [.. covered] : [];
        bool IsEligible(int node, int axis) =>
            covered.Contains(node) && (held.GetValueOrDefault(node) >> axis & 1) == 0;

        // A cell at the border of the bond turns freely. Where something else holds a whole cell, that settles its turn.
        var cells = bond
            .Overlaps.GroupBy(overlap => overlap.Slave)
            .Where(own =>
                (own.Key.Nodes.All(covered.Contains) || !own.Key.Nodes.Any(covered.Contains))
                && own.Key.Nodes.Any(node => held.GetValueOrDefault(node) != Support.AllAxes)
            )
            .ToArray();

        // Axes share their rows wherever they can, which is everywhere but beside rollers.
        var all =
            from axis in Enumerable.Range(0, dimension)
            from own in Mortar.rows(bond.Overlaps, node => IsEligible(node, axis))
            group (Row: own.Item2, Bit: 1 << axis) by own.Item1;
        foreach (var ofNode in all.ToArray())
        {
            var multiplier = Add(NodeKind.Multiplier, default);
            foreach (var alike in ofNode.GroupBy(own => own.Row, own => own.Bit))
            {
                var (row, axes) = (alike.Key, alike.Sum());
                var share = row.Nodes.Zip(row.Weights).Where(own => slave.Has(own.First)).Sum(own => own.Second);
                shares[multiplier] =
                    shares.GetValueOrDefault(multiplier) + Support.Along(axes, new(-share, -share, -share));
                rows.Add((row, multiplier, axes));
                held[ofNode.Key] = held.GetValueOrDefault(ofNode.Key) | axes;
            }
        }

        foreach (var own in cells)
        {
            TieTurn(own.Key, own);
        }
    }

    public Bond Bond { get; }

    /// <summary>The slave's nodes that it holds as a clamp does, with its ghosts.</summary>
    public HashSet<int> Clamped { get; }

    /// <summary>
    /// A shell has no rotations to tie. So beyond each bonded edge of its rim lies a node that turns with the master, and
    /// the shell bends against that as against a clamped face. They are listed by the corner that faces the edge.
    /// </summary>
    public Dictionary<int, int> Ghosts { get; } = [];

    /// <summary>The same for a rod: at each bonded end, the bend between its last segment and a ghost of one.</summary>
    public List<(RodSegment Before, RodSegment After)> GhostBends { get; } = [];

    /// <summary>By multiplier, the force on one of its bodies for each of that one's newtons.</summary>
    public IEnumerable<(int Multiplier, Matrix3 Share)> SharesOn(PlacedBody body) =>
        shares.Select(own => (own.Key, Matrix3.FromDiagonal(body == Bond.Slave ? own.Value : -own.Value)));

    public void AddRows(TieTerm term, Vector3[] rest) =>
        rows.ForEach(own => term.Add(own.Row, own.Multiplier, own.Axes, rest));

    /// <summary>See <see cref="TieScales.clamps"/>.</summary>
    private static bool IsFirm(Bond bond)
    {
        var (slave, master) = (bond.Slave, bond.Master);
        return !master.IsElastic
            || TieScales.clamps(
                slave.Young,
                slave.HalfThickness,
                slave.Rod is not null,
                slave.Surface.MeanEdge,
                master.Young,
                master.IsVolume ? master.Thickness : 2 * master.HalfThickness,
                master.IsVolume ? 0 : master.Size
            );
    }

    private RodSegment? Segment(int one, int other) =>
        segments.GetValueOrDefault((one, other)) ?? segments.GetValueOrDefault((other, one));

    private int Add(NodeKind kind, Vector3 rest) => nodes.Add(new ExtraNode(kind, Bond.Slave, rest, name));

    /// <summary>Ties what the vertices of a bonded cell leave open: the turn of a rim or an end, and a segment's twist.</summary>
    private void TieTurn(TieCell cell, IEnumerable<Overlap> overlaps)
    {
        var slave = Bond.Slave;
        int Follow(int node, int[] centre)
        {
            rows.Add((Mortar.follower(node, centre, overlaps), Add(NodeKind.Multiplier, default), Support.AllAxes));
            Clamped.UnionWith(Bond.Rim.ContainsKey(cell) || IsFirm(Bond) ? [node, .. centre] : []);
            return node;
        }

        if (!Bond.Rim.TryGetValue(cell, out var corner))
        {
            if (Segment(cell.Nodes[0], cell.Nodes[^1]) is { } segment)
            {
                Follow(segment.Director, []);
            }

            return;
        }

        var inner = slave.Mesh.Indices[corner];
        var ghost = Follow(
            Add(NodeKind.Point, cell.Points[0] + cell.Points[^1] - slave.Mesh.Points[inner]),
            cell.Nodes
        );
        if (Segment(cell.Nodes[0], slave.FirstVertex + inner) is { } last)
        {
            var own = last with { Director = Follow(Add(NodeKind.Direction, nodes[last.Director].Rest), []) };
            GhostBends.Add(
                last.First == cell.Nodes[0]
                    ? (own with { First = ghost, Second = last.First }, last)
                    : (last, own with { First = last.Second, Second = ghost })
            );
        }
        else
        {
            Ghosts[corner] = ghost;
        }
    }
}
