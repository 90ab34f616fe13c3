using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>Moves the positions along a step, as far as lowers the energy.</summary>
internal sealed class LineSearch(IncrementalPotential potential, RegularisedSystem system)
{
    /// <summary>After so many halvings a step is 10⁻¹² of itself, and lost in the positions' rounding.</summary>
    private const int MostHalvings = 40;

    /// <summary>
    /// A step that needs so many may have met a jump in the energy. Running into a contact seldom takes as many.
    /// </summary>
    private const int SuspectHalvings = 8;

    /// <summary>They place the end of a step within a sixteenth of itself. Each costs a search for contacts.</summary>
    private const int Refinements = 3;

    /// <summary>A contact that two halvings have not placed is no cubic penalty, and halving goes on alone.</summary>
    private const int Interpolations = 2;

    /// <summary>A fraction within this share of the best one gains nine tenths of what that would.</summary>
    private const double NearEnough = 0.3;

    /// <summary>They reach eight times the step. Further out the direction is stale.</summary>
    private const int MostExtensions = 3;

    /// <summary>
    /// The share of the promised decrease that a step must deliver; a quadratic gives 0.5. The usual 10⁻⁴ accepts a
    /// step that overshoots twofold, as one from an approximate Hessian may do again and again.
    /// </summary>
    private const double ArmijoFraction = 0.2;

    /// <summary>
    /// A step that delivers this share has fallen short. A cubic penalty gives 7/12, and so is extended.
    /// </summary>
    private const double AmpleDecrease = 0.56;

    /// <summary>A step that delivers under this share has gone at least a quarter too far.</summary>
    private const double ScantDecrease = 0.375;

    /// <summary>
    /// A step is bent at most this often: about twice for impacts, and twice for the layers behind them.
    /// </summary>
    private const int MostBends = 5;

    private readonly World world = potential.World;
    private readonly Anticipation anticipation = new(potential, system);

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

    // 1/h² while turns are to be straightened, and else 0.
    private double inertia;

    // The share of the last move that collision detection allowed.
    private double allowed;

    /// <summary>The move of every vertex.</summary>
    public Vector3[] Step { get; } = new Vector3[potential.World.Rest.Length];

    /// <summary>Whether steps that run into contact are bent around it.</summary>
    public bool Anticipates { get; set; }

    /// <summary>Whether the last step went well past the least energy along it.</summary>
    public bool HasOvershot { get; private set; }

    /// <summary>Whether it went on beyond its end.</summary>
    public bool HasExtended { get; private set; }

    /// <summary>Whether it met a jump in the energy, which the contact model has since removed.</summary>
    public bool HasRemovedJump { get; private set; }

    /// <summary>Takes as much of the step as is allowed, if that does not raise the energy.</summary>
    public void TryWhole(Vector3[] positions, double inertiaFactor)
    {
        inertia = inertiaFactor;
        var energy = potential.Value(positions);
        if (ValueAt(positions, potential.LimitStep(positions, Step)) <= energy)
        {
            Accept(positions);
        }
        else
        {
            potential.MoveTo(positions);
        }
    }

    /// <summary>
    /// Halves the step until the energy falls enough, and takes it. Returns the fraction, or 0 if none will do.
    /// </summary>
    /// <param name="positions">Where the step starts.</param>
    /// <param name="limit">The largest fraction allowed.</param>
    /// <param name="energy">The energy at the start.</param>
    /// <param name="noise">The rounding in the energy.</param>
    /// <param name="decrease">−g·step, or 0 to accept any energy that is no higher.</param>
    /// <param name="inertiaFactor">1/h², or 0 to move every vertex along a straight line.</param>
    /// <param name="negligible">The fraction of the step that is within the tolerance.</param>
    public double Search(
        Vector3[] positions,
        double limit,
        double energy,
        double noise,
        double decrease,
        double inertiaFactor,
        double negligible
    )
    {
        inertia = inertiaFactor;
        (HasExtended, HasRemovedJump) = (false, false);
        var sticking = decrease > 0 && negligible < 1 ? WhereFrictionStops(limit, decrease) : null;
        limit = sticking ?? limit;
        var bends =
            sticking is null && Anticipates && system.HasFactor && !potential.Contact.HasKinks && negligible < 1;
        var known = bends ? Bend(positions, ref limit, energy + noise, ref decrease) : null;
        var (fraction, refused) = (limit, energy);
        for (var halving = 0; halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            var value = halving == 0 && known is { } whole ? whole : ValueAt(positions, fraction);
            if (
                halving is > 0 and <= Interpolations
                && decrease > 0
                && !potential.Contact.HasKinks
                && Interpolate(positions, fraction, value - energy, refused - energy, new(energy, noise, decrease))
                    is { } taken
            )
            {
                return taken;
            }

            var margin = energy - ArmijoFraction * fraction * decrease - value;
            var isClear = margin >= noise;
            if (
                isClear
                || (margin >= -noise && (fraction <= negligible || FallsBySlope(positions, fraction * decrease)))
            )
            {
                HasOvershot =
                    halving > 0 || sticking is not null || value > energy + noise - ScantDecrease * fraction * decrease;
                HasRemovedJump =
                    halving >= SuspectHalvings
                    && refused - value > noise
                    && RemoveJump(positions, fraction, refused - value);
                var refines = halving > 0 && decrease > 0 && isClear && !HasRemovedJump;
                fraction = refines ? Refine(positions, fraction, value) : fraction;
                Accept(positions);
                if (
                    fraction == 1
                    && decrease > 0
                    && !(bends && anticipation.HasBent)
                    && value < energy - noise - AmpleDecrease * decrease
                )
                {
                    Extend(positions, value);
                }

                return fraction;
            }

            refused = value;
        }

        potential.MoveTo(positions);
        return 0;
    }

    /// <summary>
    /// Bends the step until the whole of it is good, or nothing helps. Returns the energy at its end, if that is where
    /// the potential was last moved to.
    /// </summary>
    private double? Bend(Vector3[] positions, ref double limit, double energy, ref double decrease)
    {
        anticipation.Begin(positions, Step);
        for (var bend = 0; bend < MostBends; bend++)
        {
            var value = limit < 1 ? (double?)null : ValueAt(positions, 1);
            var excess = value - (energy - ArmijoFraction * decrease);
            var hasBent =
                excess is not { } known ? anticipation.AvoidImpacts(positions, Step, Step)
                : allowed < 1 ? anticipation.AvoidImpacts(positions, move, Step)
                : known > 0 && double.IsFinite(known) && anticipation.AvoidContacts(trial, Step, known);
            if (!hasBent)
            {
                return value;
            }

            if (decrease > 0 && !(Decrease() > 0))
            {
                anticipation.Restore(Step);
                bend = MostBends;
            }

            decrease = decrease > 0 ? Decrease() : 0;
            limit = potential.LimitStep(positions, Step);
        }

        return null;
    }

    /// <summary>
    /// Takes the fraction at which a step that has run into a contact has its least energy, if the energies at a
    /// fraction and at its double tell where that is. Otherwise the potential stays at that fraction, if it may yet
    /// be taken.
    /// </summary>
    private double? Interpolate(Vector3[] positions, double fraction, double rise, double farRise, Promise promise)
    {
        var aim = Overshoot.leastEnergy(promise.Decrease, fraction, rise, farRise);
        if (aim == 0)
        {
            return null;
        }

        var isNear = promise.IsKept(fraction, rise) && Math.Abs(aim / fraction - 1) < NearEnough;
        var there = isNear ? rise : ValueAt(positions, aim) - promise.Energy;
        if (isNear || (there < rise && promise.IsKept(aim, there)))
        {
            HasOvershot = true;
            Accept(positions);
            return isNear ? fraction : aim;
        }

        if (rise <= promise.Noise)
        {
            MoveTo(positions, fraction);
        }

        return null;
    }

    /// <summary>
    /// A step that carries a sliding contact through its rest is refused for friction's sake alone. That needs no
    /// search for contacts: with F the friction along the step, all else lowers the energy by at most
    /// t (decrease + F′(0)). Returns where that bound on the energy is least, if it refuses the limit.
    /// </summary>
    private double? WhereFrictionStops(double limit, double decrease) =>
        potential.Friction?.Course is { } course && course.Rise(limit) > (1 - ArmijoFraction) * limit * decrease
            ? course.WhereSlopeRises(decrease, limit)
            : null;

    /// <summary>Has contact look for a jump between a fraction that is taken and its double, which was refused.</summary>
    private bool RemoveJump(Vector3[] positions, double fraction, double rise)
    {
        Vector3[] accepted = [.. trial];
        MoveTo(positions, 2 * fraction);
        var isRemoved = potential.Contact.RemoveJump(accepted, trial, rise);
        MoveTo(positions, fraction);
        return isRemoved;
    }

    private double Decrease()
    {
        var sum = 0.0;
        foreach (var vertex in world.FreeVertices)
        {
            sum -= Step[vertex].Dot(potential.Assembler.Gradient[vertex]);
        }

        return sum;
    }

    /// <summary>
    /// A very stiff body's energy has more rounding than its motion costs, and would let steps go uphill. Forces are
    /// far more exact, so the trapezoid rule on them judges such a step (Hager and Zhang 2005).
    /// </summary>
    private bool FallsBySlope(Vector3[] positions, double promised)
    {
        var gradient = potential.Gradient(potential.Terms, trial);
        var slope = 0.0;
        foreach (var vertex in world.FreeVertices)
        {
            slope += gradient[vertex].Dot(trial[vertex] - positions[vertex]);
        }

        return (promised - slope) / 2 >= ArmijoFraction * promised;
    }

    /// <summary>
    /// A step that is refused has usually run into a contact, and its half stops short of it. So the way between the
    /// two is searched as well: a step that ends in the contact lets the next Hessian see it.
    /// </summary>
    private double Refine(Vector3[] positions, double fraction, double best)
    {
        var (refused, tried) = (2 * fraction, fraction);
        for (var refinement = 0; refinement < Refinements; refinement++)
        {
            tried = (fraction + refused) / 2;
            var value = ValueAt(positions, tried);
            (fraction, best, refused) = value < best ? (tried, value, refused) : (fraction, best, tried);
        }

        if (tried != fraction)
        {
            MoveTo(positions, fraction);
        }

        return fraction;
    }

    /// <summary>
    /// Goes on in the same direction, twice as far each time, while the energy falls. Newton's step only halves the
    /// depth in a cubic penalty, and widens a tight gap by half; this saves the factorisations in between.
    /// </summary>
    private void Extend(Vector3[] positions, double energy)
    {
        for (var extension = 0; extension < MostExtensions && potential.LimitStep(positions, Step) == 1; extension++)
        {
            var value = ValueAt(positions, 1);
            if (!(value < energy))
            {
                potential.MoveTo(positions);
                return;
            }

            Accept(positions);
            (energy, HasExtended) = (value, true);
            for (var vertex = 0; vertex < Step.Length; vertex++)
            {
                Step[vertex] *= 2;
            }
        }
    }

    private double ValueAt(Vector3[] positions, double fraction)
    {
        MoveTo(positions, fraction);
        return potential.Value(trial);
    }

    private void MoveTo(Vector3[] positions, double fraction)
    {
        for (var vertex = 0; vertex < Step.Length; vertex++)
        {
            move[vertex] = fraction * Step[vertex];
        }

        var hasTurned = false;
        foreach (var (vertices, stiffness) in inertia > 0 ? freeParts : [])
        {
            hasTurned |=
                !IsHeld(vertices) && RigidTurn.straighten(vertices, world.Masses, stiffness / inertia, positions, move);
        }

        // A move that has changed needs its own collision detection.
        allowed = hasTurned ? potential.LimitStep(positions, move) : 1;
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

    private readonly record struct Promise(double Energy, double Noise, double Decrease)
    {
        /// <summary>Whether a rise in the energy meets Armijo's condition beyond all rounding.</summary>
        public bool IsKept(double fraction, double rise) => -rise >= Noise + ArmijoFraction * fraction * Decrease;
    }
}
