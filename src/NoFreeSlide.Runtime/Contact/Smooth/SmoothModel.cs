using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Contact through a layer between the bodies' smooth surfaces, with a guard inside it. The layer carries contact
/// without ripple. The guard is IPC with a small activation distance: it takes over at tips and at extreme pressure, and
/// makes intersection impossible.
/// </summary>
internal sealed class SmoothModel : ContactModel
{
    private readonly SmoothLayer layer;
    private readonly MeshBarrier guard;

    public SmoothModel(World world, Workers workers)
        : base(world.Scene.Contact)
    {
        var pairs = Pairing.Undirected(world);
        var barrier = ContactModels.BarrierOf(Settings);
        var distance = Settings.Distance ?? ContactDefaults.Distance(world, pairs);

        // The layer bears that whole pressure when half closed.
        var stiffness = Settings.Stiffness
            ?? ContactScales.stiffness(barrier, distance, 4 * ContactDefaults.Pressure(pairs));
        Settings = Settings with
        {
            Distance = distance,
            Stiffness = stiffness,
            Radius = Settings.Radius ?? ContactScales.SupportRadius,
        };

        var surfaces = new SmoothSurfaces(world, workers, barrier, distance, stiffness);
        var candidates = new CollisionCandidates(world, workers, surfaces);
        StartCheck.Run(world, candidates, distance);
        var guardDistance = LayerScales.GuardDepth * distance;
        guard = new MeshBarrier(world, candidates, "guard", new InverseBarrier(), guardDistance)
        {
            Activation = surfaces.GuardDistance,
        };
        guard.Term.Stiffness =
            LayerScales.GuardStrain * ContactDefaults.Force(world, pairs) / guard.Term.Force(guardDistance / 2);
        layer = new SmoothLayer(world, workers, surfaces, candidates, barrier);
        (Terms, Guard) = ([.. layer.Terms, guard.Term], guard.Term);
        Update(world.Rest);
        ContactModels.RefuseInfiniteStart(barrier, Count);
    }

    public override void BeginSolve(IForces forces, Vector3[] positions) => guard.BeginSolve();

    public override void Update(Vector3[] positions)
    {
        var (smooth, guarded) = (layer.Update(positions), guard.Update(positions));
        Count = new ContactCount(
            Math.Max(smooth.Vertices, guarded.Vertices),
            Math.Min(smooth.SmallestGap, guarded.SmallestGap)
        );
    }

    public override double LimitStep(Vector3[] positions, Vector3[] step) =>
        guard.LimitStep(positions, step, LayerScales.Landing * Settings.Distance!.Value);
}
