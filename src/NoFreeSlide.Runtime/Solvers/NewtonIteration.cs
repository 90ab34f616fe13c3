using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>What one Newton step did.</summary>
/// <param name="Fraction">How much of it was taken.</param>
/// <param name="HasSettled">Whether it was within the tolerance, or gained only rounding.</param>
/// <param name="AtKink">Whether it sits where a force jumps.</param>
/// <param name="IsUnjudged">Whether it settled only in that the energy is too coarse to show a gain.</param>
internal readonly record struct Progress(double Fraction, bool HasSettled, bool AtKink, bool IsUnjudged);

/// <summary>One iteration: linearise, solve the inner model, limit the step by collision detection, and search along it.</summary>
internal sealed class NewtonIteration
{
    /// <summary>
    /// The relative rounding of a sum of energies: 16 units in the last place. With less, the line search chases it.
    /// </summary>
    private const double Rounding = 16 * 2.2e-16;

    /// <summary>Most time steps end within so many iterations. The costly exact Hessian waits until then.</summary>
    private const int QuickIterations = 3;

    /// <summary>
    /// A solve is slow once a step promises this share of the last one's decrease. A cubic penalty alone gives 1/8, so
    /// anything lower would call every impact slow.
    /// </summary>
    private const double SlowRate = 0.15;

    /// <summary>
    /// If so many steps by the approximate Hessian overshoot, less a quarter for each that does not, it lacks a
    /// curvature that matters, as where a pin digs in. The solve then keeps to the exact one, and lets it be shifted.
    /// </summary>
    private const int MostOvershoots = 4;

    /// <summary>The shift may be raised so often for that, from none to 16 times the inertia.</summary>
    private const int MostRaises = 4;

    /// <summary>With more damping than this, the whole scene would crawl for the sake of one spot.</summary>
    private const double MostDamping = 8;

    /// <summary>
    /// Fewer wide stencils than this fill the factor by less than iterating on their remainders would cost.
    /// </summary>
    private const int ManyWideStencils = 500;

    /// <summary>A body of fewer vertices is all but dense in the factor anyway.</summary>
    private const int LargeBody = 150;

    private readonly IncrementalPotential potential;
    private readonly World world;
    private readonly InnerModel inner;
    private readonly bool mayBeCompact;
    private readonly Vector3[] lastStep;
    private readonly SolverTuning tuning;
    private double lastFraction;
    private double inertia;
    private double lastDecrease;
    private bool wasWhole;
    private bool isSlow;
    private bool wasExact;
    private double overshoots;

    public NewtonIteration(IncrementalPotential potential, ILinearSolver solver, SolverTuning tuning)
    {
        (this.potential, this.tuning, world) = (potential, tuning, potential.World);
        lastStep = new Vector3[world.Rest.Length];
        (System, Model) = (new RegularisedSystem(world, solver, potential.Clock), new Linearisation(potential));
        (inner, Line) = (new InnerModel(potential, Model, System, tuning), new LineSearch(potential, Model, tuning));
        mayBeCompact = solver.TakesRemainder && world.Bodies.Any(body => body.IsElastic && body.VertexCount > LargeBody);
    }

    public RegularisedSystem System { get; }

    public Linearisation Model { get; }

    public LineSearch Line { get; }

    /// <summary>The last move that was tried, of every vertex.</summary>
    public Vector3[] Step => Line.Step;

    /// <summary>Whether the rows keep their remainders outside the matrix.</summary>
    public bool IsCompact => mayBeCompact && potential.Rows.Own.Sum(rows => rows.Count) >= ManyWideStencils;

    /// <summary>Whether the energy may jump or have a corner, so that a minimum need not have a small gradient.</summary>
    private bool MayMeetKinks => potential.Contact.HasKinks || Line.IsMonotone;

    /// <summary>Starts a solve whose inertia term is this many times the mass matrix: 1/h², or 0.</summary>
    public void Begin(double inertiaFactor)
    {
        (inertia, isSlow, overshoots, wasWhole) = (inertiaFactor, false, 0, false);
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
        Array.Clear(Step);
        var shift = System.Shift;
        FindStep(positions, inertia == 0 || isSlow || overshoots >= MostOvershoots, dirichletStep: null);
        if (Model.HasRows && !Model.Matrix.IsCompact && (inertia == 0 || iteration >= tuning.CurveFrom))
        {
            inner.CurveGaps(positions, Step, shift);
        }

        var (promise, mass) = MeasureStep(positions, duration);
        if (promise.Decrease <= 0 && potential.Friction is not null)
        {
            // Friction and the normal forces did not come to agree. With the strengths held, the step leads downhill.
            Array.Clear(Step);
            inner.Solve(positions, Step, int.MaxValue, holdsFriction: true);
            (promise, mass) = MeasureStep(positions, duration);
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(potential, positions, goesOn: true);
        }

        var (limit, decrease) = (potential.LimitStep(positions, Step), promise.Decrease);
        var share = ShareOfReversal(iteration);
        var fraction = Require(Line.Search(positions, Math.Min(limit, share), promise));
        Step.CopyTo(lastStep, 0);
        lastFraction = fraction;
        if (SolverTuning.Debug) Console.Error.WriteLine($"  it {iteration} inner={inner.Iterations} exact={wasExact} len={1/promise.Negligible:G3} dec={decrease:G3} noise={promise.Noise:G2} limit={limit:G3} f={fraction:G3} desc={Line.HasDescended} shift={System.Shift:G2} rows={potential.Rows.ClosedCount}/{potential.Rows.Count} guard={potential.Contact.Guard?.Count} gap={potential.Contact.Count.SmallestGap:G3} state={string.Join(' ', potential.Contact.SaveState().Skip(1).Take(16).Select(v => v.ToString("G3")))}");

        // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
        var isSmall = System.Damping <= promise.Negligible && limit == 1;
        var isStagnant = decrease * System.Damping <= promise.Noise && decrease >= lastDecrease / 2;
        var atKink = MayMeetKinks && fraction < limit && fraction <= promise.Negligible;
        System.Adapt(fraction < share ? fraction : share < 1 ? 0.5 : 1, mass > 0 ? Math.Max(0, decrease) / mass : 0);
        isSlow = limit == 1 && iteration >= QuickIterations && (isSlow || decrease > SlowRate * lastDecrease);
        overshoots =
            wasExact ? overshoots
            : limit == 1 && Line.HasOvershot ? overshoots + 1
            : overshoots > 0 ? overshoots - 0.25
            : overshoots;
        (lastDecrease, wasWhole) = (decrease, fraction == 1);
        return new Progress(fraction, isSmall || isStagnant || atKink, atKink, isStagnant && !isSmall && !atKink);
    }

    /// <summary>
    /// Moves the Dirichlet vertices by their rows of the step, and the free ones as the inner model answers. That may
    /// cost any energy; only a forbidden state is refused. Returns the fraction that was taken.
    /// </summary>
    public double Follow(Vector3[] positions)
    {
        FindStep(positions, prefersExact: false, Step);
        var fraction = Require(Line.Follow(positions, potential.LimitStep(positions, Step)));
        if (SolverTuning.Debug) Console.Error.WriteLine($"  follow inner={inner.Iterations} f={fraction:G3} rows={potential.Rows.ClosedCount}/{potential.Rows.Count} gap={potential.Contact.Count.SmallestGap:G3}");
        System.Adapt(1, 0);
        wasWhole = false;
        return fraction;
    }

    /// <summary>
    /// Solves for the free rows of the step. Inertia usually outweighs what the approximate Hessian leaves out. A static
    /// solve may rest on just that part, as a point in a bowl does, and so may a light sheet; they prefer the exact
    /// Hessian, and get it wherever it is positive definite.
    /// </summary>
    private void FindStep(Vector3[] positions, bool prefersExact, Vector3[]? dirichletStep)
    {
        var insists = prefersExact && overshoots >= MostOvershoots;
        var compact = IsCompact && !insists;
        Model.Expand(
            positions,
            prefersExact ? Request.ExactHessian : Request.ApproximateHessian,
            compact,
            dirichletStep
        );
        if (!double.IsFinite(Model.Energy))
        {
            throw new SolverException($"the energy is {Model.Energy}");
        }

        var raises =
            !prefersExact ? int.MaxValue
            : insists && System.Damping < MostDamping ? MostRaises
            : 0;
        System.MayReuse = wasWhole;
        if (inner.Solve(positions, Step, raises, holdsFriction: false))
        {
            wasExact = prefersExact;
            return;
        }

        // The exact Hessian is tried again only once the solve has proved slow anew.
        (isSlow, overshoots, lastDecrease) = (false, insists ? -MostOvershoots : overshoots, double.PositiveInfinity);
        Array.Clear(Step);
        FindStep(positions, prefersExact: false, dirichletStep);
    }

    /// <summary>
    /// Friction's energy changes with each iteration, so a falling one does not rule out a cycle. A step that would
    /// undo most of the last is therefore cut to where the secant through the two finds no step.
    /// </summary>
    private double ShareOfReversal(int iteration)
    {
        var (along, last) = (0.0, 0.0);
        foreach (var vertex in lastFraction > 0 && iteration > QuickIterations && potential.Friction is not null ? world.FreeVertices : [])
        {
            along += world.Masses[vertex] * Step[vertex].Dot(lastStep[vertex]);
            last += world.Masses[vertex] * lastStep[vertex].SquaredLength;
        }

        return along < -tuning.Reversal * last ? Math.Max(0.1, lastFraction * last / (last - along)) : 1;
    }

    /// <summary>Only where the force may jump can a minimum sit in a kink, from which every step goes uphill.</summary>
    private double Require(double fraction) =>
        fraction > 0 || MayMeetKinks
            ? fraction
            : throw new SolverException("the line search found no step that lowers the energy");

    /// <summary>What the step promises, and the sum of its squares by mass.</summary>
    private (Promise Promise, double Mass) MeasureStep(Vector3[] positions, double duration)
    {
        var (longest, slope, mass, magnitude) = (0.0, 0.0, 0.0, Model.Magnitude);
        foreach (var vertex in world.FreeVertices)
        {
            var body = world.BodyOf[vertex];
            var (tolerance, edge) = (world.Tolerances.Updates[body], world.Bodies[body].Surface.MeanEdge);
            longest = Math.Max(longest, Step[vertex].SquaredLength / (tolerance * tolerance));
            slope += Step[vertex].Dot(Model.Gradient[vertex]);
            mass += world.Masses[vertex] * Step[vertex].SquaredLength;

            // An elastic energy is a small difference of terms about as large as stiffness × edge².
            magnitude += System.Stiffnesses[world.UnknownOf[vertex]] * edge * edge;
        }

        var (rows, friction) = inner.Rises(positions, Step);
        return (new Promise(-(slope + rows + friction), rows, Rounding * magnitude, duration / Math.Sqrt(longest)), mass);
    }
}
