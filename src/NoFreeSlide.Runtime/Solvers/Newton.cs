namespace NoFreeSlide;

/// <summary>Newton's method with a step limit, a line search and adaptive regularisation.</summary>
internal sealed class Newton(Objective objective, ILinearSolver solver)
{
    private const double Rounding = 16 * 2.2e-16;

    /// <summary>After the exact Hessian has proved indefinite, it is left alone for this many iterations.</summary>
    private const int ExactPause = 2;

    // A time step counts as slow once, after so many iterations, one promises this share of the last one's decrease.
    private const int QuickIterations = 3;
    private const double SlowRate = 0.15;

    /// <summary>
    /// If prescribed vertices get less of their way than this, the rest must catch up before they go on.
    /// </summary>
    private const double Blocked = 0.1;

    private readonly World world = objective.World;
    private readonly LineSearch line = new(objective);
    private int exactPause;

    public RegularisedSystem System { get; } = new(objective.World, solver, objective.Clock);

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    private Vector3[] Step => line.Step;

    /// <summary>Moves the positions, which the objective has accepted, to a minimum of the energy.</summary>
    /// <param name="positions">The start, and on return the solution.</param>
    /// <param name="targets">Where prescribed vertices must end, and a guess for the free ones.</param>
    /// <param name="inertia">1/h², or 0 in a static solve.</param>
    /// <param name="tolerance">The longest last update, in metres.</param>
    /// <param name="cancellation">Stops the solve between iterations.</param>
    public void Minimise(
        Vector3[] positions,
        Vector3[] targets,
        double inertia,
        double tolerance,
        CancellationToken cancellation
    )
    {
        Begin(positions, targets, inertia);
        var (lastDecrease, catchingUp, isSlow) = (double.PositiveInfinity, false, false);
        for (var iteration = 0; iteration < world.Scene.Solver.MaxIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            var hasArrived = !AimPrescribed(positions, targets);
            if (!hasArrived && !catchingUp)
            {
                catchingUp = Travel(positions, targets) < Blocked;
                continue;
            }

            Array.Clear(Step);
            var (energy, noise) = FindStep(positions, inertia == 0 || isSlow, prescribedStep: null);
            if (inertia == 0)
            {
                FreeBodies.Refuse(world, positions, objective.Assembler.Gradient);
            }

            var (length, decrease) = MeasureStep();
            var limit = objective.LimitStep(positions, Step);
            var fraction = Require(line.Search(positions, limit, energy, noise, decrease));

            // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
            var small = length * System.Damping <= tolerance && limit == 1;
            var stagnant = decrease * System.Damping <= noise && decrease >= lastDecrease / 2;
            var cornered = objective.Contact.HasKinks && fraction < limit && fraction * length <= tolerance;
            System.Adapt(fraction);
            isSlow = limit == 1 && iteration >= QuickIterations && (isSlow || decrease > SlowRate * lastDecrease);
            (lastDecrease, catchingUp) = (decrease, fraction < 1 && !cornered);
            if (hasArrived && (small || stagnant || cornered))
            {
                if (!objective.Contact.Stiffen())
                {
                    return;
                }

                objective.MoveTo(positions);
                lastDecrease = double.PositiveInfinity;
            }
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(world, positions, null);
        }

        throw new SolverException($"Newton's method did not converge in {world.Scene.Solver.MaxIterations} iterations");
    }

    /// <summary>A time step starts from its guess if that is better, unless prescribed vertices move.</summary>
    private void Begin(Vector3[] positions, Vector3[] targets, double inertia)
    {
        exactPause = 0;
        System.Reset(inertia);
        objective.BeginSolve(positions);
        if (inertia > 0 && !AimPrescribed(positions, targets))
        {
            for (var vertex = 0; vertex < Step.Length; vertex++)
            {
                Step[vertex] = targets[vertex] - positions[vertex];
            }

            line.TryWhole(positions);
        }
    }

    /// <summary>Sets the step to the way that prescribed vertices still have to go, and says if there is any.</summary>
    private bool AimPrescribed(Vector3[] positions, Vector3[] targets)
    {
        var any = false;
        for (var vertex = 0; vertex < Step.Length; vertex++)
        {
            Step[vertex] = world.IsFree(vertex) ? Vector3.Zero : targets[vertex] - positions[vertex];
            any |= Step[vertex].SquaredLength > 0;
        }

        return any;
    }

    /// <summary>
    /// Moves the prescribed vertices, and the free ones as they answer at first order. That may cost any energy; only
    /// a forbidden state is refused. Returns the fraction of the way that was made.
    /// </summary>
    private double Travel(Vector3[] positions, Vector3[] targets)
    {
        FindStep(positions, prefersExact: false, Step);
        var fraction = Require(line.Search(positions, objective.LimitStep(positions, Step), double.MaxValue, 0, 0));
        System.Adapt(1);

        // After a whole step, only rounding parts them from their targets.
        for (var vertex = 0; vertex < Step.Length && fraction == 1; vertex++)
        {
            positions[vertex] = world.IsFree(vertex) ? positions[vertex] : targets[vertex];
        }

        return fraction;
    }

    /// <summary>
    /// Solves for the free rows of the step, and returns the energy with its rounding. Inertia usually outweighs what
    /// the approximate Hessian leaves out. A static solve may rest on just that part, as a point in a bowl does, and
    /// so may a light sheet; they prefer the exact Hessian, and get it wherever it is positive definite.
    /// </summary>
    private (double Energy, double Noise) FindStep(Vector3[] positions, bool prefersExact, Vector3[]? prescribedStep)
    {
        var request = prefersExact && exactPause-- <= 0 ? Request.ExactHessian : Request.ApproximateHessian;
        var (energy, hessian) = objective.Expand(positions, request, prescribedStep);
        if (!double.IsFinite(energy))
        {
            throw new SolverException($"the energy is {energy}");
        }

        if (!System.Solve(hessian, objective.Assembler.Gradient, Step, mayGiveUp: request == Request.ExactHessian))
        {
            exactPause = ExactPause + 1;
            return FindStep(positions, prefersExact, prescribedStep);
        }

        // An elastic energy is a small difference of terms about as large as stiffness × edge².
        return (
            energy,
            Rounding * (objective.Assembler.Magnitude + System.TotalStiffness * world.SmallestEdge * world.SmallestEdge)
        );
    }

    /// <summary>Only where the force may jump can a minimum sit in a kink, from which every step goes uphill.</summary>
    private double Require(double fraction) =>
        fraction > 0 || objective.Contact.HasKinks
            ? fraction
            : throw new SolverException("the line search found no step that lowers the energy");

    private (double Length, double Decrease) MeasureStep()
    {
        var (longest, decrease) = (0.0, 0.0);
        foreach (var vertex in world.FreeVertices)
        {
            longest = Math.Max(longest, Step[vertex].SquaredLength);
            decrease -= Step[vertex].Dot(objective.Assembler.Gradient[vertex]);
        }

        return (Math.Sqrt(longest), decrease);
    }
}
