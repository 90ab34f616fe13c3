using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>One solve by Newton's method: from its start, past prescribed motion, to balance.</summary>
internal sealed class Newton(IncrementalPotential potential, ILinearSolver solver, SolverTuning tuning)
{
    private readonly World world = potential.World;
    private readonly NewtonIteration current = new(potential, solver, tuning);
    private readonly Balance balance = new(potential);
    private readonly Headway headway = new(potential.World, tuning.HeadwayWindow);

    // The least excess of force that a settled step has had, and those since that have not halved it.
    private (double Least, int Misses) excess;

    public RegularisedSystem System => current.System;

    /// <inheritdoc cref="NewtonIteration.Trace"/>
    public Action<IterationReport>? Trace
    {
        get => current.Trace;
        set => current.Trace = value;
    }

    public LawGive Give => field ??= new(potential, current);

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    private Saddle Saddle => field ??= new(potential, current, tuning);

    private Vector3[] Step => current.Step;

    /// <summary>Moves the positions, which the potential has accepted, to a minimum of the energy.</summary>
    /// <param name="positions">The start, and on return the solution.</param>
    /// <param name="path">The places that Dirichlet vertices must pass in turn. The last has a guess for the free
    /// ones.</param>
    /// <param name="inertia">1/h², or 0 in a static solve.</param>
    /// <param name="duration">What turns the bodies' tolerances into lengths: the time step, or 1.</param>
    /// <param name="mayGiveUp">
    /// Whether a shorter step can be tried, so that a solve that gets nowhere need not go on.
    /// </param>
    /// <param name="cancellation">Stops the solve between iterations.</param>
    public SolveOutcome Minimise(
        Vector3[] positions,
        Vector3[][] path,
        double inertia,
        double duration,
        bool mayGiveUp,
        CancellationToken cancellation
    )
    {
        Begin(positions, path, inertia);
        var (catchingUp, leg) = (false, 0);
        for (var iteration = 0; iteration < world.Scene.Solver.MaxIterations + leg; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            while (leg < path.Length && !AimDirichletVertices(positions, path[leg]))
            {
                leg++;
            }

            if (leg < path.Length && !catchingUp)
            {
                catchingUp = MoveDirichletVertices(positions, path[leg]) < tuning.Blocked;
                continue;
            }

            var progress = current.Iterate(positions, duration, iteration);
            catchingUp = progress.Fraction < 1 && !progress.AtKink;
            WatchHeadway(positions, progress, mayGiveUp);
            RefineQuadrature(positions);
            if (leg == path.Length && progress.HasSettled && Judge(positions, progress, iteration) is { } exit)
            {
                if (inertia == 0 && Saddle.Leave(positions, balance.LoadRate))
                {
                    headway.Begin(positions);
                    ForgetProgress();
                    continue;
                }

                Give.Judge(positions, inertia, balance.Inertial);
                return new SolveOutcome(exit, balance.Residual, balance.Share);
            }
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(potential, positions, goesOn: false);
        }

        throw new SolverException($"Newton's method did not converge in {world.Scene.Solver.MaxIterations} iterations");
    }

    /// <summary>
    /// A solve that gets nowhere is given up. If it cannot be, it goes downhill only, and may end at a jump.
    /// </summary>
    private void WatchHeadway(Vector3[] positions, Progress progress, bool mayGiveUp)
    {
        if (headway.IsLacking(positions, Step) && !progress.HasSettled)
        {
            current.Line.IsMonotone =
                mayGiveUp && tuning.Uses(Aid.EarlyHalving)
                    ? throw new SolverException("Newton's method went round in circles")
                    : true;
        }
    }

    private void RefineQuadrature(Vector3[] positions)
    {
        if (potential.Contact.Refine(positions))
        {
            ForgetProgress();
        }
    }

    private void ForgetProgress()
    {
        current.ForgetProgress();
        excess = (double.PositiveInfinity, 0);
    }

    /// <summary>
    /// Measures the balance after a step that has settled. Returns why the solve ends, or null if it goes on.
    /// </summary>
    private Exit? Judge(Vector3[] positions, Progress progress, int iteration)
    {
        var looseness = world.Tolerances.Looseness;
        potential.Friction?.TakeUp(positions, wantsTangents: false);
        balance.Measure(positions, System.Stiffnesses);

        // Between very stiff bodies every step gains less than the energy's rounding, so the forces must say if it is
        // the last. They have half of the iterations for that.
        if (
            progress.IsUnjudged
            && iteration < world.Scene.Solver.MaxIterations / 2
            && balance.Excess > Math.Max(1, looseness)
        )
        {
            return null;
        }

        if (potential.Contact.Adapt(positions))
        {
            potential.MoveTo(positions);
            ForgetProgress();
            return null;
        }

        var (_, misses) = excess =
            balance.Excess < excess.Least / 2 ? (balance.Excess, 0) : (excess.Least, excess.Misses + 1);
        return balance.Excess <= Math.Min(1, looseness) ? Exit.Converged
            : looseness < 1 && potential.Friction is not null && misses < tuning.TightPatience ? null
            : balance.Excess <= 1 || (balance.Share <= Tolerances.Balance && misses > 0) ? Exit.Converged
            : balance.Excess <= looseness ? Exit.Tolerance
            : progress.AtKink && (misses > 0 || potential.Friction is null) ? Exit.Kink
            : misses < tuning.Patience ? null
            : potential.Friction?.Term.Count > 0 ? Exit.Friction
            : Exit.Stagnated;
    }

    /// <summary>A time step starts from its guess if that is better, unless Dirichlet vertices move.</summary>
    private void Begin(Vector3[] positions, Vector3[][] path, double inertia)
    {
        current.Begin(inertia);
        Saddle.Begin();
        headway.Begin(positions);
        ForgetProgress();
        potential.BeginSolve(positions);
        if (
            inertia > 0
            && tuning.Uses(Aid.Predictor)
            && path is [var targets]
            && !AimDirichletVertices(positions, targets)
        )
        {
            for (var vertex = 0; vertex < Step.Length; vertex++)
            {
                Step[vertex] = targets[vertex] - positions[vertex];
            }

            current.Line.TryWhole(positions);
            potential.Contact.Refine(positions);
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

        potential.Contact.Refine(positions);
        return fraction;
    }
}
