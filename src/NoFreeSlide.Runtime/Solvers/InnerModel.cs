using NoFreeSlide.Contact;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>How far an inner model is solved.</summary>
internal enum InnerGoal
{
    /// <summary>Until the rows' forces are about right.</summary>
    Forces,
    Step,

    /// <summary>The same, with the strengths that friction has.</summary>
    StepWithHeldFriction,
}

/// <summary>
/// Finds the step d at which the linearised problem is in balance: the minimum of f·d + ½ dᵀH d + rows + friction, with
/// friction's strengths those of the rows at that step. It needs no geometry, so contacts close, open, stick and slip
/// in its own Newton iterations, each with an exact line search.
/// </summary>
internal sealed class InnerModel
{
    private readonly IncrementalPotential potential;
    private readonly Linearisation model;
    private readonly RegularisedSystem system;
    private readonly SolverTuning tuning;
    private readonly World world;
    private readonly RowSet rows;
    private readonly ContactFriction? friction;
    private readonly FrictionCoupling coupling;
    private readonly InnerContinuation continuation;
    private readonly MultiplierUpdate multipliers;

    // The positions after the step so far, f + H d, the whole gradient, the direction p, and H p.
    private readonly Vector3[] point;
    private readonly Vector3[] smooth;
    private readonly Vector3[] gradient;
    private readonly Vector3[] direction;
    private readonly Vector3[] curved;
    private readonly Vector3[] correction;
    private readonly Vector3[] ofRows;

    // The gradient with the shift's part, and with only the net force and moment of each rigid piece.
    private readonly Vector3[] net;

    // The part of the step that the shift holds back, and the step before the present attempt to improve it.
    private readonly Vector3[] shifted;
    private readonly Vector3[] before;

    public InnerModel(
        IncrementalPotential potential,
        Linearisation model,
        RegularisedSystem system,
        SolverTuning tuning
    )
    {
        (this.potential, this.model, this.system, this.tuning) = (potential, model, system, tuning);
        (world, rows, friction) = (potential.World, potential.Rows, potential.Friction);
        coupling = new FrictionCoupling(potential, system, tuning);
        friction?.HasSlipGains = tuning.Uses(Aid.SlipGain);
        (continuation, multipliers) = (
            new InnerContinuation(rows, friction, tuning),
            new MultiplierUpdate(world, model)
        );
        Vector3[] Zeros() => new Vector3[world.Rest.Length];
        (point, smooth, gradient, direction, net) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        (curved, correction, shifted, before, ofRows) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
    }

    /// <summary>The most linear solves for one model.</summary>
    public int MostIterations { get; set; }

    /// <summary>The linear solves of the last step.</summary>
    public int Iterations { get; private set; }

    /// <summary>The norm of the unbalanced forces before them.</summary>
    public double FirstResidual { get; private set; }

    /// <summary>Rows reach bodies that are not awake too, and must find them where they are and at rest.</summary>
    public void Begin(Vector3[] positions)
    {
        positions.CopyTo(point, 0);
        Array.Clear(direction);
        Array.Clear(correction);
        coupling.Begin();
    }

    /// <summary>Adds the free part to a step that holds the move of the Dirichlet vertices, if they have any.</summary>
    /// <param name="positions">Where the energy was expanded.</param>
    /// <param name="step">The step.</param>
    /// <param name="goal">How far to solve.</param>
    public void Solve(Vector3[] positions, Vector3[] step, InnerGoal goal)
    {
        world.Awake.Copy(model.Gradient, smooth);
        world.Awake.Clear(shifted);
        GoTo(step);
        Iterations = 0;
        Iterate(positions, step, mayShift: true, goal);
    }

    /// <summary>
    /// Improves the step that was last found, with the curvature of the gaps under the forces that it led to.
    /// </summary>
    /// <param name="positions">Where the energy was expanded.</param>
    /// <param name="step">That step.</param>
    /// <param name="share">How much of the curvature is taken.</param>
    /// <param name="shift">The shift before that step, which the lack of this curvature may have raised.</param>
    /// <returns>False if the matrix is indefinite.</returns>
    public bool CurveGaps(Vector3[] positions, Vector3[] step, double share, double shift)
    {
        model.CurveGaps(positions, share);
        return Improve(positions, step, shift, double.PositiveInfinity);
    }

    /// <summary>
    /// A shifted step only creeps down from a saddle. So this goes on from its end with less shift, as in the proximal
    /// point method, until none is needed or the step is as long as the model is trusted.
    /// </summary>
    public void Continue(Vector3[] positions, Vector3[] step, double trusted)
    {
        for (var round = 0; round < tuning.MostRounds && system.Shift > 0 && world.Awake.Longest(step) < trusted; round++)
        {
            world.Awake.Clear(shifted);
            if (!Improve(positions, step, system.LowerShift, tuning.Overreach * trusted))
            {
                return;
            }
        }
    }

    /// <summary>
    /// Solves on from a step with another shift, which may rise only if the step has a bound. If that fails or leads
    /// beyond the bound, all is put back.
    /// </summary>
    private bool Improve(Vector3[] positions, Vector3[] step, double shift, double longest)
    {
        world.Awake.Copy(step, before);
        (var earlier, system.Shift, system.MayReuse) = (system.Shift, shift, system.MayReuse && shift == system.Shift);
        model.Multiply(step, smooth);
        world.Awake.AddScaled(smooth, 1, model.Gradient);
        if (Iterate(positions, step, double.IsFinite(longest), InnerGoal.Step) && world.Awake.Longest(step) <= longest)
        {
            return true;
        }

        world.Awake.Copy(before, step);
        system.Shift = earlier;
        GoTo(step);
        friction?.Relaxation = 1;
        friction?.FollowRows(0);
        return false;
    }

    private void GoTo(Vector3[] step)
    {
        rows.Rewind();
        rows.Aim(step);
        rows.Advance(1);
    }

    /// <summary>False if the matrix is indefinite, and may not be shifted.</summary>
    private bool Iterate(Vector3[] positions, Vector3[] step, bool mayShift, InnerGoal goal)
    {
        var follows = goal == InnerGoal.StepWithHeldFriction ? null : friction;
        var (first, length, isDefinite) = (0.0, 0.0, true);
        var (accuracy, rough) =
            world.Tolerances.Looseness < 1
                ? (tuning.TightInnerTolerance, 0)
                : (tuning.InnerTolerance, goal == InnerGoal.Forces ? tuning.RoughForces : 0);
        continuation.Begin(follows);
        for (var iteration = 0; iteration < (model.HasRows ? MostIterations : 1); iteration++)
        {
            var (unbalanced, scale, rounding) = Measure(positions, step, follows);
            first = iteration == 0 ? unbalanced : first;
            if (Iterations == 0)
            {
                FirstResidual = unbalanced;
                var maySlide = !world.Stage.HasInertia && model.HasRows && tuning.Uses(Aid.Steadying);
                system.Steadying = maySlide ? tuning.Steadying * system.RateOf(gradient) : 0;
            }

            // A stiff body's rounding may hide the forces on a light one, which only a whole step is sure to balance.
            var enough = Math.Max(length == 1 ? rounding : 0, accuracy * Math.Min(first, scale));
            if (continuation.IsFirm && ((iteration > 0 && unbalanced <= enough) || unbalanced < rough * scale))
            {
                break;
            }

            if (continuation.Learn(iteration, length, unbalanced, unbalanced < Math.Max(rounding, scale / 2)))
            {
                Measure(positions, step, follows);
            }

            isDefinite = system.Solve(model.Stiffen(), gradient, shifted, direction, mayShift);
            if (!isDefinite)
            {
                break;
            }

            multipliers.Take(direction, positions, smooth);
            length = model.HasRows ? Search(positions, follows) : Reach(direction);
            Advance(step, length, follows);
            if (length == 0 || (length < 1 && length == Reach(direction)))
            {
                break;
            }
        }

        rows.Soften(1);
        follows?.FollowRows(0);
        return isDefinite;
    }

    private void Advance(Vector3[] step, double length, ContactFriction? follows)
    {
        if (tuning.Uses(Aid.FrictionDuals))
        {
            friction?.Term.Expect(friction.Course);
        }

        if (tuning.Uses(Aid.RowDuals))
        {
            Array.ForEach(rows.Own, static own => own.Expect());
        }

        world.Awake.AddScaled(step, length, direction);
        world.Awake.AddScaled(shifted, length, direction);
        world.Awake.AddScaled(smooth, length, curved);
        rows.Advance(length);
        if (follows?.Relaxation < 1)
        {
            follows.FollowRows(0);
            follows.KeepStrengths();
        }

        (Iterations, system.MayReuse) = (Iterations + 1, true);
    }

    /// <summary>How much the rows' energy and friction's rise over the step that was last found.</summary>
    public (double Rows, double Friction) Rises(Vector3[] positions, Vector3[] step)
    {
        world.Awake.Copy(positions, point);
        world.Awake.AddScaled(point, 1, step);
        double Rise(EnergyTerm[] terms) => potential.Value(terms, point) - potential.Value(terms, positions);
        return model.HasRows ? (Rise(rows.Own), friction is null ? 0 : Rise([friction.Term])) : (0, 0);
    }

    public Vector3[] RowGradient(Vector3[] positions, Vector3[] step)
    {
        world.Awake.Copy(positions, point);
        world.Awake.AddScaled(point, 1, step);
        return potential.Gradient(rows.Own, point);
    }

    /// <summary>
    /// Takes the gradient after a step. Returns the sizes of its free part, of the forces at work, and of rounding.
    /// </summary>
    private (double Unbalanced, double Scale, double Rounding) Measure(
        Vector3[] positions,
        Vector3[] step,
        ContactFriction? follows
    )
    {
        using var timing = potential.Clock.Time(Phase.Assembly);
        var lacking = follows?.FollowRows(0) ?? 0;
        world.Awake.Copy(positions, point);
        world.Awake.AddScaled(point, 1, step);
        friction?.Term.Place(point);
        world.Awake.Clear(ofRows);
        foreach (var term in potential.InnerTerms)
        {
            term.AddGradient(potential.ContactWeight, ofRows);
        }

        foreach (var vertex in world.FreeVertices)
        {
            gradient[vertex] = smooth[vertex] + ofRows[vertex];
            net[vertex] = gradient[vertex] + system.WholeShift * world.ShiftMasses[vertex] * shifted[vertex];
        }

        world.Awake.KeepNet(positions, net);
        var (unbalanced, contact, rounding) = (0.0, 0.0, 0.0);
        foreach (var vertex in world.Movers)
        {
            unbalanced += world.Dirichlet.FreePart(vertex, net[vertex]).SquaredLength;
            contact += ofRows[vertex].SquaredLength;
            var last = Tolerances.lastPlaceForce(system.Stiffnesses[world.UnknownOf[vertex]], point[vertex]);
            rounding += last * last;
        }

        return (
            Math.Sqrt(unbalanced) + lacking,
            Math.Sqrt(contact > 0 ? contact : FreeSize(model.Gradient)),
            Math.Sqrt(rounding)
        );
    }

    /// <summary>
    /// The most of a direction that may be taken. Nothing holds a static body that touches nothing yet, so it falls by
    /// the scene's size at a time.
    /// </summary>
    private double Reach(Vector3[] way) => world.Stage.HasInertia ? 1 : Math.Min(1, world.Size / world.Awake.Longest(way));

    /// <summary>
    /// Corrects the direction for friction's change with the normal forces, and finds the least energy along it. With
    /// the strengths held at what they will be after the whole of it, it leads downhill, unless contacts open on the
    /// way. Then the plain direction serves.
    /// </summary>
    private double Search(Vector3[] positions, ContactFriction? follows)
    {
        if (
            follows is not null
            && tuning.Uses(Aid.FrictionCoupling)
            && coupling.Correct(direction, FreeSize(Net(positions, gradient)), correction)
        )
        {
            multipliers.Take(correction, positions, smooth);
            world.Awake.AddScaled(correction, 1, direction);
            rows.Aim(correction);
            follows.FollowRows(1);
            if (SearchAlong(positions, correction) is > 0 and var length)
            {
                world.Awake.Copy(correction, direction);
                return length;
            }

            multipliers.Undo(positions, smooth);
            follows.FollowRows(0);
        }

        rows.Aim(direction);
        return SearchAlong(positions, direction);
    }

    /// <summary>The length at which the energy is least along the way that the rows are aimed.</summary>
    private double SearchAlong(Vector3[] positions, Vector3[] way)
    {
        using var timing = potential.Clock.Time(Phase.LineSearch);
        friction?.Term.Aim(way, friction.Course);
        model.Multiply(way, curved);
        var (slope, curvature) = (-MultiplierUpdate.Credit(world, positions, smooth), 0.0);
        foreach (var vertex in world.Movers)
        {
            var mass = system.WholeShift * world.ShiftMasses[vertex];
            slope += way[vertex].Dot(smooth[vertex] + mass * shifted[vertex]);
            curvature += way[vertex].Dot(curved[vertex] + mass * way[vertex]);
        }

        var search = new ConvexSearch(Reach(way));
        while (!search.IsDone)
        {
            var length = search.Length;
            search.Tell(
                slope
                    + length * curvature
                    + potential.ContactWeight * (rows.Along(length).Slope + (friction?.Course.Slope(length) ?? 0))
            );
        }

        return search.Length;
    }

    private Vector3[] Net(Vector3[] positions, Vector3[] forces)
    {
        world.Awake.Copy(forces, net);
        world.Awake.KeepNet(positions, net);
        return net;
    }

    private double FreeSize(Vector3[] forces)
    {
        var sum = 0.0;
        foreach (var vertex in world.Movers)
        {
            sum += world.Dirichlet.FreePart(vertex, forces[vertex]).SquaredLength;
        }

        return sum;
    }
}
