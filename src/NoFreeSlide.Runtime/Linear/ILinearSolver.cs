namespace NoFreeSlide.Linear;

/// <summary>Solves symmetric positive definite systems.</summary>
internal interface ILinearSolver
{
    /// <summary>Takes on a matrix, and studies its pattern.</summary>
    void Analyse(BlockMatrix matrix);

    /// <summary>Takes the matrix's present values. False if it is not positive definite.</summary>
    bool Factorise();

    /// <summary>
    /// In place of the last two: takes a matrix that is much like the last, and keeps that one's factor. False if that
    /// would not pay. A solve may then fail, and leaves it to factorise after all.
    /// </summary>
    bool Reuse(BlockMatrix matrix) => false;

    /// <summary>
    /// Overwrites a right-hand side with the solution. False if the matrix only now proves indefinite.
    /// </summary>
    bool Solve(Span<Vector3> vector);

    /// <summary>The choices made so far that later results depend on.</summary>
    double[] SaveState() => [];

    /// <summary>Takes up saved choices, before the first analysis.</summary>
    void Restore(double[] state) { }
}
