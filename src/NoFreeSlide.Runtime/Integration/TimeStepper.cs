using NoFreeSlide.Collision;
using NoFreeSlide.Contact;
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
    Newton newton
)
{
    /// <summary>
    /// A step that fails is halved, at most this many times over. Each halving makes inertia four times as stiff, so
    /// by then it rules the Hessian and the fault lies elsewhere; going on would only double the wait for the message.
    /// </summary>
    private const int MostHalvings = 6;

    /// <summary>
    /// A step that ends out of balance is halved this often. It has a result, so more is not worth the wait.
    /// </summary>
    private const int HalvingsForBalance = 2;

    private readonly World world = potential.World;
    private readonly Vector3[] targets = new Vector3[potential.World.Rest.Length];

    private readonly DirichletCollisions dirichlet = new(potential.World);

    public Vector3[] Positions { get; } = [.. potential.World.Rest];

    public Vector3[] Velocities { get; } = [.. potential.World.StartVelocities];

    public ContactForces ContactForces { get; } = new(potential);

    /// <summary>How the last step ended.</summary>
    public SolveOutcome Outcome { get; private set; }

    /// <summary>
    /// Finds an equilibrium with the Dirichlet vertices at their goals, or leaves the state as it was.
    /// </summary>
    public void Equilibrate(Vector3[] goals, CancellationToken cancellation) =>
        WhollyOrNot(() =>
        {
            potential.BeginStep(Positions, 0, 0);
            Outcome = newton.Minimise(Positions, goals, 0, 1, cancellation);
            ContactForces.Measure(Positions);
        });

    /// <summary>Takes one time step, or leaves the state as it was.</summary>
    public void Advance(double time, double step, CancellationToken cancellation) =>
        WhollyOrNot(() =>
        {
            dirichlet.Check(Positions, time, step);
            ContactForces.Clear();
            Outcome = Advance(time, step, 0, cancellation);
        });

    /// <summary>
    /// Sets up the terms for the first step, if there is one, so that they can be evaluated before it.
    /// </summary>
    public void Prepare(double? step)
    {
        potential.BeginStep(Positions, 0, step ?? 0);
        if (step is { } length)
        {
            Predict(0, length);
            potential.Friction?.BeginStep(Positions, length);
        }
    }

    /// <summary>Sets the targets and the inertia term. Returns the step's effective length.</summary>
    private double Predict(double time, double step)
    {
        var effectiveStep = integrator.Predict(Positions, Velocities, step, targets);
        inertia!.BeginStep(targets, effectiveStep);
        for (var vertex = 0; vertex < targets.Length; vertex++)
        {
            targets[vertex] = world.IsFree(vertex) ? targets[vertex] : world.DirichletPosition(vertex, time + step);
        }

        return effectiveStep;
    }

    /// <summary>
    /// Whatever stops an action, be it a failure, a cancellation or a lack of memory, the state is put back.
    /// </summary>
    private void WhollyOrNot(Action action)
    {
        Vector3[] positions = [.. Positions];
        Vector3[] velocities = [.. Velocities];
        var (contact, history, forces) = (potential.Contact.SaveState(), integrator.SaveState(), ContactForces.Save());
        try
        {
            action();
        }
        catch
        {
            positions.CopyTo(Positions, 0);
            velocities.CopyTo(Velocities, 0);
            integrator.Restore(history);
            ContactForces.Restore(forces);
            potential.Contact.Restore(Positions, contact);
            throw;
        }
    }

    private SolveOutcome Advance(double time, double step, int halvings, CancellationToken cancellation)
    {
        Vector3[] start = [.. Positions];
        var contactState = potential.Contact.SaveState();
        var effectiveStep = Predict(time, step);
        potential.BeginStep(Positions, time + step, step);
        potential.Contact.BeginStep(Positions, targets);
        potential.Friction?.BeginStep(Positions, step);
        SolveOutcome outcome;
        try
        {
            outcome = newton.Minimise(Positions, targets, 1 / (effectiveStep * effectiveStep), step, cancellation);
            if (outcome.Exit is Exit.Friction or Exit.Stagnated && halvings < HalvingsForBalance)
            {
                throw new SolverException("the step ended out of balance");
            }
        }
        catch (SolverException failure)
        {
            if (halvings == MostHalvings)
            {
                throw new SolverException(
                    $"{failure.Message}. A step {1 << MostHalvings} times shorter failed too{HardestContact()}"
                );
            }

            start.CopyTo(Positions, 0);
            potential.Contact.Restore(Positions, contactState);
            return Advance(time, step / 2, halvings + 1, cancellation)
                .Worse(Advance(time + step / 2, step / 2, halvings + 1, cancellation));
        }

        integrator.Complete(world.FreeVertices, start, Positions, step, Velocities);
        ContactForces.Add(Positions, 1.0 / (1 << halvings));
        return outcome with { Halvings = halvings };
    }

    /// <summary>
    /// A body that is crushed between supports ends in a failed solve, so the message says where the force is.
    /// </summary>
    private string HardestContact() =>
        new ContactClusters(world, potential.Contact)
            .At(Positions)
            .SelectMany(cluster => cluster)
            .MaxBy(pair => pair.Force)
            is { } pair
            ? $". The hardest contact, of {pair.Force:G3} N, is between '{world.Bodies[pair.First].Name}' and '{world.Bodies[pair.Second].Name}'"
            : "";
}
