using System.Runtime.CompilerServices;

namespace NoFreeSlide.Linear;

/// <summary>Dense arithmetic on columns of <see cref="Tiles.Height"/> rows.</summary>
internal static unsafe class TileKernels<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    private const int Height = Tiles.Height;

    /// <summary>
    /// product = tile · stripᵀ, where the strip is four rows of a tile. The twelve sums stay in registers, and each
    /// value loaded feeds three or four fused multiply-adds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(double* tile, double* strip, int depth, double* product)
    {
        var lanes = TLanes.Count;
        for (var top = 0; top < Height; top += 3 * lanes)
        {
            TLanes upper0 = default,
                middle0 = default,
                lower0 = default,
                upper1 = default,
                middle1 = default,
                lower1 = default;
            TLanes upper2 = default,
                middle2 = default,
                lower2 = default,
                upper3 = default,
                middle3 = default,
                lower3 = default;
            var left = tile + top;
            for (double* right = strip, end = strip + depth * Height; right < end; left += Height, right += Height)
            {
                var upper = TLanes.Load(left);
                var middle = TLanes.Load(left + lanes);
                var lower = TLanes.Load(left + 2 * lanes);
                Add(upper, middle, lower, right[0], ref upper0, ref middle0, ref lower0);
                Add(upper, middle, lower, right[1], ref upper1, ref middle1, ref lower1);
                Add(upper, middle, lower, right[2], ref upper2, ref middle2, ref lower2);
                Add(upper, middle, lower, right[3], ref upper3, ref middle3, ref lower3);
            }

            Store(upper0, middle0, lower0, product + top);
            Store(upper1, middle1, lower1, product + top + Height);
            Store(upper2, middle2, lower2, product + top + 2 * Height);
            Store(upper3, middle3, lower3, product + top + 3 * Height);
        }
    }

    /// <summary>target = addend + scale · column</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double* addend, double scale, double* column, double* target)
    {
        var factor = TLanes.Repeat(scale);
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            TLanes.MultiplyAdd(factor, TLanes.Load(column + row), TLanes.Load(addend + row)).Store(target + row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double scale, double* column)
    {
        var factor = TLanes.Repeat(scale);
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            TLanes.MultiplyAdd(factor, TLanes.Load(column + row), default).Store(column + row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* first, double* second)
    {
        TLanes sum = default;
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            sum = TLanes.MultiplyAdd(TLanes.Load(first + row), TLanes.Load(second + row), sum);
        }

        return sum.Sum();
    }

    /// <summary>
    /// target[places[row]] −= column[row]. Places ascend, so a register's ends show if it is contiguous.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractScattered(double* column, int* places, double* target)
    {
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            if (places[row + TLanes.Count - 1] - places[row] == TLanes.Count - 1)
            {
                var run = target + places[row];
                TLanes.MultiplyAdd(TLanes.Repeat(-1), TLanes.Load(column + row), TLanes.Load(run)).Store(run);
                continue;
            }

            for (var lane = 0; lane < TLanes.Count; lane++)
            {
                target[places[row + lane]] -= column[row + lane];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        TLanes upper,
        TLanes middle,
        TLanes lower,
        double scale,
        ref TLanes first,
        ref TLanes second,
        ref TLanes third
    )
    {
        var factor = TLanes.Repeat(scale);
        first.AddProduct(upper, factor);
        second.AddProduct(middle, factor);
        third.AddProduct(lower, factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(TLanes upper, TLanes middle, TLanes lower, double* target)
    {
        upper.Store(target);
        middle.Store(target + TLanes.Count);
        lower.Store(target + 2 * TLanes.Count);
    }
}
