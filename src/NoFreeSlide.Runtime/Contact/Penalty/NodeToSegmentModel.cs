using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// The classical baseline: each tested vertex against the one face of the other body that is closest.
/// </summary>
internal sealed class NodeToSegmentModel : PenaltyModel
{
    private readonly NodeToSegment term;

    public NodeToSegmentModel(ContactScene scene)
        : base(scene, surface => new BoundingVolumeHierarchy(surface.Faces, scene.World.Dimension, scene.World.Rest))
    {
        term = new NodeToSegment(Barrier, Distance);
        Terms = [term];
        Start();
    }

    internal override bool HasKinks => true;

    protected override void Refit(
        PlacedBody target,
        BoundingVolumeHierarchy tree,
        Vector3[] positions,
        Vector3[] step
    ) => tree.Refit(positions, step, Reach(target));

    protected override (int Centre, Vector3 Normal, double Radius) Disc(
        PlacedBody target,
        int item,
        Vector3[] positions
    )
    {
        var corners = target.Surface.Face(item);
        var normal = Simplex.areaVector(Stencils.Gather(corners, positions, stackalloc Vector3[3])).Normalised;
        return (corners[0], normal, target.Surface.LongestEdges[corners[0] - target.FirstVertex]);
    }

    protected override double Test(
        int query,
        double side,
        PlacedBody target,
        ReadOnlySpan<int> candidates,
        Vector3[] positions
    )
    {
        Span<int> stencil = stackalloc int[World.Dimension + 1];
        Span<Vector3> buffer = stackalloc Vector3[4];
        stencil[0] = query;
        var (closest, least, steepest) = (-1, Reach(target) * Reach(target), 0.0);
        foreach (var face in candidates)
        {
            target.Surface.Face(face).CopyTo(stencil[1..]);
            var at = Stencils.Gather(stencil, positions, buffer);
            var (squared, height) = (Proximity.squaredDistance(World.PointFace, at), Math.Abs(FaceHeight.value(at)));
            if (ContactScales.isCloser(squared, height, least, steepest))
            {
                (closest, least, steepest) = (face, squared, height);
            }
        }

        // A vertex that lies beside its closest face rather than over it has passed the rim of an open surface.
        if (closest < 0 || (!target.Surface.IsClosed && ContactScales.isBeside(Distance, least, steepest)))
        {
            return 0;
        }

        target.Surface.Face(closest).CopyTo(stencil[1..]);
        side =
            side != 0
                ? side
                : ContactScales.side(Distance, FaceHeight.value(Stencils.Gather(stencil, Accepted, buffer)));
        var gap = side * FaceHeight.value(Stencils.Gather(stencil, positions, buffer));
        if (gap < Distance)
        {
            term.Add(stencil, side);
            CountContact(gap);
            Watch(gap, Reach(target), query, target, stencil[1]);
        }

        return side;
    }

    private double Reach(PlacedBody target) => ContactScales.nodeToSegmentReach(Distance, target.Surface.MeanEdge);
}
