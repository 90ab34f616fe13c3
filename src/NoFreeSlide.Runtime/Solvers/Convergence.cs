using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>Decides after each iteration whether a solve is over, goes on, or gets nowhere.</summary>
internal sealed class Convergence(IncrementalPotential potential, NewtonStep step, LineSearch line, SolverTuning tuning)
{
    private readonly World world = potential.World;
    private readonly Headway headway = new(potential.World, tuning.HeadwayWindow);
    private readonly Saddle saddle = new(potential, step, line, tuning);
    private Problem problem;

    // The last step's promise, with no length unless it was taken whole.
    private Promise last;

    // The least excess of force that a settled step has had, and those since that have not halved it.
    private (double Least, int Misses) excess;

    // The same for the violation of constraints.
    private (double Least, int Misses) violation;

    // The bare share of the last settled step.
    private double bare;

    public Balance Balance { get; } = new(potential);

    /// <summary>
    /// Whether the next update may be judged in place of the last. Static and tight solves serve differences, which
    /// need every digit.
    /// </summary>
    private bool MayForesee => problem.Inertia > 0 && world.Tolerances.Looseness >= 1;

    /// <summary>
    /// Whether a slow solve is the nearer to its end for having gone far. Friction counts its slip from the start, so a fall
    /// without inertia only gets harder as it goes, and is better begun again from where it has got to.
    /// </summary>
    private bool WayCounts => problem.Inertia > 0 || potential.Friction is null || !problem.MayGiveUp;

    public void Begin(Vector3[] positions, Problem next)
    {
        problem = next;
        saddle.Begin();
        headway.Begin(positions);
        Forget();
    }

    /// <summary>How the solve has ended, or null if it goes on.</summary>
    public SolveOutcome? Judge(Vector3[] positions, Taken taken, Promise promise, bool hasArrived, int iteration)
    {
        // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
        // A static shift may stand for a saddle, on which no step grows. There the forces say if the solve is done.
        var before = taken.Fraction == 1 && MayForesee ? last.Length : 0;
        var next = Tolerances.nextUpdate(promise.Length, before, tuning.InnerTolerance);
        var isSmall = (problem.Inertia > 0 ? taken.Damping : 1) * next <= 1 && taken.Cut != Cut.Collision;
        var isStagnant = promise.Decrease * taken.Damping <= promise.Noise && promise.Decrease >= last.Decrease / 2;
        var hasSettled = isSmall || isStagnant || taken.AtKink;
        last = taken.Fraction == 1 ? promise : promise with { Length = 0 };
        var isBlocked = taken.Cut == Cut.Energy && taken.Fraction < tuning.Jump && taken.Fraction * promise.Length <= 1;
        if (!taken.IsPrescribed && (headway.IsLacking(positions, step.Move, WayCounts) || isBlocked) && !hasSettled)
        {
            // If it cannot be given up, it goes downhill only, and may end at a jump.
            line.IsMonotone =
                problem.MayGiveUp && tuning.Uses(Aid.EarlyHalving)
                    ? throw new SolverException("Newton's method made no headway")
                    : true;
        }

        if (potential.Contact.Refine(positions) || taken.IsPrescribed)
        {
            Forget();
        }

        // Between very stiff bodies every step gains less than the energy's rounding, so the forces must say if it is
        // the last. They have half of the iterations for that.
        var needsBalance = !isSmall && !taken.AtKink && iteration < world.Scene.Solver.MaxIterations / 2;
        if (!hasArrived || !hasSettled || ByForces(positions, needsBalance, taken.AtKink) is not { } exit)
        {
            return null;
        }

        if (problem.Inertia == 0 && saddle.Leave(positions, Balance.LoadRate))
        {
            headway.Begin(positions);
            Forget();
            return null;
        }

        return new SolveOutcome(exit, Balance.Residual, Balance.Share);
    }

    /// <summary>
    /// The same once islands have been solved apart. Even if all have, one may have run into another that was held, so the
    /// forces must tell.
    /// </summary>
    public SolveOutcome? JudgeAfterIslands(Vector3[] positions, bool areAllSolved)
    {
        Forget();
        return areAllSolved && ByForces(positions, needsBalance: true, atKink: false) is { } exit
            ? new SolveOutcome(exit, Balance.Residual, Balance.Share)
            : null;
    }

    /// <summary>Why the iterations have run out.</summary>
    public SolverException Failure(Vector3[] positions)
    {
        if (problem.Inertia == 0)
        {
            FreeBodies.Refuse(potential, positions, goesOn: false);
            FreeBodies.RefuseSpinning(world, positions);
        }

        return new($"Newton's method did not converge in {world.Scene.Solver.MaxIterations} iterations");
    }

    /// <summary>Keeps the next step from being compared with the last, because the energy has changed.</summary>
    private void Forget()
    {
        (last, excess) = (new Promise { Decrease = double.PositiveInfinity }, (double.PositiveInfinity, 0));
        (bare, violation) = (double.PositiveInfinity, excess);
        line.Forget();
    }

    /// <summary>Newton's method meets constraints quadratically, unless no position does.</summary>
    private bool MeetsConstraints()
    {
        var (share, node) = Balance.Violation;
        violation = share < violation.Least / 2 ? (share, 0) : (violation.Least, violation.Misses + 1);
        return share <= RigidScales.Violation
            || (violation.Misses < tuning.Patience ? false : throw new SolverException(world.Mechanism.Conflict(node)));
    }

    /// <summary>Measures the balance after a step that has settled. Null if the solve goes on.</summary>
    private Exit? ByForces(Vector3[] positions, bool needsBalance, bool atKink)
    {
        var looseness = world.Tolerances.Looseness;
        potential.Friction?.TakeUp(positions, wantsTangents: false);
        Balance.Measure(positions, step.System);
        if (!MeetsConstraints())
        {
            return null;
        }

        if (needsBalance && Balance.Excess > Math.Max(1, looseness))
        {
            return null;
        }

        if (potential.Contact.Adapt(positions))
        {
            potential.MoveTo(positions);
            Forget();
            return null;
        }

        // Where rounding may excuse a net force, iterations go on for as long as they halve it.
        (var earlier, bare) = (bare, Balance.BareShare);
        if (bare > Tolerances.Balance * Math.Max(1, looseness) && bare < earlier / 2 && Balance.Excess <= 1)
        {
            return null;
        }

        var (_, misses) = excess =
            Balance.Excess < excess.Least / 2 ? (Balance.Excess, 0) : (excess.Least, excess.Misses + 1);
        return Balance.Excess <= Math.Min(1, looseness) ? Exit.Converged
            : looseness < 1 && potential.Friction is not null && misses < tuning.TightPatience ? null
            : Balance.Excess <= 1 || (Balance.Share <= Tolerances.Balance && misses > 0) ? Exit.Converged
            : Balance.Excess <= looseness ? Exit.Tolerance
            : atKink && (misses > 0 || potential.Friction is null) ? Exit.Kink
            : misses < tuning.Patience ? null
            : potential.Friction?.Term.Count > 0 ? Exit.Friction
            : Exit.Stagnated;
    }
}
