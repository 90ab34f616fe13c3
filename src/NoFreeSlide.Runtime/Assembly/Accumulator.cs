using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>One worker's sums over its share of the stencils.</summary>
internal sealed class Accumulator(World world)
{
    private readonly Derivatives derivatives = new();

    // By row, where this worker's part of it starts among its blocks, or −1. So all workers together hold about one
    // matrix, however many they are.
    private readonly int[] rowStarts = new int[world.FreeVertices.Length];
    private Matrix3[] blocks = [];
    private int blockCount;
    private Vector3[] localPositions = new Vector3[16];
    private Vector3[] localStep = new Vector3[16];

    public double Energy { get; private set; }

    /// <summary>The sum of the stencils' absolute energies, to which rounding is proportional.</summary>
    public double Magnitude { get; private set; }

    public Vector3[] Gradient { get; } = new Vector3[world.Rest.Length];

    public double StepLimit { get; set; }

    /// <summary>This worker's part of a row of the matrix; empty if it has none.</summary>
    public Span<Matrix3> Row(int row, int length) => rowStarts[row] < 0 ? [] : blocks.AsSpan(rowStarts[row], length);

    public void Clear(Request request)
    {
        Energy = 0;
        Magnitude = 0;
        if (request >= Request.Gradient)
        {
            world.Awake.Clear(Gradient);
        }

        if (request >= Request.ApproximateHessian)
        {
            Array.Fill(rowStarts, -1, 0, world.FreeVertices.Length);
            blockCount = 0;
        }
    }

    /// <summary>Adds a range of a term's stencils.</summary>
    public void Add(EnergyTerm term, double weight, (int Start, int End) range, in Assembler.Job job)
    {
        var (energy, magnitude) = (0.0, 0.0);
        derivatives.Exactness = job.Exactness;
        var request =
            job.Request == Request.ApproximateHessian && term is ContactTerm { NeedsExactHessian: true }
                ? Request.ExactHessian
                : job.Request;
        for (var index = range.Start; index < range.End; index++)
        {
            var stencil = term.Stencil(index);
            if (term is ContactTerm contact && contact.IsIdle(index, job.Positions))
            {
                continue;
            }

            derivatives.Reset(request, stencil.Length);
            var value = weight * term.Evaluate(index, Gather(stencil, job.Positions, ref localPositions), derivatives);
            if (weight != 1)
            {
                derivatives.Scale(weight);
            }

            energy += value;
            magnitude += Math.Abs(value);
            if (job is { Request: Request.ExactHessian, Matrix: null, Step: { } vector })
            {
                Multiply(stencil, vector);
                continue;
            }

            for (var local = 0; local < stencil.Length && job.Request >= Request.Gradient; local++)
            {
                Gradient[stencil[local]] += derivatives.Gradient[local];
            }

            if (job.Matrix is not null)
            {
                Scatter(stencil, derivatives.Hessian, job.Matrix, job.Step);
            }
        }

        Energy += energy;
        Magnitude += magnitude;
    }

    public void Limit(EnergyTerm term, (int Start, int End) range, Vector3[] positions, Vector3[] step)
    {
        var limit = StepLimit;
        for (var index = range.Start; index < range.End; index++)
        {
            var stencil = term.Stencil(index);
            var at = Gather(stencil, positions, ref localPositions);
            limit = Math.Min(limit, term.LimitStep(index, at, Gather(stencil, step, ref localStep)));
        }

        StepLimit = limit;
    }

    private static ReadOnlySpan<Vector3> Gather(ReadOnlySpan<int> stencil, Vector3[] all, ref Vector3[] local)
    {
        if (local.Length < stencil.Length)
        {
            local = new Vector3[2 * stencil.Length];
        }

        return Stencils.Gather(stencil, all, local);
    }

    /// <summary>Adds nine numbers in three instructions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddBlock(ref Matrix3 target, ref Matrix3 block)
    {
        ref var sum = ref Unsafe.As<Matrix3, double>(ref target);
        ref var part = ref Unsafe.As<Matrix3, double>(ref block);
        (Vector256.LoadUnsafe(ref sum) + Vector256.LoadUnsafe(ref part)).StoreUnsafe(ref sum);
        (Vector256.LoadUnsafe(ref sum, 4) + Vector256.LoadUnsafe(ref part, 4)).StoreUnsafe(ref sum, 4);
        Unsafe.Add(ref sum, 8) += Unsafe.Add(ref part, 8);
    }

    private void Multiply(ReadOnlySpan<int> stencil, Vector3[] vector)
    {
        var hessian = derivatives.Hessian;
        for (var place = 0; place < hessian.Length; place++)
        {
            Gradient[stencil[place / stencil.Length]] += hessian[place] * vector[stencil[place % stencil.Length]];
        }
    }

    private void Scatter(ReadOnlySpan<int> stencil, Span<Matrix3> hessian, BlockMatrix matrix, Vector3[]? dirichletStep)
    {
        var unknownOf = world.UnknownOf;
        for (var first = 0; first < stencil.Length; first++)
        {
            var row = unknownOf[stencil[first]];
            if (row < 0)
            {
                continue;
            }

            var start = matrix.RowStarts[row];
            var sums = OwnRow(row, matrix.RowStarts[row + 1] - start);
            var own = hessian.Slice(first * stencil.Length, stencil.Length);
            for (var second = 0; second < stencil.Length; second++)
            {
                var column = unknownOf[stencil[second]];
                if (column >= row)
                {
                    AddBlock(ref sums[matrix.Offset(start, column)], ref own[second]);
                }
                else if (column < 0 && dirichletStep is not null)
                {
                    Gradient[stencil[first]] += own[second] * dirichletStep[stencil[second]];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Matrix3> OwnRow(int row, int length)
    {
        if (rowStarts[row] < 0)
        {
            (rowStarts[row], blockCount) = (blockCount, blockCount + length);
            Array.Resize(ref blocks, blockCount <= blocks.Length ? blocks.Length : blockCount * 3 / 2);
            blocks.AsSpan(rowStarts[row], length).Clear();
        }

        return blocks.AsSpan(rowStarts[row], length);
    }
}
