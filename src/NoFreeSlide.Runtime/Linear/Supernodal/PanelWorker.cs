using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoFreeSlide.Linear;

/// <summary>
/// Computes panels of a factor, looking left: it gathers a panel's part of the matrix into a dense front, subtracts
/// what earlier panels contribute, and factorises the rest into the panel's tiles.
/// </summary>
internal sealed unsafe class PanelWorker<TLanes, TNumber>
    where TLanes : struct, ILanes<TLanes, TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    private const int Height = Tiles.Height;
    private const int Strip = Tiles.Strip;

    // Column by column. Each column has a spare tile's height above and below, which takes products of no use.
    private TNumber[] front = [];
    private int[] frontRowOf = [];
    private int[] places = [];

    public void Prepare(Factor factor)
    {
        Grow(ref front, (factor.MostRows + 2 * Height) * (factor.MostColumns + 1));
        Grow(ref frontRowOf, factor.Matrix.Rows);
        Grow(ref places, factor.MostRows);
    }

    /// <summary>False if the matrix is not positive definite.</summary>
    public bool Compute(Factor factor, int panel)
    {
        var stride = Height * (Tiles.Covering(factor.Height(panel)) + 2);
        front.AsSpan(0, stride * (factor.Width(panel) + 1)).Clear();
        var rows = factor.Panels.Rows(panel);
        for (var row = 0; row < rows.Length; row++)
        {
            frontRowOf[rows[row]] = factor.Matrix.Dimension * row;
        }

        fixed (TNumber* dense = &front[Height])
        {
            Gather(factor, panel, dense, stride);
            foreach (var update in factor.Panels.Updates(panel))
            {
                if (!factor.Await(update.Source))
                {
                    return false;
                }

                Subtract(factor, update, dense, stride, dense + stride * factor.Width(panel));
            }

            return Factorise(
                dense,
                stride,
                factor.Width(panel),
                Tiles.Covering(factor.Height(panel)),
                factor.Tiles.Panel<TNumber>(panel)
            );
        }
    }

    private static void Grow<TItem>(ref TItem[] items, int length) =>
        items = items.Length >= length ? items : new TItem[length * 5 / 4];

    /// <summary>The address of a row's first number in a panel.</summary>
    private static TNumber* Row(TNumber* panel, int width, int row) =>
        panel + (long)(row / Height) * Height * width + row % Height;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Factorise(TNumber* dense, int stride, int width, int tileCount, TNumber* panel)
    {
        var product = stackalloc TNumber[Strip * Height];
        var inversePivots = stackalloc TNumber[width];
        for (var top = 0; top < tileCount * Height; top += Height)
        {
            var tile = Row(panel, width, top);
            for (var first = 0; first < Math.Min(width, top + Height); first += Strip)
            {
                var strip = Row(panel, width, first);
                TileKernels<TLanes, TNumber>.Multiply(tile, strip, first, product);
                if (first + Strip <= Math.Min(width, top))
                {
                    TileKernels<TLanes, TNumber>.SolveStrip(
                        dense + first * stride + top,
                        stride,
                        product,
                        strip + first * Height,
                        inversePivots + first,
                        tile + first * Height
                    );
                    continue;
                }

                for (var column = first; column < Math.Min(width, first + Strip); column++)
                {
                    var target = tile + column * Height;
                    TileKernels<TLanes, TNumber>.AddScaled(
                        dense + column * stride + top,
                        TNumber.NegativeOne,
                        product + (column - first) * Height,
                        target
                    );
                    for (var earlier = first; earlier < column; earlier++)
                    {
                        TileKernels<TLanes, TNumber>.AddScaled(
                            target,
                            -strip[earlier * Height + column - first],
                            tile + earlier * Height,
                            target
                        );
                    }

                    if (column >= top)
                    {
                        if (!(target[column - top] > TNumber.Zero))
                        {
                            return false;
                        }

                        inversePivots[column] = TNumber.One / TNumber.Sqrt(target[column - top]);
                        new Span<TNumber>(target, column - top).Clear();
                    }

                    TileKernels<TLanes, TNumber>.Scale(inversePivots[column], target);
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Factor factor, int panel, TNumber* dense, int stride)
    {
        var dimension = factor.Matrix.Dimension;
        fixed (Matrix3* blocks = factor.Matrix.Blocks)
        fixed (double* scales = factor.Scales)
        {
            for (var column = 0; column < factor.Panels.Width(panel); column++)
            {
                var own = factor.Panels.FirstColumn(panel) + column;
                foreach (var (row, place) in factor.Entries(own))
                {
                    var source = (double*)(blocks + (place >= 0 ? place : ~place));
                    var (down, across) = place >= 0 ? (3, 1) : (1, 3);
                    var target = dense + dimension * column * stride + frontRowOf[row];
                    var left = scales + dimension * row;
                    for (var axis = 0; axis < dimension; axis++, target += stride, source += across)
                    {
                        var scale = scales[dimension * own + axis];
                        target[0] = TNumber.CreateTruncating(scale * source[0] * left[0]);
                        target[1] = TNumber.CreateTruncating(scale * source[down] * left[1]);
                        if (dimension == 3)
                        {
                            target[2] = TNumber.CreateTruncating(scale * source[2 * down] * left[2]);
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(Factor factor, PanelUpdate update, TNumber* dense, int stride, TNumber* spare)
    {
        var dimension = factor.Matrix.Dimension;
        var rows = factor.Panels.Rows(update.Source);
        var source = factor.Tiles.Panel<TNumber>(update.Source);
        var width = factor.Width(update.Source);
        var (first, end, height) = (dimension * update.FirstRow, dimension * update.EndRow, dimension * rows.Length);
        var product = stackalloc TNumber[Strip * Height];
        fixed (int* place = places)
        {
            for (var row = first / Height * Height; row < first; row++)
            {
                place[row] = row - first;
            }

            for (var row = update.FirstRow; row < rows.Length; row++)
            {
                for (int axis = 0, at = frontRowOf[rows[row]]; axis < dimension; axis++)
                {
                    place[dimension * row + axis] = at + axis;
                }
            }

            // A tile's padding rows are zero, so they may land anywhere.
            for (var row = height; row % Height != 0; row++)
            {
                place[row] = place[row - 1] + 1;
            }

            for (var top = first / Height * Height; top < height; top += Height)
            {
                for (var strip = first / Strip * Strip; strip < Math.Min(end, top + Height); strip += Strip)
                {
                    var tile = Row(source, width, top);
                    TileKernels<TLanes, TNumber>.Multiply(tile, Row(source, width, strip), width, product);

                    // What the strip has beyond the update goes to a spare column.
                    TileKernels<TLanes, TNumber>.SubtractScattered(
                        product,
                        place + top,
                        strip >= first ? dense + place[strip] * stride : spare,
                        strip + 1 >= first && strip + 1 < end ? dense + place[strip + 1] * stride : spare,
                        strip + 2 >= first && strip + 2 < end ? dense + place[strip + 2] * stride : spare,
                        strip + 3 < end ? dense + place[strip + 3] * stride : spare
                    );
                }
            }
        }
    }
}
