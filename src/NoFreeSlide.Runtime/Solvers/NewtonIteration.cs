using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>What one Newton step did.</summary>
/// <param name="Fraction">How much of it was taken.</param>
/// <param name="HasSettled">Whether it was within the tolerance, or gained only rounding.</param>
/// <param name="AtKink">Whether it sits where a force jumps.</param>
/// <param name="IsUnjudged">Whether it settled only in that the energy is too coarse to show a gain.</param>
internal readonly record struct Progress(double Fraction, bool HasSettled, bool AtKink, bool IsUnjudged);

/// <summary>
/// One iteration: linearise, solve the inner model, limit the step by collision detection, and search along it.
/// </summary>
internal sealed class NewtonIteration
{
    private readonly IncrementalPotential potential;
    private readonly World world;
    private readonly SolverTuning tuning;
    private readonly InnerModel inner;
    private readonly HessianChoice hessian;
    private readonly Vector3[] lastStep;
    private readonly bool mayBeCompact;
    private double inertia;
    private double lastDecrease;
    private double lastFraction;
    private bool isExact;
    private bool isLong;
    private double curving;

    public NewtonIteration(IncrementalPotential potential, ILinearSolver solver, SolverTuning tuning)
    {
        (this.potential, this.tuning, world) = (potential, tuning, potential.World);
        (System, Model) = (new RegularisedSystem(world, solver, potential.Clock), new Linearisation(potential));
        (inner, Line) = (new InnerModel(potential, Model, System, tuning), new LineSearch(potential, Model, tuning));
        (hessian, lastStep) = (new HessianChoice(tuning), new Vector3[world.Rest.Length]);
        mayBeCompact =
            tuning.Uses(Aid.CompactMatrix)
            && solver.TakesRemainder
            && world.Bodies.Any(body => body.IsElastic && body.VertexCount > tuning.LargeBody);
    }

    public RegularisedSystem System { get; }

    public Linearisation Model { get; }

    public LineSearch Line { get; }

    /// <summary>If there is one, it is told of every iteration.</summary>
    public Action<IterationReport>? Trace { get; set; }

    /// <summary>The last move that was tried, of every vertex.</summary>
    public Vector3[] Step => Line.Step;

    /// <summary>Whether the rows keep their remainders outside the matrix.</summary>
    public bool IsCompact => mayBeCompact && !isLong && potential.Rows.StencilCount >= tuning.ManyWideStencils;

    /// <summary>
    /// Whether the energy may jump or have a corner, so that a minimum need not have a small gradient.
    /// </summary>
    private bool MayMeetKinks => potential.Contact.HasKinks || Line.IsMonotone;

    /// <summary>Starts a solve whose inertia term is this many times the mass matrix: 1/h², or 0.</summary>
    public void Begin(double inertiaFactor)
    {
        (inertia, isLong, curving) = (inertiaFactor, false, 1);
        hessian.Begin(inertia > 0);
        System.Reset(inertia);
        Line.Begin(inertia);
        ForgetProgress();
    }

    /// <summary>Keeps the next step from being compared with the last, because the energy has changed.</summary>
    public void ForgetProgress()
    {
        (lastDecrease, lastFraction) = (double.PositiveInfinity, 0);
        Line.Forget();
    }

    /// <summary>Moves the free vertices once.</summary>
    /// <param name="positions">Where the step starts, and on return where it ends.</param>
    /// <param name="duration">What turns the bodies' tolerances into lengths: the time step, or 1.</param>
    /// <param name="iteration">The number of steps before this one.</param>
    public Progress Iterate(Vector3[] positions, double duration, int iteration)
    {
        var promise = SolveModel(positions, duration, iteration);
        var limit = potential.LimitStep(positions, Step);
        var share = ShareOfReversal(iteration);
        var fraction = Require(Line.Search(positions, Math.Min(limit, share), promise));
        Report(positions, isPrescribed: false, fraction, limit, share);

        // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
        // A static shift may stand for a saddle, on which no step grows. There the forces say if the solve is done.
        var isSmall = (inertia > 0 ? System.Damping : 1) <= promise.Negligible && limit == 1;
        var isStagnant = promise.Decrease * System.Damping <= promise.Noise && promise.Decrease >= lastDecrease / 2;
        var atKink = MayMeetKinks && fraction < limit && fraction <= promise.Negligible;
        System.Adapt(fraction, isShort: fraction < share && tuning.Uses(Aid.ShortStepShift), promise.Softness);
        hessian.Learn(iteration, promise.Decrease / lastDecrease, limit < 1, isExact ? null : Line.HasOvershot);
        (lastDecrease, lastFraction) = (promise.Decrease, fraction);
        Step.CopyTo(lastStep, 0);
        return new Progress(fraction, isSmall || isStagnant || atKink, atKink, isStagnant && !isSmall && !atKink);
    }

    /// <summary>
    /// Moves the Dirichlet vertices by their rows of the step, and the free ones as the inner model answers. That may
    /// cost any energy; only a forbidden state is refused. Returns the fraction that was taken.
    /// </summary>
    public double Follow(Vector3[] positions)
    {
        FindStep(positions, wantsExact: false, Step);
        var limit = potential.LimitStep(positions, Step);
        var fraction = Require(Line.Follow(positions, limit));
        Report(positions, isPrescribed: true, fraction, limit, 1);
        System.Adapt(1, isShort: false, 0);
        lastFraction = 0;
        return fraction;
    }

    private Promise SolveModel(Vector3[] positions, double duration, int iteration)
    {
        (var shift, isLong) = (System.Shift, iteration >= tuning.CompactIterations);
        Array.Clear(Step);
        FindStep(positions, hessian.PrefersExact, dirichletStep: null);
        if (
            Model.HasRows
            && !Model.Matrix.IsCompact
            && tuning.Uses(Aid.GapCurvature)
            && (inertia == 0 || iteration >= tuning.QuickIterations)
        )
        {
            // Where all of it is indefinite, a part still keeps the step from overshooting in a hollow.
            curving = inner.CurveGaps(positions, Step, curving, shift) ? Math.Min(1, 1.5 * curving) : curving / 2;
        }

        var promise = Promised(positions, duration);
        if (promise.Decrease <= 0 && potential.Friction is not null)
        {
            // Friction and the normal forces did not come to agree. With the strengths held, the step leads downhill.
            Array.Clear(Step);
            inner.Solve(positions, Step, int.MaxValue, holdsFriction: true);
            promise = Promised(positions, duration);
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(potential, positions, goesOn: true);
        }

        return promise;
    }

    /// <summary>Linearises, and solves for the free rows of the step.</summary>
    private void FindStep(Vector3[] positions, bool wantsExact, Vector3[]? dirichletStep)
    {
        var insists = wantsExact && hessian.Insists;
        Model.Expand(
            positions,
            wantsExact ? Request.ExactHessian : Request.ApproximateHessian,
            IsCompact,
            dirichletStep
        );
        if (!double.IsFinite(Model.Energy))
        {
            throw new SolverException($"the energy is {Model.Energy}");
        }

        var raises =
            !wantsExact ? int.MaxValue
            : insists && System.Damping < tuning.MostDamping ? tuning.MostRaises
            : 0;
        (System.MayReuse, isExact) = (lastFraction == 1, wantsExact);
        if (!inner.Solve(positions, Step, raises, holdsFriction: false))
        {
            hessian.Refuse();
            lastDecrease = double.PositiveInfinity;
            Array.Clear(Step);
            FindStep(positions, wantsExact: false, dirichletStep);
        }
    }

    private Promise Promised(Vector3[] positions, double duration)
    {
        var (longest, slope, mass, magnitude) = (0.0, 0.0, 0.0, Model.Magnitude);
        foreach (var vertex in world.FreeVertices)
        {
            var body = world.BodyOf[vertex];
            var tolerance = world.Tolerances.Updates[body];
            longest = Math.Max(longest, Step[vertex].SquaredLength / (tolerance * tolerance));
            slope += Step[vertex].Dot(Model.Gradient[vertex]);
            mass += world.Masses[vertex] * Step[vertex].SquaredLength;
            magnitude += Tolerances.elasticMagnitude(
                System.Stiffnesses[world.UnknownOf[vertex]],
                world.Bodies[body].Surface.MeanEdge
            );
        }

        var (rows, friction) = inner.Rises(positions, Step);
        var decrease = -(slope + rows + friction);
        return new Promise(
            decrease,
            rows,
            Tolerances.energyRounding(magnitude),
            duration / Math.Sqrt(longest),
            mass > 0 ? Math.Max(0, decrease) / mass : 0
        );
    }

    /// <summary>
    /// Friction's energy changes with each iteration, so a falling one does not rule out a cycle. A step that would
    /// undo most of the last is therefore cut to where the secant through the two finds no step.
    /// </summary>
    private double ShareOfReversal(int iteration)
    {
        var (along, last) = (0.0, 0.0);
        var isWatched =
            lastFraction > 0
            && iteration > tuning.QuickIterations
            && potential.Friction is not null
            && tuning.Uses(Aid.Reversal);
        foreach (var vertex in isWatched ? world.FreeVertices : [])
        {
            along += world.Masses[vertex] * Step[vertex].Dot(lastStep[vertex]);
            last += world.Masses[vertex] * lastStep[vertex].SquaredLength;
        }

        return along < -tuning.Reversal * last
            ? Math.Max(tuning.LeastAfterReversal, lastFraction * last / (last - along))
            : 1;
    }

    /// <summary>Only where the force may jump can a minimum sit in a kink, from which every step goes uphill.</summary>
    private double Require(double fraction) =>
        fraction > 0 || MayMeetKinks
            ? fraction
            : throw new SolverException("the line search found no step that lowers the energy");

    private void Report(Vector3[] positions, bool isPrescribed, double fraction, double limit, double share) =>
        Trace?.Invoke(
            new IterationReport(
                isPrescribed,
                Line.Energy,
                inner.FirstResidual,
                Step.Max(move => move.Length),
                fraction,
                fraction >= 1 ? Cut.None
                    : fraction == limit ? Cut.Collision
                    : fraction == share ? Cut.Reversal
                    : Cut.Energy,
                inner.Iterations,
                System.Shift,
                (potential.Rows.Count - potential.Rows.ClosedCount, potential.Rows.ClosedCount),
                potential.Friction?.Term.CountStates(positions) ?? (0, 0)
            )
        );
}
