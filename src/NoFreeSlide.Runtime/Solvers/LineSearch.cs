using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>What a step promises, and how it is judged.</summary>
/// <param name="Decrease">What the inner model gains by it, but for the curvature of the quadratic; or 0.</param>
/// <param name="RowRise">The part of its change of energy that is the rows'.</param>
/// <param name="Noise">The rounding in the energy.</param>
/// <param name="Negligible">The fraction of it that is within the tolerance.</param>
/// <param name="Softness">The stiffness over the mass along it.</param>
internal readonly record struct Promise(
    double Decrease,
    double RowRise,
    double Noise,
    double Negligible,
    double Softness
);

/// <summary>
/// Moves the positions along a step, as far as lowers the energy. A stiff law makes much of the small error in a
/// linearised gap, which the next iteration removes. So the rows are judged by their model, within a trust region that
/// shrinks whenever such an uphill step has not paid by the time of the next.
/// </summary>
internal sealed class LineSearch(IncrementalPotential potential, Linearisation model, SolverTuning tuning)
{
    /// <summary>After so many halvings a step is 10⁻¹² of itself, and lost in the positions' rounding.</summary>
    private const int MostHalvings = 40;

    private readonly World world = potential.World;

    // The connected parts that can turn freely, each with its modulus times its volume.
    private readonly (int[] Vertices, double Stiffness)[] freeParts =
    [
        .. from body in potential.World.Bodies
        where body.IsElastic
        from part in body.Parts
        where part.All(potential.World.IsFree)
        let material = body.Description.Material
        select (part, body.Young * part.Sum(vertex => potential.World.Masses[vertex]) / material.Density),
    ];

    private readonly Vector3[] move = new Vector3[potential.World.Rest.Length];
    private readonly Vector3[] trial = new Vector3[potential.World.Rest.Length];

    // 1/h², or 0 in a static solve.
    private double inertia;

    // The last step that went uphill: the change of energy since its start, the decrease that it promised, and its
    // length in tolerances. The next may be no longer than the radius.
    private (double Debt, double Owed, double Length, double Radius) uphill;

    /// <summary>The move of every vertex.</summary>
    public Vector3[] Step { get; } = new Vector3[potential.World.Rest.Length];

    /// <summary>Whether the last step went well past the least energy along it.</summary>
    public bool HasOvershot { get; private set; }

    /// <summary>The energy where it ended.</summary>
    public double Energy { get; private set; }

    /// <summary>Whether no step may go uphill for the rest of the solve.</summary>
    public bool IsMonotone { get; set; }

    public void Begin(double inertiaFactor)
    {
        (inertia, IsMonotone) = (inertiaFactor, false);
        Forget();
    }

    /// <summary>Keeps the next energy from being compared with earlier ones, because it has changed.</summary>
    public void Forget() => uphill = (0, 0, double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Takes as much of the step as is allowed, if that raises no energy but the rows'.</summary>
    public void TryWhole(Vector3[] positions)
    {
        var start = Energies(positions);
        if (At(positions, potential.LimitStep(positions, Step), turns: true).Smooth <= start.Smooth)
        {
            Accept(positions);
        }
        else
        {
            potential.MoveTo(positions);
        }
    }

    /// <summary>Takes as much of a prescribed step as leads to a finite energy. Returns the fraction, or 0.</summary>
    public double Follow(Vector3[] positions, double limit)
    {
        Forget();
        for (var (halving, fraction) = (0, limit); halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            if (double.IsFinite(Energy = At(positions, fraction, turns: false).Total))
            {
                Accept(positions);
                return fraction;
            }
        }

        potential.MoveTo(positions);
        return 0;
    }

    /// <summary>
    /// Takes as much of the step as is allowed, whatever it costs, and goes on while the energy falls. Returns how many
    /// times the step that was.
    /// </summary>
    public double Push(Vector3[] positions)
    {
        var taken = Follow(positions, potential.LimitStep(positions, Step));
        return taken < 1 ? taken : taken + Extend(positions);
    }

    /// <summary>Halves the step until the energy falls enough, and takes it. Returns the fraction, or 0.</summary>
    public double Search(Vector3[] positions, double limit, Promise promise)
    {
        var start = Energies(positions, model.Energy);
        var (hadRows, isPaid) = (model.HasRows, uphill.Debt <= -tuning.ArmijoFraction * uphill.Owed);
        var radius =
            IsMonotone || !tuning.Uses(Aid.UphillSteps) ? 0
            : isPaid ? Math.Max(uphill.Radius, 2 * uphill.Length)
            : tuning.UphillShrink * uphill.Length;
        for (var (halving, fraction) = (0, limit); halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            var (end, wanted) = (At(positions, fraction, turns: true), fraction * promise.Decrease);
            var rest =
                SmoothRise(positions, end.Smooth - start.Smooth, fraction, promise) + (end.Friction - start.Friction);
            var (rise, modelled) = (rest + (end.Rows - start.Rows), rest + fraction * promise.RowRise);
            var goal = fraction <= promise.Negligible ? promise.Noise : -tuning.ArmijoFraction * wanted;
            if (
                !(
                    rise <= goal
                    || (modelled <= goal && double.IsFinite(rise) && fraction <= radius * promise.Negligible)
                )
            )
            {
                continue;
            }

            (Energy, HasOvershot) = (
                end.Total,
                halving > 0 || (!hadRows && rise > promise.Noise - tuning.ScantDecrease * wanted)
            );
            uphill =
                rise <= goal
                    ? uphill with
                    {
                        Debt = uphill.Debt + rise,
                    }
                    : (
                        (isPaid ? 0 : uphill.Debt) + rise,
                        isPaid ? wanted : Math.Min(wanted, uphill.Owed),
                        fraction / promise.Negligible,
                        radius
                    );
            if (potential.Rows.Terms.Length > 0 || !tuning.Uses(Aid.LongerSteps) || rise > goal - promise.Noise)
            {
                Accept(positions);
                return fraction;
            }

            fraction = halving > 0 ? Refine(positions, fraction, end.Total) : fraction;
            Accept(positions);
            if (fraction == 1 && !hadRows && rise < -promise.Noise - tuning.AmpleDecrease * wanted)
            {
                Extend(positions);
            }

            return fraction;
        }

        potential.MoveTo(positions);
        return 0;
    }

    /// <summary>
    /// A very stiff body's energy has more rounding than its motion costs, and would let steps go uphill. Forces are
    /// far more exact, so the trapezoid rule on them judges such a step (Hager and Zhang 2005).
    /// </summary>
    private double SmoothRise(Vector3[] positions, double rise, double fraction, Promise promise)
    {
        if (
            !tuning.Uses(Aid.JudgingByForces)
            || fraction <= promise.Negligible
            || promise.Noise < 0.1 * fraction * promise.Decrease
            || !double.IsFinite(rise)
        )
        {
            return rise;
        }

        var (gradient, work) = (potential.Gradient(potential.SmoothTerms, trial), 0.0);
        foreach (var vertex in world.FreeVertices)
        {
            work += (model.Gradient[vertex] + gradient[vertex]).Dot(trial[vertex] - positions[vertex]) / 2;
        }

        return Math.Clamp(work, rise - promise.Noise, rise + promise.Noise);
    }

    /// <summary>
    /// Without rows, a step that is refused has usually run into a contact, and its half stops short of it. So the way
    /// between the two is searched as well: a step that ends in the contact lets the next Hessian see it.
    /// </summary>
    private double Refine(Vector3[] positions, double fraction, double best)
    {
        var (refused, tried) = (2 * fraction, fraction);
        for (var refinement = 0; refinement < tuning.SearchesForLength; refinement++)
        {
            tried = (fraction + refused) / 2;
            var value = At(positions, tried, turns: true).Total;
            (fraction, best, refused) = value < best ? (tried, value, refused) : (fraction, best, tried);
        }

        Energy = best;
        if (tried != fraction)
        {
            MoveTo(positions, fraction, turns: true);
        }

        return fraction;
    }

    /// <summary>
    /// Without rows, it also goes on in the same direction, twice as far each time, while the energy falls. Newton's
    /// step only halves the depth in a cubic penalty, and widens a tight gap by half.
    /// </summary>
    private double Extend(Vector3[] positions)
    {
        var taken = 0.0;
        for (
            var extension = 0;
            extension < tuning.SearchesForLength && potential.LimitStep(positions, Step) == 1;
            extension++
        )
        {
            var value = At(positions, 1, turns: true).Total;
            if (!(value < Energy))
            {
                potential.MoveTo(positions);
                break;
            }

            Accept(positions);
            (Energy, taken) = (value, 2 * taken + 1);
            Foundation.Vectors.Scale(2, Step, Step);
        }

        return taken;
    }

    private Parts At(Vector3[] positions, double fraction, bool turns)
    {
        MoveTo(positions, fraction, turns);
        return Energies(trial);
    }

    private Parts Energies(Vector3[] positions, double? smooth = null) =>
        new(
            smooth ?? potential.Value(potential.SmoothTerms, positions),
            potential.Value(potential.Rows.Terms, positions),
            potential.Friction is { } friction ? potential.Value([friction.Term], positions) : 0
        );

    private void MoveTo(Vector3[] positions, double fraction, bool turns)
    {
        Foundation.Vectors.Scale(fraction, Step, move);
        var hasTurned = false;
        foreach (var (vertices, stiffness) in turns && tuning.Uses(Aid.RigidTurn) ? freeParts : [])
        {
            hasTurned |=
                !IsHeld(vertices) && RigidTurn.straighten(vertices, world.Masses, stiffness / inertia, positions, move);
        }

        // A move that has changed needs its own collision detection.
        var allowed = hasTurned ? potential.LimitStep(positions, move) : 1;
        for (var vertex = 0; vertex < Step.Length; vertex++)
        {
            trial[vertex] = positions[vertex] + allowed * move[vertex];
        }

        potential.MoveTo(trial);
    }

    private bool IsHeld(int[] vertices)
    {
        foreach (var vertex in world.Dirichlet.Masked.Length > 0 ? vertices : [])
        {
            if (world.Dirichlet.HeldAxes(vertex) != 0)
            {
                return true;
            }
        }

        return false;
    }

    private void Accept(Vector3[] positions)
    {
        trial.CopyTo(positions, 0);
        potential.Contact.Accept(positions);
    }

    private readonly record struct Parts(double Smooth, double Rows, double Friction)
    {
        public double Total => Smooth + Rows + Friction;
    }
}
