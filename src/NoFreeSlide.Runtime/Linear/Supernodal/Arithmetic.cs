using System.Numerics;
using System.Runtime.Intrinsics;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

/// <summary>What computes a factor's numbers and solves with them, in one precision and at one SIMD width.</summary>
internal abstract class Arithmetic
{
    /// <summary>Double precision, with the widest kernels that this processor runs.</summary>
    public static Arithmetic OfDoubles(Workers workers) =>
        Vector512.IsHardwareAccelerated ? new Arithmetic<Doubles512, double>(workers)
        : Vector256.IsHardwareAccelerated ? new Arithmetic<Doubles256, double>(workers)
        : new Arithmetic<Doubles128, double>(workers);

    /// <summary>Single precision. A tile's column is three registers of 256 bits; products may use wider.</summary>
    public static Arithmetic OfFloats(Workers workers) =>
        Vector256.IsHardwareAccelerated
            ? new Arithmetic<Floats256, float>(workers)
            : new Arithmetic<Floats128, float>(workers);

    /// <summary>Makes room for a factor, unless it is the last one's structure.</summary>
    public abstract void Prepare(Factor factor);

    /// <summary>Computes a panel. False if the matrix is not positive definite.</summary>
    public abstract bool Compute(int worker, int panel);

    public abstract void Solve(Span<Vector3> vector);
}

internal sealed class Arithmetic<TLanes, TNumber>(Workers workers) : Arithmetic
    where TLanes : struct, ILanes<TLanes, TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    private readonly PanelWorker<TLanes, TNumber>[] panelWorkers =
    [
        .. Enumerable.Range(0, workers.Count).Select(_ => new PanelWorker<TLanes, TNumber>()),
    ];
    private readonly Substitution<TLanes, TNumber> substitution = new(workers);
    private Factor? prepared;

    public override void Prepare(Factor factor)
    {
        if (prepared != factor)
        {
            prepared = factor;
            Array.ForEach(panelWorkers, worker => worker.Prepare(prepared));
            substitution.Prepare(factor);
        }
    }

    public override bool Compute(int worker, int panel) => panelWorkers[worker].Compute(prepared!, panel);

    public override void Solve(Span<Vector3> vector) => substitution.Solve(vector);
}
