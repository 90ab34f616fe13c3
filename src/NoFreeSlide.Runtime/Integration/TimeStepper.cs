using NoFreeSlide.Model;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Integration;

/// <summary>
/// Holds the state of a run, and advances it to a static equilibrium or by an integrator's steps. A step that
/// fails is halved.
/// </summary>
internal sealed class TimeStepper(
    IncrementalPotential potential,
    Inertia? inertia,
    IIntegrator integrator,
    Newton newton,
    double tolerance
)
{
    /// <summary>
    /// A step that fails is halved, at most this many times over. Each halving makes inertia four times as stiff, so
    /// by then it rules the Hessian and the fault lies elsewhere; going on would only double the wait for the message.
    /// </summary>
    private const int MostHalvings = 6;

    private readonly World world = potential.World;
    private readonly Vector3[] targets = new Vector3[potential.World.Rest.Length];

    public Vector3[] Positions { get; } = [.. potential.World.Rest];

    public Vector3[] Velocities { get; } = [.. potential.World.StartVelocities];

    public ContactForces ContactForces { get; } = new(potential);

    /// <summary>
    /// Finds an equilibrium with the prescribed vertices at their goals, or leaves the state as it was.
    /// </summary>
    public void Equilibrate(Vector3[] goals, CancellationToken cancellation)
    {
        Vector3[] start = [.. Positions];
        var contactState = potential.Contact.SaveState();
        try
        {
            newton.Minimise(Positions, goals, 0, tolerance, cancellation);
        }
        catch (SolverException)
        {
            start.CopyTo(Positions, 0);
            potential.Contact.Restore(Positions, contactState);
            throw;
        }

        ContactForces.Measure(Positions);
    }

    /// <summary>Sets up the terms that depend on where a step starts. Returns its effective length.</summary>
    public double BeginStep(double step)
    {
        var effectiveStep = integrator.Predict(Positions, Velocities, step, targets);
        inertia!.BeginStep(targets, effectiveStep);
        potential.Friction?.BeginStep(Positions, step);
        return effectiveStep;
    }

    public void Advance(double time, double step, CancellationToken cancellation)
    {
        ContactForces.Clear();
        Advance(time, step, 0, cancellation);
    }

    private void Advance(double time, double step, int halvings, CancellationToken cancellation)
    {
        Vector3[] start = [.. Positions];
        var contactState = potential.Contact.SaveState();
        var effectiveStep = BeginStep(step);
        for (var vertex = 0; vertex < targets.Length; vertex++)
        {
            targets[vertex] = world.IsFree(vertex) ? targets[vertex] : world.DirichletPosition(vertex, time + step);
        }

        try
        {
            newton.Minimise(Positions, targets, 1 / (effectiveStep * effectiveStep), tolerance * step, cancellation);
        }
        catch (SolverException failure)
        {
            if (halvings == MostHalvings)
            {
                throw new SolverException($"{failure.Message}. A step {1 << MostHalvings} times shorter failed too");
            }

            start.CopyTo(Positions, 0);
            potential.Contact.Restore(Positions, contactState);
            Advance(time, step / 2, halvings + 1, cancellation);
            Advance(time + step / 2, step / 2, halvings + 1, cancellation);
            return;
        }

        integrator.Complete(world.FreeVertices, start, Positions, step, Velocities);
        ContactForces.Add(Positions, 1.0 / (1 << halvings));
    }
}
