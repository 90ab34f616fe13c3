namespace NoFreeSlide;

/// <summary>Holds the state of a run, and advances it by backward Euler steps or to a static equilibrium.</summary>
internal sealed class Stepper(Objective objective, Inertia? inertia, Newton newton, double tolerance)
{
    /// <summary>A step that fails is halved, at most this many times over.</summary>
    private const int MostHalvings = 6;

    private readonly World world = objective.World;
    private readonly Vector3[] targets = new Vector3[objective.World.Rest.Length];
    private double guardForce;
    private double totalForce;

    public Vector3[] Positions { get; } = [.. objective.World.Rest];

    public Vector3[] Velocities { get; } = [.. objective.World.StartVelocities];

    /// <summary>The contact force on each vertex; for a step that was split, the mean over its parts.</summary>
    public Vector3[] ContactForces { get; } = new Vector3[objective.World.Rest.Length];

    /// <summary>The guard's share in the sum of the contact forces' magnitudes.</summary>
    public double GuardShare => totalForce > 0 ? guardForce / totalForce : 0;

    /// <summary>Measures the contact forces at the present positions.</summary>
    public void MeasureContact()
    {
        ClearContactForces();
        AddContactForces(1);
    }

    /// <summary>
    /// Finds an equilibrium with the prescribed vertices at their goals, or leaves the state as it was.
    /// </summary>
    public void Equilibrate(Vector3[] goals, CancellationToken cancellation)
    {
        Vector3[] start = [.. Positions];
        var contactState = objective.Contact.SaveState();
        try
        {
            newton.Minimise(Positions, goals, 0, tolerance, cancellation);
        }
        catch (SolverException)
        {
            start.CopyTo(Positions, 0);
            objective.Contact.Restore(Positions, contactState);
            throw;
        }

        MeasureContact();
    }

    /// <summary>Sets up the terms that depend on the state from which a step starts.</summary>
    public void BeginStep(double step)
    {
        inertia!.BeginStep(Positions, Velocities, step);
        objective.Friction?.BeginStep(Positions, step);
    }

    public void Advance(double time, double step, CancellationToken cancellation)
    {
        ClearContactForces();
        Advance(time, step, 0, cancellation);
    }

    private void Advance(double time, double step, int halvings, CancellationToken cancellation)
    {
        Vector3[] start = [.. Positions];
        var contactState = objective.Contact.SaveState();
        BeginStep(step);
        for (var vertex = 0; vertex < targets.Length; vertex++)
        {
            targets[vertex] = world.IsFree(vertex)
                ? Positions[vertex] + step * Velocities[vertex]
                : world.Rest[vertex] + (time + step) * Velocities[vertex];
        }

        try
        {
            newton.Minimise(Positions, targets, 1 / (step * step), tolerance * step, cancellation);
        }
        catch (SolverException failure)
        {
            if (halvings == MostHalvings)
            {
                throw new SolverException($"{failure.Message}. A step {1 << MostHalvings} times shorter failed too");
            }

            start.CopyTo(Positions, 0);
            objective.Contact.Restore(Positions, contactState);
            Advance(time, step / 2, halvings + 1, cancellation);
            Advance(time + step / 2, step / 2, halvings + 1, cancellation);
            return;
        }

        foreach (var vertex in world.FreeVertices)
        {
            Velocities[vertex] = (Positions[vertex] - start[vertex]) / step;
        }

        AddContactForces(1.0 / (1 << halvings));
    }

    private void ClearContactForces()
    {
        Array.Clear(ContactForces);
        (guardForce, totalForce) = (0, 0);
    }

    private void AddContactForces(double share)
    {
        foreach (var term in objective.ContactTerms)
        {
            objective.Assembler.Sum([term], Positions, Request.Gradient);
            var sum = 0.0;
            for (var vertex = 0; vertex < targets.Length; vertex++)
            {
                ContactForces[vertex] -= share * objective.Assembler.Gradient[vertex];
                sum += share * objective.Assembler.Gradient[vertex].Length;
            }

            totalForce += sum;
            guardForce += term == objective.Contact.Guard ? sum : 0;
        }
    }
}
