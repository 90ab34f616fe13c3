using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Bodies that share no row and no joint are separate problems. This solves the small ones among them one by one, so that
/// each has its own step lengths and its own end, and a hard one costs only its share of the scene.
/// </summary>
/// <remarks>
/// Within a solve, islands only merge. Two bodies that were parted again would each run into the other while it is held.
/// </remarks>
internal sealed class Islands(IncrementalPotential potential, Func<ILinearSolver> makeSolver, SolverTuning tuning)
{
    private readonly World world = potential.World;
    private BodyShares? shares;
    private Newton? newton;
    private bool isPredicted;

    // By body, the bodies of its island. There are none while the scene is solved as a whole.
    private List<int>[] islandOf = [];

    /// <summary>Whether all will be solved apart as soon as the whole scene has had a step that no collision cuts short.</summary>
    public bool AwaitPrediction => !isPredicted && islandOf.Length > 0 && islandOf.Distinct().All(IsSmall);

    /// <summary>Starts a solve. Without inertia nothing else may hold a part, so there are no islands.</summary>
    public void Begin(Problem problem)
    {
        (islandOf, isPredicted) = ([], false);
        if (problem.Inertia > 0 && potential.HasIslands && tuning.Uses(Aid.Islands))
        {
            shares ??= new BodyShares(world, potential.Lasting);
            islandOf = [.. Enumerable.Range(0, world.Bodies.Length).Select(body => new List<int> { body })];
            foreach (var (one, other) in shares.Bonds)
            {
                Merge(one, other);
            }

            MergeTouching();
        }
    }

    /// <summary>
    /// Solves each small island that the whole scene's last step has left unsettled, unless that scene is to go on with its
    /// quick iterations anyway. Islands count as solved side by side, so its iterations grow by the most that one takes.
    /// </summary>
    /// <returns>Whether any was solved, and whether none is left.</returns>
    public (bool Any, bool All) Solve(
        Newton whole,
        Vector3[] positions,
        Problem problem,
        (int Iteration, Cut Cut) last,
        CancellationToken cancellation
    )
    {
        // After a collision, bodies would be held short of where they are going, and in each other's way.
        MergeTouching();
        if (last.Cut == Cut.Collision)
        {
            return default;
        }

        isPredicted = true;
        SortedSet<int> unsettled =
        [
            .. Enumerable.Range(0, islandOf.Length).Where(body => HasMoved(body, whole.Step.Move, problem)),
        ];
        var isQuick = last.Iteration < tuning.QuickIterations;
        if (isQuick && !unsettled.Select(body => islandOf[body]).Distinct().All(IsSmall))
        {
            return default;
        }

        var (before, any, all) = (whole.Iterations, false, true);
        try
        {
            while (unsettled.Count > 0)
            {
                var body = unsettled.Min;
                any |= IsSmall(islandOf[body]);
                all &= SolveAround(body, (whole, before), positions, problem with { Path = [] }, cancellation);
                unsettled.ExceptWith(islandOf[body]);
            }
        }
        finally
        {
            if (any)
            {
                whole.Iterations = Math.Max(whole.Iterations, newton!.Iterations);
                potential.Wake(world.Whole, potential.Lasting);
            }
        }

        if (any)
        {
            potential.MoveTo(positions);
        }

        return (any, all);
    }

    /// <summary>Solves a body's island, and again whenever it has met another. False if it is or grows too large.</summary>
    private bool SolveAround(
        int body,
        (Newton Solver, int Iterations) whole,
        Vector3[] positions,
        Problem problem,
        CancellationToken cancellation
    )
    {
        var (size, iterations) = (0, whole.Iterations);
        for (; size < islandOf[body].Count; iterations = newton.Iterations)
        {
            if (!IsSmall(islandOf[body]))
            {
                return false;
            }

            newton ??= new Newton(potential, makeSolver(), tuning) { MustStop = MergeTouching };
            (newton.Trace, newton.Iterations, size) = (whole.Solver.Trace, iterations, islandOf[body].Count);
            var (island, terms) = shares!.Join([.. islandOf[body].Order()]);
            potential.Wake(island, terms);
            potential.MoveTo(positions);
            newton.Step.System.Wake(makeSolver());
            newton.Minimise(positions, problem, cancellation);
            whole.Solver.Iterations = Math.Max(whole.Solver.Iterations, newton.Iterations);
        }

        return true;
    }

    /// <summary>Merges the islands that share a stencil of contact. True if any did.</summary>
    private bool MergeTouching()
    {
        var hasMerged = false;
        foreach (var term in islandOf.Length > 0 ? potential.Contact.Terms : [])
        {
            for (var index = 0; index < term.Count; index++)
            {
                hasMerged |= Merge(world.BodyOf[term.Stencil(index)[0]], world.BodyOf[term.Stencil(index)[^1]]);
            }
        }

        return hasMerged;
    }

    private bool Merge(int one, int other)
    {
        if (islandOf[one] == islandOf[other] || shares!.FreeCounts[one] == 0 || shares.FreeCounts[other] == 0)
        {
            return false;
        }

        var (larger, smaller) = (islandOf[one], islandOf[other]);
        (larger, smaller) = larger.Count < smaller.Count ? (smaller, larger) : (larger, smaller);
        larger.AddRange(smaller);
        foreach (var body in smaller)
        {
            islandOf[body] = larger;
        }

        return true;
    }

    private bool IsSmall(List<int> island) =>
        island.Sum(body => shares!.FreeCounts[body]) <= tuning.IslandShare * world.Whole.FreeVertices.Length
        && island.Sum(body => world.Bodies[body].Piece is null ? shares!.FreeCounts[body] : 0) <= tuning.IslandVertices;

    private bool HasMoved(int body, Vector3[] move, Problem problem) =>
        shares!.FreeCounts[body] > 0
        && world.Bodies[body].Nodes.Exists(node => move[node].Length > problem.Duration * world.Tolerances.Updates[body]);
}
