namespace NoFreeSlide.Linear;

/// <summary>Solves symmetric positive definite systems.</summary>
internal interface ILinearSolver
{
    /// <summary>Whether it holds a factor of the present matrix, so that further solves are cheap.</summary>
    bool HasFactor => true;

    /// <summary>Takes on a matrix, and studies its pattern.</summary>
    void Analyse(BlockMatrix matrix);

    /// <summary>Takes the matrix's present values. False if it is not positive definite.</summary>
    bool Factorise();

    /// <summary>
    /// Overwrites a right-hand side with the solution. False if the matrix only now proves indefinite.
    /// </summary>
    bool Solve(Span<Vector3> vector);

    /// <summary>The choices made so far that later results depend on.</summary>
    double[] SaveState() => [];

    /// <summary>Takes up saved choices, before the first analysis.</summary>
    void Restore(double[] state) { }
}
