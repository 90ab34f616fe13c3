using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>One solve by Newton's method: from its start, past prescribed motion, to convergence.</summary>
internal sealed class Newton(IncrementalPotential potential, ILinearSolver solver)
{
    /// <summary>
    /// If prescribed vertices get less of their way than this, the rest must catch up before they go on.
    /// </summary>
    private const double Blocked = 0.1;

    private readonly World world = potential.World;
    private readonly NewtonIteration current = new(potential, solver);

    public RegularisedSystem System => current.System;

    /// <summary>The iterations of all solves so far, failed ones included.</summary>
    public int Iterations { get; set; }

    /// <summary>The further iterations that moved only a small part of the scene.</summary>
    public int LocalIterations { get; set; }

    private Vector3[] Step => current.Step;

    /// <summary>Moves the positions, which the potential has accepted, to a minimum of the energy.</summary>
    /// <param name="positions">The start, and on return the solution.</param>
    /// <param name="targets">Where prescribed vertices must end, and a guess for the free ones.</param>
    /// <param name="inertia">1/h², or 0 in a static solve.</param>
    /// <param name="tolerance">The longest last update, in metres.</param>
    /// <param name="cancellation">Stops the solve between iterations.</param>
    public void Minimise(
        Vector3[] positions,
        Vector3[] targets,
        double inertia,
        double tolerance,
        CancellationToken cancellation
    )
    {
        Begin(positions, targets, inertia);
        var catchingUp = false;
        for (var iteration = 0; iteration < world.Scene.Solver.MaxIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            var hasArrived = !AimDirichletVertices(positions, targets);
            if (!hasArrived && !catchingUp)
            {
                catchingUp = MoveDirichletVertices(positions, targets) < Blocked;
                continue;
            }

            var (fraction, isDone, atKink) = current.Iterate(positions, tolerance, iteration);
            catchingUp = fraction < 1 && !atKink;
            if (hasArrived && isDone)
            {
                if (!potential.Contact.Stiffen())
                {
                    return;
                }

                potential.MoveTo(positions);
                current.ForgetProgress();
            }
            else if (hasArrived && inertia > 0 && fraction < 1 && iteration >= NewtonIteration.QuickIterations)
            {
                LocalIterations += LocalRelaxation.Run(current, positions, tolerance, cancellation);
            }
        }

        if (inertia == 0)
        {
            FreeBodies.Refuse(world, positions, null);
        }

        throw new SolverException($"Newton's method did not converge in {world.Scene.Solver.MaxIterations} iterations");
    }

    /// <summary>A time step starts from its guess if that is better, unless prescribed vertices move.</summary>
    private void Begin(Vector3[] positions, Vector3[] targets, double inertia)
    {
        current.Begin(inertia);
        potential.BeginSolve(positions);
        if (inertia > 0 && !AimDirichletVertices(positions, targets))
        {
            for (var vertex = 0; vertex < Step.Length; vertex++)
            {
                Step[vertex] = targets[vertex] - positions[vertex];
            }

            current.Line.TryWhole(positions);
        }
    }

    /// <summary>Sets the step to the way that prescribed vertices still have to go, and says if there is any.</summary>
    private bool AimDirichletVertices(Vector3[] positions, Vector3[] targets)
    {
        var any = false;
        for (var vertex = 0; vertex < Step.Length; vertex++)
        {
            Step[vertex] = world.IsFree(vertex) ? Vector3.Zero : targets[vertex] - positions[vertex];
            any |= Step[vertex].SquaredLength > 0;
        }

        return any;
    }

    /// <summary>Moves the prescribed vertices along the step. Returns the fraction of the way that was made.</summary>
    private double MoveDirichletVertices(Vector3[] positions, Vector3[] targets)
    {
        var fraction = current.Follow(positions);

        // After a whole step, only rounding parts them from their targets.
        for (var vertex = 0; vertex < Step.Length && fraction == 1; vertex++)
        {
            positions[vertex] = world.IsFree(vertex) ? positions[vertex] : targets[vertex];
        }

        return fraction;
    }
}
