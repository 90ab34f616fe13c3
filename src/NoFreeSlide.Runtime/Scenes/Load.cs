namespace NoFreeSlide;

/// <summary>
/// Either a pressure or a force on a body's surface. Each is an expression in t, which in a static solve is 1.
/// </summary>
public sealed record Load
{
    /// <summary>The part of the surface; null for all of it.</summary>
    public Region? Region { get; init; }

    /// <summary>In pascals. It follows the surface, and pushes against its outward normal.</summary>
    public string? Pressure { get; init; }

    /// <summary>
    /// The total in newtons, an entry an axis. It is spread by area; in a region without faces by length, and else
    /// evenly.
    /// </summary>
    public IReadOnlyList<string> Force { get; init; } = [];

    /// <summary>When it acts; null for always.</summary>
    public Interval? During { get; init; }
}
