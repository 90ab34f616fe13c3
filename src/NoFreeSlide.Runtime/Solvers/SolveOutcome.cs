namespace NoFreeSlide.Solvers;

/// <summary>Why a solve ended. The names, in lower case, are those of the results.</summary>
internal enum Exit
{
    Converged,

    /// <summary>It met a tolerance that the scene has loosened, but is out of balance.</summary>
    Tolerance,

    /// <summary>It sits where a force jumps, so no position balances it.</summary>
    Kink,

    /// <summary>Friction and the normal forces kept changing each other.</summary>
    Friction,

    /// <summary>Further steps no longer lowered the unbalanced force.</summary>
    Stagnated,
}

/// <summary>How a solve ended; for a step that was split, the worst of its parts.</summary>
/// <param name="Exit">Why it ended.</param>
/// <param name="Residual">The largest unbalanced force on a free vertex, in newtons.</param>
/// <param name="Share">See <see cref="Balance.Share"/>.</param>
/// <param name="Halvings">How often the step was halved.</param>
internal readonly record struct SolveOutcome(Exit Exit, double Residual, double Share, int Halvings = 0)
{
    public SolveOutcome Worse(SolveOutcome other) =>
        new(
            (Exit)Math.Max((int)Exit, (int)other.Exit),
            Math.Max(Residual, other.Residual),
            Math.Max(Share, other.Share),
            Math.Max(Halvings, other.Halvings)
        );
}
