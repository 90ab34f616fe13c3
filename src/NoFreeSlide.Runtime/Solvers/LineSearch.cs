using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>What was made of a step.</summary>
/// <param name="IsPrescribed">Whether it moved the Dirichlet vertices, which may cost any energy.</param>
/// <param name="Fraction">How much of it was taken.</param>
/// <param name="Cut">Why not all.</param>
/// <param name="Energy">The incremental potential at its end.</param>
/// <param name="Damping">See <see cref="RegularisedSystem.Damping"/>.</param>
/// <param name="AtKink">Whether it sits where a force jumps.</param>
internal readonly record struct Taken(
    bool IsPrescribed,
    double Fraction,
    Cut Cut,
    double Energy,
    double Damping,
    bool AtKink
);

/// <summary>
/// Moves the positions along a step, as far as meets the Armijo condition. A stiff law makes much of the small error in
/// a linearised gap, which the next iteration removes. So the rows are judged by their model, until steps that undo
/// each other show that this leads nowhere.
/// </summary>
internal sealed class LineSearch(IncrementalPotential potential, NewtonStep newton, SolverTuning tuning)
{
    /// <summary>After so many halvings a step is 10⁻¹² of itself, and lost in the positions' rounding.</summary>
    private const int MostHalvings = 40;

    private readonly World world = potential.World;
    private readonly Arcs arcs = new(potential.World);
    private readonly RodArcs rodArcs = new(potential.World, potential.Terms, newton.System.SolveAgain);
    private readonly Vector3[] step = newton.Move;
    private readonly Vector3[] move = new Vector3[potential.World.Rest.Length];
    private readonly Vector3[] trial = new Vector3[potential.World.Rest.Length];
    private readonly Vector3[] straight = new Vector3[potential.World.Rest.Length];
    private readonly Vector3[] lastStep = new Vector3[potential.World.Rest.Length];
    private readonly Vector3[] rowForces = new Vector3[potential.World.Rest.Length];
    private readonly EnergyTerm[] friction = potential.Friction is { } own ? [own.Term] : [];

    // 1/h², or 0 in a static solve.
    private double inertia;
    private int searches;
    private double lastFraction;
    private int reversals;
    private bool hasTurned;

    /// <summary>Whether no step may go uphill for the rest of the solve, which may then end at a jump.</summary>
    public bool IsMonotone { get; set; }

    public void Begin(Vector3[] positions, double inertiaFactor)
    {
        (inertia, IsMonotone, searches, reversals) = (inertiaFactor, false, 0, 0);
        positions.CopyTo(trial, 0);
        positions.CopyTo(straight, 0);
    }

    /// <summary>Keeps the next step from being compared with the last, because the energy has changed.</summary>
    public void Forget() => lastFraction = 0;

    /// <summary>Takes as much of a prescribed step as leads to a finite energy.</summary>
    public Taken Follow(Vector3[] positions, double limit)
    {
        for (var (halving, fraction) = (0, limit); halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            if (EnergyAt(positions, fraction, turns: false) is var energy && double.IsFinite(energy))
            {
                Accept(positions);
                return new(true, fraction, CutOf(fraction, limit, 1), energy, 1, false);
            }
        }

        return Stay(positions, isPrescribed: true, limit);
    }

    /// <summary>
    /// Takes as much of the step as is allowed, whatever it costs, and goes on twice as far each time while the energy
    /// falls. Returns how many times the step that was.
    /// </summary>
    public double Push(Vector3[] positions)
    {
        var (_, taken, _, least, _, _) = Follow(positions, potential.LimitStep(positions, step));
        while (taken >= 1 && taken < tuning.LongestPush && potential.LimitStep(positions, step) == 1)
        {
            var energy = EnergyAt(positions, 1, turns: true);
            if (!(energy < least))
            {
                potential.MoveTo(positions);
                break;
            }

            Accept(positions);
            (least, taken) = (energy, 2 * taken);
            world.Awake.Scale(2, step, step);
        }

        return taken;
    }

    /// <summary>Halves the step until the energy falls enough, and takes it.</summary>
    public Taken Search(Vector3[] positions, double limit, Promise promise)
    {
        var start = (
            Smooth: world.Multipliers.Length > 0
                ? potential.Value(potential.SmoothTerms, positions)
                : newton.Model.Energy,
            Rows: potential.Value(potential.Rows.Terms, positions),
            Friction: potential.Value(friction, positions)
        );
        var share = ShareOfReversal();
        world.Awake.Copy(newton.RowGradient(positions), rowForces);
        var mayClimb = !IsMonotone && reversals < tuning.MostReversals && tuning.Uses(Aid.UphillSteps);
        var fraction = Math.Min(limit, share);
        for (var halving = 0; halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            Place(positions, fraction, turns: true, Math.Max(fraction * promise.Decrease, promise.Noise));
            potential.MoveTo(trial);
            var (smooth, rows) = (
                potential.Value(potential.SmoothTerms, trial),
                potential.Value(potential.Rows.Terms, trial)
            );
            var slipped = potential.Value(friction, straight);
            var rest =
                SmoothRise(positions, smooth - start.Smooth, fraction, promise)
                - fraction * promise.Credit
                + (slipped - start.Friction)
                + FrictionOnTurn();
            var isNegligible = fraction * promise.Length <= 1;
            var goal = isNegligible ? promise.Noise : -tuning.ArmijoFraction * fraction * promise.Decrease;
            if (
                rest + (rows - start.Rows) <= goal
                || (mayClimb && double.IsFinite(rows) && rest + fraction * promise.RowRise + RowsOnTurn() <= goal)
            )
            {
                Accept(positions);
                var atKink = MayMeetKinks && fraction < limit && isNegligible;
                lastFraction = fraction;
                return new(
                    false,
                    fraction,
                    CutOf(fraction, limit, share),
                    smooth + rows + slipped,
                    newton.System.Damping,
                    atKink
                );
            }
        }

        return Stay(positions, isPrescribed: false, limit);
    }

    /// <summary>
    /// Whether the energy may jump or have a corner, so that a minimum need not have a small gradient.
    /// </summary>
    private bool MayMeetKinks => potential.Contact.HasKinks || IsMonotone;

    private static Cut CutOf(double fraction, double limit, double share) =>
        fraction >= 1 ? Cut.None
        : fraction == limit ? Cut.Collision
        : fraction == share ? Cut.Reversal
        : Cut.Energy;

    /// <summary>Only where the force may jump can a minimum sit in a kink, from which every step goes uphill.</summary>
    private Taken Stay(Vector3[] positions, bool isPrescribed, double limit)
    {
        potential.MoveTo(positions);
        lastFraction = 0;
        return MayMeetKinks
            ? new(
                isPrescribed,
                0,
                CutOf(0, limit, 1),
                potential.Value(potential.Terms, positions),
                1,
                !isPrescribed && limit > 0
            )
            : throw new SolverException("the line search found no step that lowers the energy");
    }

    /// <summary>
    /// Friction's energy and the rows' model change with each iteration, so a falling one does not rule out a cycle. A
    /// step that would undo most of the last is therefore cut.
    /// </summary>
    private double ShareOfReversal()
    {
        var (along, last) = (0.0, 0.0);
        var isWatched = searches++ > tuning.QuickIterations && lastFraction > 0 && tuning.Uses(Aid.Reversal);
        foreach (var vertex in isWatched ? world.FreeVertices : [])
        {
            along += world.Masses[vertex] * step[vertex].Dot(lastStep[vertex]);
            last += world.Masses[vertex] * lastStep[vertex].SquaredLength;
        }

        world.Awake.Copy(step, lastStep);
        var isReversal = along < -tuning.Reversal * last;
        reversals += isReversal ? 1 : 0;
        return isReversal && friction.Length > 0
            ? Math.Max(tuning.LeastAfterReversal, Tolerances.secantShare(lastFraction, last, along))
            : 1;
    }

    /// <summary>
    /// The energy of a very stiff body, or of a very short step, has more rounding than the step gains. Forces are far
    /// more exact, so the trapezoid rule on them judges such a step (Hager and Zhang 2005).
    /// </summary>
    private double SmoothRise(Vector3[] positions, double rise, double fraction, Promise promise)
    {
        if (
            !tuning.Uses(Aid.JudgingByForces)
            || fraction * promise.Length <= 1
            || promise.Noise < 0.1 * fraction * promise.Decrease
            || !double.IsFinite(rise)
        )
        {
            return rise;
        }

        var (gradient, work) = (potential.Gradient(potential.SmoothTerms, trial), 0.0);
        foreach (var vertex in world.FreeVertices)
        {
            work += (newton.Model.Gradient[vertex] + gradient[vertex]).Dot(trial[vertex] - positions[vertex]) / 2;
        }

        return Math.Clamp(work, rise - promise.Noise, rise + promise.Noise);
    }

    /// <summary>
    /// Friction was modelled on the straight step. On an arc it is charged the work of its forces over the deviation;
    /// its stiffness would refuse every turn.
    /// </summary>
    private double FrictionOnTurn() =>
        hasTurned && friction.Length > 0 ? world.Awake.Dot(potential.Gradient(friction, straight), move) : 0;

    /// <summary>The same for the rows, whose forces are those at the step's end.</summary>
    private double RowsOnTurn() => hasTurned ? world.Awake.Dot(rowForces, move) : 0;

    private double EnergyAt(Vector3[] positions, double fraction, bool turns)
    {
        Place(positions, fraction, turns);
        potential.MoveTo(trial);
        return potential.Value(potential.Terms, trial);
    }

    /// <summary>Makes the trial, and the same on a straight line. It leaves their difference as the move.</summary>
    private void Place(Vector3[] positions, double fraction, bool turns, double gain = 0)
    {
        world.Awake.Scale(fraction, step, move);
        hasTurned = turns && tuning.Uses(Aid.RigidTurn) && arcs.Bend(positions, move, inertia);
        hasTurned |= tuning.Uses(Aid.RodArcs) && rodArcs.Bend(positions, move, gain);
        hasTurned |= arcs.KeepRigid(positions, move);

        // A move that has changed needs its own collision detection.
        var allowed = hasTurned ? potential.LimitStep(positions, move) : 1;
        foreach (var vertex in world.Awake.Nodes)
        {
            trial[vertex] = positions[vertex] + allowed * move[vertex];
            straight[vertex] = positions[vertex] + allowed * fraction * step[vertex];
            move[vertex] = trial[vertex] - straight[vertex];
        }

        // Rounding would let a rigid body's vertices drift from its frame.
        world.Awake.Spread(trial);
    }

    private void Accept(Vector3[] positions)
    {
        world.Awake.Copy(trial, positions);
        potential.Contact.Accept(positions);
    }
}
