using NoFreeSlide.Model;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Integration;

/// <summary>Sets the terms up for a solve: for the first time, or again for its derivatives.</summary>
/// <param name="potential">The terms.</param>
/// <param name="inertia">Null without inertia.</param>
/// <param name="state">The run's state, which gives the solve its start.</param>
internal sealed class StepSetup(IncrementalPotential potential, Inertia? inertia, RunState state)
{
    private readonly World world = potential.World;
    private readonly EndForces endForces = Remember(potential);

    private Vector3[] Positions => state.Positions;

    /// <summary>
    /// The terms whose forces at a step's start are found anew. Contact and damping count as impulses, and the terms
    /// that remember have left theirs behind, once there has been a solve.
    /// </summary>
    public EnergyTerm[] AtStart =>
        [
            .. potential
                .Terms.Except(potential.ContactTerms)
                .Except(potential.Damping)
                .Except(endForces.Gradient.Length > 0 ? potential.Remembering : [])
                .Where(term => term != inertia),
        ];

    private static EndForces Remember(IncrementalPotential potential)
    {
        var forces = new EndForces(potential);
        if (potential.World.Clock.Stages.Any(stage => stage.Integrator == "newmark"))
        {
            potential.States.Add(EndForces.Name, forces, readsOthers: true);
        }

        return forces;
    }

    /// <summary>Where some positions would be after a step without forces.</summary>
    private static Vector3[] Carried(Vector3[] positions, Vector3[] velocities, double step) =>
        [.. positions.Zip(velocities, (at, velocity) => BackwardEuler.predict(at, velocity, step))];

    /// <summary>Sets up the first step, if there is one, so that the terms can be evaluated before it.</summary>
    public void Prepare(double? step)
    {
        potential.BeginStep(Positions, 0, step ?? 0);
        var rule = state.Integrator.RuleFor(step ?? 1);
        var anchors = step is { } length ? Predict(rule, length, Accelerations).Anchors : Positions;
        potential.Friction?.BeginStep(Positions, anchors, rule.Length);
    }

    /// <summary>
    /// Sets up all but contact for a part of the step that has some end. Returns the integrator's anchors, and its
    /// history afterwards.
    /// </summary>
    public (Vector3[] Anchors, double[] History) Begin(StepRule rule, double time, double step, double end)
    {
        var predicted = Predict(rule, step, () => AccelerationsAt(time, step, end));
        BeginAt(time + step, step, end);
        return predicted;
    }

    /// <summary>
    /// Sets the terms up as they were at the end of a solve, with friction taken up there. Returns the anchors, and
    /// the integrator's history afterwards.
    /// </summary>
    /// <param name="solved">The solve.</param>
    /// <param name="end">Where it ended.</param>
    /// <param name="restoreContact">Gives the contact model its state at those positions.</param>
    public (Vector3[] Anchors, double[] History) Revisit(
        SolvedStep solved,
        Vector3[] end,
        Action<Vector3[]> restoreContact
    )
    {
        world.Enter(solved.Stage);
        solved.Start.CopyTo(Positions, 0);
        solved.Velocities.CopyTo(state.Velocities, 0);
        state.Integrator.History = solved.History;
        potential.States.Restore(solved.States);
        potential.ForgetPattern();
        potential.DampingWeight = solved.Rule.ImpulseWeight;
        var (anchors, history) = (solved.Start, solved.History);
        if (solved.Length > 0)
        {
            world.Dirichlet.Select(solved.End);
            (anchors, history) = Begin(solved.Rule, solved.Time, solved.Length, solved.End);
        }
        else
        {
            potential.BeginStep(Positions, 0, 0);
        }

        end.CopyTo(Positions, 0);
        restoreContact(Positions);
        potential.MoveAdded(Positions);
        potential.SurfaceLoads.Follow(Positions);
        potential.Friction?.BeginStep(Positions, anchors, solved.Rule.Length);
        return (anchors, history);
    }

    /// <summary>
    /// Sets the terms up as they were at the start of a time step. Returns the accelerations there, without contact.
    /// </summary>
    public Vector3[] RevisitStart(SolvedStep solved)
    {
        solved.Start.CopyTo(Positions, 0);
        return AccelerationsAt(solved.Time, solved.Length, solved.End);
    }

    private Vector3[] AccelerationsAt(double instant, double step, double end)
    {
        potential.SurfaceLoads.SetTime(instant, end);
        potential.SurfaceLoads.Follow(Positions);
        if (endForces.Gradient.Length == 0)
        {
            potential.BeginStep(Positions, instant, step);
        }

        return Accelerations();
    }

    private void BeginAt(double instant, double step, double end)
    {
        potential.SurfaceLoads.SetTime(instant, end);
        potential.BeginStep(Positions, instant, step);
    }

    private (Vector3[] Anchors, double[] History) Predict(StepRule rule, double step, Func<Vector3[]> accelerations)
    {
        var (anchors, velocities, history) = state.Integrator.Anchor(
            rule,
            step,
            (Positions, state.Velocities),
            accelerations
        );

        // A stage without inertia is the limit of a step without end.
        inertia?.BeginStep(
            Carried(anchors, velocities, rule.Length),
            world.Stage.HasInertia ? rule.Length : double.PositiveInfinity
        );
        return (anchors, history);
    }

    private Vector3[] Accelerations()
    {
        Vector3[] gradient =
        [
            .. potential
                .Gradient(AtStart, Positions)
                .Select((own, vertex) => own + endForces.Gradient.ElementAtOrDefault(vertex)),
        ];
        world.Awake.Gather(gradient);
        return [.. gradient.Zip(world.Masses, (own, mass) => mass > 0 ? -own / mass : default)];
    }
}
