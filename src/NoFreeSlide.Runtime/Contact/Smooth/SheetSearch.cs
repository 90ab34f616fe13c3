using System.Runtime.InteropServices;

namespace NoFreeSlide.Contact;

/// <summary>
/// One worker's search for the quadrature points that touch a sheet or are about to, and the stencils that it makes.
/// </summary>
internal sealed class SheetSearch(SmoothSurfaces surfaces, NearFeatures near, ContactTally tally)
{
    /// <summary>A run of fewer points is tested sooner than bounded.</summary>
    private const int ShortestRun = 6;

    // Friction acts at one place for each stencil. Among several points that would be the centre of their pressure,
    // which under a stiff law jumps from one to another with each iteration, and resists no spin.
    private readonly bool hasStencilByPoint = surfaces.World.Scene.Contact.HasFriction;

    private readonly NearFaces nearFaces = new(surfaces);
    private readonly List<int> underRow = [];
    private readonly List<Underneath> underPoint = [];
    private readonly PointGroups groups = new();

    // Features come pair by pair.
    private SurfacePair pair = null!;
    private Pass pass;

    public SheetContact Term { get; } = new();

    /// <param name="feature">What may touch.</param>
    /// <param name="positions">Those of the vertices.</param>
    /// <param name="cores">Those of the collision mesh.</param>
    public void Add(in NearFeature feature, Vector3[] positions, Vector3[] cores)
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

        pair =
            (pair?.Source.Index, pair?.Target.Index) == (feature.Source, feature.Target)
                ? pair!
                : surfaces.Pair(feature.Source, feature.Target);
        var faces = pair.CanPart(vertices) ? nearFaces.Under(vertices, pair, positions, cores) : [];
        for (int start = 0, end = 1; start < faces.Length; start = end++)
        {
            var touches = faces[start].MayTouch;
            while (end < faces.Length && (faces[end].Sheet, faces[end].Side) == (faces[start].Sheet, faces[start].Side))
            {
                touches |= faces[end++].MayTouch;
            }

            if (touches)
            {
                var share = pair.Share(
                    topology.PartOf[vertices[0] - offset],
                    pair.Target.Topology.PartOfFace(faces[start].Face)
                );
                AddOverSheet(feature, share, faces[start..end], positions, cores);
            }
        }
    }

    /// <summary>
    /// The pair's own level gives the points that touch or nearly do. Further out the coarsest one is enough to show
    /// the solver what is about to.
    /// </summary>
    private void AddOverSheet(
        in NearFeature feature,
        double share,
        Span<NearFace> faces,
        Vector3[] positions,
        Vector3[] cores
    )
    {
        var layer = pair.Layer;
        var fine = pair.Quadrature(feature, faces[0].Sheet, faces[0].Side, share, layer.Level);
        var coarse = layer.Level == 0 ? fine : pair.Quadrature(feature, faces[0].Sheet, faces[0].Side, share, 0);
        if (fine.Carrier is null && coarse.Carrier is null)
        {
            return;
        }

        foreach (ref var face in faces)
        {
            face.Bend(pair.Target.Poses.Bulge(face.Face, face.Use, positions));
        }

        if (layer.IsSharp && feature.Feature != Feature.Face)
        {
            MeetingCorners.Round(feature, pair, faces, positions);
        }

        var border = coarse == fine ? layer.LookAhead : LawScales.resolvedDepth(layer.LookAhead, layer.Level);
        AddPoints(feature, fine, (double.NegativeInfinity, border), faces, positions, cores);
        if (coarse != fine)
        {
            AddPoints(feature, coarse, (border, layer.LookAhead), faces, positions, cores);
        }
    }

    private void AddPoints(
        in NearFeature feature,
        Quadrature quadrature,
        (double Least, double Most) clearance,
        Span<NearFace> faces,
        Vector3[] positions,
        Vector3[] cores
    )
    {
        if (quadrature.Carrier is not { } carrier)
        {
            return;
        }

        var corners = carrier.Element.Vertices.AsSpan(0, carrier.Element.Corners);
        var used = new ElementUse(carrier.Element, pair.Side, Bulges.room(pair.Layer.Room), 0, 0, false);
        var frame = FaceFrameModule.ofCorners(corners, positions);
        var isFacing =
            feature.Feature == Feature.Face
            && CreaseRounding.areFacing(pair.Side * frame.Normal, faces[0].Side * faces[0].Frame.Normal);
        pass = new Pass
        {
            Carrier = carrier,
            Layer = pair.Layer.Over(quadrature.Area, quadrature.IsRecessed, isFacing),
            IsCurved = quadrature.IsCurved,
            Frame = frame,
            Core = FaceFrameModule.ofCorners(corners, cores),
            Bulge = pair.Source.Poses.Bulge(feature.Index, used, positions),
            IsRefined = surfaces.Cores.Refined(pair.Source.Index) is not null,
            Refined = surfaces.Cores.Refined(pair.Target.Index),
            Lowest = pair.Layer.Activation + clearance.Least,
            Highest = pair.Layer.Activation + clearance.Most,
        };
        groups.Clear();
        for (var index = 0; index < carrier.Rows.Length; index++)
        {
            // A crease's ends are its vertices, which may lie off the smooth curve through the rest.
            var row = feature.Feature == Feature.Crease ? carrier.Rows[index].AsSpan(1..^1) : carrier.Rows[index];
            Scan(row, Lattice.offset(pass.Frame, carrier.RowOffsets[index]) + Bulges.mostLift(pass.Bulge), faces);
        }

        for (var group = 0; group < groups.Count; group++)
        {
            var points = groups.Points(group);
            for (var place = 0; place < points.Length; place++)
            {
                if (place == 0 || hasStencilByPoint)
                {
                    Term.Open(used, pass.Layer);
                    foreach (var (slot, isOwn) in groups.Faces(group))
                    {
                        Term.AddFace(ElementUse.Owned(faces[slot].Use, isOwn));
                    }
                }

                Term.AddPoint(points[place]);
            }
        }

        Term.MakeRows(positions);
    }

    /// <summary>Halves a straight run of points for as long as bounds on their height allow contact.</summary>
    private void Scan(ReadOnlySpan<SurfacePoint> run, double slack, Span<NearFace> faces)
    {
        if (run.IsEmpty || !FindUnderRow([pass.Frame.Point(run[0].Foot), pass.Frame.Point(run[^1].Foot)], slack, faces))
        {
            return;
        }

        if (run.Length >= ShortestRun)
        {
            var middle = (run.Length - 1) / 2;
            var share = (run[middle].Foot - run[0].Foot).Length / (run[^1].Foot - run[0].Foot).Length;
            ReadOnlySpan<Vector3> samples = [Posed(run[0]), Posed(run[middle]), Posed(run[^1])];
            foreach (var slot in CollectionsMarshal.AsSpan(underRow))
            {
                if (faces[slot].LeastHeight(samples, share) < pass.Highest)
                {
                    Scan(run[..(middle + 1)], slack, faces);
                    Scan(run[(middle + 1)..], slack, faces);
                    break;
                }
            }

            return;
        }

        foreach (ref readonly var point in run)
        {
            if (FindUnderPoint(Posed(point), faces) < pass.Highest)
            {
                Group(point, faces);
            }
        }
    }

    private Vector3 Posed(in SurfacePoint point) => pass.Frame.Point(Lattice.bent(point, pass.Bulge));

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
    private double FindUnderPoint(Vector3 point, Span<NearFace> faces)
    {
        underPoint.Clear();
        var least = double.PositiveInfinity;
        foreach (var slot in CollectionsMarshal.AsSpan(underRow))
        {
            ref var face = ref faces[slot];
            var at = face.Frame.Coordinates(point);
            if (PointContact.weight(face.Use, at) is > 0 and var weight)
            {
                var height = PointContact.height(face.Use, pass.Layer, face.Bulge, at);
                underPoint.Add(new Underneath(slot, weight, at, height));
                least = double.MinNative(least, height);
            }
        }

        return least;
    }

    /// <summary>
    /// Each face under a point blends its neighbours in. Nearly always they all are each other's, and make one contact;
    /// the two walls of a slot make two. A contact counts if the point's core is in front of the faces' cores, which
    /// the guard sees to wherever they touch.
    /// </summary>
    private void Group(in SurfacePoint point, Span<NearFace> faces)
    {
        var under = CollectionsMarshal.AsSpan(underPoint);
        var (foot, core) = (pass.Frame.Point(point.Foot), pass.Core.Point(pass.IsRefined ? point.At : point.Foot));
        for (var lead = 0; lead < under.Length; lead++)
        {
            if (under[lead].IsDone)
            {
                continue;
            }

            var (total, height, ofCore, ofFoot) = (0.0, 0.0, 0.0, 0.0);
            for (var other = 0; other < under.Length; other++)
            {
                ref var own = ref under[other];
                if (own.IsBlended = AreNeighbours(lead, other, faces))
                {
                    ref var face = ref faces[own.Slot];
                    (total, height) = (total + own.Weight, height + own.Weight * own.Height);
                    ofCore += own.Weight * face.OverCore(core, pass.Refined);
                    ofFoot += own.Weight * face.Side * face.Frame.Coordinates(foot).Z;
                }
            }

            var (gap, faded) = (height / total - pass.Layer.Thickness, 0.0);
            groups.Begin();
            for (var other = 0; other < under.Length; other++)
            {
                ref var own = ref under[other];
                if (own.IsBlended)
                {
                    var isOwn = !own.IsDone && HaveSameNeighbours(lead, other, faces);
                    own.IsDone |= isOwn;
                    faded += isOwn
                        ? own.Weight * PointContact.fade(faces[own.Slot].Use, pass.Layer, gap, own.At).Value
                        : 0;
                    groups.AddFace(own.Slot, isOwn);
                }
            }

            if (faded > 0 && ofCore > 0 && height >= total * pass.Lowest && height < total * pass.Highest)
            {
                groups.AddPoint(point);
                tally.Add(
                    pass.Carrier.Element.Vertices[FaceFrameModule.nearestCorner(point.Foot)],
                    pair.Layer,
                    (gap, faded * PointContact.coverage(total).Value, -ofFoot / total),
                    pass.Layer.Stiffness * point.Measure,
                    pass.IsCurved
                );
            }
        }
    }

    /// <summary>
    /// The mean distance from the two leaves of a fold, or from two layers of a pile, would tell nothing.
    /// </summary>
    private bool AreNeighbours(int first, int second, Span<NearFace> faces)
    {
        if (first == second)
        {
            return true;
        }

        var (one, other) = (underPoint[first], underPoint[second]);
        return faces[one.Slot].Frame.Normal.Dot(faces[other.Slot].Frame.Normal) > 0
            && pair.Target.AreNeighbours((faces[one.Slot].Face, one.At), (faces[other.Slot].Face, other.At));
    }

    private bool HaveSameNeighbours(int first, int second, Span<NearFace> faces)
    {
        for (var other = 0; other < underPoint.Count && first != second; other++)
        {
            if (underPoint[other].IsBlended != AreNeighbours(second, other, faces))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A carrier where it is now, and the heights between which its points are wanted.</summary>
    private struct Pass
    {
        public Carrier Carrier;
        public Layer Layer;
        public FaceFrame Frame;
        public FaceFrame Core;
        public Vector3 Bulge;
        public double Lowest;
        public double Highest;
        public bool IsCurved;

        /// <summary>Whether its own collision mesh is refined, and the target's if that is.</summary>
        public bool IsRefined;
        public RefinedObstacle? Refined;
    }

    private record struct Underneath(int Slot, double Weight, Vector3 At, double Height)
    {
        public bool IsBlended { get; set; }

        public bool IsDone { get; set; }
    }
}
