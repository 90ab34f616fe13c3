using NoFreeSlide.Model;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Integration;

/// <summary>The energies of the user's terms, and of materials that remember.</summary>
internal readonly record struct Changing(double OfUser, double OfMaterials)
{
    public double Sum => OfUser + OfMaterials;
}

/// <summary>The ledger's sums from the start, in joules.</summary>
/// <param name="Work">What loads, supports and obstacles have done, and the user's terms by changing.</param>
/// <param name="Dissipated">What friction, damping and states have taken, and jumps without inertia.</param>
/// <param name="Gain">The change of the stored and the kinetic energy, less the work, plus what was dissipated.</param>
/// <param name="InPlay">The most that any of those has been.</param>
/// <param name="Doubt">How far off the work may be, since forces are known only at the ends of steps.</param>
/// <param name="LossDoubt">The same for what was dissipated.</param>
/// <param name="FirstStep">The step in which the gain first passed its limit, or 0.</param>
/// <param name="WorstShare">Its largest share of the energy in play since then.</param>
/// <param name="FirstJump">The step of the first jump to another equilibrium, or 0.</param>
/// <param name="Lost">The energy that all such jumps have lost.</param>
/// <param name="Changing">The energy of the terms that change between solves, as the last one left it.</param>
internal readonly record struct Totals(
    double Work,
    double Dissipated,
    double Gain,
    double InPlay,
    double Doubt,
    double LossDoubt,
    int FirstStep,
    double WorstShare,
    int FirstJump,
    double Lost,
    Changing Changing
)
{
    public double[] Numbers =>
        [
            Work,
            Dissipated,
            Gain,
            InPlay,
            Doubt,
            LossDoubt,
            FirstStep,
            WorstShare,
            FirstJump,
            Lost,
            Changing.OfUser,
            Changing.OfMaterials,
        ];

    /// <summary>The gain beyond doubt. Whatever the doubt, friction and damping cannot have given energy.</summary>
    public double SureGain => Gain - Doubt - Math.Min(LossDoubt, Dissipated);

    /// <summary>A checkpoint of an earlier release has none, so the books open where it is resumed.</summary>
    public static Totals Of(double[] numbers) =>
        numbers
            is [
                var work,
                var dissipated,
                var gain,
                var inPlay,
                var doubt,
                var ofLoss,
                var step,
                var share,
                var jump,
                var lost,
                var ofUser,
                var ofMaterials,
            ]
            ? new(
                work,
                dissipated,
                gain,
                inPlay,
                doubt,
                ofLoss,
                (int)step,
                share,
                (int)jump,
                lost,
                new(ofUser, ofMaterials)
            )
            : default;
}

/// <summary>
/// Keeps the books of a run's energy. A gain that nothing explains shows a fault of the step or the model.
/// </summary>
internal sealed class Ledger(IncrementalPotential potential)
{
    /// <summary>The share of the energy in play from which a gain is reported.</summary>
    private const double Tolerated = 0.01;

    /// <summary>The share from which a step is taken again, well before the run would warn.</summary>
    private const double Controlled = 0.003;

    /// <summary>A step that adds under this share to the gain is not to blame for it.</summary>
    private const double Blameless = 1e-4;

    private readonly World world = potential.World;

    // A support that stays where it is does no work, so the forces of strain, springs and ties are needed only if one moves.
    private readonly bool hasMovingRegion = potential.World.Dirichlet.Supports.Any(support =>
        (
            support.Body.Kind != BodyKind.Obstacle
            || potential.World.Scene.Springs.Count > 0
            || potential.World.Ties.All.Count > 0
        ) && !(support.Motion.IsUniform && support.Motion.Velocity.SquaredLength == 0)
    );

    private readonly double strainRounding = potential
        .World.Bodies.Where(body => body.IsElastic)
        .Sum(body =>
            Work.strainRounding(
                body.Young,
                body.Masses.Sum() / body.Description.Material.Density,
                body.Bounds.Min.Length + body.Size,
                body.Surface.MeanEdge
            )
        );

    // A rigid body has no strain, but what holds its weight does work over the rounding of its place.
    private readonly double rigidRounding = potential
        .World.Bodies.Where(body => body.Kind == BodyKind.Rigid)
        .Sum(body =>
            Work.sumRounding(body.Mass * potential.World.Acceleration(body) * (body.Centre.Length + body.Size))
        );

    // At the end of the last solve, by vertex: the gradients of the loads, of contact with friction and damping, of
    // the last two, and of all else but inertia. They are replaced, never changed.
    private Vector3[][] gradients = [];

    // The energies there, and the number of the present step.
    private (double Stored, double Gravity) energies;
    private int step;

    public Totals Totals { get; private set; }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (Totals.FirstStep > 0)
            {
                yield return $"The run gained energy that no load explains: over {100 * Tolerated}% of the energy in play in step {Totals.FirstStep}, and "
                    + $"{100 * Totals.WorstShare:0.#}% at most. See gain in steps.csv. A shorter time.step helps, and so does backward-euler.";
            }

            if (Totals.FirstJump > 0)
            {
                yield return $"The bodies jumped to another equilibrium in step {Totals.FirstJump}. Such jumps lost {Totals.Lost:G2} J, "
                    + "which dissipated in steps.csv includes. To follow a jump, choose a time.integrator with inertia.";
            }
        }
    }

    public (Totals Totals, Vector3[][] Gradients, (double, double) Energies) State
    {
        get => (Totals, gradients, energies);
        set => (Totals, gradients, energies) = value;
    }

    /// <summary>
    /// Whether a run with inertia has gained much since some earlier state, or has too much energy and has added to it.
    /// </summary>
    public bool HasGainedSince(Totals before) =>
        world.Stage.HasInertia
        && Totals.SureGain - Rounding
            > Math.Clamp(
                Controlled * Totals.InPlay,
                before.SureGain + Blameless * Totals.InPlay,
                before.SureGain + Tolerated * Totals.InPlay
            );

    /// <summary>Takes the energy from which the step with some number starts.</summary>
    public void Open(Vector3[] positions, Vector3[] velocities, int number)
    {
        Totals = gradients.Length > 0 ? Totals : Totals with { Changing = Changing(positions) };
        (energies, step) = (Energies(positions, velocities), number);
        var kinetic = world.Stage.HasInertia ? Kinetic.energy(world.Masses, velocities) : 0;
        Totals = Totals with { InPlay = Math.Max(Totals.InPlay, kinetic) };

        // Without inertia a run starts unloaded.
        gradients =
            gradients.Length > 0 ? gradients
            : world.Stage.HasInertia ? Measure(positions)
            : [.. Enumerable.Repeat(new Vector3[positions.Length], 4)];
    }

    /// <summary>Books the kinetic energy that a new stage gives the bodies, or takes from them.</summary>
    public void BookChangeOfStage(double change) =>
        Totals = Totals with
        {
            Work = Totals.Work + Math.Max(0, change),
            Dissipated = Totals.Dissipated + Math.Max(0, -change),
        };

    /// <summary>Notes that the present step jumps, whatever it loses.</summary>
    public void NoteJump() => Totals = Totals with { FirstJump = Totals.FirstJump > 0 ? Totals.FirstJump : step };

    /// <summary>The energies of the terms that may be other functions of the positions in each solve.</summary>
    public Changing Changing(Vector3[] positions)
    {
        double Of(EnergyTerm[] terms) => terms.Length > 0 ? potential.Value(terms, positions) : 0;
        return new(Of(potential.OfUser), Of([.. potential.Inelastic]));
    }

    /// <summary>
    /// Books a solve: a step, or a part of one. What its start changed in the user's terms is work. What its commit
    /// takes from any term is dissipated, and so is what a new length of step takes from a material.
    /// </summary>
    public void Book(
        StepRule rule,
        (Vector3[] Start, Vector3[] End) positions,
        (Vector3[] Start, Vector3[] End) velocities,
        Changing begun,
        Action commit
    )
    {
        var (before, after) = (gradients, gradients = Measure(positions.End));
        var (share, ofContact) = world.Stage.HasInertia ? (rule.EndShare, rule.ImpulseEndShare) : (0.5, 0.5);
        Vector3[] Held(Vector3[] vectors) =>
            [.. vectors.Select((vector, vertex) => world.Dirichlet.HeldPart(vertex, vector))];
        Vector3[] External(Vector3[][] own) =>
            [.. own[0].Select((load, vertex) => world.Dirichlet.HeldPart(vertex, load + own[3][vertex]) - load)];
        var (loads, loadDoubt) = Work.along(share, External(before), External(after), positions.Start, positions.End);
        var (pushed, pushDoubt) = Work.along(
            ofContact,
            Held(before[1]),
            Held(after[1]),
            positions.Start,
            positions.End
        );
        var (taken, frictionDoubt) = Work.along(ofContact, before[2], after[2], positions.Start, positions.End);
        var carried = world.Stage.HasInertia
            ? Kinetic.energy(world.Masses, Held(velocities.End)) - Kinetic.energy(world.Masses, Held(velocities.Start))
            : 0;
        var jointDoubt = world.Stage.HasInertia ? 0 : world.Mechanism.Joints.Sum(joint => DoubtOf(joint, positions));
        var (last, ended) = (Totals.Changing, Changing(positions.End));
        commit();
        Totals = Totals with { Changing = Changing(positions.End) };
        Close(
            Energies(positions.End, velocities.End),
            loads + pushed + carried + (begun.OfUser - last.OfUser),
            taken + (ended.Sum - Totals.Changing.Sum) + (last.OfMaterials - begun.OfMaterials),
            (loadDoubt + pushDoubt + jointDoubt, frictionDoubt),
            Math.Abs(begun.OfUser - last.OfUser) + Math.Abs(ended.Sum - Totals.Changing.Sum)
        );
    }

    /// <summary>
    /// What one joint puts in another may take out. Without inertia nothing else need be in play, so the error of their
    /// work goes by its size and not by its sum.
    /// </summary>
    private double DoubtOf(PlacedJoint joint, (Vector3[] Start, Vector3[] End) positions)
    {
        if (joint.Place.Coordinate is not (>= 0 and var node))
        {
            return 0;
        }

        var move = positions.End[node] - positions.Start[node];
        var work = (gradients[0][node] + world.Dirichlet.HeldPart(node, gradients[3][node])).Dot(move);
        var angle = joint.Description.Kind == JointKind.Hinge ? move.X / joint.Unit : 0;
        return Tolerated * Math.Abs(work) + Work.chordDoubt(work, angle);
    }

    private double Rounding => strainRounding + rigidRounding + Work.sumRounding(energies.Gravity);

    /// <summary>
    /// Without inertia, a step loses more than the doubt of its work only if it jumps. A stage's first is not judged, since
    /// the bodies get their whole load in it. A term that changes between steps changes its forces at once, which
    /// may lose as much as the change.
    /// </summary>
    private void Close(
        (double Stored, double Gravity) now,
        double work,
        double taken,
        (double Work, double Loss) doubt,
        double changed
    )
    {
        var (fall, most) = (now.Gravity - energies.Gravity, Math.Max(now.Stored, energies.Stored));
        var gain = now.Stored - energies.Stored + fall - work + taken;
        var lost =
            !world.Stage.HasInertia
            && (step > world.Stage.First + 1 || Totals.FirstJump > 0)
            && -gain > doubt.Work + doubt.Loss + changed + Tolerated * most + Rounding + Work.sumRounding(Totals.InPlay)
                ? -gain
                : 0;
        energies = now;
        Totals = Totals with
        {
            Work = Totals.Work + work,
            Dissipated = Totals.Dissipated + taken + lost,
            Gain = Totals.Gain + gain + lost,
            Doubt = Totals.Doubt + doubt.Work,
            LossDoubt = Totals.LossDoubt + doubt.Loss,
            FirstJump = Totals.FirstJump == 0 && lost > 0 ? step : Totals.FirstJump,
            Lost = Totals.Lost + lost,
        };
        var inPlay = new[] { Totals.InPlay, now.Stored, Totals.Work, Totals.Dissipated, fall }.Max(Math.Abs);
        var isTooMuch = Totals.SureGain > Tolerated * inPlay + Rounding;
        Totals = Totals with
        {
            InPlay = inPlay,
            FirstStep = Totals.FirstStep == 0 && isTooMuch ? step : Totals.FirstStep,
            WorstShare = isTooMuch
                ? Math.Max(Totals.WorstShare, Math.Max(Totals.Gain, Totals.SureGain) / inPlay)
                : Totals.WorstShare,
        };
    }

    private (double Stored, double Gravity) Energies(Vector3[] positions, Vector3[] velocities)
    {
        var steady = Others().Concat(potential.Contact.Terms).Except(potential.OfUser).Except(potential.Inelastic);
        return (
            potential.Value([.. steady.Where(term => term != potential.Gravity)], positions)
                + Totals.Changing.Sum
                + (world.Stage.HasInertia ? Kinetic.energy(world.Masses, velocities) : 0),
            potential.Value([potential.Gravity], positions)
        );
    }

    private IEnumerable<EnergyTerm> Others() =>
        potential
            .Terms.Except(potential.ContactTerms)
            .Except(potential.SurfaceLoads.Terms)
            .Except(potential.Damping)
            .Where(term => term is not Inertia);

    private Vector3[][] Measure(Vector3[] positions)
    {
        Vector3[] Of(IReadOnlyList<EnergyTerm> terms) => [.. potential.Gradient(terms, positions)];
        return
        [
            Of(potential.SurfaceLoads.Terms),
            Of([.. potential.ContactTerms, .. potential.Damping]),
            Of([.. potential.ContactTerms.OfType<Friction>(), .. potential.Damping]),
            Of(hasMovingRegion ? [.. Others()] : potential.Added),
        ];
    }
}
