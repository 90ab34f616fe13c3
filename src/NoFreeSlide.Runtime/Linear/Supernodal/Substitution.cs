using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NoFreeSlide.Linear;

/// <summary>Solves L Lᵀ x = b with a finished factor.</summary>
internal sealed unsafe class Substitution<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    private const int Height = Tiles.Height;

    private double[] local = [];

    public void Solve(Factor factor, Span<Vector3> vector)
    {
        local = local.Length >= factor.MostRows ? local : new double[2 * factor.MostRows];
        var numbers = MemoryMarshal.Cast<Vector3, double>(vector);
        fixed (double* values = local)
        {
            for (var panel = 0; panel < factor.Panels.Count; panel++)
            {
                Gather(factor, panel, numbers);
                Forward(factor.Tiles.Panel(panel), factor.Width(panel), factor.Height(panel), values);
                Scatter(factor, factor.Panels.Rows(panel), numbers);
            }

            for (var panel = factor.Panels.Count - 1; panel >= 0; panel--)
            {
                Gather(factor, panel, numbers);
                Backward(factor.Tiles.Panel(panel), factor.Width(panel), factor.Height(panel), values);
                Scatter(factor, factor.Panels.Rows(panel)[..factor.Panels.Width(panel)], numbers);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(double* tile, int width, int height, double* values)
    {
        for (var top = 0; top < height; top += Height, tile += Height * width)
        {
            for (var column = 0; column < Math.Min(width, top + Height); column++)
            {
                var solved = column < top ? values[column] : values[column] / tile[column * Height + column - top];
                TileKernels<TLanes>.AddScaled(values + top, -solved, tile + column * Height, values + top);
                values[column] = solved;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(double* panel, int width, int height, double* values)
    {
        for (var top = (height - 1) / Height * Height; top >= 0; top -= Height)
        {
            var tile = panel + (long)top * width;
            for (var column = Math.Min(width, top + Height) - 1; column >= top; column--)
            {
                var right = values[column];
                values[column] = 0;
                values[column] =
                    (right - TileKernels<TLanes>.Dot(tile + column * Height, values + top))
                    / tile[column * Height + column - top];
            }

            for (var column = 0; column < Math.Min(width, top); column++)
            {
                values[column] -= TileKernels<TLanes>.Dot(tile + column * Height, values + top);
            }
        }
    }

    private void Gather(Factor factor, int panel, Span<double> numbers)
    {
        var filled = 0;
        foreach (var row in factor.Panels.Rows(panel))
        {
            for (int axis = 0, at = 3 * factor.Elimination.Vertices[row]; axis < factor.Matrix.Dimension; axis++)
            {
                local[filled++] = numbers[at + axis];
            }
        }

        local.AsSpan(filled, Height * Tiles.Covering(filled) - filled).Clear();
    }

    private void Scatter(Factor factor, ReadOnlySpan<int> rows, Span<double> numbers)
    {
        var taken = 0;
        foreach (var row in rows)
        {
            for (int axis = 0, at = 3 * factor.Elimination.Vertices[row]; axis < factor.Matrix.Dimension; axis++)
            {
                numbers[at + axis] = local[taken++];
            }
        }
    }
}
