using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>What a step promises, and how it is judged. That of a prescribed move is empty.</summary>
/// <param name="Decrease">What the inner model gains by it, but for the curvature of the quadratic.</param>
/// <param name="RowRise">The part of its change of energy that is the rows'.</param>
/// <param name="Noise">The rounding in the energy.</param>
/// <param name="Length">Its longest move, in tolerances.</param>
/// <param name="Credit">The part of the gain that it earns by restoring constraints.</param>
internal readonly record struct Promise(double Decrease, double RowRise, double Noise, double Length, double Credit);

/// <summary>
/// Finds the step of one iteration. The first few of a time step get a cheap model, which is all that most need. Later
/// ones, and all static ones, also get the curvature of the gaps and more and more of the exact Hessian.
/// </summary>
internal sealed class NewtonStep
{
    private readonly IncrementalPotential potential;
    private readonly World world;
    private readonly SolverTuning tuning;
    private readonly InnerModel inner;
    private Problem problem;
    private bool isPrescribed;

    // From the steps so far: whether the last was whole, the share of the gaps' curvature that is tried next, and the
    // length up to which the model is trusted.
    private bool wasWhole;
    private double curving;
    private double trusted;

    // The share of its safety that the Hessian keeps, and whether it is to keep less or more.
    private double safety;
    private (bool IsThorough, bool HasShifted) last;

    public NewtonStep(IncrementalPotential potential, ILinearSolver solver, SolverTuning tuning)
    {
        (this.potential, this.tuning, world) = (potential, tuning, potential.World);
        (System, Model) = (new RegularisedSystem(world, solver, potential.Clock), new Linearisation(potential));
        (inner, Move) = (new InnerModel(potential, Model, System, tuning), new Vector3[world.Rest.Length]);
    }

    public RegularisedSystem System { get; }

    public Linearisation Model { get; }

    /// <summary>The move of every vertex.</summary>
    public Vector3[] Move { get; }

    public void Begin(Vector3[] positions, Problem next)
    {
        Array.Clear(Move);
        inner.Begin(positions);
        (problem, wasWhole, curving, trusted) = (next, false, 1, tuning.FirstTrust * world.SmallestSize);
        safety = 1;
        System.Reset(problem.Inertia);
    }

    /// <summary>Expands the energy. For a prescribed step, the move holds that of the Dirichlet vertices.</summary>
    public void Linearise(Vector3[] positions, bool prescribed)
    {
        isPrescribed = prescribed;
        Model.Expand(positions, Request.ApproximateHessian, isPrescribed ? Move : null, 1 - safety);
        if (!double.IsFinite(Model.Energy))
        {
            throw new SolverException($"the energy is {Model.Energy}");
        }
    }

    /// <summary>Solves for the free rows of the move; only roughly if it predicts for islands.</summary>
    public Promise SolveInnerModel(Vector3[] positions, int iteration, bool onlyPredicts)
    {
        var isThorough = problem.Inertia == 0 || iteration >= tuning.QuickIterations;
        var curves = !isPrescribed && isThorough && Model.HasRows && tuning.Uses(Aid.GapCurvature);
        inner.MostIterations = onlyPredicts && !isPrescribed ? tuning.PredictionIterations : tuning.MostInnerIterations;
        var shift = System.Shift;
        System.MayReuse = wasWhole;
        inner.Solve(positions, Move, curves ? InnerGoal.Forces : InnerGoal.Step);
        if (curves && inner.CurveGaps(positions, Move, curving, shift))
        {
            curving = Math.Min(1, tuning.CurvatureRecovery * curving);
        }
        else if (curves)
        {
            // Where all of it is indefinite, a part still keeps the next step from overshooting in a hollow.
            curving /= 2;
            world.Awake.Clear(Move);
            Linearise(positions, prescribed: false);
            inner.Solve(positions, Move, InnerGoal.Step);
        }

        last = (isThorough, System.Shift > shift);
        if (!isPrescribed && (isThorough || !Model.HasRows) && tuning.Uses(Aid.Continuation))
        {
            inner.Continue(positions, Move, trusted);
        }

        var promise = isPrescribed ? default : Downhill(positions);
        System.Steadying = 0;
        return promise;
    }

    /// <summary>After a whole step the shift falls, and the model is trusted twice as far.</summary>
    public void Learn(Taken taken)
    {
        var length = taken.Fraction * world.Awake.Longest(Move);
        wasWhole = !isPrescribed && taken.Fraction == 1;
        safety =
            last.HasShifted || taken.Cut == Cut.Energy ? Math.Min(1, safety * tuning.Daring * tuning.Daring)
            : last.IsThorough && wasWhole && System.Shift == 0 && tuning.Uses(Aid.Exactness) ? safety / tuning.Daring
            : safety;
        System.Shift = wasWhole || isPrescribed ? System.LowerShift : System.Shift;
        trusted =
            isPrescribed ? trusted
            : wasWhole ? Math.Max(trusted, 2 * length)
            : length;
    }

    /// <summary>The gradient of the rows after the whole move.</summary>
    public Vector3[] RowGradient(Vector3[] positions) => inner.RowGradient(positions, Move);

    public IterationReport Report(Vector3[] positions, Taken taken) =>
        new(
            isPrescribed,
            taken.Energy,
            inner.FirstResidual,
            world.Awake.Longest(Move),
            taken.Fraction,
            taken.Cut,
            inner.Iterations,
            System.Shift,
            (potential.Rows.Count - potential.Rows.ClosedCount, potential.Rows.ClosedCount),
            potential.Friction?.Term.CountStates(positions) ?? (0, 0),
            world.Awake.Bodies.Length
        );

    /// <summary>
    /// Where friction and the normal forces did not come to agree, the step is found again with the strengths held.
    /// </summary>
    private Promise Downhill(Vector3[] positions)
    {
        var promise = Promised(positions);
        if (promise.Decrease <= 0 && potential.Friction is not null)
        {
            world.Awake.Clear(Move);
            inner.Solve(positions, Move, InnerGoal.StepWithHeldFriction);
            promise = Promised(positions);
        }

        if (problem.Inertia == 0)
        {
            FreeBodies.Refuse(potential, positions, goesOn: true);
        }

        return promise;
    }

    private Promise Promised(Vector3[] positions)
    {
        var (longest, slope, magnitude) = (0.0, 0.0, Model.Magnitude);
        foreach (var vertex in world.Movers)
        {
            var body = world.BodyOf[vertex];
            var tolerance = problem.Duration * world.Tolerances.Updates[body];
            longest = Math.Max(longest, Move[vertex].SquaredLength / (tolerance * tolerance));
            slope += Move[vertex].Dot(Model.Gradient[vertex]);
            magnitude += Tolerances.elasticMagnitude(
                System.Stiffnesses[world.UnknownOf[vertex]],
                world.Bodies[body].Surface.MeanEdge
            );
        }

        foreach (var node in world.Multipliers)
        {
            var body = world.Bodies[world.BodyOf[node]];
            magnitude += positions[node].Length * (body.Scale + positions[body.FirstVertex].Length);
        }

        var (rows, friction) = inner.Rises(positions, Move);
        var (noise, credit) = (
            Tolerances.energyRounding(magnitude),
            MultiplierUpdate.Credit(world, positions, Model.Gradient)
        );
        return new Promise(credit - (slope + rows + friction), rows, noise, Math.Sqrt(longest), credit);
    }
}
