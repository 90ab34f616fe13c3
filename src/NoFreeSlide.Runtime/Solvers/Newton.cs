using NoFreeSlide.Linear;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Newton's method: linearise, solve the inner model, limit the step by collision detection and search along it, until
/// the bodies are in balance. It starts where they are, so the first step is a prediction that knows their contacts.
/// </summary>
internal sealed class Newton
{
    private readonly IncrementalPotential potential;
    private readonly LineSearch line;
    private readonly DirichletDrive drive;
    private readonly Convergence convergence;

    public Newton(IncrementalPotential potential, ILinearSolver solver, SolverTuning tuning)
    {
        (this.potential, Step) = (potential, new NewtonStep(potential, solver, tuning));
        (line, drive) = (new LineSearch(potential, Step, tuning), new DirichletDrive(potential.World, tuning));
        convergence = new Convergence(potential, Step, line, tuning);
    }

    public NewtonStep Step { get; }

    /// <summary>If there are any, small ones are finished apart between iterations.</summary>
    public Islands? Islands { get; init; }

    /// <summary>If there is one, it is asked after each iteration whether the solve is to end as it stands.</summary>
    public Func<bool>? MustStop { get; init; }

    /// <summary>The forces at the end of the last solve.</summary>
    public Balance Balance => convergence.Balance;

    /// <summary>If there is one, it is told of every iteration.</summary>
    public Action<IterationReport>? Trace { get; set; }

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    /// <summary>Moves the awake bodies, from positions that the potential has accepted, to a minimum of the energy.</summary>
    public SolveOutcome Minimise(Vector3[] positions, Problem problem, CancellationToken cancellation)
    {
        Islands?.Begin(problem);
        Step.Begin(positions, problem);
        line.Begin(positions, problem.Inertia);
        convergence.Begin(positions, problem);
        drive.Begin(problem.Path);
        for (var iteration = 0; iteration < potential.World.Scene.Solver.MaxIterations + drive.Leg; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            var isPrescribed = drive.Aim(positions, Step.Move);
            Step.Linearise(positions, isPrescribed);
            var promise = Step.SolveInnerModel(positions, iteration, Islands is { AwaitPrediction: true });
            var limit = potential.LimitStep(positions, Step.Move);
            var taken = isPrescribed ? line.Follow(positions, limit) : line.Search(positions, limit, promise);
            Trace?.Invoke(Step.Report(positions, taken));
            Step.Learn(taken);
            drive.Learn(positions, taken);
            var outcome =
                convergence.Judge(positions, taken, promise, drive.HasArrived, iteration)
                ?? FinishIslands(positions, problem, (iteration, taken.Cut), cancellation);
            if (MustStop?.Invoke() is true || outcome is not null)
            {
                return outcome.GetValueOrDefault();
            }
        }

        throw convergence.Failure(positions);
    }

    private SolveOutcome? FinishIslands(Vector3[] positions, Problem problem, (int, Cut) last, CancellationToken token) =>
        drive.HasArrived && Islands?.Solve(this, positions, problem, last, token) is (Any: true, All: var all)
            ? convergence.JudgeAfterIslands(positions, all)
            : null;
}
