namespace NoFreeSlide.Contact;

/// <summary>A contact stiffness that may be raised, within bounds, unless the scene gives one.</summary>
internal sealed class AdaptiveStiffness(double? given, double estimate)
{
    /// <summary>
    /// Each rise halves the depth in a cubic penalty. Larger ones overshoot into a stiffness that slows Newton.
    /// </summary>
    private const double Growth = 4;

    /// <summary>
    /// A gap that is still negative after this has no room to open, and more would only spoil the matrix.
    /// </summary>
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
