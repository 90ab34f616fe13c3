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

    /// <summary>
    /// So often a solve that gets nowhere is halved at once. Shorter steps get all their iterations, since the length
    /// was then not the trouble.
    /// </summary>
    private const int EagerHalvings = 4;

    /// <summary>
    /// Inertia counts from this share of a body's contact forces: a tenth of the 1% at which runs warn.
    /// </summary>
    private const double Struck = 1e-3;

    private readonly World world = potential.World;

    // By body, the largest change of momentum over time in a part of this step.
    private readonly double[] inertialForces = new double[potential.World.Bodies.Length];
    private readonly DirichletCollisions dirichlet = new(potential.Contact.Mesh ?? new CollisionMesh(potential.World));

    public Vector3[] Positions { get; } = [.. potential.World.Rest];

    public Vector3[] Velocities { get; } = potential.World.StartVelocities();

    public ContactForces ContactForces { get; } = new(potential);

    public Reactions Reactions { get; } = new(potential);

    public Ledger Ledger { get; } = new(potential, integrator);

    public IIntegrator Integrator => integrator;

    /// <summary>If there is one, it receives every solve that succeeds.</summary>
    public List<SolvedStep>? Record { get; set; }

    /// <summary>How the last step ended.</summary>
    public SolveOutcome Outcome { get; private set; }

    /// <summary>
    /// Finds an equilibrium with the Dirichlet vertices at their goals, or leaves the state as it was.
    /// </summary>
    public void Equilibrate(Vector3[] goals, CancellationToken cancellation) =>
        WhollyOrNot(_ =>
        {
            potential.BeginStep(Positions, 0, 0);
            potential.Friction?.BeginStep(Positions, Positions, 1);
            Vector3[] start = [.. Positions];
            Ledger.Open(Positions, Velocities);
            Outcome = newton.Minimise(Positions, [goals], 0, 1, mayGiveUp: false, cancellation);
            Record?.Add(
                new SolvedStep(0, 0, 0, start, [.. Velocities], [], potential.Contact.SaveState(), [])
                {
                    ForceShare = 1,
                }
            );
            Ledger.Book((start, Positions), (Velocities, Velocities), 0);
            Ledger.Close(Positions, Velocities, 1);
            MeasureForces();
        });

    /// <summary>Takes one time step, or leaves the state as it was.</summary>
    public void Advance(double time, double step, CancellationToken cancellation) =>
        WhollyOrNot(undo =>
        {
            var (before, remembers) = (Ledger.Totals, integrator.SaveState().Length > 0);
            TakeStep(time, step, cancellation);

            // A multistep rule carries an impact's change of velocity on into the next steps, where it may add a
            // quarter to the speed. If that makes energy, it starts afresh.
            if (remembers && Ledger.HasOvershotSince(before))
            {
                undo();
                integrator.Restore([]);
                TakeStep(time, step, cancellation);
            }
        });

    /// <summary>Takes the forces of the present state alone.</summary>
    public void MeasureForces()
    {
        ContactForces.Measure(Positions);
        Reactions.Clear();
        Reactions.Add(Positions, _ => default, 1);
    }

    /// <summary>
    /// Sets up the terms for the first step, if there is one, so that they can be evaluated before it.
    /// </summary>
    public void Prepare(double? step)
    {
        potential.BeginStep(Positions, 0, step ?? 0);
        Reactions.Clear();
        var (anchors, effectiveStep) = step is { } length ? Predict(length, Accelerations) : (Positions, 1);
        potential.Friction?.BeginStep(Positions, anchors, effectiveStep);
    }

    /// <summary>
    /// Sets the terms up as they were at the end of a solve, with friction taken up there. Returns the integrator's
    /// anchors, and the step's effective length.
    /// </summary>
    /// <param name="solved">The solve.</param>
    /// <param name="end">Where it ended.</param>
    /// <param name="restoreContact">Gives the contact model its state at those positions.</param>
    public (Vector3[] Anchors, double Step) Revisit(SolvedStep solved, Vector3[] end, Action<Vector3[]> restoreContact)
    {
        solved.Start.CopyTo(Positions, 0);
        solved.Velocities.CopyTo(Velocities, 0);
        integrator.Restore(solved.History);
        potential.RestoreStates(solved.States);
        potential.ForgetPattern();
        var (anchors, effectiveStep) = (solved.Start, 1.0);
        if (solved.Length > 0)
        {
            world.Dirichlet.Select(solved.End);
            (anchors, effectiveStep) = Begin(solved.Time, solved.Length, solved.End);
        }
        else
        {
            potential.BeginStep(Positions, 0, 0);
        }

        end.CopyTo(Positions, 0);
        restoreContact(Positions);
        potential.MoveAdded(Positions);
        potential.SurfaceLoads.Follow(Positions);
        potential.Friction?.BeginStep(Positions, anchors, effectiveStep);
        return (anchors, effectiveStep);
    }

    /// <summary>
    /// Sets the terms up as they were at the start of a time step. Returns the accelerations there, without contact.
    /// </summary>
    public Vector3[] RevisitStart(SolvedStep solved)
    {
        solved.Start.CopyTo(Positions, 0);
        BeginAt(solved.Time, solved.Length, solved.End);
        return Accelerations();
    }

    private void BeginAt(double instant, double step, double end)
    {
        potential.SurfaceLoads.SetTime(instant, end);
        potential.BeginStep(Positions, instant, step);
    }

    private (Vector3[] Anchors, double Step) Begin(double time, double step, double end)
    {
        var predicted = Predict(step, () =>
        {
            BeginAt(time, step, end);
            return Accelerations();
        });
        BeginAt(time + step, step, end);
        return predicted;
    }

    /// <summary>Sets the inertia term. Returns the integrator's anchors, and the step's effective length.</summary>
    private (Vector3[] Anchors, double Step) Predict(double step, Func<Vector3[]> accelerations)
    {
        var (anchors, velocities) = (Positions.ToArray(), Velocities.ToArray());
        var effectiveStep = integrator.Anchor(anchors, velocities, step, accelerations);
        inertia?.BeginStep(Carried(anchors, velocities, effectiveStep), effectiveStep);
        return (anchors, effectiveStep);
    }

    private static Vector3[] Carried(Vector3[] positions, Vector3[] velocities, double step) =>
        [.. positions.Zip(velocities, (at, velocity) => BackwardEuler.predict(at, velocity, step))];

    private Vector3[] Accelerations() =>
        [
            .. potential
                .Gradient([.. potential.Terms.Except(potential.ContactTerms).Where(term => term != inertia)], Positions)
                .Zip(world.Masses, (gradient, mass) => mass > 0 ? -gradient / mass : default),
        ];

    /// <summary>
    /// Whatever stops an action, be it a failure, a cancellation or a lack of memory, the state is put back. The
    /// action is given the means to do that itself.
    /// </summary>
    private void WhollyOrNot(Action<Action> action)
    {
        Vector3[] positions = [.. Positions];
        Vector3[] velocities = [.. Velocities];
        var (contact, history, forces) = (potential.Contact.SaveState(), integrator.SaveState(), ContactForces.Save());
        var (reactions, books, states, solves) = (
            Reactions.Values,
            Ledger.State,
            potential.SaveStates(),
            Record?.Count ?? 0
        );
        void Undo()
        {
            positions.CopyTo(Positions, 0);
            velocities.CopyTo(Velocities, 0);
            integrator.Restore(history);
            potential.RestoreStates(states);
            ContactForces.Restore(forces);
            (Reactions.Values, Ledger.State) = (reactions, books);
            potential.Contact.Restore(Positions, contact);
            Record?.RemoveRange(solves, Record.Count - solves);
        }

        try
        {
            action(Undo);
            world.FollowTwins(Positions);
            world.FollowTwins(Velocities);
        }
        catch
        {
            Undo();
            throw;
        }
    }

    private void TakeStep(double time, double step, CancellationToken cancellation)
    {
        world.Dirichlet.Select(time + step);
        ContactForces.Clear();
        Reactions.Clear();
        Array.Clear(inertialForces);
        Ledger.Open(Positions, Velocities);
        var first = Record?.Count ?? 0;
        Outcome = Advance(time, step, time + step, 0, cancellation);
        Ledger.Close(Positions, Velocities, (int)Math.Round(time / step) + 1);

        // The mean over a step's parts keeps an impact's impulse. Under a slow load it would only lag.
        if (inertia is null || (Outcome.Halvings > 0 && !world.Bodies.Any(IsStruck)))
        {
            MeasureForces();
            Record?[first..].ForEach(part => part.ForceShare = part == Record[^1] ? 1 : 0);
        }
    }

    /// <summary>Takes a part of the whole step that has some end.</summary>
    private SolveOutcome Advance(double time, double step, double end, int halvings, CancellationToken cancellation)
    {
        var (start, velocities) = (Positions.ToArray(), Velocities.ToArray());
        var contactState = potential.Contact.SaveState();
        var path = DirichletPath.Of(world, start, Carried(start, velocities, step), time, step);
        if (halvings == 0)
        {
            dirichlet.Check(start, path, time, step);
        }

        var added = Ledger.OfAddedTerms(Positions);
        var (anchors, effectiveStep) = Begin(time, step, end);
        added = Ledger.OfAddedTerms(Positions) - added;
        potential.Contact.BeginStep(Positions);
        potential.Friction?.BeginStep(Positions, anchors, effectiveStep);
        SolveOutcome outcome;
        try
        {
            outcome = Minimise(
                path,
                inertia is null ? 0 : 1 / (effectiveStep * effectiveStep),
                step,
                halvings < EagerHalvings,
                cancellation
            );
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
            return Advance(time, step / 2, end, halvings + 1, cancellation)
                .Worse(Advance(time + step / 2, step / 2, end, halvings + 1, cancellation));
        }

        Record?.Add(
            new SolvedStep(
                time,
                step,
                end,
                start,
                velocities,
                integrator.SaveState(),
                potential.Contact.SaveState(),
                potential.SaveStates()
            )
            {
                ForceShare = 1.0 / (1 << halvings),
            }
        );
        Array.ForEach(potential.States, state => state.Commit(Positions));
        integrator.Remember(start, velocities, step);
        foreach (var vertex in world.FreeVertices)
        {
            Velocities[vertex] = BackwardEuler.velocity(anchors[vertex], Positions[vertex], effectiveStep);
        }

        world.Dirichlet.SetVelocities(time + step, Velocities);
        Ledger.Book((start, Positions), (velocities, Velocities), added);
        if (inertia is not null)
        {
            foreach (var (index, body) in halvings > 0 ? world.Bodies.Index() : [])
            {
                var impulse = body.Vertices.Aggregate(Vector3.Zero, (sum, vertex) =>
                    sum + world.Masses[vertex] * (Velocities[vertex] - velocities[vertex])
                );
                inertialForces[index] = Math.Max(inertialForces[index], impulse.Length / step);
            }

            ContactForces.Add(Positions, 1.0 / (1 << halvings));
            Reactions.Add(Positions, vertex => (Velocities[vertex] - velocities[vertex]) / step, 1.0 / (1 << halvings));
        }

        return outcome with
        {
            Halvings = halvings,
        };
    }

    /// <summary>Whether inertia has had a part in the contact forces on a body in this step.</summary>
    private bool IsStruck(PlacedBody body) =>
        body.Slice(ContactForces.ByVertex).Sum(force => force.Length) is > 0 and var contact
        && inertialForces[world.IndexOf(body)] > Struck * contact;

    private SolveOutcome Minimise(
        Vector3[][] path,
        double inertiaFactor,
        double step,
        bool mayGiveUp,
        CancellationToken cancellation
    )
    {
        try
        {
            potential.ContactWeight = integrator.ContactWeight;
            return newton.Minimise(Positions, path, inertiaFactor, step, mayGiveUp, cancellation);
        }
        finally
        {
            potential.ContactWeight = 1;
        }
    }

    /// <summary>
    /// A body that is crushed between supports ends in a failed solve, so the message says where the force is.
    /// </summary>
    private string HardestContact() =>
        new TouchingPairs(world, potential.Contact).At(Positions).OrderBy(pair => pair.Value).ToArray()
            is [.., var (bodies, force)]
            ? $". The hardest contact, of {force:G3} N, is between '{world.Bodies[bodies.First].Name}' and '{world.Bodies[bodies.Second].Name}'"
            : "";
}
