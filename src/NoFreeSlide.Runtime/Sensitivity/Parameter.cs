using NoFreeSlide.Sensitivity;

namespace NoFreeSlide;

/// <summary>A number of a static scene that an <see cref="Equilibrium"/> can vary and differentiate by.</summary>
public sealed class Parameter
{
    private Parameter(ParameterKind kind, string body) => (Kind, Body) = (kind, body);

    internal ParameterKind Kind { get; }

    internal string Body { get; }

    internal Vector3 Direction { get; private init; }

    internal Vector3 Centre { get; private init; }

    internal int? Region { get; private init; }

    /// <summary>Moves a body's prescribed vertices by the value times a direction.</summary>
    /// <param name="body">An obstacle, or a body with fixed regions.</param>
    /// <param name="direction">The move for a value of 1.</param>
    /// <param name="region">The index of one fixed region, or null for all prescribed vertices.</param>
    public static Parameter Shift(string body, Vector3 direction, int? region = null) =>
        new(ParameterKind.Shift, body) { Direction = direction, Region = region };

    /// <summary>Turns a body's prescribed vertices by the value, in radians. Turns come before shifts.</summary>
    /// <param name="body">An obstacle, or a body with fixed regions.</param>
    /// <param name="centre">A point on the axis.</param>
    /// <param name="axis">The axis' direction.</param>
    /// <param name="region">The index of one fixed region, or null for all prescribed vertices.</param>
    public static Parameter Turn(string body, Vector3 centre, Vector3 axis, int? region = null) =>
        new(ParameterKind.Turn, body)
        {
            Centre = centre,
            Direction = axis.Normalised,
            Region = region,
        };

    /// <summary>Adds the value times a direction to a body's force per unit mass.</summary>
    public static Parameter Load(string body, Vector3 direction) =>
        new(ParameterKind.Load, body) { Direction = direction };

    /// <summary>A solid's Young's modulus, as the natural logarithm of its ratio to the scene's.</summary>
    public static Parameter LogYoung(string body) => new(ParameterKind.LogYoung, body);

    /// <summary>A solid's Poisson's ratio.</summary>
    public static Parameter Poisson(string body) => new(ParameterKind.Poisson, body);
}
