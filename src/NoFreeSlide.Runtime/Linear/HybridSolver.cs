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
    /// What one block of the matrix costs in an iteration, in flops of the factorisation.
    /// </summary>
    private const double FlopsPerBlock = 400;

    /// <summary>
    /// The same for one entry of the factor, in a substitution, and in the analysis and gathering that precede it.
    /// </summary>
    private const double FlopsPerEntry = 60,
        SetUpPerEntry = 150;

    /// <summary>A row has changed if its diagonal has by this share. Less costs an old factor no iteration.</summary>
    private const double Changed = 0.3;

    /// <summary>An old factor is tried if it promises to cost this share of a new one. Some tries fail.</summary>
    private const double Worth = 0.7;

    /// <summary>With fewer iterations than this to spend, they are not tried.</summary>
    private const int LeastBudget = 120;

    /// <summary>The most solves between two tries, so that failed tries cost under 1% of the time.</summary>
    private const int LongestRest = 256;

    /// <summary>
    /// Rounding to single precision changes a matrix of this condition by at most 6% in its softest mode, and mostly by
    /// a hundredth of that. Newton's next iteration removes the error, since the gradient is exact.
    /// </summary>
    private const double RoughCondition = 1e6;

    /// <summary>A smaller factorisation is a small part of an iteration, and may as well be exact.</summary>
    private const double RoughFlops = 5e7;

    private BlockMatrix? matrix;
    private ConjugateGradients? iterative;
    private int budget;

    // The matrix that the factor of an earlier one serves, if it does.
    private BlockMatrix? like;

    // The traces of the diagonal blocks that were factorised.
    private double[] traces = [];

    // The iterations that cost as much as a factorisation, and the last matrix's solves and their iterations.
    private int reuses;
    private (int Solves, int Iterations) spent;
    private int rest;
    private int resting;

    /// <summary>False after a factorisation that failed, which leaves half a factor behind.</summary>
    public bool HasFactor { get; private set; }

    public void Analyse(BlockMatrix matrix)
    {
        (this.matrix, HasFactor) = (matrix, false);
        direct.Analyse(matrix);
        reuses = (int)(
            (direct.Flops + SetUpPerEntry * direct.Entries)
            / (FlopsPerEntry * direct.Entries + FlopsPerBlock * matrix.BlockCount)
        );
        budget = (int)(direct.Flops / (FlopsPerBlock * matrix.BlockCount));
    }

    public double[] SaveState() => [rest, resting, .. direct.SaveState()];

    public void Restore(double[] state)
    {
        (rest, resting) = ((int)state[0], (int)state[1]);
        direct.Restore(state[2..]);
    }

    /// <summary>
    /// With an old factor, a solve takes about three iterations, and the root of the number of rows that have changed.
    /// </summary>
    public bool Reuse(BlockMatrix next)
    {
        var changes = 0;
        for (var row = 0; row < next.Rows && HasFactor; row++)
        {
            var trace = next.Diagonal(row).Trace;
            changes += Math.Abs(trace - traces[row]) > Changed * Math.Min(trace, traces[row]) ? 1 : 0;
        }

        var pays = HasFactor && Math.Max(spent.Iterations, spent.Solves * (3 + Math.Sqrt(changes))) <= Worth * reuses;
        (like, spent) = (pays ? next : null, default);
        return pays;
    }

    public bool Factorise()
    {
        (like, spent) = (null, default);
        Array.Resize(ref traces, matrix!.Rows);
        for (var row = 0; row < traces.Length; row++)
        {
            traces[row] = matrix.Diagonal(row).Trace;
        }

        direct.IsRough = direct.Flops >= RoughFlops && matrix.Condition <= RoughCondition;
        (var wantsFactor, resting) = (budget < LeastBudget || resting > 0, Math.Max(0, resting - 1));
        HasFactor = wantsFactor && direct.Factorise();
        return HasFactor || !wantsFactor;
    }

    public bool Solve(Span<Vector3> vector)
    {
        iterative ??= new ConjugateGradients(vector.Length, workers);
        spent.Solves++;
        if (like is not null)
        {
            var serves = iterative.Solve(like, direct, vector, reuses) == CgOutcome.Converged;
            spent.Iterations += iterative.Iterations;
            return serves;
        }

        if (!HasFactor)
        {
            var outcome = iterative.Solve(matrix!, null, vector, budget);
            resting = rest = outcome == CgOutcome.TooSlow ? Math.Clamp(2 * rest, 4, LongestRest) : 0;
            HasFactor = outcome == CgOutcome.TooSlow && direct.Factorise();
            if (!HasFactor)
            {
                return outcome == CgOutcome.Converged;
            }
        }

        return direct.Solve(vector);
    }
}
