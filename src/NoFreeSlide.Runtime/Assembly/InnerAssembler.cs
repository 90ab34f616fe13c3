using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>
/// Adds the Hessians of rows and friction to a matrix. It goes by the matrix's rows, so each is written once, by one
/// worker, and the sums do not depend on the number of threads.
/// </summary>
internal sealed class InnerAssembler(World world, Workers workers, InnerTerm[] terms)
{
    /// <summary>Contact is local, so workers take runs of so many rows in turn.</summary>
    private const int Run = 16;

    /// <summary>Fewer blocks than this are done sooner than a thread takes them over.</summary>
    private const int ThreadedBlocks = 2000;

    private readonly List<(int Term, int Index)> stiff = [];
    private readonly int[] starts = new int[world.FreeVertices.Length + 2];
    private readonly Scratch?[] scratches = new Scratch[workers.Count];
    private (int Term, int Index, int Vertex)[] incidences = [];
    private (BlockMatrix From, double Weight, BlockMatrix Into) job;
    private Action<int>? sumRows;

    /// <summary>Makes a matrix the sum of another with its pattern, and a multiple of the terms' Hessians.</summary>
    public void Sum(BlockMatrix from, double weight, BlockMatrix into)
    {
        ListIncidences();
        job = (from, weight, into);
        workers.Run(sumRows ??= SumRows, into.BlockCount >= ThreadedBlocks);
        if (stiff.Count > 0)
        {
            HeldAxes.Decouple(world, into, [], null);
        }
    }

    /// <summary>Sorts the vertices of the stencils that have a Hessian by their rows.</summary>
    private void ListIncidences()
    {
        stiff.Clear();
        var starts = this.starts.AsSpan(0, world.FreeVertices.Length + 2);
        starts.Clear();
        var unknownOf = world.UnknownOf;
        for (var term = 0; term < terms.Length; term++)
        {
            for (int index = 0, count = terms[term].Count; index < count; index++)
            {
                if (terms[term].Stiffen(index))
                {
                    stiff.Add((term, index));
                    foreach (var vertex in terms[term].Stencil(index))
                    {
                        starts[unknownOf[vertex] + 2] += unknownOf[vertex] < 0 ? 0 : 1;
                    }
                }
            }
        }

        for (var row = 2; row < starts.Length; row++)
        {
            starts[row] += starts[row - 1];
        }

        incidences = incidences.Length < starts[^1] ? new (int, int, int)[starts[^1] * 3 / 2] : incidences;
        foreach (var (term, index) in stiff)
        {
            var stencil = terms[term].Stencil(index);
            for (var vertex = 0; vertex < stencil.Length; vertex++)
            {
                if (unknownOf[stencil[vertex]] is >= 0 and var row)
                {
                    incidences[starts[row + 1]++] = (term, index, vertex);
                }
            }
        }
    }

    private void SumRows(int worker)
    {
        var (from, _, into) = job;
        var own = scratches[worker] ??= new Scratch(world.Rest.Length);
        foreach (var (start, end) in workers.Interleaved(worker, into.Rows, Run))
        {
            var places = into.RowStarts[start]..into.RowStarts[end];
            from.Blocks.AsSpan(places).CopyTo(into.Blocks.AsSpan(places));
            for (var row = start; row < end; row++)
            {
                if (starts[row + 1] > starts[row])
                {
                    AddToRow(row, own);
                }
            }
        }
    }

    private void AddToRow(int row, Scratch own)
    {
        var (matrix, free, placeOf) = (job.Into, world.FreeVertices, own.PlaceOf);
        var columns = matrix.Columns.AsSpan(matrix.Places(row));
        for (var place = 0; place < columns.Length; place++)
        {
            placeOf[free[columns[place]]] = place + 1;
        }

        var blocks = matrix.Blocks.AsSpan(matrix.Places(row));
        foreach (var (term, index, vertex) in incidences.AsSpan(starts[row]..starts[row + 1]))
        {
            var stencil = terms[term].Stencil(index);
            var places = own.Places = own.Places.Length < stencil.Length ? new BlockPlace[stencil.Length] : own.Places;

            // Half of the vertices are left of the diagonal, in no order that a processor could predict.
            var count = 0;
            for (var other = 0; other < stencil.Length; other++)
            {
                var place = placeOf[stencil[other]];
                places[count] = new BlockPlace(other, place - 1);
                count += -place >>> 31;
            }

            terms[term].AddBlocks(index, vertex, job.Weight, places.AsSpan(0, count), blocks);
        }

        foreach (var column in columns)
        {
            placeOf[free[column]] = 0;
        }
    }

    private sealed class Scratch(int vertices)
    {
        /// <summary>By vertex, one more than the place of its block in the present row, or 0.</summary>
        public int[] PlaceOf { get; } = new int[vertices];

        public BlockPlace[] Places { get; set; } = [];
    }
}
