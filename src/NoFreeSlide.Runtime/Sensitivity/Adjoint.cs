using NoFreeSlide.Integration;
using NoFreeSlide.Model;
using static NoFreeSlide.Foundation.Vectors;
using static NoFreeSlide.ObjectiveSlopes;

namespace NoFreeSlide.Sensitivity;

/// <summary>
/// One backward pass. It carries the objective's derivatives by the positions and velocities from the end of each solve
/// to its start. A solve ends where its unbalanced forces R vanish, so with (∂R/∂x)ᵀ z = −∂J/∂x anything else that R
/// depends on changes the objective by the change of the work z·R.
/// </summary>
internal sealed class Adjoint
{
    private readonly Simulation simulation;
    private readonly World world;
    private readonly ILookup<int, (int Step, Quantity Of, string? Body, int Vertex, Vector3 Slope)> seeds;
    private readonly ObjectiveSlopes objective;
    private readonly StepJacobian jacobian;
    private readonly FieldSlopes fields;
    private readonly NumberSlopes numbers;
    private readonly StateAdjoint states;
    private readonly SortedSet<string> warnings = [];

    // By the velocities with which a later stage, the first with inertia, starts.
    private readonly Vector3[] byLaunch;
    private bool hasTouched;

    // By the state at the end of the solve to go back through next, by that at its start, and by the integrator's
    // memory at its end.
    private (Vector3[] Positions, Vector3[] Velocities) byEnd;
    private (Vector3[] Positions, Vector3[] Velocities) byStart;
    private (Vector3[] Positions, Vector3[] Velocities) byMemory;

    public Adjoint(Simulation simulation, ObjectiveSlopes objective, IReadOnlyList<SceneNumber> wanted)
    {
        (this.simulation, world, seeds) = (
            simulation,
            simulation.World,
            objective.Entries.ToLookup(entry => entry.Step)
        );
        foreach (var (step, _, body, vertex, slope) in objective.Entries)
        {
            _ = body is null ? null : world.Find(body);
            if (
                step < 0
                || step > simulation.StepCount
                || vertex < 0
                || vertex >= world.VertexCount
                || !double.IsFinite(slope.SquaredLength)
            )
            {
                throw new InputException(
                    $"The objective has the slope {slope} at step {step} and vertex {vertex}. Give a finite one, at a step up to {simulation.StepCount} and a vertex below {world.VertexCount}."
                );
            }
        }

        Check(this.objective = objective);
        (jacobian, fields, numbers) = (new(simulation.Potential), new(simulation), new(simulation, wanted));
        (states, byLaunch) = (new StateAdjoint(simulation), Zeros());
        jacobian.PullWork = states.PullWork;
        (byEnd, byStart, byMemory) = ((Zeros(), Zeros()), (Zeros(), Zeros()), (Zeros(), Zeros()));
    }

    /// <summary>If the derivatives may lack a part: why, and the cure.</summary>
    public string? Doubt =>
        states.Unfollowed.ToArray() is [_, ..] names
            ? $"The term '{string.Join("', '", names)}' may remember earlier steps in a way that no derivative follows. Make it with FormulaTerm.WithState."
        : simulation.View.IsPreviousRead
            ? "A term reads SceneView.Previous, which no derivative follows. Write it with FormulaTerm.Of, whose stencil has them."
        : simulation.Potential.Friction is { Laws.ReadPressure: true }
            ? "Friction's pressure is differentiated with the surfaces' areas held, which is right for small strains."
        : null;

    public void GoBack(TapedStep step)
    {
        var solved = step.Solved;
        if (step.EndsStep)
        {
            Seed(step.Step, step.Positions, step.Velocities);
            SeedMotions(step.Step, step.Positions, step.Velocities);
        }

        var onContact = Zeros();
        foreach (var seed in seeds[step.Step].Where(seed => seed.Of == Quantity.ContactForce))
        {
            foreach (var vertex in seed.Body is null ? [seed.Vertex] : world.Find(seed.Body).Vertices)
            {
                onContact[vertex] -= solved.ForceShare * seed.Slope;
            }
        }

        Vector3[][] all = [byEnd.Positions, byEnd.Velocities, byMemory.Positions, byMemory.Velocities, onContact];
        if (states.IsFelt || HasReadings(step.Step) || all.Any(slopes => Dot(slopes, slopes) > 0))
        {
            GoBack(step, onContact);
        }

        if (solved.SetsOff)
        {
            SetOff(solved);
        }

        (byEnd, byStart) = (byStart, (Zeros(), Zeros()));
        states.GoBack();
    }

    public RunGradient Finish()
    {
        Seed(0, world.Rest, world.StartVelocities());
        SeedMotions(0, world.Rest, world.StartVelocities());
        fields.AddStart(byEnd.Positions, byEnd.Velocities, byLaunch);
        var slopes = numbers.Finish(byEnd.Positions, byEnd.Velocities, byLaunch, fields.ObjectiveByMasses, warnings);
        return new RunGradient(
            fields,
            slopes,
            warnings,
            hasTouched,
            world.Multipliers.Length > world.Scene.Unknowns.Count(own => own.IsMultiplier)
        )
        {
            StartVelocities =
                world.Clock.Launches(world.Clock.Stages[0]) || !world.Clock.HasInertia ? byEnd.Velocities : byLaunch,
        };
    }

    private Vector3[] Zeros() => new Vector3[world.Rest.Length];

    private void Check(ObjectiveSlopes slopes)
    {
        foreach (var (step, body, region, _, _) in slopes.Reactions)
        {
            var count = world.Find(body).Description.Fixed.Count;
            if (region < 0 || region >= count || step < 0 || step > simulation.StepCount)
            {
                throw new InputException(
                    $"The objective has a slope at step {step} by region {region} of '{body}'. Give a step up to {simulation.StepCount} and a region below {count}."
                );
            }
        }

        foreach (var (step, reading, _) in slopes.Motions)
        {
            if (reading.Nodes(world).Any() && (step < 0 || step > simulation.StepCount))
            {
                throw new InputException(
                    $"The objective has a slope at step {step}. Give a step up to {simulation.StepCount}."
                );
            }
        }

        foreach (var (step, body, other, _) in slopes.Pairs)
        {
            if (world.Find(body) == world.Find(other) || step < 0 || step > simulation.StepCount)
            {
                throw new InputException(
                    $"The objective has a slope at step {step} by the force between '{body}' and '{other}'. Give a step up to {simulation.StepCount} and two bodies."
                );
            }
        }
    }

    private bool HasReadings(int step) =>
        objective.Reactions.Exists(own => own.Step == step)
        || objective.Pairs.Exists(own => own.Step == step)
        || objective.Probes.Exists(own => own.Step == step);

    /// <summary>Adds the derivatives of the work along some vectors of terms that include all that remember.</summary>
    private void PullWork(EnergyTerm[] terms, Vector3[] end, Vector3[] along)
    {
        jacobian.Pull(terms, end, along, byEnd.Positions);
        fields.AddTerms(terms, end, along, byStart.Positions);
        states.PullWork(along);
    }

    /// <summary>Where inertia sets in, the free velocities are not those of the step before.</summary>
    private void SetOff(SolvedStep solved)
    {
        world.Dirichlet.Select(solved.End);
        foreach (var vertex in world.FreeVertices)
        {
            var free = world.Dirichlet.FreePart(vertex, byStart.Velocities[vertex]);
            byStart.Velocities[vertex] -= free;
            byLaunch[vertex] += world.Clock.Launches(solved.Stage) ? free : default;
        }
    }

    private void GoBack(TapedStep step, Vector3[] onContact)
    {
        var (solved, end, byPositions, byAnchors) = (step.Solved, step.Positions, byEnd.Positions, Zeros());
        var length = solved.Rule.Length;
        var (anchors, history) = simulation.Setup.Revisit(solved, end, at =>
            simulation.Potential.Contact.Restore(at, solved.Contact)
        );
        var (inertia, weight) = (world.Stage.HasInertia ? 1 / (length * length) : 0, solved.Rule.ImpulseWeight);
        jacobian.Linearise(end, anchors, inertia, weight);
        if (!jacobian.IsStable)
        {
            warnings.Add(
                "The run passes through an unstable state, so the least change may send it another way. Break its symmetry."
            );
        }

        // A free velocity is the move from the anchor over the step's effective length.
        foreach (var vertex in solved.Length > 0 ? world.Movers : [])
        {
            byAnchors[vertex] = -world.Dirichlet.FreePart(vertex, byEnd.Velocities[vertex]) / length;
            byPositions[vertex] -= byAnchors[vertex];
        }

        hasTouched |= simulation.Potential.Contact.Count.Vertices > 0;
        var byStickAnchors = jacobian.PullCommit();
        states.PullCommit(byPositions, byStart.Positions, fields.Rest);
        if (states.ByEndForces is [_, ..] byForces)
        {
            PullWork(simulation.Potential.Remembering, end, byForces);
        }

        var forces = new ForceSeeds(simulation, step, objective);
        if (forces.HasReactions)
        {
            forces.AsReported(simulation, () => PullWork(ForceSeeds.Terms(simulation), end, forces.OnHeld));
            forces.PullMotion(world, byPositions, byEnd.Velocities, byStart.Velocities);
            fields.AddLoads(forces.OnHeld, forces.Accelerations);
            AddScaled(onContact, 1, forces.OnHeld);
        }

        var probes = new ProbeSeeds(
            simulation,
            [
                .. from own in objective.Probes
                where own.Step == step.Step && step.EndsStep
                select (own.Probe, own.Slopes),
            ]
        );
        probes.Pull(end, byPositions, states);
        forces.PullTies(world, byPositions);
        jacobian.PullContact(onContact, forces.OnPairs, byPositions, byAnchors);
        var z = jacobian.Solve(byPositions);
        jacobian.PullHeld(z, byPositions, byAnchors);
        AddScaled(onContact, weight, z);
        states.PullWork(z);
        numbers.Add(step, z, onContact, byEnd, (history, byMemory.Velocities), byStickAnchors, jacobian.Stiffnesses);
        numbers.AddReading(of => forces.Value(of) + probes.Value(of, end));
        numbers.AddCommitted(of => states.Committed(of, solved));
        states.ByEndForces = [];
        fields.AddSupports(solved, byEnd, byStart.Positions);

        // Inertia pulls toward the prediction x̂ + h v̂, with the mass times the acceleration.
        Vector3[] byPrediction = [.. z.Zip(world.Masses, (row, mass) => -inertia * mass * row)];
        var inertial = simulation.BodyTerms.Inertia is { } term ? simulation.Potential.Gradient([term], end) : Zeros();
        fields.AddLoads(z, [.. inertial.Zip(world.Masses, (force, mass) => mass > 0 ? force / mass : default)]);
        fields.AddTerms(simulation.Potential.Terms, end, z, byStart.Positions);
        AddScaled(byAnchors, 1, byPrediction);
        GoBackFromAnchors(solved, byAnchors, Scaled(length, byPrediction));
    }

    /// <summary>
    /// The anchors and the next memory are linear in the values, the memory and the rates at the start.
    /// </summary>
    private void GoBackFromAnchors(SolvedStep solved, Vector3[] byAnchors, Vector3[] byAnchorVelocities)
    {
        var (rule, later) = (solved.Rule, byMemory);
        Vector3[] Mixed(int axis, Vector3[] ofAnchor, Vector3[] ofMemory) =>
            [
                .. ofAnchor.Zip(ofMemory, (one, other) =>
                    (rule.Anchor + Vector3.Axis(0))[axis] * one + rule.Memory[axis] * other
                ),
            ];
        (Vector3[] Positions, Vector3[] Velocities) By(int axis) =>
            (Mixed(axis, byAnchors, later.Positions), Mixed(axis, byAnchorVelocities, later.Velocities));
        (var byValues, byMemory, var byRates) = (By(0), By(1), By(2));
        AddScaled(byStart.Positions, 1, byValues.Positions);
        AddScaled(byStart.Velocities, 1, byValues.Velocities);
        AddScaled(byStart.Velocities, 1, byRates.Positions);
        if (rule.ReadsRates)
        {
            // The velocities' rates are the forces at the start over the masses.
            var accelerations = simulation.Setup.RevisitStart(solved);
            Vector3[] z =
            [
                .. byRates.Velocities.Zip(world.Masses, (slope, mass) => mass > 0 ? -slope / mass : default),
            ];
            world.Awake.Spread(z);
            var terms = simulation.Setup.AtStart;
            jacobian.Pull(terms, solved.Start, z, byStart.Positions);
            fields.AddLoads(z, accelerations);
            fields.AddTerms(terms, solved.Start, z, byStart.Positions);
            states.ByEndForces = solved.States.GetValueOrDefault(EndForces.Name) is [_, ..] ? z : [];
        }
    }

    /// <summary>The same for turns, joints and unknowns, which the scene's numbers may also change by themselves.</summary>
    private void SeedMotions(int step, Vector3[] positions, Vector3[] velocities)
    {
        var time = world.Scene.Time is null ? step : world.Clock.TimeAfter(step);
        foreach (var (_, reading, slope) in objective.Motions.Where(own => own.Step == step && own.Slope != 0))
        {
            reading.Pull(world, positions, velocities, slope, byEnd);
            numbers.AddReading(of => slope * reading.Of(of.World, positions, velocities, time));
        }
    }

    /// <summary>Adds the objective's own derivatives by a step's positions and velocities.</summary>
    private void Seed(int step, Vector3[] positions, Vector3[] velocities)
    {
        foreach (var seed in seeds[step].Where(seed => seed.Of != Quantity.ContactForce))
        {
            var (values, slopes) =
                seed.Of == Quantity.Position ? (positions, byEnd.Positions) : (velocities, byEnd.Velocities);
            if (seed.Body is null)
            {
                slopes[seed.Vertex] += seed.Slope;
                continue;
            }

            var body = world.Find(seed.Body);
            var mean = body.CentreShares.Aggregate(Vector3.Zero, (sum, own) => sum + own.Share * values[own.Node]);
            foreach (var (node, share) in body.CentreShares)
            {
                slopes[node] += share * seed.Slope;
                fields.ObjectiveByMasses[node] += body.Mass > 0 ? seed.Slope.Dot(values[node] - mean) / body.Mass : 0;
            }
        }

        world.GatherTwins(byEnd.Positions);
        world.GatherTwins(byEnd.Velocities);
    }
}
