using System.Runtime.InteropServices;

namespace NoFreeSlide.Contact;

/// <summary>
/// One worker's search for the quadrature points that are in the layer, and the stencils that it makes.
/// </summary>
internal sealed class SheetSearch(SmoothSurfaces surfaces, NearFeatures near, Barrier barrier, ContactTally tally)
{
    /// <summary>
    /// A row is searched in runs of so many points. A long crease passes over far more faces than any of its points.
    /// </summary>
    private const int LongestRun = 32;

    private readonly NearFaces nearFaces = new(surfaces);
    private readonly List<int> underRow = [];
    private readonly List<Underneath> underPoint = [];
    private readonly PointGroups groups = new();
    private readonly Derivatives derivatives = new();

    // Features come pair by pair.
    private SurfacePair? last;

    public SheetContact Term { get; } = new(barrier);

    /// <summary>Whether it only tallies the gaps, and makes no stencils.</summary>
    public bool OnlyMeasures { get; set; }

    public void Add(in NearFeature feature, Vector3[] positions)
    {
        var source = surfaces[feature.Source];
        var (topology, offset) = (source.Topology, source.Body.FirstVertex);
        var ends = feature.Feature == Feature.Crease ? topology.Creases[feature.Index].Vertices : null;
        ReadOnlySpan<int> vertices =
            ends is not null ? [ends[0] + offset, ends[1] + offset]
            : feature.Feature == Feature.Vertex ? [feature.Index + offset]
            : source.Body.Surface.Face(feature.Index);
        if (!near.MayReach(vertices, feature.Target))
        {
            return;
        }

        var pair = last =
            (last?.Source.Index, last?.Target.Index) == (feature.Source, feature.Target)
                ? last!
                : surfaces.Pair(feature.Source, feature.Target);
        var faces =
            pair.CanPart(vertices) && !pair.Layer.Extent.IsGivenUp ? nearFaces.Under(vertices, pair, positions) : [];
        for (int start = 0, end = 1; start < faces.Length; start = end++)
        {
            while (end < faces.Length && (faces[end].Sheet, faces[end].Side) == (faces[start].Sheet, faces[start].Side))
            {
                end++;
            }

            var share = pair.Share(
                topology.PartOf[vertices[0] - offset],
                pair.Target.Topology.PartOfFace(faces[start].Face)
            );
            AddOverSheet(feature, pair, share, faces[start..end], positions);
        }
    }

    private void AddOverSheet(
        in NearFeature feature,
        SurfacePair pair,
        double share,
        Span<NearFace> faces,
        Vector3[] positions
    )
    {
        var (sheet, side) = (pair.Target.Fit.Sheets[faces[0].Sheet], faces[0].Side);
        var touches = false;
        foreach (ref readonly var face in faces)
        {
            touches |= face.MayTouch;
        }
        if (
            !touches
            || pair.Quadrature(feature.Feature, feature.Index, faces[0].Sheet, side, share)
                is not
                ({ } carrier, var area)
        )
        {
            return;
        }

        var thickness =
            feature.Feature == Feature.Face ? pair.Source.Fit.SheetOf(feature.Index).Thickness[pair.Side] : 0;
        var used = new ElementUse(
            carrier.Element,
            pair.Side,
            Bulges.room(pair.Distance, thickness + pair.Layer.Extent.Thickening),
            0,
            false
        );
        var layer = new Layer(
            pair.Distance,
            pair.Stiffness * area,
            carrier.Radius + sheet.Thickness[side] + pair.Layer.Extent.Offset
        );
        var frame = FaceFrameModule.ofCorners(carrier.Element.Vertices.AsSpan(0, carrier.Element.Corners), positions);
        var bulge = pair.Source.Poses.Bulge(feature.Index, used, positions);
        groups.Clear();
        foreach (ref var face in faces)
        {
            face.Bend(pair.Target.Poses.Bulge(face.Face, face.Use, positions));
        }

        for (var index = 0; index < carrier.Rows.Length; index++)
        {
            var slack = Lattice.offset(frame, carrier.RowOffsets[index]) + Bulges.mostLift(bulge);
            for (var start = 0; start < carrier.Rows[index].Length; start += LongestRun)
            {
                var run = carrier.Rows[index].AsSpan(start, Math.Min(LongestRun, carrier.Rows[index].Length - start));
                foreach (
                    ref readonly var point in FindUnderRow(
                        [frame.Point(run[0].Foot), frame.Point(run[^1].Foot)],
                        slack,
                        faces
                    )
                        ? run
                        : []
                )
                {
                    if (
                        point.Measure > 0
                        && FindUnderPoint(frame.Point(point.Foot), frame.Point(Lattice.bent(point, bulge)), faces, pair)
                            - layer.Thickness
                            < layer.Distance
                    )
                    {
                        Group(point, carrier.Element, faces, pair, layer);
                    }
                }
            }
        }

        AddStencils(used, layer, faces, positions);
        if (groups.Count > 0)
        {
            tally.AddThickening(pair.Layer, thickness + carrier.Radius + sheet.Thickness[side]);
        }
    }

    private bool FindUnderRow(ReadOnlySpan<Vector3> ends, double slack, Span<NearFace> faces)
    {
        underRow.Clear();
        var touches = false;
        for (var slot = 0; slot < faces.Length; slot++)
        {
            var meets = faces[slot].Meets(ends, slack, slack);
            touches |= meets.Touches;
            if (meets.Covers)
            {
                underRow.Add(slot);
            }
        }

        return touches;
    }

    /// <summary>Lists the faces that have weight at a point. Returns its least height over their surfaces.</summary>
    private double FindUnderPoint(Vector3 foot, Vector3 point, Span<NearFace> faces, SurfacePair pair)
    {
        underPoint.Clear();
        var least = double.PositiveInfinity;
        var mayTouch = false;
        foreach (var slot in CollectionsMarshal.AsSpan(underRow))
        {
            ref var face = ref faces[slot];
            mayTouch |= face.Side * face.Frame.Normal.Dot(point - face.Frame.Origin) < face.ContactHeight;
        }

        foreach (var slot in mayTouch ? CollectionsMarshal.AsSpan(underRow) : [])
        {
            ref var face = ref faces[slot];
            var at = face.Frame.Coordinates(point);
            if (
                PointContact.weights(face.Use, pair.Distance, at, face.Frame.Coordinates(foot)) is
                (var faded, > 0 and var weight)
            )
            {
                var height = face.Side * CurvedFace.value(face.Use.Element.Shape, face.Bulge, at);
                underPoint.Add(new Underneath(slot, weight, faded, height));
                least = double.MinNative(least, height);
            }
        }

        return least;
    }

    /// <summary>
    /// Each face under a point blends its neighbours in. Nearly always they all are each other's, and make one contact;
    /// the two walls of a slot make two.
    /// </summary>
    private void Group(
        in SurfacePoint point,
        SurfaceElement carrier,
        Span<NearFace> faces,
        SurfacePair pair,
        in Layer layer
    )
    {
        var under = CollectionsMarshal.AsSpan(underPoint);
        for (var lead = 0; lead < under.Length; lead++)
        {
            if (under[lead].IsDone)
            {
                continue;
            }

            var sums = Vector3.Zero;
            groups.Begin();
            for (var other = 0; other < under.Length; other++)
            {
                if (AreNeighbours(lead, other, faces, pair))
                {
                    ref var face = ref under[other];
                    var isOwn = !face.IsDone && HaveSameNeighbours(lead, other, faces, pair);
                    face.IsDone |= isOwn;
                    sums += new Vector3(isOwn ? face.Faded : 0, face.Weight, face.Weight * face.Height);
                    groups.AddFace(face.Slot, isOwn);
                }
            }

            if (sums.X > 0 && PointContact.gap(layer.Thickness, 1, sums) is var gap && gap < layer.Distance)
            {
                groups.AddPoint(point);
                tally.Add(
                    carrier.Vertices[FaceFrameModule.nearestCorner(point.Foot)],
                    pair.Layer,
                    gap,
                    isFirm: sums.X > sums.Y / 2
                );
            }
        }
    }

    private bool AreNeighbours(int first, int second, Span<NearFace> faces, SurfacePair pair) =>
        first == second
        || pair.Target.AreNeighbours(
            faces[underPoint[first].Slot].Face,
            faces[underPoint[second].Slot].Face,
            pair.Distance
        );

    private bool HaveSameNeighbours(int first, int second, Span<NearFace> faces, SurfacePair pair)
    {
        for (var other = 0; other < underPoint.Count && first != second; other++)
        {
            if (AreNeighbours(first, other, faces, pair) != AreNeighbours(second, other, faces, pair))
            {
                return false;
            }
        }

        return true;
    }

    private void AddStencils(in ElementUse carrier, in Layer layer, Span<NearFace> faces, Vector3[] positions)
    {
        for (var group = 0; group < groups.Count && !OnlyMeasures; group++)
        {
            Term.Open(carrier, layer);
            foreach (var (slot, isOwn) in groups.Faces(group))
            {
                Term.AddFace(ElementUse.Owned(faces[slot].Use, isOwn));
            }

            foreach (ref readonly var point in groups.Points(group))
            {
                Term.AddPoint(point);
            }
        }

        Term.Remember(positions, derivatives);
    }

    private record struct Underneath(int Slot, double Weight, double Faded, double Height)
    {
        public bool IsDone { get; set; }
    }
}
