using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Finds the pieces of two creases that cross within the layer, and makes their stencils.</summary>
internal sealed class CrossingSearch(World world, SmoothSurfaces surfaces, Barrier barrier, ContactTally tally)
{
    public CreaseContact Term { get; } = new(barrier);

    public void Add(in NearFeature first, in NearFeature second, Vector3[] positions)
    {
        var pair = surfaces.Pair(first.Source, first.Target);
        var (one, other) = (CarrierOf(first), CarrierOf(second));
        var (oneRow, otherRow) = (one.Rows[0], other.Rows[0]);
        var oneFrame = FaceFrameModule.ofCorners(one.Element.Vertices, positions);
        var otherFrame = FaceFrameModule.ofCorners(other.Element.Vertices, positions);
        var area = LayerScales.tipArea(world.Dimension, pair.CreaseWidth);
        var layer = new Layer(pair.Distance, pair.Stiffness * area, one.Radius + other.Radius + pair.Layer.Extent.Offset);

        // The guard keeps the edges of the meshes apart, so they tell the side even if the curves have sunk in.
        ReadOnlySpan<Vector3> edges =
        [
            oneFrame.Point(oneRow[0].Foot),
            oneFrame.Point(oneRow[^1].Foot),
            otherFrame.Point(otherRow[0].Foot),
            otherFrame.Point(otherRow[^1].Foot),
        ];
        var separation = Proximity.closest(PairKind.EdgeEdge, edges).Separation(edges);
        Span<Vector3> ends = stackalloc Vector3[4];
        for (var piece = 1; piece < oneRow.Length; piece++)
        {
            (ends[0], ends[1]) = (oneFrame.Point(oneRow[piece - 1].At), oneFrame.Point(oneRow[piece].At));
            for (var otherPiece = 1; otherPiece < otherRow.Length; otherPiece++)
            {
                (ends[2], ends[3]) = (
                    otherFrame.Point(otherRow[otherPiece - 1].At),
                    otherFrame.Point(otherRow[otherPiece].At)
                );
                if (!CreaseCrossing.mayTouch(layer, ends))
                {
                    continue;
                }

                var side = CreaseCrossing.frame(ends).Normal.Dot(separation) < 0 ? -1 : 1;
                var crossing = new Crossing(Piece(one, piece), Piece(other, otherPiece), side, layer);
                if (CreaseCrossing.activeGap(crossing, ends) is var gap && gap < layer.Distance)
                {
                    Term.Add(one.Element.Vertices, other.Element.Vertices, crossing);
                    tally.Add(one.Element.Vertices[FaceFrameModule.nearestCorner(oneRow[piece].Foot)], pair.Layer, gap);
                }
            }
        }
    }

    private Carrier CarrierOf(in NearFeature crease)
    {
        var pair = surfaces.Pair(crease.Source, crease.Target);
        return pair.Source.Carriers.Of(Feature.Crease, crease.Index, pair.Pieces(crease.Index), pair.Side);
    }

    private CreasePiece Piece(Carrier carrier, int piece)
    {
        var (start, end) = (carrier.Rows[0][piece - 1].At, carrier.Rows[0][piece].At);
        var rest = FaceFrameModule.ofCorners(carrier.Element.Vertices, world.Rest);
        return new CreasePiece(carrier.Element.Corners, start, end, (rest.Point(end) - rest.Point(start)).Length);
    }
}
