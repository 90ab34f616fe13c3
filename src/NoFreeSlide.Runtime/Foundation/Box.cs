using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NoFreeSlide.Foundation;

/// <summary>
/// An axis-aligned box. Each corner fills a vector register, because the broad phase does little but compare them.
/// </summary>
internal readonly struct Box(Vector256<double> low, Vector256<double> high)
{
    private readonly Vector256<double> low = low;
    private readonly Vector256<double> high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box(Vector3 min, Vector3 max)
        : this(Vector256.Create(min.X, min.Y, min.Z, 0), Vector256.Create(max.X, max.Y, max.Z, 0)) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box(Vector3 point)
        : this(point, point) { }

    public Vector3 Min => new(low[0], low[1], low[2]);

    public Vector3 Max => new(high[0], high[1], high[2]);

    public double Diagonal => (Max - Min).Length;

    public int LongestAxis =>
        Max - Min is var sides && sides.X >= sides.Y && sides.X >= sides.Z ? 0
        : sides.Y >= sides.Z ? 1
        : 2;

    /// <summary>The sum of the sides: a cheap measure of which of two boxes is larger.</summary>
    public double Girth
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector256.Sum(high - low);
    }

    public static Box Around(ReadOnlySpan<Vector3> points)
    {
        var box = new Box(points[0]);
        foreach (var point in points)
        {
            box = box.Union(new Box(point));
        }

        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Union(in Box other) => new(Vector256.MinNative(low, other.low), Vector256.MaxNative(high, other.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Padded(double margin)
    {
        var padding = Vector256.Create(margin, margin, margin, 0);
        return new(low - padding, high + padding);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Overlaps(in Box other) =>
        Vector256.LessThanOrEqualAll(Vector256.MaxNative(low, other.low), Vector256.MinNative(high, other.high));

    /// <summary>
    /// Whether two boxes may overlap while each goes straight to its end. They cannot if one is beyond the same side of
    /// the other at both ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayMeet(in Box end, in Box other, in Box otherEnd) =>
        (
            (Vector256.GreaterThan(low, other.high) & Vector256.GreaterThan(end.low, otherEnd.high))
            | (Vector256.GreaterThan(other.low, high) & Vector256.GreaterThan(otherEnd.low, end.high))
        ).ExtractMostSignificantBits() == 0;
}
