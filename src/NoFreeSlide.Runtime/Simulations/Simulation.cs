using System.Diagnostics;
using NoFreeSlide.Collision;
using NoFreeSlide.Contact;
using NoFreeSlide.Foundation;
using NoFreeSlide.Integration;
using NoFreeSlide.Linear;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;
using NoFreeSlide.Scenes;
using NoFreeSlide.Simulations;
using NoFreeSlide.Solvers;
using NoFreeSlide.Surfaces;

namespace NoFreeSlide;

/// <summary>A scene, checked and ready to run.</summary>
public sealed class Simulation
{
    /// <summary>
    /// Each thread's gradient is summed for every vertex, and ordering is serial, so more than this rarely pays.
    /// </summary>
    private const int MostDefaultThreads = 16;

    private const int MostThreads = 256;

    private readonly ILinearSolver solver;
    private BodyHierarchies[]? trees;
    private UnbalancedSteps unbalanced;
    private int step;

    /// <summary>Checks a scene and builds its model. Throws an <see cref="InputException"/> if it is wrong.</summary>
    /// <param name="scene">What to simulate.</param>
    /// <param name="threads">The number of threads, or 0 for one a core. The same number gives the same bits.</param>
    public Simulation(Scene scene, int threads = 0)
        : this(scene, Registry.Shared, threads) { }

    /// <summary>The same, with the names that the scene uses looked up in a registry of your own.</summary>
    public Simulation(Scene scene, Registry registry, int threads = 0)
    {
        Registry = registry;
        if (threads is < 0 or > MostThreads)
        {
            throw new InputException($"{threads} threads cannot be used. Give a number from 1 to {MostThreads}.");
        }

        SceneRules.Check(
            scene,
            new SceneNames(
                registry.ContactModels.Keys,
                registry.Barriers.Keys,
                registry.Terms.Keys,
                LinearSolvers.Names
            )
        );
        scene = scene with { Contact = scene.Contact.AsGiven() };
        Workers = new Workers(threads > 0 ? threads : Math.Min(Environment.ProcessorCount, MostDefaultThreads));
        EdgeCurving curving = (surface, angle) => SmoothEdges.Middles(surface, angle, Workers);
        World = new World(
            scene,
            curving,
            (surface, angle, origin) => SmoothVolume.Of(surface, angle, origin, Workers),
            (first, second, isHeld) => Bonds.Find(first, second, isHeld, scene.Dimension, curving)
        );
        var view = new SceneView(World.Dimension, World.Rest, World.Masses, new SceneServices(World, Workers));
        var contact = ContactModels.Make(World, Workers, view, registry);
        BodyTerms = new BodyTerms(World);
        Potential = new IncrementalPotential(World, contact, BodyTerms, view, Workers);
        Scene = scene with
        {
            Contact = scene.Contact.Reporting(contact.Settings with { Creep = World.Tolerances.LeastCreep }),

            // Each stage has a default of its own, for which no one number can stand.
            Solver = World.Clock.Stages is [_]
                ? scene.Solver with
                {
                    Tolerance = World.Tolerances.LeastUpdate,
                }
                : scene.Solver,
        };
        ILinearSolver MakeSolver() => LinearSolvers.Make(scene.Solver.Linear, World.Clock.AlwaysHasInertia, Workers);
        (solver, var tuning) = (MakeSolver(), SolverTuning.FromEnvironment());
        Newton = new Newton(Potential, solver, tuning) { Islands = new(Potential, MakeSolver, tuning) };
        State = new RunState(Potential);
        Hidden = new HiddenState(Potential);
        Potential.States.Add(HiddenState.Name, Hidden, readsOthers: true);
        Readings = new Readings(Potential, BodyTerms, State);
        Setup = new StepSetup(Potential, BodyTerms.Inertia, State);
        Stepper = new TimeStepper(Potential, State, Setup, Newton);
        State.Reactions.Clear();
        Setup.Prepare(scene.Time is null ? null : World.Stage.Step);
        Positions = new ScenePositions(State.Positions, World.Dimension);
        foreach (var (name, unknown) in World.Unknowns)
        {
            view.Outputs.AddColumn(name, () => unknown.Value(State.Positions[unknown.Node]));
        }

        foreach (var (index, term) in scene.Terms.Index())
        {
            var keys = new TermKeys(term, $"terms.{index}");
            AddTerm(registry.Terms[term.Name](keys, view));
            keys.RefuseUnknown();
        }
    }

    /// <summary>
    /// The scene with every default filled in. Of those that each body or pair has its own of, it holds the least.
    /// </summary>
    public Scene Scene { get; }

    /// <summary>The number of steps in the whole run.</summary>
    public int StepCount => World.Clock.StepCount;

    /// <summary>The present position of every vertex, with the bodies in scene order; and then the nodes of any unknowns that are no vertices.</summary>
    public IReadOnlyList<Vector3> Positions { get; }

    /// <summary>The bodies as a term sees them, for building one.</summary>
    public SceneView View => Potential.View;

    /// <summary>What may be wrong with the results so far, each with its cure.</summary>
    public IReadOnlyList<string> Warnings =>
        [
            .. World.Laws.Warnings,
            .. Extremes.Warnings(World),
            .. Readings.Probes.SelectMany(probe => probe.Warnings),
            .. unbalanced.Warnings,
            .. State.Ledger.Warnings,
            .. Stepper.Give.Warnings,
            .. Potential.Contact.Warnings,
            .. View.Outputs.Warnings,
        ];

    /// <summary>What was mended in the bodies' meshes.</summary>
    public IReadOnlyList<string> Notices =>
        [.. World.Bodies.SelectMany(body => body.Notices.Select(notice => $"{body.Key}.mesh: {notice}"))];

    internal Registry Registry { get; }

    /// <summary>A hash of each of the user's terms as it was added, by its name.</summary>
    internal SortedDictionary<string, string> TermDigests { get; } = [];

    internal World World { get; }

    internal Workers Workers { get; }

    internal BodyTerms BodyTerms { get; }

    internal HiddenState Hidden { get; }

    internal Readings Readings { get; }

    internal IncrementalPotential Potential { get; }

    internal Newton Newton { get; }

    internal RunState State { get; }

    internal StepSetup Setup { get; }

    internal TimeStepper Stepper { get; }

    /// <summary>The coordinates of all bodies but obstacles. Fixed ones count, as in the paper's table.</summary>
    internal int DegreesOfFreedom =>
        World.CountFreedoms(
            Enumerable.Range(0, World.Rest.Length).Where(node => World.Masses[node] > 0 || node >= World.VertexCount)
        );

    /// <summary>The time after the last step. It stays 0 in a static solve.</summary>
    internal double Time => Scene.Time is null ? 0 : World.Clock.TimeAfter(step);

    internal int StepsTaken => step;

    internal int NewtonIterations => Newton.Iterations;

    internal double SolverSeconds { get; private set; }

    /// <summary>
    /// The indices of a body's vertices among those of all bodies, in the order of its mesh. One that was welded gives
    /// the index of the one that stands for it.
    /// </summary>
    public int[] VerticesOf(string body) => View.VerticesOf(body);

    /// <summary>Each body's surface at the present positions. A rod's is the tube that it touches with.</summary>
    public IReadOnlyList<Mesh> Surfaces() =>
        Array.ConvertAll(World.Bodies, body =>
            body.Rod is { } rod
                ? new Tube(rod, State.Positions).Mesh
                : body.Surface.Mesh.With(body.Slice(State.Positions), body.Surface.Mesh.Indices)
        );

    /// <summary>
    /// The number of edges that pass through a face at the present positions. Under the smooth model, in which solids
    /// sink into each other by a hair, they are those of the cores.
    /// </summary>
    public int CountCrossings()
    {
        var mesh = Potential.Contact.Mesh ?? new CollisionMesh(World);
        trees ??= Array.ConvertAll(World.Bodies, body => new BodyHierarchies(mesh, body));
        return Intersections.Find(World, trees, mesh.Place(State.Positions, new Vector3[mesh.Rest.Length])).Count;
    }

    /// <summary>
    /// The least ratio of a solid cell's present volume to its rest volume. It is negative if one is inverted.
    /// </summary>
    public double LeastVolumeRatio() =>
        World
            .Bodies.Where(body => body.Kind == BodyKind.Solid)
            .Select(body => MeshQuality.LeastVolumeRatio(body.Cells, body.Slice(State.Positions)))
            .DefaultIfEmpty(1)
            .Min();

    /// <summary>
    /// Cauchy's stress at every vertex, at the present positions. Between two materials it is that of the one with the
    /// greater von Mises stress.
    /// </summary>
    public IReadOnlyList<Matrix3> Stresses() => Readings.Stresses.At(State.Positions).AtNodes[..World.VertexCount];

    /// <summary>Adds an energy to those of the scene.</summary>
    public void AddTerm(EnergyTerm term)
    {
        Potential.View.MoveTo(State.Positions);
        Potential.Add(term);
        TermDigests[term.Name] = TermDigests.GetValueOrDefault(term.Name) + Digest.ofTerm(term, State.Positions);
    }

    /// <summary>The energy and gradient of each term at the present positions.</summary>
    public IReadOnlyDictionary<string, TermValue> Evaluate()
    {
        foreach (var term in Potential.Added.OfType<FormulaTerm>())
        {
            term.Refresh(null);
        }

        return Readings.ByName(Request.Gradient, energy => new TermValue(energy, [.. Potential.Assembler.Gradient]));
    }

    /// <summary>
    /// Yields the present state and then each remaining step as it is solved. A step that fails, even in smaller
    /// steps, throws a <see cref="SolverException"/>. After that or a cancellation, the state is that of the last whole
    /// step, and another call goes on from it.
    /// </summary>
    public IEnumerable<StepResult> Run(CancellationToken cancellation = default)
    {
        if (step == 0)
        {
            State.MeasureForces();
        }

        yield return Report(0);
        while (step < StepCount)
        {
            var before = Newton.Iterations;
            Advance(cancellation);
            yield return Report(Newton.Iterations - before);
        }
    }

    /// <summary>The state between two steps.</summary>
    internal Snapshot Save() =>
        new(
            step,
            Newton.Iterations,
            [.. State.Positions],
            [.. State.Velocities],
            [.. State.ContactForces.ByVertex],
            [.. State.ContactForces.Normal],
            State.Reactions.Values,
            Potential.Contact.SaveState(),
            Potential.States.Save(),
            solver.SaveState(),
            State.Integrator.History,
            unbalanced.State,
            Stepper.Give.SaveState(),
            State.Ledger.Totals,
            State.Ledger.State.Gradients,
            [.. View.Outputs.Warnings],
            [SolverSeconds, .. Potential.Clock.Seconds]
        );

    internal void Restore(Snapshot snapshot)
    {
        (step, Newton.Iterations, SolverSeconds) = (snapshot.Step, snapshot.Iterations, snapshot.Seconds[0]);
        World.Enter(World.Clock.StageOf(step));
        snapshot.Seconds[1..].CopyTo(Potential.Clock.Seconds, 0);
        snapshot.Positions.CopyTo(State.Positions, 0);
        snapshot.Velocities.CopyTo(State.Velocities, 0);
        snapshot.ContactForces.CopyTo(State.ContactForces.ByVertex, 0);
        snapshot.NormalForces.CopyTo(State.ContactForces.Normal, 0);
        State.Reactions.Values = snapshot.Reactions.Length > 0 ? snapshot.Reactions : State.Reactions.Values;
        Potential.States.Restore(snapshot.States);
        Potential.Contact.Restore(State.Positions, snapshot.Contact);
        Potential.MoveAdded(State.Positions);
        View.Outputs.Warnings.AddRange(snapshot.Warnings.Except(View.Outputs.Warnings));
        Newton.Step.System.Restore(snapshot.Linear);
        (State.Integrator.History, Potential.DampingWeight) = (snapshot.Integrator, 1);
        unbalanced = UnbalancedSteps.Of(snapshot.Unbalanced);
        Stepper.Give.Restore(snapshot.Give);
        State.Ledger.State = (snapshot.Totals, snapshot.LedgerForces, default);
    }

    private void Advance(CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            if (Scene.Time is not null)
            {
                Stepper.Advance(step + 1, cancellation);
            }
            else
            {
                Stepper.Equilibrate(World.StaticTargets(), cancellation);
            }

            unbalanced = unbalanced.With(++step, Stepper.Outcome);
            View.Outputs.Warnings.AddRange([
                .. RodSpin.Warnings(World, State.Positions, State.Velocities).Except(View.Outputs.Warnings),
            ]);
        }
        catch (SolverException failure)
        {
            var what = Scene.Time is null ? "The static solve" : $"Step {step + 1}, from t = {Time:G6} s,";
            throw new SolverException($"{what} failed: {failure.Message}.");
        }
        finally
        {
            SolverSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
    }

    internal StepResult Report(int iterations) => Readings.Take(step, Time, iterations, Stepper.Outcome);
}
