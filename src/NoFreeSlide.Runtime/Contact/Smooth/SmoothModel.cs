using NoFreeSlide.Collision;
using NoFreeSlide.Model;
using NoFreeSlide.Surfaces;

namespace NoFreeSlide.Contact;

/// <summary>
/// Contact by a law between the bodies' smooth surfaces, with a guard between their cores. The law carries contact
/// without ripple. The guard is IPC with a small activation distance: it takes over at tips and at extreme pressure,
/// and lets nothing pass through anything.
/// </summary>
internal sealed class SmoothModel : ContactModel
{
    /// <summary>
    /// After so many changes of quadrature in one solve it only gets finer, so that the changes come to an end.
    /// </summary>
    private const int FreeChanges = 6;

    private readonly World world;
    private readonly SmoothSurfaces surfaces;
    private readonly CollisionCandidates candidates;
    private readonly SmoothLayer layer;
    private readonly MeshBarrier guard;
    private readonly MappedContact mappedGuard;
    private int changes;

    public SmoothModel(ContactScene scene)
        : base(scene.Settings)
    {
        (world, var workers) = (scene.World, scene.Workers);
        var fitted = Array.ConvertAll(world.Bodies, body => new SmoothSurface(world, body, workers));
        var layers = new PairLayers(world, scene.Barrier, fitted);

        (SmoothSurfaces, CollisionCandidates) Search(Predicate<PlacedBody> mayRefine)
        {
            var all = new SmoothSurfaces(fitted, new Cores(world, fitted, mayRefine), layers);
            return (all, new CollisionCandidates(all.Cores.Mesh, workers, all));
        }

        // What is set down on a convex obstacle's facet may lie under its smooth surface, so that one stays as it is.
        (surfaces, candidates) = Search(_ => true);
        var crossed = Intersections
            .Find(world, candidates.Bodies, candidates.Mesh.Rest)
            .SelectMany(
                pair => new[] { pair.Vertices[0], pair.Vertices[^1] },
                (_, point) => candidates.Mesh.BodyOf[point]
            )
            .Where(body => surfaces.Cores.Refined(body) is not null)
            .ToHashSet();
        if (crossed.Count > 0)
        {
            (surfaces, candidates) = Search(body => !crossed.Contains(world.IndexOf(body)));
        }

        StartCheck.Run(candidates);
        StartOverlaps.LimitGuards(surfaces, candidates);

        // Each pair has its own settings, and those of the thinnest stand for all.
        var (distance, stiffness) = Pairing
            .Undirected(world)
            .DefaultIfEmpty(new DirectedPair(world.Bodies[0], world.Bodies[^1]))
            .Min(pair =>
                new PairLayer(world, scene.Barrier, surfaces.Of(pair.Tested), surfaces.Of(pair.Target)).Outside
            );
        Settings = Settings with
        {
            Distance = Settings.Distance ?? distance,
            Stiffness = Settings.Stiffness ?? stiffness,
            Radius = Settings.Radius ?? ContactScales.SupportRadius,
        };

        // No pair's guard reaches further than this, and each has its force at half its distance as its weight.
        var widest = LawScales.GuardDepth * fitted.Max(surface => layers.WidestReach(surface) + 2 * surface.Room);
        guard = new MeshBarrier(candidates, "guard", new SquaredBarrier(new InverseBarrier()), widest)
        {
            Scale = surfaces.GuardScale,
        };
        guard.Term.Stiffness = 1 / guard.Term.Force(widest / 2);
        mappedGuard = new MappedContact(guard.Term, candidates.Mesh.Map!);
        layer = new SmoothLayer(workers, surfaces, candidates);
        (Terms, Guard) = ([.. layer.Terms, mappedGuard], mappedGuard);

        StartOverlaps.Offset(surfaces, layer, world.Rest, isResumed: false);
        Warnings = TubeWarnings.AtStart(surfaces);
        Update(world.Rest);
        ContactModels.RefuseInfiniteStart(scene.Barrier, Count);
    }

    internal override CollisionMesh Mesh => candidates.Mesh;

    internal override IReadOnlyList<FittedSurface> Shapes =>
        Array.ConvertAll(world.Bodies, body => surfaces.Of(body).Fitted);

    internal override bool FollowsIslands => Array.TrueForAll(world.Bodies, body => body.Rod is null);

    internal override void Wake() => candidates.Wake();

    /// <summary>
    /// A pair that has come apart gives back what it can of its offset, and of its quadrature's fineness.
    /// </summary>
    internal override void BeginStep(Vector3[] positions)
    {
        var hasChanged = false;
        foreach (var own in surfaces.Layers.WithState)
        {
            var gap = layer.Pairs.TryGetValue(own, out var tally) ? -tally.Depth : own.LookAhead;
            if (gap > 0)
            {
                var before = (own.Offset, own.Level);
                own.Offset = LawScales.shrunkOffset(own.Offset, gap, LawScales.resolvedDepth(own.LookAhead, own.Level));
                own.Level = Math.Min(own.Level, LawScales.nextLevel(own.LookAhead, own.Level, gap));
                hasChanged |= before != (own.Offset, own.Level);
            }
        }

        if (hasChanged)
        {
            Update(positions);
        }
    }

    internal override void BeginSolve(IForces forces, Vector3[] positions)
    {
        guard.BeginSolve();
        changes = 0;
    }

    public override void Update(Vector3[] positions)
    {
        var smooth = layer.Update(positions);
        var guarded = guard.Update(candidates.Present);
        mappedGuard.Follow();
        mappedGuard.MakeRows(positions);

        // The gap between two cores is none between bodies.
        Count = new ContactCount(
            Math.Max(smooth.Vertices, guarded.Vertices),
            smooth.SmallestGap < 0 ? smooth.SmallestGap : Math.Min(smooth.SmallestGap, guarded.SmallestGap)
        );
    }

    public override double LimitStep(Vector3[] positions, Vector3[] step) =>
        Math.Min(guard.LimitStep(positions, step), layer.LimitStep(positions, step));

    internal override bool Refine(Vector3[] positions)
    {
        var hasChanged = false;
        for (var mayCoarsen = changes < FreeChanges; layer.ChooseLevels(mayCoarsen); mayCoarsen = false)
        {
            Update(positions);
            hasChanged = true;
        }

        changes += hasChanged ? 1 : 0;
        return hasChanged;
    }

    internal override string CureForGive(int first, int second, double gap, double share)
    {
        var own = surfaces.Layers[first, second];
        var pressure = own.Law.Force(own.Stiffness, gap);
        return own.IsInside && (world.Bodies[first].Rod ?? world.Bodies[second].Rod) is not null
                ? $"Set contact.stiffness to {TubeScales.stiffnessFor(own.Stiffness, share):G1}"
            : own.IsInside
                ? $"Refine the mesh where they touch, or set contact.stiffness to {LawScales.cubicStiffness(pressure, share * gap):G1}"
            : $"Set contact.distance to {share * own.Law.Distance:G1}"
                + (
                    world.Bodies[first].IsElastic || world.Bodies[second].IsElastic
                        ? ", or leave it and contact.separate out"
                        : ""
                );
    }

    internal override double AreaOf(EnergyTerm term, int index, int first, int second) =>
        term == Guard ? 0 : ((RowTerm)term).Rows.ClosedStiffness(index) / surfaces.Layers[first, second].Stiffness;

    internal override void Follow(Vector3[] positions, ContactModel other)
    {
        surfaces.Layers.Follow(((SmoothModel)other).surfaces.Layers);
        Update(positions);
    }

    internal override double[] SaveState() => surfaces.Layers.SaveState();

    internal override void Restore(Vector3[] positions, double[] state)
    {
        surfaces.Layers.Restore(state);
        if (PairLayers.IsEarlier(state))
        {
            StartOverlaps.Offset(surfaces, layer, positions, isResumed: true);
        }

        Update(positions);
    }
}
