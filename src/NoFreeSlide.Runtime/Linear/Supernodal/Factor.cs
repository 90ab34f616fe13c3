namespace NoFreeSlide.Linear;

/// <summary>A Cholesky factor in the making: its structure, its numbers, and which panels are finished.</summary>
internal sealed class Factor
{
    private readonly int[] entryStarts;
    private readonly (int Row, int Place)[] entries;
    private readonly bool[] finished;
    private volatile bool failed;

    public Factor(BlockMatrix matrix, Elimination elimination, Tiles tiles)
    {
        (Matrix, Elimination, Tiles) = (matrix, elimination, tiles);
        Panels = new Panels(elimination);
        tiles.Allocate(Panels, matrix.Dimension);
        (finished, Scales) = (new bool[Panels.Count], new double[matrix.Dimension * matrix.Rows]);
        for (var panel = 0; panel < Panels.Count; panel++)
        {
            MostRows = Math.Max(MostRows, Tiles.Height * Tiles.Covering(Height(panel)));
            MostColumns = Math.Max(MostColumns, Width(panel));
        }

        var columns = elimination.Columns;
        entryStarts = new int[matrix.Rows + 2];
        entries = new (int, int)[matrix.Columns.Length];
        for (var row = 0; row < matrix.Rows; row++)
        {
            for (var place = matrix.RowStarts[row]; place < matrix.RowStarts[row + 1]; place++)
            {
                entryStarts[Math.Min(columns[row], columns[matrix.Columns[place]]) + 2]++;
            }
        }

        for (var column = 0; column < matrix.Rows; column++)
        {
            entryStarts[column + 2] += entryStarts[column + 1];
        }

        for (var row = 0; row < matrix.Rows; row++)
        {
            for (var place = matrix.RowStarts[row]; place < matrix.RowStarts[row + 1]; place++)
            {
                var (own, other) = (columns[row], columns[matrix.Columns[place]]);
                entries[entryStarts[Math.Min(own, other) + 1]++] = own >= other ? (own, place) : (other, ~place);
            }
        }
    }

    public BlockMatrix Matrix { get; }

    public Elimination Elimination { get; }

    public Panels Panels { get; }

    public Tiles Tiles { get; }

    /// <summary>
    /// The diagonal of S, in the factor's order. What is factorised is S A S, whose diagonal is 1 in any units.
    /// </summary>
    public double[] Scales { get; }

    /// <summary>The most scalar rows in a panel, in whole tiles.</summary>
    public int MostRows { get; }

    public int MostColumns { get; }

    /// <summary>Whether a pivot was not positive.</summary>
    public bool Failed => failed;

    /// <summary>A panel's number of scalar columns.</summary>
    public int Width(int panel) => Matrix.Dimension * Panels.Width(panel);

    /// <summary>A panel's number of scalar rows.</summary>
    public int Height(int panel) => Matrix.Dimension * Panels.Rows(panel).Length;

    /// <summary>
    /// The matrix's blocks in a column of the factor. One that needs transposing has its place complemented.
    /// </summary>
    public ReadOnlySpan<(int Row, int Place)> Entries(int column) =>
        entries.AsSpan(entryStarts[column]..entryStarts[column + 1]);

    public void Restart()
    {
        failed = false;
        Array.Clear(finished);
        var place = 0;
        foreach (var row in Elimination.Vertices)
        {
            ref var block = ref Matrix.Diagonal(row);
            (Scales[place], Scales[place + 1]) = (1 / Math.Sqrt(block.X.X), 1 / Math.Sqrt(block.Y.Y));
            if (Matrix.Dimension == 3)
            {
                Scales[place + 2] = 1 / Math.Sqrt(block.Z.Z);
            }

            place += Matrix.Dimension;
        }
    }

    public void Finish(int panel) => Volatile.Write(ref finished[panel], true);

    public void Fail() => failed = true;

    /// <summary>Waits for a panel that another thread holds. False if the factorisation has failed.</summary>
    public bool Await(int panel)
    {
        for (SpinWait wait = default; !Volatile.Read(ref finished[panel]) && !failed;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        return !failed;
    }
}
