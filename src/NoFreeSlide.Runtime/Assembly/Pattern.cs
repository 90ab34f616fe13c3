namespace NoFreeSlide;

/// <summary>Which blocks of the Hessian the terms' stencils touch.</summary>
internal static class Pattern
{
    /// <summary>
    /// A matrix over the free vertices with a block for every pair that shares a stencil. It takes over the storage of
    /// an earlier one, values and all, if that is large enough.
    /// </summary>
    public static BlockMatrix Build(World world, IReadOnlyList<EnergyTerm> terms, Matrix3[] storage)
    {
        var rows = world.FreeVertices.Length;
        var incidenceStarts = new int[rows + 2];
        ForEachIncidence(world, terms, (row, _, _) => incidenceStarts[row + 2]++);
        for (var row = 0; row < rows; row++)
        {
            incidenceStarts[row + 2] += incidenceStarts[row + 1];
        }

        var incidences = new (int Term, int Stencil)[incidenceStarts[^1]];
        ForEachIncidence(
            world,
            terms,
            (row, term, stencil) => incidences[incidenceStarts[row + 1]++] = (term, stencil)
        );

        var rowStarts = new int[rows + 1];
        var columns = new List<int>();
        var lastSeenIn = new int[rows];
        Array.Fill(lastSeenIn, -1);
        for (var row = 0; row < rows; row++)
        {
            columns.Add(row);
            foreach (var (term, stencil) in incidences.AsSpan(incidenceStarts[row]..incidenceStarts[row + 1]))
            {
                foreach (var vertex in terms[term].Stencil(stencil))
                {
                    var column = world.UnknownOf[vertex];
                    if (column > row && lastSeenIn[column] != row)
                    {
                        lastSeenIn[column] = row;
                        columns.Add(column);
                    }
                }
            }

            rowStarts[row + 1] = columns.Count;
            columns.Sort(rowStarts[row], columns.Count - rowStarts[row], null);
        }

        return new BlockMatrix(world.Dimension, rowStarts, [.. columns], storage);
    }

    /// <summary>Whether a matrix already has every block that a term needs.</summary>
    public static bool Covers(BlockMatrix matrix, World world, EnergyTerm term)
    {
        for (var index = 0; index < term.Count; index++)
        {
            var stencil = term.Stencil(index);
            foreach (var first in stencil)
            {
                var row = world.UnknownOf[first];
                for (var other = 0; other < stencil.Length && row >= 0; other++)
                {
                    var column = world.UnknownOf[stencil[other]];
                    if (column > row && matrix.Find(row, column) < 0)
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    private static void ForEachIncidence(World world, IReadOnlyList<EnergyTerm> terms, Action<int, int, int> visit)
    {
        for (var term = 0; term < terms.Count; term++)
        {
            for (var stencil = 0; stencil < terms[term].Count; stencil++)
            {
                foreach (var vertex in terms[term].Stencil(stencil))
                {
                    if (world.IsFree(vertex))
                    {
                        visit(world.UnknownOf[vertex], term, stencil);
                    }
                }
            }
        }
    }
}
