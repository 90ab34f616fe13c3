namespace NoFreeSlide.Solvers;

/// <summary>Moves the positions along a step, as far as lowers the energy.</summary>
internal sealed class LineSearch(IncrementalPotential potential)
{
    private const int MostHalvings = 40;
    private const int Refinements = 3;
    private const int MostExtensions = 3;

    // Shares of the decrease that the slope promises. A quadratic gives 0.5. The first refuses a step that overshoots
    // nearly twofold, as one from an approximate Hessian may do again and again; the second marks one that falls short.
    private const double ArmijoFraction = 0.2;
    private const double AmpleDecrease = 0.56;

    private readonly Vector3[] trial = new Vector3[potential.World.Rest.Length];

    /// <summary>The move of every vertex.</summary>
    public Vector3[] Step { get; } = new Vector3[potential.World.Rest.Length];

    /// <summary>Takes as much of the step as is allowed, if that does not raise the energy.</summary>
    public void TryWhole(Vector3[] positions)
    {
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
    public double Search(Vector3[] positions, double limit, double energy, double noise, double decrease)
    {
        var fraction = limit;
        for (var halving = 0; halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            var value = ValueAt(positions, fraction);
            if (value <= energy + noise - ArmijoFraction * fraction * decrease)
            {
                fraction = halving > 0 && decrease > 0 ? Refine(positions, fraction, value) : fraction;
                Accept(positions);
                if (fraction == 1 && decrease > 0 && value < energy - noise - AmpleDecrease * decrease)
                {
                    Extend(positions, value);
                }

                return fraction;
            }
        }

        potential.MoveTo(positions);
        return 0;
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
            energy = value;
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
            trial[vertex] = positions[vertex] + fraction * Step[vertex];
        }

        potential.MoveTo(trial);
    }

    private void Accept(Vector3[] positions)
    {
        trial.CopyTo(positions, 0);
        potential.Contact.Accept(positions);
    }
}
