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
    /// A solve gives up after so many settled steps that have not halved the unbalanced force.
    /// </summary>
    private const int Patience = 10;

    /// <summary>
    /// Friction goes on to meet a tolerance tighter than the default, until so many have not halved it.
    /// </summary>
    private const int TightPatience = 4;

    private readonly World world = potential.World;
    private readonly NewtonIteration current = new(potential, solver, new SolverTuning());
    private readonly Balance balance = new(potential);
    private readonly Headway headway = new(potential.World, new SolverTuning().Window);

    public RegularisedSystem System => current.System;

    public LawGive Give => field ??= new(potential, current);

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    private Vector3[] Step => current.Step;

    /// <summary>Moves the positions, which the potential has accepted, to a minimum of the energy.</summary>
    /// <param name="positions">The start, and on return the solution.</param>
    /// <param name="path">The places that Dirichlet vertices must pass in turn. The last has a guess for the free
    /// ones.</param>
    /// <param name="inertia">1/h², or 0 in a static solve.</param>
    /// <param name="duration">What turns the bodies' tolerances into lengths: the time step, or 1.</param>
    /// <param name="mayGiveUp">Whether a shorter step can be tried, so that a solve that gets nowhere need not go on.</param>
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
        var (catchingUp, best, misses, leg) = (false, double.PositiveInfinity, 0, 0);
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
                potential.Contact.Refine(positions);
                continue;
            }

            var progress = current.Iterate(positions, duration, iteration);
            if (headway.IsLacking(positions, Step) && !progress.HasSettled)
            {
                current.Line.IsMonotone = mayGiveUp ? throw new SolverException("Newton's method went round in circles") : true;
            }

            catchingUp = progress.Fraction < 1 && !progress.AtKink;
            if (potential.Contact.Refine(positions))
            {
                current.ForgetProgress();
                (best, misses) = (double.PositiveInfinity, 0);
            }

            if (!hasArrived || !progress.HasSettled)
            {
                continue;
            }

            potential.Friction?.TakeUp(positions, wantsTangents: false);
            balance.Measure(positions, System.Stiffnesses);
            if (SolverTuning.Debug) Console.Error.WriteLine($"  balance {balance.Share:G3} net {balance.NetShare:G3} res {balance.Residual:G3}");

            // Between very stiff bodies every step gains less than the energy's rounding, so the forces must say if it
            // is the last. They have half of the iterations for that.
            if (progress.IsUnjudged && iteration < world.Scene.Solver.MaxIterations / 2 && balance.Excess > Math.Max(1, world.Tolerances.Looseness))
            {
                continue;
            }

            if (potential.Contact.Adapt(positions))
            {
                potential.MoveTo(positions);
                current.ForgetProgress();
                (best, misses) = (double.PositiveInfinity, 0);
                continue;
            }

            (best, misses) = balance.Excess < best / 2 ? (balance.Excess, 0) : (best, misses + 1);
            if (Judge(progress.AtKink, misses) is { } exit)
            {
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
        headway.Begin(positions);
        potential.BeginSolve(positions);
        if (inertia > 0 && path is [var targets] && !AimDirichletVertices(positions, targets))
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

        return fraction;
    }
}
