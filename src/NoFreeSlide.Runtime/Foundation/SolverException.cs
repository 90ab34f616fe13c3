namespace NoFreeSlide;

/// <summary>The solver gave up on a step. The steps before it remain valid.</summary>
public sealed class SolverException : Exception
{
    internal SolverException(string reason)
        : base(reason) { }
}
