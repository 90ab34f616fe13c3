using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Contact through a smooth layer, with a guard inside it. The layer carries ordinary contact without ripple. The
/// guard is IPC with a small activation distance: it takes over at creases, tips, high speed and in self-contact, and
/// makes intersection impossible.
/// </summary>
internal sealed class SmoothModel : ContactModel
{
    /// <summary>The guard's activation distance, as a share of the layer's.</summary>
    private const double GuardDepth = 0.5;

    /// <summary>The strain that a contact bears when one pair of the guard is half closed.</summary>
    private const double GuardStrain = 0.2;

    /// <summary>Where in the layer a step ends that would have collided.</summary>
    private const double Landing = 0.7;

    private readonly SmoothLayer layer;
    private readonly MeshBarrier guard;

    public SmoothModel(World world, Workers workers)
        : base(world.Scene.Contact)
    {
        var pairs = Pairing.Direct(world);
        var barrier = ContactModels.BarrierOf(Settings);
        var distance = Settings.Distance ?? ContactDefaults.Distance(world);

        // The layer bears that whole pressure when half closed, which is where the guard begins.
        var stiffness = Settings.Stiffness
            ?? ContactScales.stiffness(barrier, distance, 4 * ContactDefaults.Pressure(pairs));
        Settings = Settings with
        {
            Distance = distance,
            Stiffness = stiffness,
            Radius = Settings.Radius ?? ContactScales.SupportRadius,
        };

        var guardDistance = GuardDepth * distance;
        var candidates = new CollisionCandidates(world, workers, guardDistance);
        StartCheck.Run(world, candidates, ContactDefaults.Distance(world));
        guard = new MeshBarrier(world, candidates, "guard", new InverseBarrier(), guardDistance)
        {
            SparesRestShape = true,
        };
        var everyBody = world.Bodies.Where(world.CanYield).Select(body => new DirectedPair(body, body));
        guard.Term.Stiffness =
            GuardStrain
            * ContactDefaults.Force(world, pairs.Length > 0 ? pairs : everyBody)
            / guard.Term.Force(guardDistance / 2);
        layer = new SmoothLayer(world, pairs, barrier, distance, Settings.Radius.Value);
        layer.Term.Stiffness = stiffness;
        (Terms, Guard) = ([layer.Term, guard.Term], guard.Term);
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
        guard.LimitStep(positions, step, Landing * Settings.Distance!.Value);
}
