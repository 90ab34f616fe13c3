using System.Runtime.InteropServices;

namespace NoFreeSlide;

/// <summary>Finds the stencils of the smooth contact energy.</summary>
internal sealed class SmoothLayer
{
    /// <summary>How far, in edges, a smooth surface may bulge beyond its faces.</summary>
    private const double Bulge = 0.1;

    /// <summary>The farthest, in reaches, that a cone is followed beyond the tip of a sliver.</summary>
    private const double LongestExtent = 12;

    private readonly World world;
    private readonly double distance;
    private readonly DirectedPair[] pairs;
    private readonly Dictionary<PlacedBody, QueryPoints> queries;
    private readonly Dictionary<PlacedBody, (SmoothSurface Surface, BoxTree Faces)> targets;

    // By the first corner of a face: the height at which its cones end, and how far its box must grow to hold them.
    private readonly double[] reaches;
    private readonly double[] paddings;
    private readonly Overlaps overlaps = new();

    // The faces under one query, with their lists of samples end to end.
    private readonly List<Underneath> underneath = [];
    private readonly List<int> samples = [];

    public SmoothLayer(World world, DirectedPair[] pairs, Barrier barrier, double distance, double radius)
    {
        (this.world, this.pairs, this.distance) = (world, pairs, distance);
        Term = new SmoothContact(world.Dimension, world.Rest.Length, barrier, distance);
        queries = pairs
            .Select(pair => pair.Tested)
            .Distinct()
            .ToDictionary(body => body, body => new QueryPoints(world, body));
        targets = pairs
            .Select(pair => pair.Target)
            .Distinct()
            .ToDictionary(
                body => body,
                body =>
                    (
                        new SmoothSurface(world, body, radius, distance),
                        new BoxTree(body.Surface.Faces, world.Dimension, world.Rest)
                    )
            );
        (reaches, paddings) = (new double[world.Rest.Length], new double[world.Rest.Length]);
        foreach (var (body, (surface, _)) in targets)
        {
            SizeCones(body, surface);
        }
    }

    public SmoothContact Term { get; }

    public ContactCount Update(Vector3[] positions)
    {
        foreach (var points in queries.Values)
        {
            points.MoveTo(positions);
        }

        foreach (var (surface, faces) in targets.Values)
        {
            surface.Invalidate();
            faces.Refit(positions, [], 0, paddings);
        }

        Term.Clear();
        var count = ContactCount.None;
        foreach (var pair in pairs)
        {
            var (points, (surface, faces)) = (queries[pair.Tested], targets[pair.Target]);
            overlaps.Find(points.Tree, faces);
            for (var group = 0; group < overlaps.Count; group++)
            {
                var point = overlaps.Item(group);
                FindFaces(points.Positions[point], surface, overlaps.Partners(group), positions);
                var gap = AddStencils(points, point, surface);
                count = gap < distance ? new ContactCount(count.Vertices + 1, Math.Min(count.SmallestGap, gap)) : count;
            }
        }

        return count;
    }

    private void SizeCones(PlacedBody body, SmoothSurface surface)
    {
        var bulge = body.Kind == BodyKind.Obstacle && body.Surface.Curvature == 0 ? 0 : Bulge;
        var layer = distance + Math.Max(surface.Thickness(1), surface.Thickness(-1));
        foreach (var (vertex, edge) in body.Vertices.Zip(body.Surface.LongestEdges))
        {
            // A cone fades over its last third, which must lie above the layer.
            reaches[vertex] = 1.5 * (layer + bulge * edge);
        }

        Span<Vector3> rest = stackalloc Vector3[world.Dimension];
        for (var face = 0; face < surface.Openings.Length; face++)
        {
            var corners = surface.Surface.Face(face);
            Stencils.Gather(corners, world.Rest, rest);
            var extent = Math.Min(LongestExtent, Footprint.extent(rest));
            paddings[corners[0]] = Math.Max(paddings[corners[0]], extent * reaches[corners[0]]);
        }
    }

    private Cone ConeOf(SmoothSurface surface, int face, double side) =>
        new(side * surface.Openings[face], reaches[surface.Surface.Face(face)[0]]);

    private ReadOnlySpan<int> SamplesOf(in Underneath face) => CollectionsMarshal.AsSpan(samples)[face.Samples];

    private void FindFaces(Vector3 query, SmoothSurface surface, ReadOnlySpan<int> candidates, Vector3[] positions)
    {
        underneath.Clear();
        samples.Clear();
        Span<Vector3> at = stackalloc Vector3[world.Dimension + 1];
        at[0] = query;
        foreach (var face in candidates)
        {
            var corners = surface.Surface.Face(face);
            Stencils.Gather(corners, positions, at[1..]);
            var height = FaceHeight.value(at);
            var side = height < 0 ? -1.0 : 1.0;
            if (
                side * height < reaches[corners[0]]
                && Footprint.value(at, ConeOf(surface, face, side)) is > 0 and var footprint
            )
            {
                var start = samples.Count;
                surface.Gather(face, query, positions, samples);
                var found = CollectionsMarshal.AsSpan(samples)[start..];
                var gap =
                    found.IsEmpty ? double.PositiveInfinity
                    : underneath is [.., var last] && last.Side == side && found.SequenceEqual(SamplesOf(last))
                        ? last.Gap
                    : side * surface.Height(found, query, positions) - surface.Thickness(side);
                underneath.Add(new Underneath(face, side, footprint, gap, start..samples.Count));
            }
        }
    }

    /// <summary>Adds a stencil for each group of faces that are alike. Returns the smallest gap.</summary>
    private double AddStencils(QueryPoints points, int point, SmoothSurface surface)
    {
        var least = double.PositiveInfinity;
        var faces = CollectionsMarshal.AsSpan(underneath);
        for (var first = 0; first < faces.Length; first++)
        {
            var lead = faces[first];
            if (lead.IsDone || lead.Gap >= distance)
            {
                continue;
            }

            var (shared, footprints) = (false, 0.0);
            foreach (ref var face in faces)
            {
                face.IsInSheet = face.Side == lead.Side && surface.Continues(lead.Face, face.Face);
                face.IsOwn = face.IsInSheet && !face.IsDone && AreAlike(surface, lead, face);
                face.IsDone |= face.IsOwn;
                shared |= face.IsInSheet && !face.IsOwn;
                footprints += face.IsOwn ? face.Footprint : 0;
            }

            least = Math.Min(least, lead.Gap);
            Term.Open(
                points.Anchors(point),
                points.Areas[point] * surface.Softening(lead.Side),
                lead.Side,
                surface.Thickness(lead.Side)
            );
            Fill(surface, lead, gated: shared || footprints < Gate.Whole);
        }

        return least;
    }

    /// <summary>
    /// Faces with the same samples and the same neighbours have the same energy, up to their footprints.
    /// </summary>
    private bool AreAlike(SmoothSurface surface, in Underneath lead, in Underneath face)
    {
        if (face.Face == lead.Face)
        {
            return true;
        }

        foreach (var other in underneath)
        {
            if (surface.Continues(lead.Face, other.Face) != surface.Continues(face.Face, other.Face))
            {
                return false;
            }
        }

        return SamplesOf(lead).SequenceEqual(SamplesOf(face));
    }

    private void Fill(SmoothSurface surface, in Underneath lead, bool gated)
    {
        foreach (var index in SamplesOf(lead))
        {
            var sample = surface.Samples[index];
            Term.AddSample(sample.Vertex, sample.Fan, sample.Radius, sample.Area);
        }

        foreach (var face in underneath)
        {
            if (gated && face.IsInSheet)
            {
                Term.AddFace(surface.Surface.Face(face.Face), ConeOf(surface, face.Face, face.Side), face.IsOwn);
            }
        }
    }

    private record struct Underneath(int Face, double Side, double Footprint, double Gap, Range Samples)
    {
        public bool IsInSheet { get; set; }

        public bool IsOwn { get; set; }

        public bool IsDone { get; set; }
    }
}
