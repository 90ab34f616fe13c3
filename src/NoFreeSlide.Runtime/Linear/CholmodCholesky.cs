using System.Runtime.InteropServices;

namespace NoFreeSlide.Linear;

/// <summary>
/// CHOLMOD's supernodal Cholesky factorisation, with the best of its AMD, METIS and own dissection orderings.
/// </summary>
internal sealed unsafe class CholmodCholesky : ILinearSolver
{
    // Places in CHOLMOD 3's cholmod_common, in bytes, on 64-bit systems.
    private const int CommonSize = 2664;
    private const int Supernodal = 48;
    private const int QuickReturn = 136;
    private const int Print = 144;
    private const int Methods = 168;
    private const int Status = 1972;

    private readonly byte* common = (byte*)NativeMemory.AllocZeroed(2 * CommonSize);
    private ScalarMatrix? scalars;
    private double[] numbers = [];
    private void* factor;

    public CholmodCholesky()
    {
        if (!Cholmod.IsAvailable)
        {
            throw new InputException(
                "solver.linear",
                "CHOLMOD 3 is not installed. Install libcholmod3, or leave this key out."
            );
        }

        Cholmod.Start(common);
        *(int*)(common + Supernodal) = 2;
        *(int*)(common + QuickReturn) = 1;
        *(int*)(common + Print) = 0;
        *(int*)(common + Methods) = 4;
    }

    ~CholmodCholesky()
    {
        FreeFactor();
        NativeMemory.Free(common);
    }

    public void Analyse(BlockMatrix matrix)
    {
        FreeFactor();
        scalars = new ScalarMatrix(matrix);
        numbers = new double[scalars.Size];
        Call(analyse: true);
    }

    public bool Factorise()
    {
        scalars!.CopyValues();
        return Call(analyse: false);
    }

    public bool Solve(Span<Vector3> vector)
    {
        scalars!.Flatten(vector, numbers);
        fixed (double* values = numbers)
        {
            var right = new Cholmod.Dense(numbers.Length, values);
            var solution = Cholmod.Solve(0, factor, &right, common);
            scalars.Unflatten(new ReadOnlySpan<double>(solution->Values, numbers.Length), vector);
            Cholmod.FreeDense(&solution, common);
        }

        GC.KeepAlive(this);
        return true;
    }

    private bool Call(bool analyse)
    {
        fixed (
            int* starts = scalars!.ColumnStarts,
                rows = scalars.RowIndices
        )
        fixed (double* values = scalars.Values)
        {
            var sparse = new Cholmod.Sparse(scalars.Size, scalars.Values.Length, starts, rows, values);
            if (analyse)
            {
                factor = Cholmod.Analyse(&sparse, common);
            }
            else
            {
                Cholmod.Factorise(&sparse, factor, common);
            }
        }

        var status = *(int*)(common + Status);
        GC.KeepAlive(this);
        return status switch
        {
            >= 0 => status == 0,
            -2 or -3 => throw new InsufficientMemoryException("CHOLMOD's factor does not fit."),
            _ => throw new SolverException($"CHOLMOD failed with status {status}"),
        };
    }

    private void FreeFactor()
    {
        if (factor is not null)
        {
            var old = factor;
            factor = null;
            Cholmod.FreeFactor(&old, common);
        }
    }
}
