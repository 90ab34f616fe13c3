namespace NoFreeSlide.Solvers;

/// <summary>
/// How much of each round's change a fixed-point iteration should keep (Irons and Tuck 1969). Near jamming, friction
/// and the normal forces overshoot each other in turn. With the residuals r of two rounds:  ω ← −ω r₀·(r₁ − r₀) / ‖r₁ −
/// r₀‖²
/// </summary>
internal sealed class AitkenRelaxation(int length)
{
    /// <summary>Less would stall a round whose residual has only changed its place.</summary>
    private const double Least = 0.1;

    private readonly Vector3[] last = new Vector3[length];
    private double? share;

    public void Forget() => share = null;

    /// <summary>
    /// The share for a round with some residual. It is at most 1, because friction cannot be negative.
    /// </summary>
    public double Next(Vector3[] residual)
    {
        var (along, squared) = (0.0, 0.0);
        for (var row = 0; row < length; row++)
        {
            along += last[row].Dot(residual[row] - last[row]);
            squared += (residual[row] - last[row]).SquaredLength;
        }

        residual.CopyTo(last, 0);
        share = share is { } before && squared > 0 && along < 0 ? Math.Clamp(-before * along / squared, Least, 1) : 1;
        return share.Value;
    }
}
