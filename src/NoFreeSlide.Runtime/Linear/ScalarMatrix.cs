namespace NoFreeSlide.Linear;

/// <summary>The upper triangle of a block matrix in compressed columns, as sparse libraries take it.</summary>
internal sealed class ScalarMatrix
{
    private readonly BlockMatrix matrix;
    private readonly int dimension;

    // For each entry, 9 · block + 3 · row + column within the block.
    private readonly int[] sources;

    public ScalarMatrix(BlockMatrix matrix)
    {
        this.matrix = matrix;
        dimension = matrix.Dimension;
        Size = dimension * matrix.Rows;
        ColumnStarts = new int[Size + 1];
        ForEachEntry((_, column, _) => ColumnStarts[column + 1]++);
        for (var column = 0; column < Size; column++)
        {
            ColumnStarts[column + 1] += ColumnStarts[column];
        }

        RowIndices = new int[ColumnStarts[Size]];
        sources = new int[RowIndices.Length];
        Values = new double[RowIndices.Length];
        int[] filled = [.. ColumnStarts];
        ForEachEntry(
            (row, column, source) =>
            {
                RowIndices[filled[column]] = row;
                sources[filled[column]++] = source;
            }
        );
    }

    public int Size { get; }

    public int[] ColumnStarts { get; }

    public int[] RowIndices { get; }

    public double[] Values { get; }

    public void CopyValues()
    {
        var numbers = System.Runtime.InteropServices.MemoryMarshal.Cast<Matrix3, double>(matrix.Blocks.AsSpan());
        for (var entry = 0; entry < sources.Length; entry++)
        {
            Values[entry] = numbers[sources[entry]];
        }
    }

    public void Flatten(ReadOnlySpan<Vector3> vectors, Span<double> numbers)
    {
        for (var index = 0; index < Size; index++)
        {
            numbers[index] = vectors[index / dimension][index % dimension];
        }
    }

    public void Unflatten(ReadOnlySpan<double> numbers, Span<Vector3> vectors)
    {
        for (var row = 0; row < vectors.Length; row++)
        {
            var part = numbers.Slice(row * dimension, dimension);
            vectors[row] = new Vector3(part[0], part[1], dimension == 3 ? part[2] : 0);
        }
    }

    private void ForEachEntry(Action<int, int, int> visit)
    {
        for (var row = 0; row < Size; row++)
        {
            for (var place = matrix.RowStarts[row / dimension]; place < matrix.RowStarts[row / dimension + 1]; place++)
            {
                for (var axis = 0; axis < dimension; axis++)
                {
                    var column = dimension * matrix.Columns[place] + axis;
                    if (row <= column)
                    {
                        visit(row, column, 9 * place + 3 * (row % dimension) + axis);
                    }
                }
            }
        }
    }
}
