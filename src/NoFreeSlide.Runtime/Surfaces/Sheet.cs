namespace NoFreeSlide.Surfaces;

/// <summary>Something with a value for the front of a surface and one for its back.</summary>
internal readonly record struct BySide(double Front, double Back)
{
    /// <summary>The value for the side +1 or −1. The side 0 stands for both, and has the larger.</summary>
    public double this[int side] =>
        side > 0 ? Front
        : side < 0 ? Back
        : Math.Max(Front, Back);
}

/// <summary>A smooth piece of a surface, between creases.</summary>
/// <param name="Curvature">The convex curvature that nine in ten of its faces stay under.</param>
/// <param name="ShortEdge">The size that nine in ten of its faces exceed.</param>
/// <param name="Error">The median error of its faces' fit.</param>
/// <param name="Width">Its area over its diameter, which is about its width where it is narrow.</param>
internal readonly record struct Sheet(BySide Curvature, double ShortEdge, double Error, double Width)
{
    public static Sheet Plane => new(default, double.PositiveInfinity, 0, double.PositiveInfinity);
}
