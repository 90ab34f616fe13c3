namespace NoFreeSlide.Contact;

/// <summary>Finds the pieces of two creases that cross and touch, or are about to, and makes their stencils.</summary>
internal sealed class CrossingSearch(SmoothSurfaces surfaces, ContactTally tally)
{
    public CreaseContact Term { get; } = new();

    public void Add(in NearFeature first, in NearFeature second, Vector3[] positions, Vector3[] cores)
    {
        var pair = surfaces.Pair(first.Source, first.Target);
        var (one, other) = (Pose(first, positions, cores), Pose(second, positions, cores));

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
        var crossing = new Crossing(
            Piece(one, piece, owner),
            Piece(other, otherPiece, owner),
            CreaseCrossing.side(
                ends,
                [one.Core(piece - 1), one.Core(piece), other.Core(otherPiece - 1), other.Core(otherPiece)]
            ),
            layer
        );
        if (
            CreaseCrossing.measure(crossing, ends) is (var gap, > 0 and var weight)
            && gap < layer.Law.Distance + owner.LookAhead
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

    private PosedCrease Pose(in NearFeature feature, Vector3[] positions, Vector3[] cores)
    {
        var (source, carrier) = (
            surfaces[feature.Source],
            surfaces.Pair(feature.Source, feature.Target).CrossingCarrier(feature.Index)
        );
        var ends = source.Topology.Creases[feature.Index].Vertices;
        var frame = FaceFrameModule.ofCorners(carrier.Element.Vertices, positions);
        return new PosedCrease(
            carrier,
            frame,
            FaceFrameModule.ofCorners(carrier.Element.Vertices, cores),
            surfaces.Cores.Refined(feature.Source) is not null
        )
        {
            Slack = Lattice.offset(frame, carrier.RowOffsets[0]) + surfaces.Margin(source.Body.FirstVertex + ends[0]),
            Spared = (Spared(source, ends[0], ends[1]), Spared(source, ends[1], ends[0])),
        };
    }

    private static double Spared(SmoothSurface source, int end, int other) =>
        source.Curves.IsCorner(end)
            ? CreaseCrossing.spared(
                source.Topology.Points[other] - source.Topology.Points[end],
                source.Skin.CoreAt(end, Vector3.Zero)
            )
            : double.NegativeInfinity;

    private CreasePiece Piece(in PosedCrease crease, int piece, PairLayer layer)
    {
        var (start, end) = (crease.Row[piece - 1].At, crease.Row[piece].At);
        var rest = FaceFrameModule.ofCorners(crease.Carrier.Element.Vertices, surfaces.World.Rest);
        var length = (rest.Point(end) - rest.Point(start)).Length;
        var (from, to) = CreaseCrossing.counted(
            layer.Handover / length,
            piece - 1 - crease.Spared.Start / length,
            crease.Row.Length - 1 - piece - crease.Spared.End / length
        );
        return new CreasePiece(crease.Carrier.Element.Corners, start, end, length, from, to);
    }

    /// <summary>A crease's curve where it is now.</summary>
    private readonly struct PosedCrease(Carrier carrier, in FaceFrame frame, in FaceFrame core, bool isRefined)
    {
        private readonly FaceFrame frame = frame;
        private readonly FaceFrame core = core;

        public Carrier Carrier => carrier;

        public SurfacePoint[] Row { get; } = carrier.Rows[0];

        /// <summary>The farthest that it is from its edge, or from that edge's core.</summary>
        public double Slack { get; init; }

        /// <summary>The length at each end that does not cross; −∞ where the crease runs on.</summary>
        public (double Start, double End) Spared { get; init; }

        public Vector3 At(int point) => frame.Point(Row[point].At);

        public Vector3 Core(int point) => core.Point(isRefined ? Row[point].At : Row[point].Foot);

        /// <summary>A bound on the angle between a run's chord and any of its pieces.</summary>
        public double Bend((int Start, int End) run) =>
            run.End - run.Start == 1
                ? 0
                : CreaseCrossing.bend(At(run.Start), At(run.Start + 1), At(run.End - 1), At(run.End));
    }
}
