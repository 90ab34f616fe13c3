using System.Runtime.CompilerServices;

namespace NoFreeSlide.Foundation;

/// <summary>An axis-aligned box.</summary>
internal readonly record struct Box(Vector3 Min, Vector3 Max)
{
    public Box(Vector3 point)
        : this(point, point) { }

    public double Diagonal => (Max - Min).Length;

    public int LongestAxis =>
        Max - Min is var sides && sides.X >= sides.Y && sides.X >= sides.Z ? 0
        : sides.Y >= sides.Z ? 1
        : 2;

    /// <summary>The sum of the sides: a cheap measure of which of two boxes is larger.</summary>
    public double Girth
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Max.X - Min.X + Max.Y - Min.Y + Max.Z - Min.Z;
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
    public Box Union(in Box other) => new(Vector3.Min(Min, other.Min), Vector3.Max(Max, other.Max));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Padded(double margin) =>
        new(Min - new Vector3(margin, margin, margin), Max + new Vector3(margin, margin, margin));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Overlaps(in Box other) =>
        Min.X <= other.Max.X
        & other.Min.X <= Max.X
        & Min.Y <= other.Max.Y
        & other.Min.Y <= Max.Y
        & Min.Z <= other.Max.Z
        & other.Min.Z <= Max.Z;
}
