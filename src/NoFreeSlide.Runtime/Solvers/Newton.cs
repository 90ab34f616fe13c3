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

    /// <summary>The forces at the end of the last solve.</summary>
    public Balance Balance => convergence.Balance;

    /// <summary>If there is one, it is told of every iteration.</summary>
    public Action<IterationReport>? Trace { get; set; }

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    /// <summary>Moves the positions, which the potential has accepted, to a minimum of the energy.</summary>
    public SolveOutcome Minimise(Vector3[] positions, Problem problem, CancellationToken cancellation)
    {
        potential.BeginSolve(positions);
        Step.Begin(problem);
        line.Begin(problem.Inertia);
        convergence.Begin(positions, problem);
        drive.Begin(problem.Path);
        for (var iteration = 0; iteration < potential.World.Scene.Solver.MaxIterations + drive.Leg; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            var isPrescribed = drive.Aim(positions, Step.Move);
            Step.Linearise(positions, isPrescribed);
            var promise = Step.SolveInnerModel(positions, iteration);
            var limit = potential.LimitStep(positions, Step.Move);
            var taken = isPrescribed ? line.Follow(positions, limit) : line.Search(positions, limit, promise);
            Trace?.Invoke(Step.Report(positions, taken));
            Step.Learn(taken);
            drive.Learn(positions, taken);
            if (convergence.Judge(positions, taken, promise, drive.HasArrived, iteration) is { } outcome)
            {
                return outcome;
            }
        }

        throw convergence.Failure(positions);
    }
}
