namespace NoFreeSlide.Solvers;

/// <summary>
/// Says when friction takes up the normal forces anew before Newton's method has settled. Solving further would polish
/// an answer to the wrong forces. An instance serves one solve.
/// </summary>
internal struct EarlyTakeUps(bool hasInertia)
{
    /// <summary>
    /// While each whole step promises at most this share of the last, the forces are taken up after every one, and
    /// converge together with the positions. The first step's are still too rough.
    /// </summary>
    private const double Contraction = 0.3;

    /// <summary>Otherwise they wait until a step promises this share of what the first with them did.</summary>
    private const double NearlySettled = 0.02;

    /// <summary>
    /// After so many such rounds, each is solved to its end, where its balance shows whether they converge.
    /// </summary>
    private const int MostRounds = 6;

    private bool contracts = hasInertia;
    private bool hasSettled;
    private double last = double.PositiveInfinity;
    private double opening;
    private int rounds;

    /// <summary>Whether they are due after a step that has not settled.</summary>
    /// <param name="progress">What the step did.</param>
    /// <param name="hasStencils">Whether friction acts anywhere.</param>
    /// <param name="hasArrived">Whether the Dirichlet vertices are at their targets.</param>
    public bool IsDue(Progress progress, bool hasStencils, bool hasArrived)
    {
        var isWhole = progress.Fraction == 1;
        opening = opening > 0 ? opening : progress.Decrease;
        contracts &= isWhole && hasStencils && progress.Decrease < Contraction * last;
        var isDue =
            hasArrived
            && (
                (contracts && double.IsFinite(last))
                || (isWhole && progress.Decrease < NearlySettled * opening && !hasSettled && rounds++ < MostRounds)
            );
        (last, opening) = (progress.Decrease, isDue ? 0 : opening);
        return isDue;
    }

    /// <summary>Notes a step that has settled.</summary>
    public void Settle() => (opening, hasSettled) = (0, true);

    /// <summary>Notes that contact has changed, so that the solve is far from its end again.</summary>
    public void Reopen() => hasSettled = false;
}
