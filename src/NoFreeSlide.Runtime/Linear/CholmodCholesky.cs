using System.Runtime.InteropServices;

namespace NoFreeSlide.Linear;

/// <summary>
/// CHOLMOD's supernodal Cholesky factorisation, with the best of its AMD, METIS and own dissection orderings.
/// </summary>
internal sealed unsafe class CholmodCholesky : ILinearSolver
{
    /// <summary>
    /// Several times what any cholmod_common takes, so that a larger one does no harm before it is checked.
    /// </summary>
    private const int CommonSize = 1 << 15;

    // Places in CHOLMOD 3's cholmod_common, in bytes, on 64-bit systems.
    private const int SupernodalSwitch = 40;
    private const int RelaxedColumns = 104;
    private const int Supernodal = 48;
    private const int QuickReturn = 136;
    private const int Print = 144;
    private const int Methods = 168;
    private const int Status = 1972;

    private readonly byte* common = (byte*)NativeMemory.AllocZeroed(CommonSize);
    private ScalarMatrix? scalars;
    private double[] numbers = [];
    private void* factor;

    public CholmodCholesky()
    {
        if (Cholmod.Absence is { } absence)
        {
            throw new InputException("solver.linear", $"{absence}. Our own solver needs no library.");
        }

        // Its settings have no accessors, so its defaults must show that they stand where we will write them.
        Cholmod.Start(common);
        Require(
            *(double*)(common + SupernodalSwitch) == 40
                && (*(int*)(common + Supernodal), *(long*)(common + RelaxedColumns), *(int*)(common + Print))
                    == (1, 4, 3),
            "its settings are laid out otherwise"
        );
        *(int*)(common + Supernodal) = 2;
        *(int*)(common + QuickReturn) = 1;
        *(int*)(common + Print) = 0;
        *(int*)(common + Methods) = 4;

        var trial = new BlockMatrix(3, [0, 1], [0], [Matrix3.Diagonal(-4)]);
        Vector3[] solved = [new(4, 8, 12)];
        Analyse(trial);
        Require(!Factorise() && *(int*)(common + Status) == 1, "it does not report an indefinite matrix where we look");
        trial.Diagonal(0) = Matrix3.Diagonal(4);
        Require(
            Factorise() && Solve(solved) && solved[0].Equals(new Vector3(1, 2, 3)),
            "it solves a trial system wrongly"
        );
    }

    ~CholmodCholesky()
    {
        FreeFactor();
        NativeMemory.Free(common);
    }

    /// <summary>Why it cannot be used on this machine, or null.</summary>
    public static string? Unfitness
    {
        get
        {
            try
            {
                _ = new CholmodCholesky();
                return null;
            }
            catch (InputException error)
            {
                return error.Problem;
            }
        }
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

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(
                "solver.linear",
                $"This CHOLMOD's structures are not those of version 3: {otherwise}. Set {Cholmod.Variable} to another. Our own solver needs no library."
            );
        }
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
