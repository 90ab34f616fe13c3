using NoFreeSlide.Contact;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>One solve by Newton's method: from its start, past prescribed motion, to balance.</summary>
internal sealed class Newton(IncrementalPotential potential, ILinearSolver solver)
{
    /// <summary>
    /// If Dirichlet vertices get less of their way than this, the rest must catch up before they go on. Otherwise each
    /// move would close the gap ahead of them further, until rounding closes it.
    /// </summary>
    private const double Blocked = 0.1;

    /// <summary>
    /// A solve gives up after so many settled steps that have not halved the unbalanced force. Friction's fixed point
    /// gains about a factor μ each, so fewer would give up on μ near 1.
    /// </summary>
    private const int Patience = 10;

    /// <summary>
    /// Friction goes on to meet a tolerance tighter than the default, until so many have not halved it.
    /// </summary>
    private const int TightPatience = 4;

    /// <summary>
    /// The first step with friction and no inertia, in sizes of the smallest body: about a contact layer. A longer one
    /// may carry a body off its support before friction knows of it.
    /// </summary>
    private const double FirstReach = 3e-3;

    private readonly World world = potential.World;
    private readonly NewtonIteration current = new(potential, solver);
    private readonly Balance balance = new(potential);
    private readonly AitkenRelaxation relaxation = new(potential.World.Rest.Length);

    public RegularisedSystem System => current.System;

    public StandoffWatch Standoffs { get; } = new(potential.World, potential.View, potential.Contact);

    /// <summary>
    /// Whether contact may thin its layers. Solves that are to be differentiated need one fixed energy.
    /// </summary>
    public bool WatchesStandoffs { get; set; } = true;

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    /// <summary>The further iterations that moved only a small part of the scene.</summary>
    public int LocalIterations { get; set; }

    private Vector3[] Step => current.Step;

    /// <summary>Moves the positions, which the potential has accepted, to a minimum of the energy.</summary>
    /// <param name="positions">The start, and on return the solution.</param>
    /// <param name="path">The places that Dirichlet vertices must pass in turn. The last has a guess for the free
    /// ones.</param>
    /// <param name="inertia">1/h², or 0 in a static solve.</param>
    /// <param name="duration">What turns the bodies' tolerances into lengths: the time step, or 1.</param>
    /// <param name="cancellation">Stops the solve between iterations.</param>
    public SolveOutcome Minimise(
        Vector3[] positions,
        Vector3[][] path,
        double inertia,
        double duration,
        CancellationToken cancellation
    )
    {
        Begin(positions, path, inertia);
        var (catchingUp, best, misses, leg) = (false, double.PositiveInfinity, 0, 0);
        var takeUps = new EarlyTakeUps(hasInertia: inertia > 0);
        for (var iteration = 0; iteration < world.Scene.Solver.MaxIterations + leg; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            while (leg < path.Length && !AimDirichletVertices(positions, path[leg]))
            {
                leg++;
            }

            var hasArrived = leg == path.Length;
            if (!hasArrived && !catchingUp)
            {
                catchingUp = MoveDirichletVertices(positions, path[leg]) < Blocked;
                FollowNormalForces(positions);
                continue;
            }

            var progress = current.Iterate(positions, duration, iteration);
            catchingUp = progress.Fraction < 1 && !progress.AtKink;
            if (!hasArrived || !progress.HasSettled)
            {
                if (hasArrived && inertia > 0 && progress.Fraction < 1 && iteration >= NewtonIteration.QuickIterations)
                {
                    LocalIterations += LocalRelaxation.Run(current, positions, duration, cancellation);
                }

                FollowNormalForces(positions);
                if (potential.Friction is { } lagging && takeUps.IsDue(progress, lagging.Term.Count > 0, hasArrived))
                {
                    lagging.TakeUp(positions);
                    current.ForgetProgress();
                }

                continue;
            }

            takeUps.Settle();
            if (progress.IsUnjudged && iteration < world.Scene.Solver.MaxIterations / 2 && !IsBalanced(positions))
            {
                continue;
            }

            if (!potential.Contact.Adapt(positions))
            {
                if (potential.Friction is { } friction)
                {
                    friction.TakeUp(positions);
                    current.ForgetProgress();
                }

                balance.Measure(positions, System.Stiffnesses);
                (best, misses) = balance.Excess < best / 2 ? (balance.Excess, 0) : (best, misses + 1);
                if (Judge(progress.AtKink, misses) is not { } exit)
                {
                    if (potential.Friction is not null && relaxation.Next(balance.Unbalanced) is < 1 and var share)
                    {
                        potential.Friction.Relax(share);
                    }

                    continue;
                }

                if (!(WatchesStandoffs && Standoffs.Judge(potential, positions, balance.Applied)))
                {
                    return new SolveOutcome(exit, balance.Residual, balance.Share);
                }
            }

            // Contact has changed its stiffness or its distance.
            potential.MoveTo(positions);
            relaxation.Forget();
            current.ForgetProgress();
            takeUps.Reopen();
            (best, misses) = (double.PositiveInfinity, 0);
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(world, positions, null);
        }

        throw new SolverException($"Newton's method did not converge in {world.Scene.Solver.MaxIterations} iterations");
    }

    /// <summary>
    /// Between very stiff bodies every step gains less than the energy's rounding, so the forces must say if it is the
    /// last. They have half of the iterations for that.
    /// </summary>
    private bool IsBalanced(Vector3[] positions)
    {
        balance.Measure(positions, System.Stiffnesses);
        return balance.Excess <= Math.Max(1, world.Tolerances.Looseness);
    }

    /// <summary>
    /// Without inertia, friction may be all that holds a body, and with the normal forces of an earlier state it may
    /// hold nothing. So steps start short and grow, and friction is taken up whenever those forces are far off.
    /// </summary>
    private void FollowNormalForces(Vector3[] positions)
    {
        if (current.Inertia > 0 || potential.Friction is not { } friction)
        {
            return;
        }

        if (System.WasCut || friction.IsStale(positions))
        {
            friction.TakeUp(positions);
            current.ForgetProgress();
        }

        System.Reach = Math.Min(world.Size, System.WasCut ? 2 * System.Reach : System.Reach);
    }

    /// <summary>Why the solve ends at the balance last measured, or null if it goes on.</summary>
    private Exit? Judge(bool atKink, int misses) =>
        balance.Excess <= Math.Min(1, world.Tolerances.Looseness) ? Exit.Converged
        : world.Tolerances.Looseness < 1 && potential.Friction is not null && misses < TightPatience ? null
        : balance.Excess <= 1 || (balance.Share <= Tolerances.Balance && misses > 0) ? Exit.Converged
        : balance.Excess <= world.Tolerances.Looseness ? Exit.Tolerance
        : atKink && (misses > 0 || potential.Friction is null) ? Exit.Kink
        : misses < Patience ? null
        : potential.Friction?.Term.Count > 0 ? Exit.Friction
        : Exit.Stagnated;

    /// <summary>A time step starts from its guess if that is better, unless Dirichlet vertices move.</summary>
    private void Begin(Vector3[] positions, Vector3[][] path, double inertia)
    {
        current.Begin(inertia);
        relaxation.Forget();
        System.Reach = potential.Friction is null ? world.Size : FirstReach * world.SmallestSize;
        potential.BeginSolve(positions);
        if (inertia > 0 && path is [var targets] && !AimDirichletVertices(positions, targets))
        {
            for (var vertex = 0; vertex < Step.Length; vertex++)
            {
                Step[vertex] = targets[vertex] - positions[vertex];
            }

            current.Line.TryWhole(positions, inertia);
        }
    }

    /// <summary>Sets the step to the way that Dirichlet vertices still have to go, and says if there is any.</summary>
    private bool AimDirichletVertices(Vector3[] positions, Vector3[] targets)
    {
        var any = false;
        for (var vertex = 0; vertex < Step.Length; vertex++)
        {
            Step[vertex] = world.Dirichlet.HeldPart(vertex, targets[vertex] - positions[vertex]);
            any |= Step[vertex].SquaredLength > 0;
        }

        return any;
    }

    /// <summary>Moves the Dirichlet vertices along the step. Returns the fraction of the way that was made.</summary>
    private double MoveDirichletVertices(Vector3[] positions, Vector3[] targets)
    {
        var fraction = current.Follow(positions);

        // After a whole step, only rounding parts them from their targets.
        for (var vertex = 0; vertex < Step.Length && fraction == 1; vertex++)
        {
            positions[vertex] =
                world.Dirichlet.FreePart(vertex, positions[vertex]) + world.Dirichlet.HeldPart(vertex, targets[vertex]);
        }

        return fraction;
    }
}
