namespace NoFreeSlide.Solvers;

/// <summary>
/// Finds the minimum of a convex function from its slopes, which the caller gives at each length that it asks for.
/// </summary>
/// <param name="reach">The longest length allowed, which is tried first.</param>
internal struct ConvexSearch(double reach)
{
    /// <summary>
    /// A slope that has fallen to this share of the first is flat enough: the rest would gain its square.
    /// </summary>
    private const double Flat = 0.02;

    /// <summary>
    /// Beyond a stiff contact that opens, every slope is flat beside the first. So any length but Newton's own must
    /// also be bracketed within this share of itself.
    /// </summary>
    private const double Narrow = 0.05;

    /// <summary>So many halvings find a stiff contact within 10⁻¹⁸ of a step.</summary>
    private const int MostSlopes = 60;

    private (double Length, double Slope) low;
    private (double Length, double Slope) high = (double.PositiveInfinity, 0);
    private double first;
    private int count;

    /// <summary>
    /// Where the next slope is wanted, and in the end the answer. It is 0 if the function rises from there.
    /// </summary>
    public double Length { get; private set; }

    public bool IsDone { get; private set; }

    public void Tell(double slope)
    {
        first = count++ == 0 ? slope : first;
        var isPlaced = Length == 1 || high.Length - low.Length <= Narrow * Length;
        IsDone = !(first < 0) || (Math.Abs(slope) <= -Flat * first && isPlaced) || (slope < 0 && Length == reach);
        if (IsDone)
        {
            return;
        }

        (low, high) = slope < 0 ? ((Length, slope), high) : (low, (Length, slope));
        IsDone = count == MostSlopes;

        // The secant alone would creep up to a contact that closes, so every other try halves the bracket.
        var share = count % 2 == 0 && double.IsFinite(high.Slope) ? low.Slope / (low.Slope - high.Slope) : 0.5;
        Length =
            double.IsInfinity(high.Length) ? reach
            : IsDone ? (double.IsFinite(high.Slope) ? high.Length : low.Length)
            : low.Length + share * (high.Length - low.Length);
    }
}
