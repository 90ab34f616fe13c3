namespace NoFreeSlide;

/// <summary>Newton's method with a step limit, a backtracking line search and adaptive regularisation.</summary>
internal sealed class Newton(Objective objective, ILinearSolver solver)
{
    private const int MostHalvings = 40;
    private const int Refinements = 3;
    private const int MostExtensions = 3;

    // Shares of the decrease that the slope promises. A quadratic gives 0.5. The first refuses a step that overshoots
    // nearly twofold, as one from an approximate Hessian may do again and again; the second marks one that falls short.
    private const double SufficientDecrease = 0.2;
    private const double AmpleDecrease = 0.56;

    private const double Rounding = 16 * 2.2e-16;

    private readonly World world = objective.World;
    private readonly Vector3[] step = new Vector3[objective.World.Rest.Length];
    private readonly Vector3[] trial = new Vector3[objective.World.Rest.Length];

    public RegularisedSystem System { get; } = new(objective.World, solver, objective.Clock);

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    /// <summary>Moves the positions, which the objective has accepted, to a minimum of the energy.</summary>
    /// <param name="positions">The start, and on return the solution.</param>
    /// <param name="targets">Where prescribed vertices must end, and a guess for the free ones.</param>
    /// <param name="inertia">1/h², or 0 in a static solve.</param>
    /// <param name="tolerance">The longest last update, in metres.</param>
    /// <param name="cancellation">Stops the solve between iterations.</param>
    public void Minimise(Vector3[] positions, Vector3[] targets, double inertia, double tolerance, CancellationToken cancellation)
    {
        System.Reset(inertia);
        objective.BeginSolve(positions);
        if (inertia > 0 && !AimPrescribed(positions, targets))
        {
            TryGuess(positions, targets);
        }

        var lastDecrease = double.PositiveInfinity;
        for (var iteration = 0; iteration < world.Scene.Solver.MaxIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            var travelling = AimPrescribed(positions, targets);
            var request = inertia > 0 ? Request.ApproximateHessian : Request.ExactHessian;
            var (energy, hessian) = objective.Expand(positions, request, travelling ? step : null);
            if (!double.IsFinite(energy))
            {
                throw new SolverException($"the energy is {energy}");
            }

            if (inertia == 0 && !travelling)
            {
                FreeBodies.Refuse(world, positions, objective.Assembler.Gradient);
            }

            var magnitude = objective.Assembler.Magnitude;
            System.Solve(hessian, objective.Assembler.Gradient, step);
            var (length, decrease) = MeasureStep();

            // An elastic energy is a small difference of terms about as large as stiffness × edge².
            var noise = Rounding * (magnitude + System.TotalStiffness * world.SmallestEdge * world.SmallestEdge);
            var limit = objective.LimitStep(positions, step);

            // Moving the prescribed vertices may cost any energy; only a forbidden state is refused.
            var fraction = Search(positions, limit, travelling ? double.MaxValue : energy + noise, noise, travelling ? 0 : decrease);
            if (travelling)
            {
                Arrive(positions, targets, fraction);
                continue;
            }

            // The step has been taken even if it is tiny: accepting the old positions would freeze slow sliding.
            var stagnant = decrease <= noise && decrease >= lastDecrease / 2;
            var small = length * System.Damping <= tolerance && limit == 1;
            var cornered = objective.Contact.HasKinks && fraction < limit && fraction * length <= tolerance;
            lastDecrease = decrease;
            System.Adapt(fraction);
            if (small || stagnant || cornered)
            {
                if (!objective.Contact.Stiffen())
                {
                    return;
                }

                objective.MoveTo(positions);
                lastDecrease = double.PositiveInfinity;
            }
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(world, positions, null);
        }

        throw new SolverException($"Newton's method did not converge in {world.Scene.Solver.MaxIterations} iterations");
    }

    /// <summary>Sets the step to the way that prescribed vertices still have to go, and says if there is any.</summary>
    private bool AimPrescribed(Vector3[] positions, Vector3[] targets)
    {
        var any = false;
        for (var vertex = 0; vertex < step.Length; vertex++)
        {
            step[vertex] = world.IsFree(vertex) ? Vector3.Zero : targets[vertex] - positions[vertex];
            any |= step[vertex].SquaredLength > 0;
        }

        return any;
    }

    /// <summary>After a whole step, removes the rounding that parts prescribed vertices from their targets.</summary>
    private void Arrive(Vector3[] positions, Vector3[] targets, double fraction)
    {
        for (var vertex = 0; vertex < step.Length && fraction == 1; vertex++)
        {
            positions[vertex] = world.IsFree(vertex) ? positions[vertex] : targets[vertex];
        }
    }

    /// <summary>Starts from the guess, as far as it is allowed, if that lowers the energy.</summary>
    private void TryGuess(Vector3[] positions, Vector3[] targets)
    {
        for (var vertex = 0; vertex < step.Length; vertex++)
        {
            step[vertex] = targets[vertex] - positions[vertex];
        }

        var energy = objective.Value(positions);
        if (ValueAt(positions, objective.LimitStep(positions, step)) <= energy)
        {
            Accept(positions);
        }
        else
        {
            objective.MoveTo(positions);
        }
    }

    private (double Length, double Decrease) MeasureStep()
    {
        var (longest, decrease) = (0.0, 0.0);
        foreach (var vertex in world.FreeVertices)
        {
            longest = Math.Max(longest, step[vertex].SquaredLength);
            decrease -= step[vertex].Dot(objective.Assembler.Gradient[vertex]);
        }

        return (Math.Sqrt(longest), decrease);
    }

    /// <summary>
    /// Halves the step until the energy falls enough, takes it, and returns the fraction taken. A step that is refused
    /// has usually run into a contact, and its half stops short of it. So the way between the two is searched as well:
    /// a step that ends in the contact lets the next Hessian see it.
    /// </summary>
    private double Search(Vector3[] positions, double limit, double ceiling, double noise, double decrease)
    {
        var fraction = limit;
        for (var halving = 0; halving < MostHalvings && fraction > 0; halving++, fraction /= 2)
        {
            var best = ValueAt(positions, fraction);
            if (!(best <= ceiling - SufficientDecrease * fraction * decrease))
            {
                continue;
            }

            var (refused, tried) = (2 * fraction, fraction);
            for (var refinement = 0; refinement < Refinements && halving > 0 && decrease > 0; refinement++)
            {
                tried = (fraction + refused) / 2;
                var value = ValueAt(positions, tried);
                (fraction, best, refused) = value < best ? (tried, value, refused) : (fraction, best, tried);
            }

            if (tried != fraction)
            {
                MoveTo(positions, fraction);
            }

            Accept(positions);
            if (fraction == 1 && decrease > 0 && best < ceiling - 2 * noise - AmpleDecrease * decrease)
            {
                Extend(positions, best);
            }

            return fraction;
        }

        // A minimum may sit in a kink, where every step goes uphill.
        objective.MoveTo(positions);
        return objective.Contact.HasKinks ? 0 : throw new SolverException("the line search found no step that lowers the energy");
    }

    /// <summary>
    /// Goes on in the same direction, twice as far each time, while the energy falls. Newton's step only halves the
    /// depth in a cubic penalty, and widens a tight gap by half; this saves the factorisations in between.
    /// </summary>
    private void Extend(Vector3[] positions, double energy)
    {
        for (var extension = 0; extension < MostExtensions && objective.LimitStep(positions, step) == 1; extension++)
        {
            var value = ValueAt(positions, 1);
            if (!(value < energy))
            {
                objective.MoveTo(positions);
                return;
            }

            Accept(positions);
            energy = value;
            for (var vertex = 0; vertex < step.Length; vertex++)
            {
                step[vertex] *= 2;
            }
        }
    }

    private double ValueAt(Vector3[] positions, double fraction)
    {
        MoveTo(positions, fraction);
        return objective.Value(trial);
    }

    private void MoveTo(Vector3[] positions, double fraction)
    {
        for (var vertex = 0; vertex < step.Length; vertex++)
        {
            trial[vertex] = positions[vertex] + fraction * step[vertex];
        }

        objective.MoveTo(trial);
    }

    private void Accept(Vector3[] positions)
    {
        trial.CopyTo(positions, 0);
        objective.Contact.Accept(positions);
    }
}
