using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>What one Newton step did.</summary>
/// <param name="Fraction">How much of it was taken.</param>
/// <param name="Decrease">−g·step: twice what it promised to gain.</param>
/// <param name="HasSettled">Whether it was within the tolerance, or gained only rounding.</param>
/// <param name="AtKink">Whether it sits where a force jumps.</param>
/// <param name="IsUnjudged">Whether it settled only in that the energy is too coarse to show a gain.</param>
internal readonly record struct Progress(
    double Fraction,
    double Decrease,
    bool HasSettled,
    bool AtKink,
    bool IsUnjudged
);

/// <summary>Takes Newton steps, with a step limit, a line search and adaptive regularisation.</summary>
internal sealed class NewtonIteration(IncrementalPotential potential, ILinearSolver solver)
{
    /// <summary>
    /// The relative rounding of a sum of energies: 16 units in the last place. With less, the line search chases it.
    /// </summary>
    private const double Rounding = 16 * 2.2e-16;

    /// <summary>
    /// Most time steps end within so many iterations. The costly remedies, the exact Hessian and local relaxation, wait
    /// until then.
    /// </summary>
    public const int QuickIterations = 3;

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
    /// A plain landing cuts a step or two short. Bending those would gain little, and would spoil the symmetry that
    /// keeps a frictionless stack standing.
    /// </summary>
    private const int CutsBeforeBending = 3;

    /// <summary>
    /// Fewer wide stencils than this fill the factor by less than iterating on their remainders would cost.
    /// </summary>
    private const int ManyWideStencils = 500;

    /// <summary>A body of fewer vertices is all but dense in the factor anyway.</summary>
    private const int LargeBody = 150;

    private readonly World world = potential.World;
    private double lastDecrease;
    private readonly Vector3[] lastStep = new Vector3[potential.World.Rest.Length];

    // Whether the last step was taken whole, and no further.
    private bool wasWhole;
    private bool isSlow;
    private bool wasExact;
    private int cuts;
    private double overshoots;

    public IncrementalPotential Potential => potential;

    /// <summary>Without one, contact costs far more than the factor does.</summary>
    public bool HasLargeBody { get; } =
        potential.World.Bodies.Any(body => body.IsElastic && body.VertexCount > LargeBody);

    public RegularisedSystem System { get; } = new(potential.World, solver, potential.Clock);

    public LineSearch Line => field ??= new(potential, System);

    /// <summary>The last move that was tried, of every vertex.</summary>
    public Vector3[] Step => Line.Step;

    /// <summary>1/h², or 0 in a static solve.</summary>
    public double Inertia { get; private set; }

    public void Begin(double inertia)
    {
        (Inertia, isSlow, Line.Anticipates, overshoots, cuts) = (inertia, false, false, 0, 0);
        System.Reset(inertia);
        wasWhole = false;
        ForgetProgress();
    }

    /// <summary>Keeps the next step from being compared with the last, because the energy has changed.</summary>
    public void ForgetProgress() => lastDecrease = double.PositiveInfinity;

    /// <summary>Moves the free vertices once.</summary>
    /// <param name="positions">Where the step starts, and on return where it ends.</param>
    /// <param name="duration">What turns the bodies' tolerances into lengths: the time step, or 1.</param>
    /// <param name="iteration">The number of steps before this one.</param>
    public Progress Iterate(Vector3[] positions, double duration, int iteration)
    {
        Step.CopyTo(lastStep, 0);
        Array.Clear(Step);
        potential.Assembler.LastStep = wasWhole ? lastStep : null;
        System.MayReuse = wasWhole && !Line.Anticipates;
        var energy = FindStep(positions, Inertia == 0 || isSlow || overshoots >= MostOvershoots, dirichletStep: null);
        (potential.Assembler.LastStep, System.MayReuse) = (null, false);
        if (Inertia == 0)
        {
            FreeBodies.Refuse(world, positions, potential.Assembler.Gradient);
        }

        var (length, decrease, noise) = MeasureStep();
        potential.Friction?.Expect(positions, Step);
        var limit = potential.LimitStep(positions, Step);
        var fraction = Require(Line.Search(positions, limit, energy, noise, decrease, Inertia, duration / length));
        if (Line.HasRemovedJump)
        {
            Begin(Inertia);
            return new Progress(fraction, decrease, HasSettled: false, AtKink: false, IsUnjudged: false);
        }

        // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
        var isSmall = length * System.Damping <= duration && limit == 1;
        var isStagnant = decrease * System.Damping <= noise && decrease >= lastDecrease / 2;
        var atKink = potential.Contact.HasKinks && fraction < limit && fraction * length <= duration;
        System.Adapt(fraction);
        wasWhole = fraction == 1 && !Line.HasExtended;
        Line.Anticipates = (cuts += fraction < RegularisedSystem.ShortStep ? 1 : 0) >= CutsBeforeBending;
        isSlow = limit == 1 && iteration >= QuickIterations && (isSlow || decrease > SlowRate * lastDecrease);
        overshoots =
            wasExact ? overshoots
            : limit == 1 && Line.HasOvershot ? overshoots + 1
            : overshoots > 0 ? overshoots - 0.25
            : overshoots;
        lastDecrease = decrease;
        return new Progress(
            fraction,
            decrease,
            isSmall || isStagnant || atKink,
            atKink,
            isStagnant && !isSmall && !atKink
        );
    }

    /// <summary>
    /// Moves the Dirichlet vertices by their rows of the step, and the free ones as they answer at first order. That
    /// may cost any energy; only a forbidden state is refused. Returns the fraction that was taken.
    /// </summary>
    public double Follow(Vector3[] positions)
    {
        FindStep(positions, prefersExact: false, Step);
        var fraction = Require(
            Line.Search(positions, potential.LimitStep(positions, Step), double.MaxValue, 0, 0, 0, 0)
        );
        System.Adapt(1);
        wasWhole = false;
        Line.Anticipates = (cuts += fraction < RegularisedSystem.ShortStep ? 1 : 0) >= CutsBeforeBending;
        return fraction;
    }

    /// <summary>
    /// Solves for the free rows of the step, and returns the energy. Inertia usually outweighs what the approximate
    /// Hessian leaves out. A static solve may rest on just that part, as a point in a bowl does, and so may a light
    /// sheet; they prefer the exact Hessian, and get it wherever it is positive definite.
    /// </summary>
    private double FindStep(Vector3[] positions, bool prefersExact, Vector3[]? dirichletStep)
    {
        var request = prefersExact ? Request.ExactHessian : Request.ApproximateHessian;
        var (energy, hessian) = potential.Expand(positions, request, dirichletStep, IsCompact(prefersExact));
        if (!double.IsFinite(energy))
        {
            throw new SolverException($"the energy is {energy}");
        }

        var raises =
            !prefersExact ? int.MaxValue
            : overshoots >= MostOvershoots && System.Damping < MostDamping ? MostRaises
            : 0;
        if (System.Solve(hessian, potential.Assembler.Gradient, Step, raises))
        {
            wasExact = prefersExact;
            return energy;
        }

        // The exact Hessian is tried again only once the solve has proved slow anew.
        (isSlow, overshoots) = (false, overshoots >= MostOvershoots ? -MostOvershoots : overshoots);
        ForgetProgress();
        return FindStep(positions, prefersExact: false, dirichletStep);
    }

    /// <summary>
    /// Whether wide terms keep their remainders outside the matrix. They then have their approximate Hessian even
    /// beside the others' exact one, until it has shown that it lacks a curvature that matters.
    /// </summary>
    private bool IsCompact(bool prefersExact) =>
        solver.TakesRemainder
        && HasLargeBody
        && !(prefersExact && overshoots >= MostOvershoots)
        && potential.Contact.Terms.OfType<WideTerm>().Sum(term => term.Count) >= ManyWideStencils;

    /// <summary>Only where the force may jump can a minimum sit in a kink, from which every step goes uphill.</summary>
    private double Require(double fraction) =>
        fraction > 0 || potential.Contact.HasKinks
            ? fraction
            : throw new SolverException("the line search found no step that lowers the energy");

    /// <summary>
    /// The longest row of the step over its body's tolerance, −g·step, and the rounding of the energy.
    /// </summary>
    private (double Length, double Decrease, double Noise) MeasureStep()
    {
        var (longest, decrease, magnitude) = (0.0, 0.0, potential.Assembler.Magnitude);
        foreach (var vertex in world.FreeVertices)
        {
            var body = world.BodyOf[vertex];
            var (tolerance, edge) = (world.Tolerances.Updates[body], world.Bodies[body].Surface.MeanEdge);
            longest = Math.Max(longest, Step[vertex].SquaredLength / (tolerance * tolerance));
            decrease -= Step[vertex].Dot(potential.Assembler.Gradient[vertex]);

            // An elastic energy is a small difference of terms about as large as stiffness × edge².
            magnitude += System.Stiffnesses[world.UnknownOf[vertex]] * edge * edge;
        }

        return (Math.Sqrt(longest), decrease, Rounding * magnitude);
    }
}
