using System.Runtime.Intrinsics;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

/// <summary>The managed sparse Cholesky factorisation, at any SIMD width.</summary>
internal abstract class SupernodalCholesky : ILinearSolver
{
    /// <summary>The floating-point operations of one factorisation.</summary>
    public double Flops { get; protected set; }

    /// <summary>The numbers that the factor stores.</summary>
    public long Entries { get; protected set; }

    protected OrderingPolicy Policy { get; } = new();

    /// <summary>The factorisation with the widest kernels that this processor runs.</summary>
    public static SupernodalCholesky Create(Workers workers) =>
        Vector512.IsHardwareAccelerated ? new SupernodalCholesky<Lanes512>(workers)
        : Vector256.IsHardwareAccelerated ? new SupernodalCholesky<Lanes256>(workers)
        : new SupernodalCholesky<Lanes128>(workers);

    public double[] SaveState() => Policy.SaveState();

    public void Restore(double[] state) => Policy.Restore(state);

    public abstract void Analyse(BlockMatrix matrix);

    public abstract bool Factorise();

    public abstract bool Solve(Span<Vector3> vector);
}

/// <summary>
/// A sparse Cholesky factorisation by panels. Threads first take whole subtrees, then the panels above them in order;
/// a thread applies the updates that are ready while it waits for the last. A panel's updates are always applied in
/// the same order, so the result does not depend on the threads.
/// </summary>
internal sealed class SupernodalCholesky<TLanes> : SupernodalCholesky
    where TLanes : struct, ILanes<TLanes>
{
    /// <summary>Below this work a second thread costs more than it saves.</summary>
    private const double ThreadedWork = 3e4;

    private readonly Workers workers;
    private readonly PanelWorker<TLanes>[] panelWorkers;
    private readonly Substitution<TLanes> substitution;
    private readonly Tiles tiles = new();
    private readonly Action<int> work;
    private Factor? factor;
    private (int First, int End)[] tasks = [];
    private int taken;

    public SupernodalCholesky(Workers workers)
    {
        this.workers = workers;
        panelWorkers = [.. Enumerable.Range(0, workers.Count).Select(_ => new PanelWorker<TLanes>())];
        (work, substitution) = (Work, new(workers));
    }

    public override void Analyse(BlockMatrix matrix)
    {
        factor = new Factor(matrix, Policy.Eliminate(Graph.Of(matrix)), tiles);
        Flops = Math.Pow(matrix.Dimension, 3) * factor.Elimination.Work;
        Array.ForEach(panelWorkers, worker => worker.Prepare(factor));
        var panels = factor.Panels;
        tasks =
        [
            .. panels
                .Subtrees(
                    panel => panels.Width(panel) * Math.Pow(panels.Rows(panel).Length, 2),
                    factor.Elimination.Work / (16 * workers.Count)
                )
                .OrderBy(range => range.IsTrunk)
                .Select(range => (range.First, range.End)),
        ];
        substitution.Prepare(factor);
        Entries = tiles.Count;
    }

    public override bool Factorise()
    {
        Policy.CountFactorisation();
        factor!.Restart();
        taken = 0;
        workers.Run(work, factor.Elimination.Work > ThreadedWork);
        return !factor.Failed;
    }

    public override bool Solve(Span<Vector3> vector)
    {
        substitution.Solve(vector);
        return true;
    }

    private void Work(int worker)
    {
        for (int task; (task = Interlocked.Increment(ref taken) - 1) < tasks.Length;)
        {
            for (var panel = tasks[task].First; panel < tasks[task].End; panel++)
            {
                if (factor!.Failed || !panelWorkers[worker].Compute(factor, panel))
                {
                    factor.Fail();
                    return;
                }

                factor.Finish(panel);
            }
        }
    }
}
