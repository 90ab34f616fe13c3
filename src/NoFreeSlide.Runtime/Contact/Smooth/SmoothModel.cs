using NoFreeSlide.Collision;

namespace NoFreeSlide.Contact;

/// <summary>
/// Contact through a layer between the bodies' smooth surfaces, with a guard inside it. The layer carries contact
/// without ripple. The guard is IPC with a small activation distance: it takes over at tips and at extreme pressure,
/// and makes intersection impossible.
/// </summary>
internal sealed class SmoothModel : ContactModel
{
    private readonly SmoothSurfaces surfaces;
    private readonly CollisionCandidates candidates;
    private readonly SmoothLayer layer;
    private readonly LayerFitting fitting;
    private readonly MeshBarrier guard;
    private readonly Dictionary<PairLayer, double> startGaps;

    private SmoothModel(ContactScene scene)
        : base(scene.Settings)
    {
        var (world, workers, barrier) = (scene.World, scene.Workers, scene.Barrier);
        surfaces = new SmoothSurfaces(world, workers, new PairLayers(world, barrier));
        candidates = new CollisionCandidates(world, workers, surfaces);
        StartCheck.Run(world, candidates);

        // Each pair has its own settings, and those of the thinnest stand for all.
        var extents = Pairing
            .Undirected(world)
            .Select(pair => (pair.Tested, pair.Target, PairLayer.FullExtent(world, pair.Tested, pair.Target).Distance))
            .ToArray();
        var (first, second, _) =
            extents.Length > 0 ? extents.MinBy(pair => pair.Distance) : (world.Bodies[0], world.Bodies[^1], 0);
        var thinnest = new PairLayer(world, barrier, first, second);
        Settings = Settings with
        {
            Distance = Settings.Distance ?? thinnest.Full.Distance,
            Stiffness = Settings.Stiffness ?? thinnest.Stiffness,
            Radius = Settings.Radius ?? ContactScales.SupportRadius,
        };

        // No pair's guard reaches further than this, and each has its force at half its distance as its weight.
        var widest = LayerScales.GuardDepth * world.Bodies.Max(body => surfaces.Layers.Widest(body).Distance);
        guard = new MeshBarrier(world, candidates, "guard", new InverseBarrier(), widest)
        {
            Scale = surfaces.GuardScale,
        };
        guard.Term.Stiffness = 1 / guard.Term.Force(widest / 2);
        layer = new SmoothLayer(world, workers, surfaces, candidates, barrier);
        (Terms, Guard, Impacts) = ([.. layer.Terms, guard.Term], guard.Term, candidates.Impacts);
        fitting = new LayerFitting(world, surfaces, candidates, layer);
        startGaps = fitting.Unload(world.Rest, 1);
        foreach (var fitted in startGaps.Keys)
        {
            fitted.AtStart = fitted.Extent;
        }
        Update(world.Rest);
        ContactModels.RefuseInfiniteStart(barrier, Count);
    }

    /// <summary>
    /// The model of a scene. If a solid must make room for a layer, the surfaces are fitted a second time.
    /// </summary>
    public static SmoothModel Make(ContactScene scene)
    {
        var model = new SmoothModel(scene);
        return Insets.Make(scene.World, model.surfaces, model.startGaps) ? new SmoothModel(scene) : model;
    }

    internal override void BeginStep(Vector3[] positions, Vector3[] predicted)
    {
        if (fitting.BeginStep(positions, predicted))
        {
            Update(positions);
        }
    }

    internal override void BeginSolve(IForces forces, Vector3[] positions) => guard.BeginSolve();

    public override void Update(Vector3[] positions)
    {
        var smooth = layer.Update(positions);
        var guarded = guard.Update(positions, candidates.Present);
        Count = new ContactCount(
            Math.Max(smooth.Vertices, guarded.Vertices),
            Math.Min(smooth.SmallestGap, guarded.SmallestGap)
        );
    }

    public override double LimitStep(Vector3[] positions, Vector3[] step) => guard.LimitStep(positions, step);

    internal override bool Adapt(Vector3[] positions) => fitting.Adapt(positions);

    internal override bool RemoveJump(Vector3[] start, Vector3[] end, double rise) =>
        fitting.RemoveJump(start, end, rise);

    internal override double Standoff(int first, int second) =>
        surfaces.Layers[first, second] is var own
            ? own.Standoff + Math.Max(0, layer.Thickening(own) + Math.Min(0, own.Extent.Offset))
            : 0;

    internal override bool LimitStandoff(int first, int second, double most) =>
        fitting.Limit(surfaces.Layers[first, second], most);

    internal override void Follow(Vector3[] positions, ContactModel other)
    {
        surfaces.Layers.Follow(((SmoothModel)other).surfaces.Layers);
        Update(positions);
    }

    internal override double[] SaveState() => surfaces.Layers.SaveState();

    internal override void Restore(Vector3[] positions, double[] state)
    {
        surfaces.Layers.Restore(state);

        // Release 0.1.0 stored nothing, and its surfaces were not these. Where these overlap, they start afresh.
        if (state.Length == 0)
        {
            fitting.Unload(positions, 0.5);
        }

        Update(positions);
    }
}
