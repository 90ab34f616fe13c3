using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

/// <summary>
/// Solves L Lᵀ x = b with a finished factor. Each worker has subtrees of its own, and collects what they hand up to the
/// panels above them, which one worker then takes.
/// </summary>
internal sealed unsafe class Substitution<TLanes, TNumber>
    where TLanes : struct, ILanes<TLanes, TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    private const int Height = Tiles.Height;

    /// <summary>A factor of fewer blocks than this is gone through sooner than a thread wakes.</summary>
    private const double ThreadedBlocks = 8000;

    private readonly Workers workers;
    private readonly List<(int First, int End)>[] subtrees;
    private readonly List<int> trunk = [];
    private readonly (TNumber[] Local, TNumber[] HandedUp)[] buffers;
    private readonly (Action<int> Forward, Action<int> Backward) actions;
    private Factor factor = null!;
    private bool isLarge;

    // The unknowns in the factor's order.
    private TNumber[] numbers = [];

    public Substitution(Workers workers)
    {
        (this.workers, actions) = (workers, (Forward, Backward));
        subtrees = [.. Enumerable.Range(0, workers.Count).Select(_ => new List<(int, int)>())];
        buffers = Array.ConvertAll(subtrees, _ => (Array.Empty<TNumber>(), Array.Empty<TNumber>()));
    }

    /// <summary>Deals the subtrees out, the largest first and each to the worker that has least.</summary>
    public void Prepare(Factor structure)
    {
        (factor, var panels) = (structure, structure.Panels);
        double Blocks(int panel) => panels.Width(panel) * panels.Rows(panel).Length;
        var whole = Enumerable.Range(0, panels.Count).Sum(Blocks);
        var (loads, ranges) = (new double[workers.Count], panels.Subtrees(Blocks, whole / (2 * workers.Count)));
        isLarge = whole >= ThreadedBlocks;
        trunk.Clear();
        trunk.AddRange(ranges.Where(range => range.IsTrunk).Select(range => range.First));
        Array.ForEach(subtrees, own => own.Clear());
        foreach (var range in ranges.Where(range => !range.IsTrunk).OrderByDescending(range => range.Cost))
        {
            var worker = Array.IndexOf(loads, loads.Min());
            loads[worker] += range.Cost;
            subtrees[worker].Add((range.First, range.End));
        }

        Array.Resize(ref numbers, factor.Matrix.Dimension * factor.Matrix.Rows);
        foreach (ref var buffer in buffers.AsSpan())
        {
            Array.Resize(ref buffer.Local, Math.Max(buffer.Local.Length, factor.MostRows));
            Array.Resize(ref buffer.HandedUp, numbers.Length);
        }
    }

    public void Solve(Span<Vector3> vector)
    {
        var (dimension, order) = (factor.Matrix.Dimension, factor.Elimination.Vertices);
        var given = MemoryMarshal.Cast<Vector3, double>(vector);
        var (scales, largest) = (factor.Scales, double.Epsilon);
        for (int row = 0, place = 0; row < order.Length; row++)
        {
            for (var axis = 0; axis < dimension; axis++)
            {
                largest = double.MaxNative(largest, Math.Abs(given[3 * order[row] + axis] *= scales[place++]));
            }
        }

        for (int row = 0, place = 0; row < order.Length; row++)
        {
            for (var axis = 0; axis < dimension; axis++)
            {
                numbers[place++] = TNumber.CreateTruncating(given[3 * order[row] + axis] / largest);
            }
        }

        workers.Run(actions.Forward, isLarge);
        foreach (var panel in trunk)
        {
            for (
                int place = dimension * factor.Panels.FirstColumn(panel), end = place + factor.Width(panel);
                place < end;
                place++
            )
            {
                foreach (var (_, handedUp) in buffers)
                {
                    (numbers[place], handedUp[place]) = (numbers[place] + handedUp[place], TNumber.Zero);
                }
            }

            Forward(panel, factor.Panels.Count, 0);
        }

        for (var place = trunk.Count - 1; place >= 0; place--)
        {
            Backward(trunk[place], 0);
        }

        workers.Run(actions.Backward, isLarge);
        for (int row = 0, place = 0; row < order.Length; row++)
        {
            for (var axis = 0; axis < dimension; axis++, place++)
            {
                given[3 * order[row] + axis] = largest * scales[place] * double.CreateTruncating(numbers[place]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TNumber Flushed(TNumber value) =>
        value + TileKernels<TLanes, TNumber>.Flush - TileKernels<TLanes, TNumber>.Flush;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(TNumber* tile, int width, int height, TNumber* values)
    {
        for (var top = 0; top < height; top += Height, tile += Height * width)
        {
            TileKernels<TLanes, TNumber>.SubtractProduct(tile, values, Math.Min(width, top), values + top);
            for (var column = top; column < Math.Min(width, top + Height); column++)
            {
                var solved = Flushed(values[column] / tile[column * Height + column - top]);
                TileKernels<TLanes, TNumber>.AddScaled(values + top, -solved, tile + column * Height, values + top);
                values[column] = solved;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(TNumber* panel, int width, int height, TNumber* values)
    {
        var sums = stackalloc TNumber[width * TLanes.Count];
        var right = stackalloc TNumber[Height];
        var (below, lanes) = (Height * Tiles.Covering(width), TLanes.Count);

        // In the order of memory, which the processor reads ahead in.
        for (var top = below; top < height; top += Height)
        {
            TileKernels<TLanes, TNumber>.AddTransposedProduct(panel + (long)top * width, values + top, width, sums);
        }

        for (var top = below - Height; top >= 0; top -= Height)
        {
            var tile = panel + (long)top * width;
            var end = Math.Min(width, top + Height);
            for (var column = top; column < end; column++)
            {
                (right[column - top], values[column]) = (values[column], TNumber.Zero);
            }

            var diagonal = tile + top * Height;
            TileKernels<TLanes, TNumber>.AddTransposedProduct(diagonal, values + top, end - top, sums + top * lanes);
            for (var column = top; column < end; column++)
            {
                values[column] = right[column - top] - TLanes.Load(sums + column * lanes).Sum();
            }

            for (var column = end - 1; column >= top; column--)
            {
                var solved = values[column] = Flushed(values[column] / tile[column * Height + column - top]);
                for (var earlier = top; earlier < column; earlier++)
                {
                    values[earlier] -= tile[earlier * Height + column - top] * solved;
                }
            }

            TileKernels<TLanes, TNumber>.AddTransposedProduct(tile, values + top, top, sums);
        }
    }

    private void Forward(int worker)
    {
        foreach (var (first, end) in subtrees[worker])
        {
            for (var panel = first; panel < end; panel++)
            {
                Forward(panel, end, worker);
            }
        }
    }

    private void Backward(int worker)
    {
        foreach (var (first, end) in subtrees[worker])
        {
            for (var panel = end - 1; panel >= first; panel--)
            {
                Backward(panel, worker);
            }
        }
    }

    /// <summary>The rows from some panel on are another worker's.</summary>
    private void Forward(int panel, int foreign, int worker)
    {
        var ((local, handedUp), dimension, width) = (buffers[worker], factor.Matrix.Dimension, factor.Width(panel));
        var own = numbers.AsSpan(dimension * factor.Panels.FirstColumn(panel), width);
        local.AsSpan(0, Height * Tiles.Covering(factor.Height(panel))).Clear();
        own.CopyTo(local);
        fixed (TNumber* values = local)
        {
            Forward(factor.Tiles.Panel<TNumber>(panel), width, factor.Height(panel), values);
        }

        local.AsSpan(0, width).CopyTo(own);
        var (taken, limit) = (width, factor.Panels.FirstColumn(foreign));
        foreach (var row in factor.Panels.Rows(panel)[factor.Panels.Width(panel)..])
        {
            var target = row < limit ? numbers : handedUp;
            for (var axis = 0; axis < dimension; axis++)
            {
                target[dimension * row + axis] += local[taken++];
            }
        }
    }

    private void Backward(int panel, int worker)
    {
        var (local, dimension, filled) = (buffers[worker].Local, factor.Matrix.Dimension, 0);
        foreach (var row in factor.Panels.Rows(panel))
        {
            for (var axis = 0; axis < dimension; axis++)
            {
                local[filled++] = numbers[dimension * row + axis];
            }
        }

        local.AsSpan(filled, Height * Tiles.Covering(filled) - filled).Clear();
        fixed (TNumber* values = local)
        {
            Backward(factor.Tiles.Panel<TNumber>(panel), factor.Width(panel), factor.Height(panel), values);
        }

        local.AsSpan(0, factor.Width(panel)).CopyTo(numbers.AsSpan(dimension * factor.Panels.FirstColumn(panel)));
    }
}
