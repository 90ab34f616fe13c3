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
    private readonly StepJacobian jacobian;
    private readonly FieldSlopes fields;
    private readonly NumberSlopes numbers;
    private readonly SortedSet<string> warnings = [];

    // By the state at the end of the solve to go back through next, and by that at its start.
    private (Vector3[] Positions, Vector3[] Velocities) byEnd;
    private (Vector3[] Positions, Vector3[] Velocities) byStart;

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
                || vertex >= world.Rest.Length
                || !double.IsFinite(slope.SquaredLength)
            )
            {
                throw new InputException(
                    $"The objective has the slope {slope} at step {step} and vertex {vertex}. Give a finite one, at a step up to {simulation.StepCount} and a vertex below {world.Rest.Length}."
                );
            }
        }

        (jacobian, fields, numbers) = (new(simulation.Potential), new(simulation), new(simulation, wanted));
        (byEnd, byStart) = ((Zeros(), Zeros()), (Zeros(), Zeros()));
    }

    private TimeStepper State => simulation.State;

    public void GoBack(TapedStep step)
    {
        var solved = step.Solved;
        if (step.EndsStep)
        {
            Seed(step.Step, step.Positions, step.Velocities);
        }

        var onContact = Zeros();
        foreach (var seed in seeds[step.Step].Where(seed => seed.Of == Quantity.ContactForce))
        {
            foreach (var vertex in seed.Body is null ? [seed.Vertex] : world.Find(seed.Body).Vertices)
            {
                onContact[vertex] -= solved.ForceShare * seed.Slope;
            }
        }

        var byEarlier = (Zeros(), Zeros());
        if (new[] { byEnd.Positions, byEnd.Velocities, onContact }.Any(slopes => Dot(slopes, slopes) > 0))
        {
            GoBack(step, onContact, byEarlier);
        }

        (byEnd, byStart) = (byStart, byEarlier);
    }

    public RunGradient Finish()
    {
        Seed(0, world.Rest, world.StartVelocities());
        fields.AddStart(byEnd.Positions, byEnd.Velocities);
        var slopes = numbers.Finish(byEnd.Positions, byEnd.Velocities, fields.ObjectiveByMasses, warnings);
        return new RunGradient(fields)
        {
            Numbers = slopes,
            StartVelocities = byEnd.Velocities,
            Warnings = [.. warnings],
        };
    }

    private Vector3[] Zeros() => new Vector3[world.Rest.Length];

    private void GoBack(TapedStep step, Vector3[] onContact, (Vector3[] Positions, Vector3[] Velocities) byEarlier)
    {
        var (solved, end, byPositions, byAnchors) = (step.Solved, step.Positions, byEnd.Positions, Zeros());
        var (anchors, length) = State.Revisit(solved, end, at =>
            simulation.Potential.Contact.Restore(at, solved.Contact)
        );
        var (inertia, weight) = (world.Scene.HasInertia ? 1 / (length * length) : 0, State.Integrator.ContactWeight);
        jacobian.Linearise(end, anchors, inertia, weight);
        if (!jacobian.IsStable)
        {
            warnings.Add(
                "The run passes through an unstable state, so the least change may send it another way. Break its symmetry."
            );
        }

        // A free velocity is the move from the anchor over the step's effective length.
        foreach (var vertex in solved.Length > 0 ? world.FreeVertices : [])
        {
            byAnchors[vertex] = -world.Dirichlet.FreePart(vertex, byEnd.Velocities[vertex]) / length;
            byPositions[vertex] -= byAnchors[vertex];
        }

        var byStickAnchors = jacobian.PullCommit();
        jacobian.PullContact(onContact, byPositions, byAnchors);
        var z = jacobian.Solve(byPositions);
        jacobian.PullHeld(z, byPositions, byAnchors);
        AddScaled(onContact, weight, z);
        numbers.Add(step, z, onContact, byEnd, byStickAnchors, jacobian.Stiffnesses);
        fields.AddSupports(solved, byEnd, byStart.Positions);

        // Inertia pulls toward the prediction x̂ + h v̂, with the mass times the acceleration.
        Vector3[] byPrediction = [.. z.Zip(world.Masses, (row, mass) => -inertia * mass * row)];
        var inertial = simulation.BodyTerms.Inertia is { } term ? simulation.Potential.Gradient([term], end) : Zeros();
        fields.AddForces(
            end,
            z,
            [.. inertial.Zip(world.Masses, (force, mass) => mass > 0 ? force / mass : default)],
            byStart.Positions
        );
        AddScaled(byAnchors, 1, byPrediction);
        GoBackFromAnchors(solved, byAnchors, Scaled(length, byPrediction), byEarlier);
    }

    private void GoBackFromAnchors(
        SolvedStep solved,
        Vector3[] byAnchors,
        Vector3[] byAnchorVelocities,
        (Vector3[] Positions, Vector3[] Velocities) byEarlier
    )
    {
        var slopes = State.Integrator.AnchorSlopes(solved.Length);
        var (present, earlier, rate) = (slopes.X, slopes.Y, slopes.Z);
        AddScaled(byStart.Positions, present, byAnchors);
        AddScaled(byStart.Velocities, present, byAnchorVelocities);
        AddScaled(byEarlier.Positions, earlier, byAnchors);
        AddScaled(byEarlier.Velocities, earlier, byAnchorVelocities);
        AddScaled(byStart.Velocities, rate, byAnchors);
        if (rate != 0)
        {
            // The velocities' rates are the forces at the start over the masses.
            var accelerations = State.RevisitStart(solved);
            Vector3[] z =
            [
                .. byAnchorVelocities.Zip(world.Masses, (slope, mass) => mass > 0 ? -rate / mass * slope : default),
            ];
            jacobian.PullForces(solved.Start, z, byStart.Positions);
            fields.AddForces(solved.Start, z, accelerations, byStart.Positions);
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
            var mass = body.Masses.Sum();
            double Share(int vertex) => mass > 0 ? world.Masses[vertex] / mass : 1.0 / body.VertexCount;
            var mean = body.Vertices.Aggregate(Vector3.Zero, (sum, vertex) => sum + Share(vertex) * values[vertex]);
            foreach (var vertex in body.Vertices)
            {
                slopes[vertex] += Share(vertex) * seed.Slope;
                fields.ObjectiveByMasses[vertex] += mass > 0 ? seed.Slope.Dot(values[vertex] - mean) / mass : 0;
            }
        }

        world.GatherTwins(byEnd.Positions);
        world.GatherTwins(byEnd.Velocities);
    }
}
