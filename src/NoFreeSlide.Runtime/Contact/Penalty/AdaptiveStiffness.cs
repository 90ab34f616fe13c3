namespace NoFreeSlide.Contact;

/// <summary>A contact stiffness that may be raised, within bounds, unless the scene gives one.</summary>
internal sealed class AdaptiveStiffness(double? given, double estimate)
{
    private const double Growth = 4;
    private const double MostGrowth = 1e6;

    public double Initial { get; } = given ?? estimate;

    public double Value { get; set; } = given ?? estimate;

    /// <summary>Raises the stiffness if that is allowed, and says whether it did.</summary>
    public bool Raise()
    {
        var allowed = given is null && Value * Growth <= Initial * MostGrowth;
        Value *= allowed ? Growth : 1;
        return allowed;
    }
}
