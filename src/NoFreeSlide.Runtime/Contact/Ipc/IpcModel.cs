namespace NoFreeSlide;

/// <summary>
/// Incremental Potential Contact (Li et al. 2020), original or convergent, with its adaptive stiffness.
/// </summary>
internal sealed class IpcModel : ContactModel
{
    // The constants of the method's supplement. Lengths are shares of the deformable bodies' bounding box.
    private const double DefaultDistance = 1e-3;
    private const double ProbeGap = 1e-8;
    private const double TightGap = 1e-9;
    private const double MassRatio = 1e11;
    private const double Range = 100;

    /// <summary>The least stiffness depends on the time step. A static scene counts as taking this one.</summary>
    private const double StaticStep = 0.01;

    private readonly World world;
    private readonly MeshBarrier barrier;
    private readonly double size;
    private readonly double least;
    private double acceptedGap = double.PositiveInfinity;

    public IpcModel(World world, Workers workers, bool convergent)
        : base(world.Scene.Contact)
    {
        this.world = world;
        Vector3[] massive = [.. world.Rest.Where((_, vertex) => world.Masses[vertex] > 0)];
        size = massive.Length > 1 && Box.Around(massive).Diagonal is > 0 and var diagonal ? diagonal : world.Size;
        var distance = Settings.Distance ?? DefaultDistance * size;
        var near = new NearPairs(world, workers, distance);
        StartCheck.Run(world, near);
        var weights = convergent ? new ConvergentWeights(world, distance) : null;
        barrier = new MeshBarrier(world, near, "contact", new LogBarrier(), distance, weights);
        Terms = [barrier.Term];

        // At a tiny gap the barrier should be 10¹¹ times as stiff as a vertex's inertia.
        var (gap, step) = (Math.Min(ProbeGap * size, distance / 2), world.Scene.Time?.Step ?? StaticStep);
        var inertia = world.Masses.Where(mass => mass > 0).DefaultIfEmpty(1).Average() / (step * step);
        least = MassRatio * inertia / (4 * gap * gap * barrier.Term.Curvature(gap * gap) * (weights?.MeanWeight ?? 1));
        barrier.Term.Stiffness = Settings.Stiffness ?? least;
        Settings = Settings with { Distance = distance, Stiffness = barrier.Term.Stiffness };
        Update(world.Rest);
    }

    private bool Adapts => world.Scene.Contact.Stiffness is null;

    /// <summary>Starts a time step with the stiffness at which the barrier best balances the other forces.</summary>
    public override void BeginSolve(Objective objective, Vector3[] positions)
    {
        barrier.BeginSolve();
        if (!Adapts || world.Scene.Time is null)
        {
            return;
        }

        barrier.Term.Stiffness = 1;
        objective.Assembler.Sum(Terms, positions, Request.Gradient);
        Vector3[] own = [.. objective.Assembler.Gradient];
        barrier.Term.Stiffness = 0;
        objective.Assembler.Sum(objective.Terms, positions, Request.Gradient);
        var squared = world.FreeVertices.Sum(vertex => own[vertex].SquaredLength);
        var balanced =
            squared > 0
                ? -world.FreeVertices.Sum(vertex => own[vertex].Dot(objective.Assembler.Gradient[vertex])) / squared
                : 0;
        barrier.Term.Stiffness = Math.Clamp(balanced, least, Range * least);
        acceptedGap = Count.SmallestGap;
    }

    public override void Update(Vector3[] positions) => Count = barrier.Update(positions);

    /// <summary>Doubles the stiffness while a gap is tiny and still closing.</summary>
    public override void Accept(Vector3[] positions)
    {
        if (Adapts && acceptedGap < TightGap * size && Count.SmallestGap < acceptedGap)
        {
            barrier.Term.Stiffness = Math.Min(2 * barrier.Term.Stiffness, Range * least);
        }

        acceptedGap = Count.SmallestGap;
    }

    public override double LimitStep(Vector3[] positions, Vector3[] step) =>
        barrier.LimitStep(positions, step, Settings.Distance!.Value / 2);

    public override double[] SaveState() => [barrier.Term.Stiffness];

    public override void Restore(Vector3[] positions, double[] state)
    {
        barrier.Term.Stiffness = state[0];
        Update(positions);
    }
}
