using System.Runtime.InteropServices;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Finds the stencils of the smooth contact energy.</summary>
internal sealed class SmoothLayer
{
    private readonly World world;
    private readonly double distance;
    private readonly DirectedPair[] pairs;
    private readonly Dictionary<PlacedBody, QuadraturePoints> queries;
    private readonly Dictionary<PlacedBody, (SmoothSurface Surface, FaceSupports FaceSupports)> targets;
    private readonly BroadPhase broadPhase = new();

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
            .ToDictionary(body => body, body => new QuadraturePoints(world, body));
        (SmoothSurface, FaceSupports) Target(PlacedBody body)
        {
            var surface = new SmoothSurface(world, body, radius, distance);
            return (
                surface,
                new FaceSupports(world, body, distance + Math.Max(surface.Thickness(1), surface.Thickness(-1)))
            );
        }

        targets = pairs.Select(pair => pair.Target).Distinct().ToDictionary(body => body, Target);
    }

    public SmoothContact Term { get; }

    public ContactCount Update(Vector3[] positions)
    {
        foreach (var points in queries.Values)
        {
            points.MoveTo(positions);
        }

        foreach (var (surface, supports) in targets.Values)
        {
            surface.Invalidate();
            supports.MoveTo(positions);
        }

        Term.Clear();
        var count = ContactCount.None;
        foreach (var pair in pairs)
        {
            var (points, (surface, supports)) = (queries[pair.Tested], targets[pair.Target]);
            broadPhase.Find(points.Tree, supports.Tree);
            for (var group = 0; group < broadPhase.Count; group++)
            {
                var point = broadPhase.Item(group);
                FindFaces(points.Positions[point], surface, supports, broadPhase.Partners(group), positions);
                var gap = AddStencils(points, point, surface);
                count = gap < distance ? new ContactCount(count.Vertices + 1, Math.Min(count.SmallestGap, gap)) : count;
            }
        }

        return count;
    }

    private ReadOnlySpan<int> SamplesOf(in Underneath face) => CollectionsMarshal.AsSpan(samples)[face.Samples];

    private void FindFaces(
        Vector3 query,
        SmoothSurface surface,
        FaceSupports supports,
        ReadOnlySpan<int> candidates,
        Vector3[] positions
    )
    {
        underneath.Clear();
        samples.Clear();
        Span<Vector3> at = stackalloc Vector3[world.Dimension + 1];
        at[0] = query;
        foreach (var face in candidates)
        {
            Stencils.Gather(surface.Surface.Face(face), positions, at[1..]);
            var height = FaceHeight.value(at);
            var side = height < 0 ? -1.0 : 1.0;
            var cone = supports.Of(face, side);
            if (supports.Reaches(face, height) && FaceWeight.value(at, cone) is > 0 and var footprint)
            {
                var start = samples.Count;
                surface.Gather(face, query, positions, samples);
                var found = CollectionsMarshal.AsSpan(samples)[start..];
                var gap =
                    found.IsEmpty ? double.PositiveInfinity
                    : underneath is [.., var last] && last.Side == side && found.SequenceEqual(SamplesOf(last))
                        ? last.Gap
                    : side * surface.Height(found, query, positions) - surface.Thickness(side);
                underneath.Add(new Underneath(face, side, cone, footprint, gap, start..samples.Count));
            }
        }
    }

    /// <summary>Adds a stencil for each group of faces that are alike. Returns the smallest gap.</summary>
    private double AddStencils(QuadraturePoints points, int point, SmoothSurface surface)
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

            var (shared, footprints, widest) = (false, 0.0, lead.Gap);
            foreach (ref var face in faces)
            {
                face.IsInSheet = face.Side == lead.Side && surface.Continues(lead.Face, face.Face);
                face.IsOwn = face.IsInSheet && !face.IsDone && AreAlike(surface, lead, face);
                face.IsDone |= face.IsOwn;
                shared |= face.IsInSheet && !face.IsOwn;
                footprints += face.IsInSheet ? face.FaceWeight : 0;
                widest = face.IsInSheet ? Math.Max(widest, face.Gap) : widest;
            }

            // The energy is about cubic in the depth. Past a rim, none of it passes to another face.
            var pastRim = footprints < PartitionOfUnity.Whole;
            var handedOver = pastRim ? 0 : Math.Pow(Math.Max(0, distance - widest) / (distance - lead.Gap), 3);
            least = Math.Min(least, lead.Gap);
            Term.Open(
                points.Anchors(point),
                points.Areas[point] * surface.Softening(lead.Side),
                lead.Side,
                surface.Thickness(lead.Side),
                1 - handedOver
            );
            Fill(surface, lead, gated: shared || pastRim);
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
                Term.AddFace(surface.Surface.Face(face.Face), face.FaceSupport, face.IsOwn);
            }
        }
    }

    private record struct Underneath(
        int Face,
        double Side,
        FaceSupport FaceSupport,
        double FaceWeight,
        double Gap,
        Range Samples
    )
    {
        public bool IsInSheet { get; set; }

        public bool IsOwn { get; set; }

        public bool IsDone { get; set; }
    }
}
