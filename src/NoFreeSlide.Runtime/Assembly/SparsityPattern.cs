using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>Which blocks of the Hessian the terms' stencils touch. An instance reuses its memory.</summary>
internal sealed class SparsityPattern(World world, Workers workers)
{
    /// <summary>Fewer incidences or blocks than this are done sooner than a thread takes them over.</summary>
    private const int ThreadedIncidences = 5000,
        ThreadedBlocks = 2000;

    // Each is made by its worker, so that no two share a line of the cache.
    private readonly List<int>[] columnShares = new List<int>[workers.Count];
    private readonly int[] incidenceStarts = new int[world.FreeVertices.Length + 2];
    private (int Term, int Stencil)[] incidences = [];
    private Matrix3[] storage = [];
    private (BlockMatrix Matrix, IReadOnlyList<EnergyTerm> Terms) asked;
    private Action<int>? seekLack;
    private volatile bool lacksBlock;

    /// <summary>
    /// A matrix over the free vertices with a block for every pair that shares a stencil. It takes over the storage of
    /// the one before, values and all, if that is large enough.
    /// </summary>
    /// <param name="terms">Those whose stencils count.</param>
    /// <param name="kept">A matrix whose blocks it has besides.</param>
    public BlockMatrix Build(IReadOnlyList<EnergyTerm> terms, BlockMatrix? kept = null)
    {
        var rows = world.FreeVertices.Length;
        ListIncidences(terms, rows);
        var rowStarts = new int[rows + 1];
        workers.Run(
            worker => ListColumns(terms, kept, worker, rowStarts.AsSpan(1)),
            incidenceStarts[rows + 1] >= ThreadedIncidences
        );
        for (var row = 0; row < rows; row++)
        {
            rowStarts[row + 1] += rowStarts[row];
        }

        var columns = GC.AllocateUninitializedArray<int>(rowStarts[^1]);
        for (var worker = 0; worker < workers.Count; worker++)
        {
            columnShares[worker].CopyTo(columns, rowStarts[workers.Share(worker, rows).Start]);
        }

        var matrix = new BlockMatrix(world.Dimension, rowStarts, columns, storage);
        storage = matrix.Blocks;
        return matrix;
    }

    /// <summary>Whether a matrix already has every block that some terms need.</summary>
    public bool Covers(BlockMatrix matrix, IReadOnlyList<EnergyTerm> terms)
    {
        (lacksBlock, asked) = (false, (matrix, terms));
        workers.Run(seekLack ??= SeekLack, matrix.BlockCount >= ThreadedBlocks);
        return !lacksBlock;
    }

    private void SeekLack(int worker)
    {
        for (var term = 0; term < asked.Terms.Count; term++)
        {
            var (start, end) = workers.Share(worker, asked.Terms[term].Count);
            for (var index = start; index < end && !lacksBlock; index++)
            {
                if (!Covers(asked.Matrix, asked.Terms[term].Stencil(index)))
                {
                    lacksBlock = true;
                }
            }
        }
    }

    private bool Covers(BlockMatrix matrix, ReadOnlySpan<int> stencil)
    {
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

        return true;
    }

    /// <summary>Sorts the stencils by the rows that they touch.</summary>
    private void ListIncidences(IReadOnlyList<EnergyTerm> terms, int rows)
    {
        Array.Clear(incidenceStarts, 0, rows + 2);
        ForEachIncidence(terms, (row, _, _) => incidenceStarts[row + 2]++);
        for (var row = 0; row < rows; row++)
        {
            incidenceStarts[row + 2] += incidenceStarts[row + 1];
        }

        if (incidenceStarts[rows + 1] is var count && incidences.Length < count)
        {
            incidences = GC.AllocateUninitializedArray<(int, int)>(count + count / 4);
        }

        ForEachIncidence(terms, (row, term, stencil) => incidences[incidenceStarts[row + 1]++] = (term, stencil));
    }

    /// <summary>Lists the columns of one worker's rows, end to end.</summary>
    private void ListColumns(IReadOnlyList<EnergyTerm> terms, BlockMatrix? kept, int worker, Span<int> rowLengths)
    {
        var columns = columnShares[worker] ??= [];
        columns.Clear();
        var (lastSeenIn, unknownOf) = (new int[rowLengths.Length], world.UnknownOf);
        Array.Fill(lastSeenIn, -1);
        var (start, end) = workers.Share(worker, rowLengths.Length);
        for (var row = start; row < end; row++)
        {
            var first = columns.Count;
            columns.Add(row);
            foreach (var column in kept is null ? [] : kept.OffDiagonal(row))
            {
                lastSeenIn[column] = row;
                columns.Add(column);
            }

            var sorted = columns.Count;
            foreach (var (term, stencil) in incidences.AsSpan(incidenceStarts[row]..incidenceStarts[row + 1]))
            {
                foreach (var vertex in terms[term].Stencil(stencil))
                {
                    var column = unknownOf[vertex];
                    if (column >= 0 && lastSeenIn[column] != row)
                    {
                        lastSeenIn[column] = row;
                        if (column > row)
                        {
                            columns.Add(column);
                        }
                    }
                }
            }

            CollectionsMarshal.AsSpan(columns)[first..(columns.Count > sorted ? columns.Count : first)].Sort();
            rowLengths[row] = columns.Count - first;
        }
    }

    private void ForEachIncidence(IReadOnlyList<EnergyTerm> terms, Action<int, int, int> visit)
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
