namespace NoFreeSlide.Linear;

/// <summary>Rows of an earlier panel, counted in blocks, that fall on the columns of a later one.</summary>
internal readonly record struct PanelUpdate(int Source, int FirstRow, int EndRow);

/// <summary>
/// The structure of a Cholesky factor as panels: runs of columns with the same rows, which dense kernels can work
/// on. A few zeros are stored to make panels wider. Rows and columns here count blocks.
/// </summary>
internal sealed class Panels
{
    /// <summary>In blocks. Wider panels make threads wait for each other, and narrower ones scatter more.</summary>
    private const int Widest = 32;

    private readonly int[] firstColumns;
    private readonly int[] rowStarts;
    private readonly int[] rows;
    private readonly int[] updateStarts;
    private readonly PanelUpdate[] updates;

    public Panels(Elimination elimination)
    {
        firstColumns = Group(elimination);
        Count = firstColumns.Length - 1;
        var panelOf = new int[elimination.Graph.Count];
        rowStarts = new int[Count + 1];
        for (var panel = 0; panel < Count; panel++)
        {
            panelOf.AsSpan(FirstColumn(panel), Width(panel)).Fill(panel);
            rowStarts[panel + 1] =
                rowStarts[panel] + Width(panel) - 1 + elimination.Counts[firstColumns[panel + 1] - 1];
        }

        Parents = new int[Count];
        rows = new int[rowStarts[Count]];
        FindRows(elimination, panelOf);

        updateStarts = new int[Count + 2];
        updates = [];
        ListUpdates(panelOf, counting: true);
        for (var panel = 0; panel < Count; panel++)
        {
            updateStarts[panel + 2] += updateStarts[panel + 1];
        }

        updates = new PanelUpdate[updateStarts[^1]];
        ListUpdates(panelOf, counting: false);
    }

    public int Count { get; }

    /// <summary>The panel that holds each panel's first row below its own columns, or −1.</summary>
    public int[] Parents { get; }

    public int FirstColumn(int panel) => firstColumns[panel];

    public int Width(int panel) => firstColumns[panel + 1] - firstColumns[panel];

    /// <summary>A panel's rows in ascending order, starting with its own columns.</summary>
    public ReadOnlySpan<int> Rows(int panel) => rows.AsSpan(rowStarts[panel], rowStarts[panel + 1] - rowStarts[panel]);

    /// <summary>What earlier panels subtract from this one, in their order.</summary>
    public ReadOnlySpan<PanelUpdate> Updates(int panel) =>
        updates.AsSpan(updateStarts[panel], updateStarts[panel + 1] - updateStarts[panel]);

    /// <summary>
    /// The panels in order: as the largest subtrees that cost no more than some limit, and one by one above those.
    /// </summary>
    public List<(int First, int End, double Cost, bool IsTrunk)> Subtrees(Func<int, double> cost, double most)
    {
        var (below, ranges) = (new double[Count], new List<(int, int, double, bool)>());
        for (var panel = 0; panel < Count; panel++)
        {
            below[panel] += cost(panel);
            if (Parents[panel] >= 0)
            {
                below[Parents[panel]] += below[panel];
            }
        }

        for (int panel = 0, first = 0; panel < Count; panel++)
        {
            if (Parents[panel] < 0 || below[Parents[panel]] > most)
            {
                ranges.Add((first, panel + 1, below[panel], below[panel] > most));
                first = panel + 1;
            }
        }

        return ranges;
    }

    private static int[] Group(Elimination elimination)
    {
        var counts = elimination.Counts;
        var starts = new List<int> { 0 };
        long needed = counts[0];
        for (var column = 1; column < counts.Length; column++)
        {
            long width = column - starts[^1] + 1;
            var stored = width * (width - 1) / 2 + width * counts[column];
            var zeros = 1 - (double)(needed + counts[column]) / stored;
            var addsNoZeros = counts[column - 1] == counts[column] + 1;
            var affordable =
                zeros
                < (
                    width <= 4 ? 0.75
                    : width <= 8 ? 0.45
                    : width <= 16 ? 0.2
                    : 0.07
                );
            if (elimination.Parents[column - 1] != column || width > Widest || !(addsNoZeros || affordable))
            {
                starts.Add(column);
                needed = 0;
            }

            needed += counts[column];
        }

        return [.. starts, counts.Length];
    }

    /// <summary>A panel's rows are those of its columns in the matrix, and those its children hand up.</summary>
    private void FindRows(Elimination elimination, int[] panelOf)
    {
        var (firstChildren, siblings, seenIn) = (new int[Count], new int[Count], new int[panelOf.Length]);
        Array.Fill(firstChildren, -1);
        Array.Fill(seenIn, -1);
        for (var panel = 0; panel < Count; panel++)
        {
            var filled = rowStarts[panel];
            void Add(int row)
            {
                if (row >= FirstColumn(panel) && seenIn[row] != panel)
                {
                    (seenIn[row], rows[filled++]) = (panel, row);
                }
            }

            for (var column = FirstColumn(panel); column < FirstColumn(panel + 1); column++)
            {
                Add(column);
                foreach (var neighbour in elimination.Graph.Around(elimination.Vertices[column]))
                {
                    Add(elimination.Columns[neighbour]);
                }
            }

            for (var child = firstChildren[panel]; child >= 0; child = siblings[child])
            {
                foreach (var row in Rows(child))
                {
                    Add(row);
                }
            }

            rows.AsSpan(rowStarts[panel]..filled).Sort();
            var parent = Parents[panel] = Rows(panel).Length > Width(panel) ? panelOf[Rows(panel)[Width(panel)]] : -1;
            if (parent >= 0)
            {
                (siblings[panel], firstChildren[parent]) = (firstChildren[parent], panel);
            }
        }
    }

    private void ListUpdates(int[] panelOf, bool counting)
    {
        for (var source = 0; source < Count; source++)
        {
            var below = Rows(source);
            for (int first = Width(source), end = first; first < below.Length; first = end)
            {
                var target = panelOf[below[first]];
                while (end < below.Length && panelOf[below[end]] == target)
                {
                    end++;
                }

                if (counting)
                {
                    updateStarts[target + 2]++;
                }
                else
                {
                    updates[updateStarts[target + 1]++] = new PanelUpdate(source, first, end);
                }
            }
        }
    }
}
