using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NoFreeSlide.Linear;

/// <summary>Dense arithmetic on columns of <see cref="Tiles.Height"/> rows.</summary>
internal static unsafe class TileKernels<TLanes, TNumber>
    where TLanes : struct, ILanes<TLanes, TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    private const int Height = Tiles.Height;

    /// <summary>
    /// Adding this and taking it away again turns what is below 10⁻¹⁶ into 0. The fill of a factor decays with
    /// distance, and in single precision its products would be subnormal, which costs some processors a hundred cycles.
    /// </summary>
    public static TNumber Flush
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(TNumber) == typeof(float) ? (TNumber)(object)1e-9f : TNumber.Zero;
    }

    /// <summary>product = tile · stripᵀ, where the strip is four rows of a tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(TNumber* tile, TNumber* strip, int depth, TNumber* product)
    {
        if (typeof(TLanes) == typeof(Floats256) && Vector512.IsHardwareAccelerated && depth >= WideFloats.LeastDepth)
        {
            WideFloats.Multiply((float*)tile, (float*)strip, depth, (float*)product);
        }
        else
        {
            MultiplyInLanes(tile, strip, depth, product);
        }
    }

    /// <summary>
    /// The twelve sums stay in registers, and each value loaded feeds three or four fused multiply-adds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyInLanes(TNumber* tile, TNumber* strip, int depth, TNumber* product)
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
            for (TNumber* right = strip, end = strip + depth * Height; right < end; left += Height, right += Height)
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

    /// <summary>rows −= tile · values</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(TNumber* tile, TNumber* values, int depth, TNumber* rows)
    {
        var lanes = TLanes.Count;
        for (var top = 0; top < Height; top += 3 * lanes)
        {
            var upper = TLanes.Load(rows + top);
            var middle = TLanes.Load(rows + top + lanes);
            var lower = TLanes.Load(rows + top + 2 * lanes);
            var left = tile + top;
            for (var column = 0; column < depth; column++, left += Height)
            {
                var factor = TLanes.Repeat(-values[column]);
                upper.AddProduct(TLanes.Load(left), factor);
                middle.AddProduct(TLanes.Load(left + lanes), factor);
                lower.AddProduct(TLanes.Load(left + 2 * lanes), factor);
            }

            Store(upper, middle, lower, rows + top);
        }
    }

    /// <summary>Adds tileᵀ · rows to a register for each column, whose lanes have yet to be summed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTransposedProduct(TNumber* tile, TNumber* rows, int depth, TNumber* sums)
    {
        var lanes = TLanes.Count;
        for (var top = 0; top < Height; top += 3 * lanes)
        {
            var upper = TLanes.Load(rows + top);
            var middle = TLanes.Load(rows + top + lanes);
            var lower = TLanes.Load(rows + top + 2 * lanes);
            var left = tile + top;
            for (var column = 0; column < depth; column++, left += Height)
            {
                var sum = TLanes.Load(sums + column * lanes);
                sum.AddProduct(TLanes.Load(left), upper);
                sum.AddProduct(TLanes.Load(left + lanes), middle);
                sum.AddProduct(TLanes.Load(left + 2 * lanes), lower);
                sum.Store(sums + column * lanes);
            }
        }
    }

    /// <summary>target = addend + scale · column</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(TNumber* addend, TNumber scale, TNumber* column, TNumber* target)
    {
        var factor = TLanes.Repeat(scale);
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            var sum = TLanes.Load(addend + row);
            sum.AddProduct(factor, TLanes.Load(column + row));
            sum.Store(target + row);
        }
    }

    /// <summary>Scales a column, and flushes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(TNumber scale, TNumber* column)
    {
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            Scaled(scale, TLanes.Load(column + row)).Store(column + row);
        }
    }

    /// <summary>target = (front − product) L⁻ᵀ for the four columns of a strip, whose triangle L is finished.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveStrip(
        TNumber* front,
        int stride,
        TNumber* product,
        TNumber* triangle,
        TNumber* inversePivots,
        TNumber* target
    )
    {
        for (var row = 0; row < Height; row += TLanes.Count)
        {
            var first = Difference(front + row, product + row);
            var second = Difference(front + stride + row, product + Height + row);
            var third = Difference(front + 2 * stride + row, product + 2 * Height + row);
            var fourth = Difference(front + 3 * stride + row, product + 3 * Height + row);
            first = Scaled(inversePivots[0], first);
            second.AddProduct(first, TLanes.Repeat(-triangle[1]));
            third.AddProduct(first, TLanes.Repeat(-triangle[2]));
            fourth.AddProduct(first, TLanes.Repeat(-triangle[3]));
            second = Scaled(inversePivots[1], second);
            third.AddProduct(second, TLanes.Repeat(-triangle[Height + 2]));
            fourth.AddProduct(second, TLanes.Repeat(-triangle[Height + 3]));
            third = Scaled(inversePivots[2], third);
            fourth.AddProduct(third, TLanes.Repeat(-triangle[2 * Height + 3]));
            first.Store(target + row);
            second.Store(target + Height + row);
            third.Store(target + 2 * Height + row);
            Scaled(inversePivots[3], fourth).Store(target + 3 * Height + row);
        }
    }

    /// <summary>
    /// Takes each column of a product off its target, at the places of its rows. Those ascend, so a register's ends
    /// show if it is contiguous.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractScattered(
        TNumber* product,
        int* places,
        TNumber* first,
        TNumber* second,
        TNumber* third,
        TNumber* fourth
    )
    {
        for (var end = places + Height; places < end; places += TLanes.Count, product += TLanes.Count)
        {
            nint place = places[0];
            if (places[TLanes.Count - 1] - place == TLanes.Count - 1)
            {
                Difference(first + place, product).Store(first + place);
                Difference(second + place, product + Height).Store(second + place);
                Difference(third + place, product + 2 * Height).Store(third + place);
                Difference(fourth + place, product + 3 * Height).Store(fourth + place);
                continue;
            }

            for (nint lane = 0; lane < TLanes.Count; lane++)
            {
                place = places[lane];
                first[place] -= product[lane];
                second[place] -= product[lane + Height];
                third[place] -= product[lane + 2 * Height];
                fourth[place] -= product[lane + 3 * Height];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Difference(TNumber* first, TNumber* second)
    {
        var rest = TLanes.Load(first);
        rest.Subtract(TLanes.Load(second));
        return rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Scaled(TNumber scale, TLanes values)
    {
        var flush = TLanes.Repeat(Flush);
        var sum = flush;
        sum.AddProduct(TLanes.Repeat(scale), values);
        sum.Subtract(flush);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        TLanes upper,
        TLanes middle,
        TLanes lower,
        TNumber scale,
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
    private static void Store(TLanes upper, TLanes middle, TLanes lower, TNumber* target)
    {
        upper.Store(target);
        middle.Store(target + TLanes.Count);
        lower.Store(target + 2 * TLanes.Count);
    }
}
