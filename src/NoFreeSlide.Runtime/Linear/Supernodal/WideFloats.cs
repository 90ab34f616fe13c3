using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NoFreeSlide.Linear;

/// <summary>
/// The product kernel for single precision in registers of 512 bits. A tile's column fills one and a half of them, so
/// it takes two columns at a time, and the middle register holds the end of one and the start of the next.
/// </summary>
internal static unsafe class WideFloats
{
    private const int Height = Tiles.Height;

    /// <summary>Folding the sums costs as much as this many columns do.</summary>
    public const int LeastDepth = 8;

    /// <summary>product = tile · stripᵀ</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(float* tile, float* strip, int depth, float* product)
    {
        Vector512<float> first0 = default,
            both0 = default,
            second0 = default,
            first1 = default,
            both1 = default,
            second1 = default;
        Vector512<float> first2 = default,
            both2 = default,
            second2 = default,
            first3 = default,
            both3 = default,
            second3 = default;
        for (var end = strip + (depth & ~1) * Height; strip < end; tile += 2 * Height, strip += 2 * Height)
        {
            var first = Vector512.Load(tile);
            var both = Vector512.Load(tile + 16);
            var second = Vector512.Load(tile + 32);
            Add(first, both, second, strip, ref first0, ref both0, ref second0);
            Add(first, both, second, strip + 1, ref first1, ref both1, ref second1);
            Add(first, both, second, strip + 2, ref first2, ref both2, ref second2);
            Add(first, both, second, strip + 3, ref first3, ref both3, ref second3);
        }

        // An odd column is left over. Otherwise any column will do, with no weight.
        var odd = depth & 1;
        tile -= (1 - odd) * Height;
        strip -= (1 - odd) * Height;
        Fold(first0, both0, second0, tile, odd * strip[0], product);
        Fold(first1, both1, second1, tile, odd * strip[1], product + Height);
        Fold(first2, both2, second2, tile, odd * strip[2], product + 2 * Height);
        Fold(first3, both3, second3, tile, odd * strip[3], product + 3 * Height);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        Vector512<float> first,
        Vector512<float> both,
        Vector512<float> second,
        float* scales,
        ref Vector512<float> ofFirst,
        ref Vector512<float> ofBoth,
        ref Vector512<float> ofSecond
    )
    {
        var one = Vector512.Create(scales[0]);
        var next = Vector512.Create(scales[Height]);
        ofFirst = Vector512.MultiplyAddEstimate(first, one, ofFirst);
        ofBoth = Vector512.MultiplyAddEstimate(both, one.WithUpper(next.GetLower()), ofBoth);
        ofSecond = Vector512.MultiplyAddEstimate(second, next, ofSecond);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fold(
        Vector512<float> first,
        Vector512<float> both,
        Vector512<float> second,
        float* column,
        float scale,
        float* target
    )
    {
        var factor = Vector256.Create(scale);
        Vector256.MultiplyAddEstimate(Vector256.Load(column), factor, first.GetLower() + both.GetUpper()).Store(target);
        Vector256
            .MultiplyAddEstimate(Vector256.Load(column + 8), factor, first.GetUpper() + second.GetLower())
            .Store(target + 8);
        Vector256
            .MultiplyAddEstimate(Vector256.Load(column + 16), factor, both.GetLower() + second.GetUpper())
            .Store(target + 16);
    }
}
