using NoFreeSlide.Collision;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Finds the pieces of two creases that cross within the layer, and makes their stencils.</summary>
internal sealed class CrossingSearch(World world, SmoothSurfaces surfaces, Barrier barrier, ContactTally tally)
{
    private readonly List<int> nearPieces = [];

    public CreaseContact Term { get; } = new(barrier);

    public void Add(in NearFeature first, in NearFeature second, Vector3[] positions)
    {
        var pair = surfaces.Pair(first.Source, first.Target);
        if (pair.Layer.Extent.IsGivenUp)
        {
            return;
        }

        var (own, opposite) = (
            pair.CrossingCarrier(first.Index),
            surfaces.Pair(second.Source, second.Target).CrossingCarrier(second.Index)
        );
        var thickness = own.Radius + opposite.Radius + pair.Layer.Extent.Offset;

        // Pieces hand over a distance beyond their ends, and may have sunk in as far as they stand out.
        var reach = 2 * pair.Distance + Math.Max(0, thickness);
        if (
            own.IsOnMesh
            && opposite.IsOnMesh
            && own.Element.Corners + opposite.Element.Corners == 4
            && new PrimitivePair(PairKind.EdgeEdge, own.Element.Vertices, opposite.Element.Vertices).SquaredDistance(
                positions
            ) > 4 * reach * reach
        )
        {
            return;
        }

        var (one, other) = (Pose(own, positions), Pose(opposite, positions));
        var layer = new Layer(
            pair.Distance,
            pair.Stiffness * LayerScales.tipArea(world.Dimension, pair.CreaseWidth),
            thickness
        );
        reach += one.Offset + other.Offset;
        nearPieces.Clear();
        for (var piece = 1; piece < other.Row.Length; piece++)
        {
            if (other.MayReach(piece, one, reach))
            {
                nearPieces.Add(piece);
            }
        }

        for (var piece = 1; piece < one.Row.Length && nearPieces.Count > 0; piece++)
        {
            if (one.MayReach(piece, other, reach))
            {
                AddPiece(one, piece, other, layer, pair.Layer, reach);
            }
        }
    }

    private void AddPiece(
        in PosedCrease one,
        int piece,
        in PosedCrease other,
        in Layer layer,
        PairLayer owner,
        double reach
    )
    {
        Span<Vector3> ends = stackalloc Vector3[4];
        Span<Vector3> feet = stackalloc Vector3[4];
        (ends[0], ends[1], feet[0], feet[1]) = (one.At(piece - 1), one.At(piece), one.Foot(piece - 1), one.Foot(piece));
        foreach (var otherPiece in nearPieces)
        {
            (ends[2], ends[3]) = (other.At(otherPiece - 1), other.At(otherPiece));
            if (!CreaseCrossing.mayCross(layer.Distance, reach, ends))
            {
                continue;
            }

            (feet[2], feet[3]) = (other.Foot(otherPiece - 1), other.Foot(otherPiece));
            var side = CreaseCrossing.side(ends, feet, one.Outward, other.Outward);
            var crossing = new Crossing(Piece(one.Carrier, piece), Piece(other.Carrier, otherPiece), side, layer);
            if (CreaseCrossing.activeGap(crossing, ends) is var gap && gap < layer.Distance)
            {
                var vertices = one.Carrier.Element.Vertices;
                Term.Add(vertices, other.Carrier.Element.Vertices, crossing);
                tally.Add(vertices[FaceFrameModule.nearestCorner(one.Row[piece].Foot)], owner, gap, isFirm: true);
            }
        }
    }

    private static PosedCrease Pose(Carrier carrier, Vector3[] positions) =>
        new(carrier, FaceFrameModule.ofCorners(carrier.Element.Vertices, positions));

    private CreasePiece Piece(Carrier carrier, int piece)
    {
        var (start, end) = (carrier.Rows[0][piece - 1].At, carrier.Rows[0][piece].At);
        var rest = FaceFrameModule.ofCorners(carrier.Element.Vertices, world.Rest);
        return new CreasePiece(carrier.Element.Corners, start, end, (rest.Point(end) - rest.Point(start)).Length);
    }

    /// <summary>A crease's curve where it is now.</summary>
    private readonly struct PosedCrease(Carrier carrier, in FaceFrame frame)
    {
        private readonly FaceFrame frame = frame;

        public Carrier Carrier => carrier;

        public SurfacePoint[] Row { get; } = carrier.Rows[0];

        /// <summary>The farthest that it is from its edge.</summary>
        public double Offset { get; } = Lattice.offset(frame, carrier.RowOffsets[0]);

        public Vector3 Outward => (frame.Point(carrier.Outward) - frame.Origin).Normalised;

        public Vector3 At(int point) => frame.Point(Row[point].At);

        public Vector3 Foot(int point) => frame.Point(Row[point].Foot);

        public bool MayReach(int piece, in PosedCrease other, double reach) =>
            CreaseCrossing.mayReach(
                reach + other.Offset,
                At(piece - 1),
                At(piece),
                other.Foot(0),
                other.Foot(other.Row.Length - 1)
            );
    }
}
