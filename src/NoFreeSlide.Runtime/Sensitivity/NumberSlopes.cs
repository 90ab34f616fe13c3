using NoFreeSlide.Foundation;
using NoFreeSlide.Integration;
using NoFreeSlide.Model;

namespace NoFreeSlide.Sensitivity;

/// <summary>
/// Sums, over a backward pass, the derivatives by numbers of the scene. A number may enter anywhere: in masses, fitted
/// surfaces, default layers. So the scene is built again with it a little higher and lower, and those twins, which
/// solve nothing, give their forces at the recorded states. The two sides also check each other.
/// </summary>
internal sealed class NumberSlopes
{
    /// <summary>
    /// The change of a number, in its scale. Its square is near rounding, and so is rounding over it.
    /// </summary>
    private const double Nudge = 1e-6;

    /// <summary>Sides that differ by more than this share have a kink or a jump between them.</summary>
    private const double Smooth = 0.01;

    /// <summary>A side that is this many times as steep as the other holds a jump, and is left out.</summary>
    private const double Jump = 100;

    private readonly Simulation simulation;
    private readonly World world;
    private readonly (SceneNumber Number, Twin[] Sides)[] numbers;

    // How much rounding may have changed each twin's sum.
    private double noise;

    public NumberSlopes(Simulation simulation, IReadOnlyList<SceneNumber> wanted)
    {
        (this.simulation, world) = (simulation, simulation.World);
        numbers = [.. wanted.Select(number => (number, TwinsOf(number)))];
    }

    private IEnumerable<Twin> Twins => numbers.SelectMany(number => number.Sides);

    /// <summary>Adds one solve, at which the simulation stands.</summary>
    /// <param name="step">The solve.</param>
    /// <param name="z">The derivatives by the gradient of the terms but contact and friction.</param>
    /// <param name="onContact">Those by the gradient of these two.</param>
    /// <param name="byEnd">Those by the state at its end, of which the held parts count.</param>
    /// <param name="memory">The integrator's history there, and those by its memory of the velocities.</param>
    /// <param name="byStickAnchors">Those by the stick anchors there.</param>
    /// <param name="stiffnesses">By free vertex, the Hessian's diagonal.</param>
    public void Add(
        TapedStep step,
        Vector3[] z,
        Vector3[] onContact,
        (Vector3[] Positions, Vector3[] Velocities) byEnd,
        (double[] History, Vector3[] Slopes) memory,
        Dictionary<long, Vector3> byStickAnchors,
        double[] stiffnesses
    )
    {
        double Anchored(Simulation of) => of.Potential.Friction?.Anchors?.Work(step.Positions, byStickAnchors) ?? 0;
        var (own, anchored) = numbers.Length > 0 ? (Measure(simulation, step), Anchored(simulation)) : ([], 0);
        foreach (var twin in Twins)
        {
            var (_, history) = twin.Simulation.Setup.Revisit(step.Solved, step.Positions, at =>
                twin.Simulation.Potential.Contact.Follow(at, simulation.Potential.Contact)
            );
            twin.Add([z, onContact, byEnd.Positions, byEnd.Velocities], Measure(twin.Simulation, step), own);
            var remembered = Integrator.OfVelocities(history);
            twin.Add([remembered is [] ? [] : memory.Slopes], [remembered], [Integrator.OfVelocities(memory.History)]);
            twin.Sum += Anchored(twin.Simulation) - anchored;

            // A twin's rigid bodies spread their frames' moves, and gather their forces, by other weights.
            Vector3[] Followers(Simulation of, Vector3[] vector)
            {
                Vector3[] spread = [.. vector];
                of.World.Awake.Spread(spread);
                return spread;
            }

            if (world.Mechanism.Pieces.Count > 0)
            {
                Vector3[][] vectors = [step.Positions, z, Vectors.Scaled(step.Solved.Rule.ImpulseWeight, z)];
                twin.Add(
                    [byEnd.Positions, own[0], own[1]],
                    Array.ConvertAll(vectors, vector => Followers(twin.Simulation, vector)),
                    Array.ConvertAll(vectors, vector => Followers(simulation, vector))
                );
            }
        }

        foreach (var (row, vertex) in world.FreeVertices.Index())
        {
            noise +=
                (z[vertex].Length + onContact[vertex].Length)
                * Tolerances.roundingForce(
                    stiffnesses[row],
                    step.Positions[vertex],
                    world.Bodies[world.BodyOf[vertex]].Scale
                );
        }
    }

    /// <summary>Adds the change of a part of the objective that is read at the solve that was last added.</summary>
    public void AddReading(Func<Simulation, double> read)
    {
        var own = numbers.Length > 0 ? read(simulation) : 0;
        foreach (var twin in Twins)
        {
            twin.Sum += read(twin.Simulation) - own;
        }
    }

    /// <summary>Adds the change of what the solve that was last added commits.</summary>
    public void AddCommitted(Func<Simulation, (double[] Slopes, double[] Values)> committed)
    {
        var own = numbers.Length > 0 ? committed(simulation).Values : [];
        foreach (var twin in own.Length > 0 ? Twins : [])
        {
            var (slopes, values) = committed(twin.Simulation);

            // A contact that only a twin has makes its state another.
            twin.Sum +=
                values.Length == own.Length
                    ? slopes.Select((slope, place) => slope * (values[place] - own[place])).Sum()
                    : double.NaN;
        }
    }

    /// <summary>
    /// Adds the first state and the objective's own dependence on the masses, and gives each number's derivative.
    /// </summary>
    public double[] Finish(
        Vector3[] byPositions,
        Vector3[] byVelocities,
        Vector3[] byLaunch,
        double[] byMasses,
        ICollection<string> warnings
    )
    {
        Vector3[][] Start(World of)
        {
            of.Dirichlet.Select(of.Clock.TimeAfter(1));
            return [of.Rest, of.StartVelocities(), of.Launch()];
        }

        noise += byPositions
            .Zip(world.Rest, (slope, at) => Tolerances.roundingForce(slope.Length, at, world.Size))
            .Sum();
        foreach (var twin in Twins)
        {
            twin.Add([byPositions, byVelocities, byLaunch], Start(twin.Simulation.World), Start(world));
            twin.Sum += byMasses
                .Select((slope, vertex) => slope * (twin.Simulation.World.Masses[vertex] - world.Masses[vertex]))
                .Sum();
        }

        if (numbers.Length > 0 && world.Scene.Contact is { Model: not ("smooth" or "none"), Stiffness: null })
        {
            warnings.Add(
                $"The stiffness that '{world.Scene.Contact.Model}' chooses is held as it was in the run. Set contact.stiffness for exact derivatives."
            );
        }

        return Array.ConvertAll(numbers, number => Slope(number.Number, number.Sides, warnings));
    }

    /// <summary>The gradients of the lasting terms and of contact, and the held positions and velocities.</summary>
    private static Vector3[][] Measure(Simulation of, TapedStep step)
    {
        var (potential, solved, count) = (of.Potential, step.Solved, step.Positions.Length);
        var (targets, velocities) = (new Vector3[count], new Vector3[count]);
        of.World.Dirichlet.Place(
            solved.Start,
            solved.Time,
            solved.Length > 0 ? solved.Length : Dirichlet.StaticTime,
            targets
        );
        if (solved.Length > 0)
        {
            of.World.Dirichlet.SetVelocities(solved.Time + solved.Length, velocities);
        }

        return
        [
            [.. potential.Gradient([.. potential.Terms.Except(potential.ContactTerms)], step.Positions)],
            [.. potential.Gradient(potential.ContactTerms, step.Positions)],
            targets,
            velocities,
        ];
    }

    private double Slope(SceneNumber number, Twin[] sides, ICollection<string> warnings)
    {
        sides = Array.FindAll(sides, side => !double.IsNaN(side.Slope)) is [_, ..] sound ? sound : sides;
        var (one, other) = (sides[0].Slope, sides[^1].Slope);
        var (gentle, steep) = Math.Abs(one) < Math.Abs(other) ? (one, other) : (other, one);
        if (Math.Abs(one - other) <= Smooth * Math.Abs(steep) + noise / Math.Abs(sides[0].Change))
        {
            return (one + other) / 2;
        }

        warnings.Add(
            $"The model is not smooth in {number.Name} at {number.Value:G6}: the slope is {one:G4} above and {other:G4} below. A default or a region changes there, so try a value nearby."
        );
        return Math.Abs(steep) > Jump * Math.Abs(gentle) ? gentle : (one + other) / 2;
    }

    /// <summary>At the end of its range, as for no friction, a number has one side.</summary>
    private Twin[] TwinsOf(SceneNumber number)
    {
        var (twins, refusal) = (new List<Twin>(), (InputException?)null);
        foreach (var value in new[] { number.Value + Nudge * number.Scale, number.Value - Nudge * number.Scale })
        {
            try
            {
                twins.Add(new Twin(number.Build(value), value - number.Value));
            }
            catch (InputException error)
            {
                refusal ??= error;
            }
        }

        return twins.Count == 0
                ? throw new InputException($"{number.Name} cannot be varied a little. {refusal!.Message}")
            : twins.TrueForAll(twin => IsAlike(twin.Simulation)) ? [.. twins]
            : throw new InputException(
                $"Changing {number.Name} changes the time steps, the vertices that are held, or the terms. Choose another number, or move regions off the vertices."
            );
    }

    private bool IsAlike(Simulation twin) =>
        twin.World.Clock.Stages.SequenceEqual(world.Clock.Stages)
        && twin.StepCount == simulation.StepCount
        && twin.World.UnknownOf.Select(row => row < 0).SequenceEqual(world.UnknownOf.Select(row => row < 0))
        && twin.Potential.Added.Select(term => term.Name)
            .SequenceEqual(simulation.Potential.Added.Select(term => term.Name));

    /// <summary>The scene with one number changed, and the change of the objective so far.</summary>
    private sealed record Twin(Simulation Simulation, double Change)
    {
        public double Sum { get; set; }

        public double Slope => Sum / Change;

        public void Add(Vector3[][] slopes, Vector3[][] values, Vector3[][] unchanged)
        {
            foreach (var (slope, value, before) in slopes.Zip(values, unchanged))
            {
                for (var vertex = 0; vertex < slope.Length; vertex++)
                {
                    Sum += slope[vertex].Dot(value[vertex] - before[vertex]);
                }
            }
        }
    }
}
