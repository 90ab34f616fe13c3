using NoFreeSlide.Model;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Integration;

/// <summary>The ledger's sums from the start, in joules.</summary>
/// <param name="Work">What loads, supports and obstacles have done, and the user's terms by changing.</param>
/// <param name="Dissipated">What friction has taken.</param>
/// <param name="Gain">The change of the stored and the kinetic energy, less the work, plus what was dissipated.</param>
/// <param name="LeastGain">The least that it has been.</param>
/// <param name="InPlay">The most that any of those has been.</param>
/// <param name="Doubt">How far off the two sums may be, since forces are known only at the ends of steps.</param>
/// <param name="FirstStep">The step in which the gain first passed its limit, or 0.</param>
/// <param name="WorstShare">Its largest share of the energy in play since then.</param>
internal readonly record struct Totals(
    double Work,
    double Dissipated,
    double Gain,
    double LeastGain,
    double InPlay,
    double Doubt,
    int FirstStep,
    double WorstShare
)
{
    public double[] Numbers => [Work, Dissipated, Gain, LeastGain, InPlay, Doubt, FirstStep, WorstShare];

    /// <summary>A checkpoint of an earlier release has none, so the books open where it is resumed.</summary>
    public static Totals Of(double[] numbers) =>
        numbers is [var work, var dissipated, var gain, var least, var inPlay, var doubt, var step, var share]
            ? new(work, dissipated, gain, least, inPlay, doubt, (int)step, share)
            : default;
}

/// <summary>
/// Keeps the books of a run's energy. A gain that nothing explains shows a fault of the step or the model.
/// </summary>
internal sealed class Ledger(IncrementalPotential potential, IIntegrator integrator)
{
    /// <summary>The share of the energy in play from which a gain is reported.</summary>
    private const double Tolerated = 0.01;

    private readonly World world = potential.World;

    // A fixed region that stays where it is does no work, so the forces of strain are needed only if one moves.
    private readonly bool hasMovingRegion = potential.World.Dirichlet.Supports.Any(support =>
        support.Region is not null && !(support.Motion.IsUniform && support.Motion.Velocity.SquaredLength == 0)
    );

    private readonly double rounding = potential
        .World.Bodies.Where(body => body.IsElastic)
        .Sum(body =>
            Work.strainRounding(
                body.Young,
                body.Masses.Sum() / body.Description.Material.Density,
                body.Bounds.Min.Length + body.Size,
                body.Surface.MeanEdge
            )
        );

    // At the end of the last solve, by vertex: the gradients of the loads, of contact with friction, of friction, and
    // of all else but inertia. They are replaced, never changed.
    private Vector3[][] gradients = [];
    private (double Stored, double Gravity) opening;

    public Totals Totals { get; private set; }

    public IEnumerable<string> Warnings =>
        Totals.FirstStep == 0
            ? []
            :
            [
                $"The run gained energy that no load explains: over {100 * Tolerated}% of the energy in play in step {Totals.FirstStep}, and "
                    + $"{100 * Totals.WorstShare:0.#}% at most. See gain in steps.csv. A shorter time.step helps, and so does backward-euler.",
            ];

    public (Totals Totals, Vector3[][] Gradients) State
    {
        get => (Totals, gradients);
        set => (Totals, gradients) = value;
    }

    /// <summary>
    /// Whether a run that had lost much has won it all back, and more since some earlier state. More is a tenth of what
    /// it would warn of.
    /// </summary>
    public bool HasOvershotSince(Totals before) =>
        Totals.LeastGain < -Tolerated * Totals.InPlay
        && Totals.Gain > Math.Max(before.Gain, Tolerated / 10 * Totals.InPlay + Totals.Doubt + rounding);

    /// <summary>Takes the energy from which a step starts.</summary>
    public void Open(Vector3[] positions, Vector3[] velocities)
    {
        opening = Energies(positions, velocities);
        Totals = Totals with
        {
            InPlay = Math.Max(Totals.InPlay, world.Scene.HasInertia ? Kinetic.energy(world.Masses, velocities) : 0),
        };

        // Without inertia a run starts unloaded.
        gradients =
            gradients.Length > 0 ? gradients
            : world.Scene.HasInertia ? Measure(positions)
            : [.. Enumerable.Repeat(new Vector3[positions.Length], 4)];
    }

    /// <summary>The energy of the user's terms. What a new step changes in it is work.</summary>
    public double OfAddedTerms(Vector3[] positions) =>
        potential.Added.Count > 0 ? potential.Value(potential.Added, positions) : 0;

    /// <summary>Books a solve: a step, or a part of one.</summary>
    public void Book(
        (Vector3[] Start, Vector3[] End) positions,
        (Vector3[] Start, Vector3[] End) velocities,
        double ofTerms
    )
    {
        var (before, after) = (gradients, gradients = Measure(positions.End));
        var (share, ofContact) = world.Scene.HasInertia ? integrator.EndShares : (0.5, 0.5);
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
        var carried = world.Scene.HasInertia
            ? Kinetic.energy(world.Masses, Held(velocities.End)) - Kinetic.energy(world.Masses, Held(velocities.Start))
            : 0;
        var work = loads + pushed + carried + ofTerms;
        Totals = Totals with
        {
            Work = Totals.Work + work,
            Dissipated = Totals.Dissipated + taken,
            Gain = Totals.Gain - work + taken,
            Doubt = Totals.Doubt + loadDoubt + pushDoubt + frictionDoubt,
        };
    }

    /// <summary>Takes the energy at which a step ends.</summary>
    public void Close(Vector3[] positions, Vector3[] velocities, int step)
    {
        var (stored, gravity) = Energies(positions, velocities);
        var gain = Totals.Gain + (stored - opening.Stored) + (gravity - opening.Gravity);
        var inPlay = new[] { Totals.InPlay, stored, Totals.Work, Totals.Dissipated, gravity - opening.Gravity }.Max(
            Math.Abs
        );
        var isTooMuch = gain > Tolerated * inPlay + Totals.Doubt + rounding + Work.sumRounding(gravity);
        Totals = Totals with
        {
            Gain = gain,
            LeastGain = Math.Min(Totals.LeastGain, gain),
            InPlay = inPlay,
            FirstStep = Totals.FirstStep == 0 && isTooMuch ? step : Totals.FirstStep,
            WorstShare = isTooMuch ? Math.Max(Totals.WorstShare, gain / inPlay) : Totals.WorstShare,
        };
    }

    private (double Stored, double Gravity) Energies(Vector3[] positions, Vector3[] velocities)
    {
        EnergyTerm[] stored = [.. Others().Where(term => term != potential.Gravity), .. potential.Contact.Terms];
        return (
            potential.Value(stored, positions)
                + (world.Scene.HasInertia ? Kinetic.energy(world.Masses, velocities) : 0),
            potential.Value([potential.Gravity], positions)
        );
    }

    private IEnumerable<EnergyTerm> Others() =>
        potential
            .Terms.Except(potential.ContactTerms)
            .Except(potential.SurfaceLoads.Terms)
            .Where(term => term is not Inertia);

    private Vector3[][] Measure(Vector3[] positions)
    {
        Vector3[] Of(IReadOnlyList<EnergyTerm> terms) => [.. potential.Gradient(terms, positions)];
        return
        [
            Of(potential.SurfaceLoads.Terms),
            Of(potential.ContactTerms),
            Of([.. potential.ContactTerms.OfType<Friction>()]),
            Of(hasMovingRegion ? [.. Others()] : potential.Added),
        ];
    }
}
