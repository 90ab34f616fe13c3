using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>Takes Newton steps, with a step limit, a line search and adaptive regularisation.</summary>
internal sealed class NewtonIteration(IncrementalPotential potential, ILinearSolver solver)
{
    private const double Rounding = 16 * 2.2e-16;

    /// <summary>After the exact Hessian has proved indefinite, it is left alone for this many iterations.</summary>
    private const int ExactPause = 2;

    // A time step counts as slow once, after so many iterations, one promises this share of the last one's decrease.
    public const int QuickIterations = 3;
    private const double SlowRate = 0.15;

    private readonly World world = potential.World;
    private int exactPause;
    private double lastDecrease;
    private bool isSlow;

    public IncrementalPotential Potential => potential;

    public RegularisedSystem System { get; } = new(potential.World, solver, potential.Clock);

    public LineSearch Line { get; } = new(potential);

    /// <summary>The last move that was tried, of every vertex.</summary>
    public Vector3[] Step => Line.Step;

    /// <summary>1/h², or 0 in a static solve.</summary>
    public double Inertia { get; private set; }

    public void Begin(double inertia)
    {
        (Inertia, exactPause, isSlow) = (inertia, 0, false);
        System.Reset(inertia);
        ForgetProgress();
    }

    /// <summary>Keeps the next step from being compared with the last, because the energy has changed.</summary>
    public void ForgetProgress() => lastDecrease = double.PositiveInfinity;

    /// <summary>
    /// Moves the free vertices once. Returns the fraction of the step that was taken, whether the solve has converged,
    /// and whether it sits in a kink.
    /// </summary>
    public (double Fraction, bool IsDone, bool AtKink) Iterate(Vector3[] positions, double tolerance, int iteration)
    {
        Array.Clear(Step);
        var (energy, noise) = FindStep(positions, Inertia == 0 || isSlow, dirichletStep: null);
        if (Inertia == 0)
        {
            FreeBodies.Refuse(world, positions, potential.Assembler.Gradient);
        }

        var (length, decrease) = MeasureStep();
        var limit = potential.LimitStep(positions, Step);
        var fraction = Require(Line.Search(positions, limit, energy, noise, decrease));

        // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
        var small = length * System.Damping <= tolerance && limit == 1;
        var stagnant = decrease * System.Damping <= noise && decrease >= lastDecrease / 2;
        var atKink = potential.Contact.HasKinks && fraction < limit && fraction * length <= tolerance;
        System.Adapt(fraction);
        isSlow = limit == 1 && iteration >= QuickIterations && (isSlow || decrease > SlowRate * lastDecrease);
        lastDecrease = decrease;
        return (fraction, small || stagnant || atKink, atKink);
    }

    /// <summary>
    /// Moves the prescribed vertices by their rows of the step, and the free ones as they answer at first order. That
    /// may cost any energy; only a forbidden state is refused. Returns the fraction that was taken.
    /// </summary>
    public double Follow(Vector3[] positions)
    {
        FindStep(positions, prefersExact: false, Step);
        var fraction = Require(Line.Search(positions, potential.LimitStep(positions, Step), double.MaxValue, 0, 0));
        System.Adapt(1);
        return fraction;
    }

    /// <summary>
    /// Solves for the free rows of the step, and returns the energy with its rounding. Inertia usually outweighs what
    /// the approximate Hessian leaves out. A static solve may rest on just that part, as a point in a bowl does, and
    /// so may a light sheet; they prefer the exact Hessian, and get it wherever it is positive definite.
    /// </summary>
    private (double Energy, double Noise) FindStep(Vector3[] positions, bool prefersExact, Vector3[]? dirichletStep)
    {
        var request = prefersExact && exactPause-- <= 0 ? Request.ExactHessian : Request.ApproximateHessian;
        var (energy, hessian) = potential.Expand(positions, request, dirichletStep);
        if (!double.IsFinite(energy))
        {
            throw new SolverException($"the energy is {energy}");
        }

        if (!System.Solve(hessian, potential.Assembler.Gradient, Step, mayGiveUp: request == Request.ExactHessian))
        {
            exactPause = ExactPause + 1;
            return FindStep(positions, prefersExact, dirichletStep);
        }

        // An elastic energy is a small difference of terms about as large as stiffness × edge².
        return (
            energy,
            Rounding * (potential.Assembler.Magnitude + System.TotalStiffness * world.SmallestEdge * world.SmallestEdge)
        );
    }

    /// <summary>Only where the force may jump can a minimum sit in a kink, from which every step goes uphill.</summary>
    private double Require(double fraction) =>
        fraction > 0 || potential.Contact.HasKinks
            ? fraction
            : throw new SolverException("the line search found no step that lowers the energy");

    private (double Length, double Decrease) MeasureStep()
    {
        var (longest, decrease) = (0.0, 0.0);
        foreach (var vertex in world.FreeVertices)
        {
            longest = Math.Max(longest, Step[vertex].SquaredLength);
            decrease -= Step[vertex].Dot(potential.Assembler.Gradient[vertex]);
        }

        return (Math.Sqrt(longest), decrease);
    }
}
