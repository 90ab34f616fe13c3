namespace NoFreeSlide.Solvers;

/// <summary>What made a step shorter than Newton's. The names, in lower case, are those of the trace.</summary>
internal enum Cut
{
    None,

    /// <summary>Collision detection, or a cell that would turn inside out.</summary>
    Collision,

    /// <summary>It would have undone the last.</summary>
    Reversal,

    /// <summary>The line search.</summary>
    Energy,
}

/// <summary>One Newton iteration, for a trace.</summary>
/// <param name="IsPrescribed">Whether it moved the Dirichlet vertices, which may cost any energy.</param>
/// <param name="Energy">The incremental potential at its end, in joules.</param>
/// <param name="Residual">The norm of the unbalanced forces at its start, in newtons.</param>
/// <param name="Length">The longest move of a vertex in Newton's step, in metres.</param>
/// <param name="Fraction">How much of that was taken.</param>
/// <param name="Cut">Why not all.</param>
/// <param name="Solves">The linear solves of its inner model.</param>
/// <param name="Shift">How many times the mass matrix was added to the Hessian, in 1/s².</param>
/// <param name="Rows">The rows that are open and closed at its end.</param>
/// <param name="Friction">The stencils whose friction sticks and slips there.</param>
/// <param name="Bodies">How many took part: all, or those of one island.</param>
internal readonly record struct IterationReport(
    bool IsPrescribed,
    double Energy,
    double Residual,
    double Length,
    double Fraction,
    Cut Cut,
    int Solves,
    double Shift,
    (int Open, int Closed) Rows,
    (int Sticking, int Slipping) Friction,
    int Bodies
);
