using System.Runtime.InteropServices;

namespace NoFreeSlide.Integration;

/// <summary>
/// Second order, and damps what a step cannot resolve. Without a usable history it takes a backward Euler step.
/// </summary>
internal sealed class Bdf2Integrator : IIntegrator
{
    // The length of the last step, and the positions and then the velocities at its start. It is replaced, never
    // changed.
    private double[] history = [];

    public double Anchor(Vector3[] positions, Vector3[] velocities, double step, Func<Vector3[]> accelerations)
    {
        if (StartsAfresh(step))
        {
            return step;
        }

        var ratio = step / history[0];
        var earlier = MemoryMarshal.Cast<double, Vector3>(history.AsSpan(1));
        for (var vertex = 0; vertex < positions.Length; vertex++)
        {
            positions[vertex] = Bdf2.anchor(positions[vertex], earlier[vertex], ratio);
            velocities[vertex] = Bdf2.anchor(velocities[vertex], earlier[positions.Length + vertex], ratio);
        }

        return Bdf2.effectiveStep(step, ratio);
    }

    public Vector3 AnchorSlopes(double step) =>
        Bdf2.anchor(Vector3.Axis(0), Vector3.Axis(1), StartsAfresh(step) ? 0 : step / history[0]);

    public void Remember(Vector3[] positions, Vector3[] velocities, double step) =>
        history = [step, .. MemoryMarshal.Cast<Vector3, double>([.. positions, .. velocities])];

    public double[] SaveState() => history;

    public void Restore(double[] state) => history = state;

    private bool StartsAfresh(double step) => history.Length == 0 || step > Bdf2.MostGrowth * history[0];
}
