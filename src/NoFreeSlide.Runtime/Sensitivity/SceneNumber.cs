namespace NoFreeSlide;

/// <summary>A continuous number of a scene, by which a run can be differentiated.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="value">Its value in the run.</param>
/// <param name="build">Makes the same simulation with another value, with any terms that were added to it.</param>
public sealed class SceneNumber(string name, double value, Func<double, Simulation> build)
{
    /// <summary>What messages call it.</summary>
    public string Name => name;

    /// <summary>Its value in the run.</summary>
    public double Value => value;

    /// <summary>A change of this size is a large one. By default it is the value's own size, or 1 for 0.</summary>
    public double Scale { get; init; } = value == 0 ? 1 : Math.Abs(value);

    internal Simulation Build(double other) => build(other);
}
