using NoFreeSlide.Collision;
using NoFreeSlide.Contact;
using NoFreeSlide.Model;
using NoFreeSlide.Scenes;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Integration;

/// <summary>
/// Advances a run to a static equilibrium, or by an integrator's steps. A step that fails or gains energy is taken
/// again in two halves.
/// </summary>
internal sealed class TimeStepper(IncrementalPotential potential, RunState state, StepSetup setup, Newton newton)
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

    /// <summary>A fall is a move of this share of a body's size. Small strains make less.</summary>
    private const double Fall = 0.02;

    /// <summary>A body that has not come to rest after so many is rolling away.</summary>
    private const int MostFalls = 12;

    private readonly World world = potential.World;
    private readonly DirichletCollisions dirichlet = new(potential.Contact.Mesh ?? new CollisionMesh(potential.World));

    // By body, the largest change of momentum over time in a part of this step.
    private readonly double[] inertialForces = new double[potential.World.Bodies.Length];

    // Where the solves of this step begin in the record.
    private int firstPart;

    /// <summary>How the last step ended.</summary>
    public SolveOutcome Outcome { get; private set; }

    public LawGive Give { get; } = new(potential, newton.Step);

    private Vector3[] Positions => state.Positions;

    private Vector3[] Velocities => state.Velocities;

    /// <summary>
    /// Finds an equilibrium with the Dirichlet vertices at their goals, or leaves the state as it was.
    /// </summary>
    public void Equilibrate(Vector3[] goals, CancellationToken cancellation) =>
        state.WhollyOrNot(() =>
        {
            var (start, rule) = (Positions.ToArray(), BackwardEuler.rule(1));
            potential.BeginStep(Positions, 0, 0);
            potential.Friction?.BeginStep(Positions, Positions, 1);
            state.Ledger.Open(Positions, Velocities, 1);
            var begun = state.Ledger.Changing(Positions);
            Outcome = Minimise(new Problem([goals], 0, 1, MayGiveUp: false), cancellation);
            state.Record?.Add(
                new SolvedStep(
                    world.Stage,
                    0,
                    0,
                    0,
                    rule,
                    start,
                    [.. Velocities],
                    [],
                    potential.Contact.SaveState(),
                    []
                )
                {
                    ForceShare = 1,
                }
            );
            state.MeasureForces();
            state.Ledger.Book(rule, (start, Positions), (Velocities, Velocities), begun, Commit);
        });

    /// <summary>Takes the time step with some number, from 1, or leaves the state as it was.</summary>
    public void Advance(int number, CancellationToken cancellation) =>
        state.WhollyOrNot(() =>
        {
            var stage = world.Clock.StageOf(number);
            var (time, step) = (stage.TimeAfter(number - 1), stage.Step);
            firstPart = state.Record?.Count ?? 0;
            world.Dirichlet.Select(time + step);
            var setsOff = Enter(stage, number);
            state.ContactForces.Clear();
            state.Reactions.Clear();
            Array.Clear(inertialForces);
            state.Ledger.Open(Positions, Velocities, number);
            Outcome = Take(new Part(time, step, time + step), cancellation);
            state.Record?[firstPart].SetsOff = setsOff;
        });

    /// <summary>
    /// A new stage starts its integrator afresh. Without inertia the bodies were at rest, whatever their pace, so that
    /// is how they enter a stage with inertia; the first such stage gives them the scene's velocities.
    /// </summary>
    /// <returns>Whether inertia sets in.</returns>
    private bool Enter(Stage stage, int number)
    {
        var before = world.Clock.StageOf(number - 1);
        world.Enter(stage);
        if (before == stage)
        {
            return false;
        }

        double KineticIn(Stage own) => own.HasInertia ? Kinetic.energy(world.Masses, Velocities) : 0;
        var (kinetic, setsOff) = (KineticIn(before), stage.HasInertia && !before.HasInertia);
        var launch = setsOff && world.Clock.Launches(stage) ? world.Launch() : new Vector3[Positions.Length];
        foreach (var vertex in setsOff ? world.FreeVertices : [])
        {
            Velocities[vertex] =
                world.Dirichlet.HeldPart(vertex, Velocities[vertex]) + world.Dirichlet.FreePart(vertex, launch[vertex]);
        }

        state.Integrator.StartStage();
        state.Ledger.BookChangeOfStage(KineticIn(stage) - kinetic);
        return setsOff;
    }

    private SolveOutcome Take(Part part, CancellationToken cancellation)
    {
        var path = DirichletPath.Of(world, Positions, part.Time, part.Length);
        if (part.Halvings == 0)
        {
            dirichlet.Check(Positions, path, part.Time, part.Length);
        }

        var (undo, books, start) = (state.Mark(), state.Ledger.Totals, Positions.ToArray());
        var (velocities, remembers) = (Velocities.ToArray(), RuleOf(part).Memory.SquaredLength > 0);
        try
        {
            var outcome = Solve(part, path, cancellation);

            // A rule that remembers the speed before a stop would throw the joint back with up to half of it.
            if (remembers && world.Mechanism.Joints.Any(joint => joint.IsStopped(velocities, Positions, part.Length)))
            {
                undo();
                state.Integrator.Forget();
                return Take(part with { IsJolted = true }, cancellation);
            }

            if (part.Halvings == MostHalvings || !state.Ledger.HasGainedSince(books))
            {
                return outcome with { Halvings = part.Halvings };
            }

            undo();
            // The integrator's history would carry an impact on into later steps. An impact between stiff bodies is
            // alike at any step length, so the halves are backward Euler's, which loses energy unless the contact
            // turns.
            state.Integrator.Forget();
            part = part with { IsJolted = true };
        }
        catch (SolverException) when (part.Falls < MostFalls && HasFallen(start))
        {
            state.Ledger.NoteJump();
            var outcome = Take(part with { Falls = part.Falls + 1 }, cancellation);

            // Bodies that have come back were only thrown out by an iteration, and their way back is no slip.
            if (part.Falls > 0 || part.Halvings == MostHalvings || HasFallen(start))
            {
                return outcome;
            }

            undo();
        }
        catch (SolverException failure)
        {
            if (part.Halvings == MostHalvings)
            {
                throw new SolverException(
                    $"{failure.Message}. A step {1 << MostHalvings} times shorter failed too{HardestContact()}"
                );
            }

            undo();
        }

        var half = part with { Length = part.Length / 2, Halvings = part.Halvings + 1 };
        return Take(half with { IsLast = false }, cancellation)
            .Worse(Take(half with { Time = part.Time + half.Length }, cancellation));
    }

    /// <summary>
    /// Whether bodies without inertia have gone much further than anything drove them. A shorter step does not shorten
    /// such a fall, and friction cannot follow it from its start. So the solve begins again where it has got to.
    /// </summary>
    private bool HasFallen(Vector3[] start)
    {
        double Way(int vertex) => (Positions[vertex] - start[vertex]).Length;
        double Driven(int vertex) => world.Dirichlet.HeldPart(vertex, Positions[vertex] - start[vertex]).Length;
        var driven = Enumerable.Range(0, start.Length).Max(Driven);
        return !world.Stage.HasInertia
            && potential.Friction is not null
            && world.Movers.Any(vertex => Way(vertex) > 2 * driven + Fall * world.Bodies[world.BodyOf[vertex]].Scale);
    }

    private StepRule RuleOf(Part part) =>
        part.IsJolted ? BackwardEuler.rule(part.Length) : state.Integrator.RuleFor(part.Length);

    private SolveOutcome Solve(Part part, Vector3[][] path, CancellationToken cancellation)
    {
        var (start, velocities) = (Positions.ToArray(), Velocities.ToArray());
        var rule = RuleOf(part);
        var (anchors, history) = setup.Begin(rule, part.Time, part.Length, part.End);
        var begun = state.Ledger.Changing(Positions);
        potential.Contact.BeginStep(Positions);
        potential.Friction?.BeginStep(Positions, anchors, rule.Length);
        var outcome = Minimise(path, rule, part, cancellation);
        if (potential.Contact.Count.Vertices > 0)
        {
            (rule, history) = state.Integrator.AfterContact((rule, history), part.Length, (start, velocities));
        }

        state.Record?.Add(
            new SolvedStep(
                world.Stage,
                part.Time,
                part.Length,
                part.End,
                rule,
                start,
                velocities,
                state.Integrator.History,
                potential.Contact.SaveState(),
                potential.States.Save()
            )
            {
                ForceShare = part.Share,
                HasInertialReactions = world.Stage.HasInertia,
            }
        );
        state.Integrator.History = history;
        foreach (var vertex in world.Movers)
        {
            Velocities[vertex] = BackwardEuler.velocity(anchors[vertex], Positions[vertex], rule.Length);
        }

        world.Dirichlet.SetVelocities(part.Time + part.Length, Velocities);
        if (world.Stage.HasInertia)
        {
            AddForces(part, vertex => (Velocities[vertex] - velocities[vertex]) / part.Length);
        }

        // The mean over a step's parts keeps an impact's impulse. Under a slow load it would only lag.
        if (part.IsLast && (!world.Stage.HasInertia || (part.Halvings > 0 && !world.Bodies.Any(IsStruck))))
        {
            state.MeasureForces();
            state.Record?[firstPart..].ForEach(own => own.ForceShare = own == state.Record[^1] ? 1 : 0);
            state.Record?[^1].HasInertialReactions = false;
        }

        state.Ledger.Book(rule, (start, Positions), (velocities, Velocities), begun, Commit);
        return outcome;
    }

    /// <summary>Forces are taken before this, since they belong to the state from which the solve started.</summary>
    private void Commit()
    {
        potential.View.MoveTo(Positions);
        potential.States.Commit(potential.View);
    }

    private SolveOutcome Minimise(Vector3[][] path, StepRule rule, Part part, CancellationToken cancellation)
    {
        try
        {
            potential.ContactWeight = potential.DampingWeight = rule.ImpulseWeight;
            var inertia = world.Stage.HasInertia ? 1 / (rule.Length * rule.Length) : 0;
            var outcome = Minimise(
                new Problem(path, inertia, part.Length, part.Halvings < EagerHalvings),
                cancellation
            );
            return outcome.Exit is Exit.Friction or Exit.Stagnated && part.Halvings < HalvingsForBalance
                ? throw new SolverException("the step ended out of balance")
                : outcome;
        }
        finally
        {
            potential.ContactWeight = potential.DampingWeight = 1;
        }
    }

    private SolveOutcome Minimise(Problem problem, CancellationToken cancellation)
    {
        potential.BeginSolve(Positions);
        var outcome = newton.Minimise(Positions, problem, cancellation);
        Give.Judge(Positions, problem.Inertia, newton.Balance.Inertial);
        return outcome;
    }

    private void AddForces(Part part, Func<int, Vector3> acceleration)
    {
        foreach (var (index, body) in part.Halvings > 0 ? world.Bodies.Index() : [])
        {
            var force = body.CentreShares.Aggregate(Vector3.Zero, (sum, own) =>
                sum + world.Masses[own.Node] * acceleration(own.Node)
            );
            inertialForces[index] = Math.Max(inertialForces[index], force.Length);
        }

        state.ContactForces.Add(Positions, part.Share);
        state.Reactions.Add(Positions, acceleration, part.Share);
    }

    /// <summary>Whether inertia has had a part in the contact forces on a body in this step.</summary>
    private bool IsStruck(PlacedBody body) =>
        body.Slice(state.ContactForces.ByVertex).Sum(force => force.Length) is > 0 and var contact
        && inertialForces[world.IndexOf(body)] > Struck * contact;

    /// <summary>
    /// A body that is crushed between supports ends in a failed solve, so the message says where the force is.
    /// </summary>
    private string HardestContact() =>
        new TouchingPairs(world, potential.Contact).At(Positions).OrderBy(pair => pair.Value).ToArray()
            is [.., var (bodies, force)]
            ? $". The hardest contact, of {force:G3} N, is between '{world.Bodies[bodies.First].Name}' and '{world.Bodies[bodies.Second].Name}'"
            : "";

    /// <summary>A part of the step that has some end.</summary>
    private readonly record struct Part(
        double Time,
        double Length,
        double End,
        int Halvings = 0,
        bool IsJolted = false,
        int Falls = 0,
        bool IsLast = true
    )
    {
        public double Share => 1.0 / (1 << Halvings);
    }
}
