using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

/// <summary>
/// A sparse Cholesky factorisation by panels. Threads first take whole subtrees, the largest first, and then the panels
/// above them, from below. A thread applies the updates that are ready while it waits for the last. A panel's updates
/// are always applied in the same order, so the result does not depend on the threads.
/// </summary>
internal sealed class SupernodalCholesky : ILinearSolver
{
    /// <summary>Below this work a second thread costs more than it saves.</summary>
    private const double ThreadedWork = 3e4;

    /// <summary>Fewer subtrees for each thread leave some idle, and more leave more panels to wait for.</summary>
    private const int TasksPerThread = 8;

    private readonly Workers workers;
    private readonly Arithmetic exact;
    private readonly OrderingPolicy policy;
    private readonly Tiles tiles = new();
    private readonly Action<int> work;
    private Arithmetic? rough;
    private Arithmetic used;
    private Factor? factor;
    private (int First, int End)[] tasks = [];
    private int taken;

    public SupernodalCholesky(Workers workers)
        : this(workers, Arithmetic.OfDoubles(workers)) { }

    public SupernodalCholesky(Workers workers, Arithmetic arithmetic) =>
        (this.workers, exact, used, work, policy) = (workers, arithmetic, arithmetic, Work, new(workers.Count));

    /// <summary>The floating-point operations of one factorisation.</summary>
    public double Flops { get; private set; }

    /// <summary>The numbers that the factor stores.</summary>
    public long Entries { get; private set; }

    /// <summary>Whether to factorise in single precision, which halves both the work and the memory traffic.</summary>
    public bool IsRough { get; set; }

    public double[] SaveState() => policy.SaveState();

    public void Restore(double[] state) => policy.Restore(state);

    public void Analyse(BlockMatrix matrix)
    {
        factor = new Factor(matrix, policy.Eliminate(Graph.Of(matrix)), tiles);
        Flops = Math.Pow(matrix.Dimension, 3) * factor.Elimination.Work;
        var panels = factor.Panels;
        tasks =
        [
            .. panels
                .Subtrees(
                    panel => panels.Width(panel) * Math.Pow(panels.Rows(panel).Length, 2),
                    factor.Elimination.Work / (TasksPerThread * workers.Count)
                )
                .OrderBy(range => range.IsTrunk ? range.Cost : -range.Cost)
                .Select(range => (range.First, range.End)),
        ];
        Entries = tiles.Count;
    }

    public bool Factorise()
    {
        policy.CountFactorisation();
        factor!.Restart();
        used = IsRough ? rough ??= Arithmetic.OfFloats(workers) : exact;
        used.Prepare(factor);
        taken = 0;
        workers.Run(work, factor.Elimination.Work > ThreadedWork);
        return !factor.Failed;
    }

    public bool Solve(Span<Vector3> vector)
    {
        used.Solve(vector);
        return true;
    }

    private void Work(int worker)
    {
        for (int task; (task = Interlocked.Increment(ref taken) - 1) < tasks.Length;)
        {
            for (var panel = tasks[task].First; panel < tasks[task].End; panel++)
            {
                if (factor!.Failed || !used.Compute(worker, panel))
                {
                    factor.Fail();
                    return;
                }

                factor.Finish(panel);
            }
        }
    }
}
