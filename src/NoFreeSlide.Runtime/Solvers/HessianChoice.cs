namespace NoFreeSlide.Solvers;

/// <summary>
/// Chooses between the approximate and the exact Hessian. Inertia usually outweighs what the approximate one leaves
/// out. A static solve may rest on just that part, as a point in a bowl does, and so may a light sheet; they prefer the
/// exact one, and get it wherever it is positive definite.
/// </summary>
internal sealed class HessianChoice(SolverTuning tuning)
{
    private bool isStatic;
    private bool isSlow;
    private double overshoots;

    public bool PrefersExact => tuning.Uses(Aid.ExactHessian) && (isStatic || isSlow || Insists);

    /// <summary>Whether the exact one is wanted even if it must be shifted.</summary>
    public bool Insists => tuning.Uses(Aid.ShiftedExactHessian) && overshoots >= tuning.MostOvershoots;

    public void Begin(bool hasInertia) => (isStatic, isSlow, overshoots) = (!hasInertia, false, 0);

    /// <summary>The exact one was indefinite. It is tried again only once the solve has proved slow anew.</summary>
    public void Refuse() => (isSlow, overshoots) = (false, Insists ? -tuning.MostOvershoots : overshoots);

    /// <summary>Learns from an iteration. One that a collision cut says nothing about the Hessian.</summary>
    /// <param name="iteration">The number of those before it.</param>
    /// <param name="rate">The decrease that it promised, over that of the last.</param>
    /// <param name="hasCollided">Whether collision detection cut it.</param>
    /// <param name="hasOvershot">Whether it went well past the least energy; null if its Hessian was exact.</param>
    public void Learn(int iteration, double rate, bool hasCollided, bool? hasOvershot)
    {
        isSlow = !hasCollided && iteration >= tuning.QuickIterations && (isSlow || rate > tuning.SlowRate);
        overshoots +=
            hasOvershot is null ? 0
            : !hasCollided && hasOvershot.Value ? 1
            : overshoots > 0 ? -0.25
            : 0;
    }
}
