using System.Diagnostics;

namespace NoFreeSlide;

/// <summary>A scene, checked and ready to run.</summary>
public sealed class Simulation
{
    /// <summary>Each thread assembles its own copy of the matrix, so more than this rarely pays.</summary>
    private const int MostDefaultThreads = 8;

    private const int MostThreads = 256;

    private readonly ILinearSolver solver;
    private BodyTrees[]? trees;
    private int step;

    /// <summary>Checks a scene and builds its model. Throws an <see cref="InputException"/> if it is wrong.</summary>
    /// <param name="scene">What to simulate.</param>
    /// <param name="threads">The number of threads, or 0 for one a core. The same number gives the same bits.</param>
    public Simulation(Scene scene, int threads = 0)
    {
        if (threads is < 0 or > MostThreads)
        {
            throw new InputException($"{threads} threads cannot be used. Give a number from 1 to {MostThreads}.");
        }

        World = new World(scene);
        Workers = new Workers(threads > 0 ? threads : Math.Min(Environment.ProcessorCount, MostDefaultThreads));
        BodyTerms = new BodyTerms(World);
        Objective = new Objective(World, ContactModels.Make(World, Workers), BodyTerms.All, Workers);
        var tolerance = scene.Solver.Tolerance ?? DefaultTolerance(World);
        Scene = scene with
        {
            Contact = Objective.Contact.Settings,
            Solver = scene.Solver with { Tolerance = tolerance },
        };
        solver = LinearSolvers.Make(scene, Workers);
        Newton = new Newton(Objective, solver);
        State = new Stepper(Objective, BodyTerms.Inertia, Newton, tolerance);
        if (scene.Time is { } time)
        {
            State.BeginStep(time.Step);
        }
    }

    /// <summary>The scene with every default filled in.</summary>
    public Scene Scene { get; }

    /// <summary>The number of steps in the whole run.</summary>
    public int StepCount => Scene.Time?.StepCount ?? 1;

    /// <summary>The present position of every vertex, with the bodies in scene order.</summary>
    public IReadOnlyList<Vector3> Positions => State.Positions;

    internal World World { get; }

    internal Workers Workers { get; }

    internal BodyTerms BodyTerms { get; }

    internal Objective Objective { get; }

    internal Newton Newton { get; }

    internal Stepper State { get; }

    /// <summary>The coordinates of all bodies but obstacles. Fixed ones count, as in the paper's table.</summary>
    internal int DegreesOfFreedom => World.Dimension * World.Masses.Count(mass => mass > 0);

    internal int NewtonIterations => Newton.Iterations;

    internal int LocalIterations => Newton.LocalIterations;

    internal double SolverSeconds { get; private set; }

    /// <summary>The indices of a body's vertices among those of all bodies, in the order of its mesh.</summary>
    public int[] VerticesOf(string body) => [.. World.Find(body).Vertices];

    /// <summary>Each body's surface at the present positions.</summary>
    public IReadOnlyList<Mesh> Surfaces() =>
        Array.ConvertAll(
            World.Bodies,
            body => body.Surface.Mesh.With(body.Slice(State.Positions), body.Surface.Mesh.Indices)
        );

    /// <summary>The number of edges that pass through a face at the present positions.</summary>
    public int CountCrossings() =>
        Crossings
            .Find(World, trees ??= Array.ConvertAll(World.Bodies, body => new BodyTrees(World, body)), State.Positions)
            .Count;

    /// <summary>
    /// The least ratio of a solid cell's present volume to its rest volume. It is negative if one is inverted.
    /// </summary>
    public double LeastVolumeRatio() =>
        World
            .Bodies.Where(body => body.Kind == BodyKind.Solid)
            .Select(body =>
                MeshQuality.LeastVolumeRatio(body.Mesh, body.Mesh.With(body.Slice(State.Positions), body.Mesh.Indices))
            )
            .DefaultIfEmpty(1)
            .Min();

    /// <summary>Adds an energy to those of the scene. Its stencils must stay the same from then on.</summary>
    public void AddTerm(EnergyTerm term)
    {
        for (var index = 0; index < term.Count; index++)
        {
            if (term.Stencil(index).ContainsAnyExceptInRange(0, Positions.Count - 1))
            {
                throw new InputException(
                    $"Stencil {index} of '{term.Name}' names a vertex outside 0 to {Positions.Count - 1}. "
                        + "Take the indices from VerticesOf."
                );
            }
        }

        Objective.Add(term);
    }

    /// <summary>The energy and gradient of each term at the present positions.</summary>
    public IReadOnlyDictionary<string, TermValue> Evaluate() =>
        ByName(Request.Gradient, energy => new TermValue(energy, [.. Objective.Assembler.Gradient]));

    /// <summary>
    /// Yields the present state and then each remaining step as it is solved. A step that fails, even in smaller
    /// steps, throws a <see cref="SolverException"/>.
    /// </summary>
    public IEnumerable<StepResult> Run(CancellationToken cancellation = default)
    {
        if (step == 0)
        {
            State.MeasureContact();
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
            Newton.LocalIterations,
            [.. State.Positions],
            [.. State.Velocities],
            [.. State.ContactForces],
            Objective.Contact.SaveState(),
            solver.SaveState(),
            [SolverSeconds, .. Objective.Clock.Seconds]
        );

    internal void Restore(Snapshot snapshot)
    {
        (step, Newton.Iterations, SolverSeconds) = (snapshot.Step, snapshot.Iterations, snapshot.Seconds[0]);
        Newton.LocalIterations = snapshot.LocalIterations;
        snapshot.Seconds[1..].CopyTo(Objective.Clock.Seconds, 0);
        snapshot.Positions.CopyTo(State.Positions, 0);
        snapshot.Velocities.CopyTo(State.Velocities, 0);
        snapshot.ContactForces.CopyTo(State.ContactForces, 0);
        Objective.Contact.Restore(State.Positions, snapshot.Contact);
        solver.Restore(snapshot.Linear);
    }

    /// <summary>With friction, a step must resolve the speed at which sticking ends.</summary>
    private static double DefaultTolerance(World world) =>
        world.Scene.Time is null
            ? 1e-9 * world.SmallestSize
            : Math.Min(
                5e-3 * world.SmallestSize,
                world.Scene.Contact.HasFriction ? world.Scene.Contact.Creep / 4 : double.MaxValue
            );

    private void Advance(CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            if (Scene.Time is { } time)
            {
                State.Advance(step * time.Step, time.Step, cancellation);
            }
            else
            {
                State.Equilibrate(World.Rest, cancellation);
            }

            step++;
        }
        catch (SolverException failure)
        {
            var what = Scene.Time is { } time
                ? $"Step {step + 1}, from t = {step * time.Step:G6} s,"
                : "The static solve";
            throw new SolverException($"{what} failed: {failure.Message}.");
        }
        finally
        {
            SolverSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        }
    }

    private OrderedDictionary<string, TResult> ByName<TResult>(Request request, Func<double, TResult> read) =>
        new(
            Objective
                .Terms.GroupBy(term => term.Name)
                .Select(terms =>
                    KeyValuePair.Create(terms.Key, read(Objective.Assembler.Sum([.. terms], State.Positions, request)))
                )
        );

    internal StepResult Report(int iterations) =>
        new()
        {
            Step = step,
            Time = step * (Scene.Time?.Step ?? 0),
            Iterations = iterations,
            Energies = ByName(Request.Value, energy => energy),
            KineticEnergy = Kinetic.energy(World.Masses, State.Velocities),
            Contacts = Objective.Contact.Count.Vertices,
            SmallestGap = Objective.Contact.Count.SmallestGap,
            GuardShare = State.GuardShare,
            Bodies = [.. World.Bodies.Select(body => new BodyState(body, State))],
            Positions = [.. State.Positions],
            Velocities = [.. State.Velocities],
            ContactForces = [.. State.ContactForces],
        };
}
