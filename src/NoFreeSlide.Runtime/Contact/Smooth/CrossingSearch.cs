using NoFreeSlide.Surfaces;

namespace NoFreeSlide.Contact;

/// <summary>Finds the pieces of two creases that cross and touch, or are about to, and makes their stencils.</summary>
internal sealed class CrossingSearch(SmoothSurfaces surfaces, ContactTally tally)
{
    private Vector3[] positions = [];
    private Vector3[] cores = [];

    public CreaseContact Term { get; } = new();

    public void Add(in NearFeature first, in NearFeature second, Vector3[] positions, Vector3[] cores)
    {
        var pair = surfaces.Pair(first.Source, first.Target);
        (this.positions, this.cores) = (positions, cores);
        var (one, other) = (Pose(first, pair), Pose(second, surfaces.Pair(second.Source, second.Target)));

        // Pieces hand over beyond their ends, and may have sunk in until their cores meet.
        var reach = pair.Layer.Reach + pair.Layer.Handover + one.Slack + other.Slack;
        Bisect((one, other), (0, one.Row.Length - 1), (0, other.Row.Length - 1), pair, reach);
        Term.MakeRows(positions);
    }

    /// <summary>Halves the longer of two runs of pieces, for as long as some of them may cross.</summary>
    private void Bisect(
        in (PosedCrease One, PosedCrease Other) creases,
        (int Start, int End) one,
        (int Start, int End) other,
        SurfacePair pair,
        double reach
    )
    {
        ReadOnlySpan<Vector3> ends =
        [
            creases.One.At(one.Start),
            creases.One.At(one.End),
            creases.Other.At(other.Start),
            creases.Other.At(other.End),
        ];
        var (ownCount, otherCount) = (one.End - one.Start, other.End - other.Start);
        var bends = (creases.One.Bend(one), creases.Other.Bend(other));
        if (!CreaseCrossing.mayCross(pair.Layer.Handover, reach, bends.Item1, bends.Item2, ends))
        {
            return;
        }

        if (ownCount == 1 && otherCount == 1)
        {
            AddCrossing(creases.One, one.End, creases.Other, other.End, pair, ends);
        }
        else if (ownCount >= otherCount)
        {
            Bisect(creases, (one.Start, one.Start + ownCount / 2), other, pair, reach);
            Bisect(creases, (one.Start + ownCount / 2, one.End), other, pair, reach);
        }
        else
        {
            Bisect(creases, one, (other.Start, other.Start + otherCount / 2), pair, reach);
            Bisect(creases, one, (other.Start + otherCount / 2, other.End), pair, reach);
        }
    }

    private void AddCrossing(
        in PosedCrease one,
        int piece,
        in PosedCrease other,
        int otherPiece,
        SurfacePair pair,
        ReadOnlySpan<Vector3> ends
    )
    {
        var (owner, layer) = (pair.Layer, pair.Layer.Over(LayerScales.tipArea(3, pair.CreaseWidth), isRecessed: true));
        var (own, opposite) = (OnCore(one, piece), OnCore(other, otherPiece));
        var crossing = new Crossing(
            Piece(one, piece, owner),
            Piece(other, otherPiece, owner),
            CreaseCrossing.side(ends, [own.Start, own.End, opposite.Start, opposite.End]),
            layer
        );
        if (
            CreaseCrossing.measure(crossing, ends) is (var gap, > 0 and var weight)
            && gap < layer.Law.Distance + owner.LookAhead
            && (gap + layer.Thickness >= 0 || HaveSunk(one, other, ends))
        )
        {
            var vertices = one.Carrier.Element.Vertices;
            Term.Add(vertices, other.Carrier.Element.Vertices, crossing);
            tally.Add(
                vertices[FaceFrameModule.nearestCorner(one.Row[piece].Foot)],
                owner,
                (gap, weight, 0),
                layer.Stiffness,
                !one.Carrier.IsOnMesh || !other.Carrier.IsOnMesh
            );
        }
    }

    /// <summary>Whether two pieces that are behind each other have each sunk into the other's body.</summary>
    private bool HaveSunk(in PosedCrease one, in PosedCrease other, ReadOnlySpan<Vector3> ends)
    {
        var (own, opposite) = CreaseCrossing.nearest(ends);
        var first = new CreaseWedge(one.Pair, one.Crease, own, (ends[1] - ends[0]).Normalised);
        var second = new CreaseWedge(other.Pair, other.Crease, opposite, (ends[3] - ends[2]).Normalised);
        return first.Holds(second, positions) && second.Holds(first, positions);
    }

    private PosedCrease Pose(in NearFeature feature, SurfacePair pair)
    {
        var (source, carrier) = (pair.Source, pair.CrossingCarrier(feature.Index));
        var crease = source.Topology.Creases[feature.Index];
        var frame = FaceFrameModule.ofCorners(carrier.Element.Vertices, positions);
        var slack = Lattice.offset(frame, carrier.RowOffsets[0]) + surfaces.Margin(source.Body.FirstVertex + crease.Vertices[0]);
        return new PosedCrease(pair, crease, carrier, frame, slack);
    }

    private (Vector3 Start, Vector3 End) OnCore(in PosedCrease crease, int piece)
    {
        var core = FaceFrameModule.ofCorners(crease.Carrier.Element.Vertices, cores);
        var (start, end) = (crease.Row[piece - 1], crease.Row[piece]);
        return surfaces.Cores.Refined(crease.Source.Index) is null
            ? (core.Point(start.Foot), core.Point(end.Foot))
            : (core.Point(start.At), core.Point(end.At));
    }

    /// <summary>The length at one end of a crease that does not cross; −∞ where it runs on.</summary>
    private static double Spared(SmoothSurface source, int end, int other) =>
        source.Curves.IsCorner(end)
            ? CreaseCrossing.spared(
                source.Topology.Points[other] - source.Topology.Points[end],
                source.Skin.CoreAt(end, Vector3.Zero)
            )
            : double.NegativeInfinity;

    private CreasePiece Piece(in PosedCrease crease, int piece, PairLayer layer)
    {
        var (start, end, ends) = (crease.Row[piece - 1].At, crease.Row[piece].At, crease.Crease.Vertices);
        var rest = FaceFrameModule.ofCorners(crease.Carrier.Element.Vertices, surfaces.World.Rest);
        var length = (rest.Point(end) - rest.Point(start)).Length;
        var (from, to) = CreaseCrossing.counted(
            layer.Handover / length,
            piece - 1 - Spared(crease.Source, ends[0], ends[1]) / length,
            crease.Row.Length - 1 - piece - Spared(crease.Source, ends[1], ends[0]) / length
        );
        return new CreasePiece(crease.Carrier.Element.Corners, start, end, length, from, to);
    }

    /// <summary>A crease's curve where it is now. Its slack is the farthest that it is from its edge or core.</summary>
    private readonly record struct PosedCrease(
        SurfacePair Pair,
        Crease Crease,
        Carrier Carrier,
        FaceFrame Frame,
        double Slack
    )
    {
        // A field, because a property would copy it at each use.
        public readonly FaceFrame Frame = Frame;

        public SmoothSurface Source => Pair.Source;

        public SurfacePoint[] Row { get; } = Carrier.Rows[0];

        public Vector3 At(int point) => Frame.Point(Row[point].At);

        /// <summary>A bound on the angle between a run's chord and any of its pieces.</summary>
        public double Bend((int Start, int End) run) =>
            run.End - run.Start == 1
                ? 0
                : CreaseCrossing.bend(At(run.Start), At(run.Start + 1), At(run.End - 1), At(run.End));
    }
}
