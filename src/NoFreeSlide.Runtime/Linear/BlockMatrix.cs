using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NoFreeSlide.Linear;

/// <summary>
/// A sparse symmetric matrix with a block for each pair of coupled vertices. Only blocks on and right of the
/// diagonal are stored, row by row, the diagonal one first. In 2D only a block's upper left 2 × 2 part counts.
/// </summary>
internal sealed class BlockMatrix(int dimension, int[] rowStarts, int[] columns, Matrix3[] storage)
{
    public int Dimension { get; } = dimension;

    public int Rows => RowStarts.Length - 1;

    public int[] RowStarts { get; } = rowStarts;

    public int[] Columns { get; } = columns;

    public int BlockCount => Columns.Length;

    /// <summary>
    /// The blocks, undefined until they are assembled. There is room to spare, so that the next pattern needs no fresh
    /// memory.
    /// </summary>
    public Matrix3[] Blocks { get; } =
        storage.Length >= columns.Length ? storage : GC.AllocateUninitializedArray<Matrix3>(columns.Length * 5 / 4);

    /// <summary>What global terms add. Neither the product below nor a linear solver includes it.</summary>
    public LowRankPart LowRank { get; } = new();

    /// <summary>
    /// The largest ratio of a diagonal entry to what inertia gives it. That bounds the condition, once the diagonal is
    /// scaled to 1, unless the rest is indefinite.
    /// </summary>
    public double Condition { get; set; } = double.PositiveInfinity;

    /// <summary>The place of a block with row ≤ column, or a negative number if the pattern lacks it.</summary>
    public int Find(int row, int column)
    {
        var offset = Columns.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]).IndexOf(column);
        return offset < 0 ? -1 : RowStarts[row] + offset;
    }

    /// <summary>
    /// How far after a row's first place its block for a column is, which the pattern must have. Rows are short, and a
    /// call to the library's search would cost more than the search.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Offset(int rowStart, int column)
    {
        var (all, place, wanted) = (Columns, rowStart, Vector256.Create(column));
        for (; place + Vector256<int>.Count <= all.Length; place += Vector256<int>.Count)
        {
            var matches = Vector256.Equals(Vector256.LoadUnsafe(ref all[place]), wanted).ExtractMostSignificantBits();
            if (matches != 0)
            {
                return place - rowStart + (int)uint.TrailingZeroCount(matches);
            }
        }

        return Array.IndexOf(all, column, place) - rowStart;
    }

    /// <summary>The places of a row's blocks.</summary>
    public Range Places(int row) => RowStarts[row]..RowStarts[row + 1];

    /// <summary>The columns of a row's blocks right of the diagonal.</summary>
    public ReadOnlySpan<int> OffDiagonal(int row) => Columns.AsSpan((RowStarts[row] + 1)..RowStarts[row + 1]);

    public ref Matrix3 Diagonal(int row) => ref Blocks[RowStarts[row]];

    /// <summary>product = A · vector</summary>
    public void Multiply(ReadOnlySpan<Vector3> vector, Span<Vector3> product)
    {
        product.Clear();
        AddProduct(0, Rows, vector, product);
    }

    /// <summary>
    /// Adds the part of the product that the blocks in some rows make, on both sides of the diagonal.
    /// </summary>
    public void AddProduct(int start, int end, ReadOnlySpan<Vector3> vector, Span<Vector3> product)
    {
        for (var row = start; row < end; row++)
        {
            var sum = Diagonal(row) * vector[row];
            for (var place = RowStarts[row] + 1; place < RowStarts[row + 1]; place++)
            {
                sum += Blocks[place] * vector[Columns[place]];
                product[Columns[place]] += Blocks[place].TransposeTimes(vector[row]);
            }

            product[row] += sum;
        }
    }
}
