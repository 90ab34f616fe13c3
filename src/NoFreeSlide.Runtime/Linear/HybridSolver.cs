using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

/// <summary>
/// The default for time steps. A bulky mesh makes a costly factor, while inertia keeps its matrix well conditioned,
/// so conjugate gradients get as many iterations as the factorisation would cost. Each time they miss, they sit out
/// twice as long. Costs are counted, not timed, so that runs repeat exactly.
/// </summary>
internal sealed class HybridSolver(SupernodalCholesky direct, Workers workers) : ILinearSolver
{
    /// <summary>
    /// What one block of the matrix costs in an iteration, in flops of one thread of the factorisation.
    /// </summary>
    private const double FlopsPerBlock = 400;

    /// <summary>With fewer iterations than this to spend, they are not tried.</summary>
    private const int LeastBudget = 120;

    /// <summary>The most solves between two tries, so that failed tries cost under 1% of the time.</summary>
    private const int LongestRest = 256;

    private BlockMatrix? matrix;
    private ConjugateGradients? iterative;
    private int budget;
    private int rest;
    private int resting;

    public bool HasFactor { get; private set; }

    public void Analyse(BlockMatrix matrix)
    {
        this.matrix = matrix;
        direct.Analyse(matrix);
        budget = (int)(direct.Flops / workers.Count / (FlopsPerBlock * matrix.BlockCount));
    }

    public double[] SaveState() => [rest, resting, .. direct.SaveState()];

    public void Restore(double[] state)
    {
        (rest, resting) = ((int)state[0], (int)state[1]);
        direct.Restore(state[2..]);
    }

    public bool Factorise()
    {
        (HasFactor, resting) = (budget < LeastBudget || resting > 0, Math.Max(0, resting - 1));
        return !HasFactor || direct.Factorise();
    }

    public bool Solve(Span<Vector3> vector)
    {
        if (HasFactor)
        {
            return direct.Solve(vector);
        }

        iterative ??= new ConjugateGradients(vector.Length);
        var outcome = iterative.Solve(matrix!, vector, budget);
        resting = rest = outcome == CgOutcome.TooSlow ? Math.Clamp(2 * rest, 4, LongestRest) : 0;
        HasFactor = outcome == CgOutcome.TooSlow;
        return HasFactor ? direct.Factorise() && direct.Solve(vector) : outcome == CgOutcome.Converged;
    }
}
