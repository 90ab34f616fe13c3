namespace NoFreeSlide.Integration;

/// <summary>First order, and damps what a step cannot resolve.</summary>
internal sealed class BackwardEulerIntegrator : IIntegrator
{
    public (double Forces, double Contact) EndShares => (1, 1);

    public double Anchor(Vector3[] positions, Vector3[] velocities, double step, Func<Vector3[]> accelerations) => step;
}
