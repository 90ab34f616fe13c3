namespace NoFreeSlide.Integration;

/// <summary>
/// Second order, and damps nothing but impacts. It takes its accelerations from the forces, so it keeps no history.
/// </summary>
internal sealed class NewmarkIntegrator : IIntegrator
{
    public double ContactWeight => Newmark.ContactWeight;

    public (double Forces, double Contact) EndShares => (0.5, 1);

    public Vector3 AnchorSlopes(double step) => Newmark.anchor(Vector3.Axis(0), Vector3.Axis(2), step);

    public double Anchor(Vector3[] positions, Vector3[] velocities, double step, Func<Vector3[]> accelerations)
    {
        var rates = accelerations();
        for (var vertex = 0; vertex < positions.Length; vertex++)
        {
            positions[vertex] = Newmark.anchor(positions[vertex], velocities[vertex], step);
            velocities[vertex] = Newmark.anchor(velocities[vertex], rates[vertex], step);
        }

        return Newmark.effectiveStep(step);
    }
}
