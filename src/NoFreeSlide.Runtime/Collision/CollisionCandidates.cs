using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// The pairs of primitives that may come within some reach of each other. They are found for a whole move, with some
/// slack, and serve for as long as the vertices stay near that move: through a line search, and through the short
/// last steps of Newton's method.
/// </summary>
internal sealed class CollisionCandidates
{
    /// <summary>More slack lists more pairs, and less makes the search repeat at each short step.</summary>
    private const double SlackInEdges = 0.08;

    /// <summary>Fewer pairs than this are done sooner than a thread wakes.</summary>
    private const int ThreadedPairs = 2000;

    private readonly World world;
    private readonly Workers workers;
    private readonly ContactReach reach;
    private readonly (BoundingVolumeHierarchy Tree, double Slack)[] trees;
    private readonly (
        PairKind Kind,
        BoundingVolumeHierarchy First,
        BoundingVolumeHierarchy Second,
        double Slack,
        double Reach
    )[] searches;
    private readonly (BroadPhase BroadPhase, List<PrimitivePair> Found)[] shares;
    private readonly List<PrimitivePair> pairs = [];
    private readonly (int Vertex, double Slack)[] watched;
    private readonly Vector3[] origin;
    private readonly Vector3[] move;
    private readonly Action<int> refit;
    private readonly Action<int> search;
    private readonly Action<int> limit;
    private readonly double[] limits;
    private bool isStale = true;
    private (Vector3[] Positions, Vector3[] Step) motion = ([], []);

    public CollisionCandidates(World world, Workers workers, ContactReach reach)
    {
        (this.world, this.workers, this.reach) = (world, workers, reach);
        Bodies = Array.ConvertAll(world.Bodies, body => new BodyHierarchies(world, body));
        double Slack(PlacedBody body) =>
            SlackInEdges
            * (body.Surface.HasFaces ? Math.Min(body.Surface.MeanEdge, 4 * world.SmallestEdge) : world.SmallestEdge);
        searches =
        [
            .. from pair in BodyHierarchies.Pairs(world, Bodies)
            from search in pair.First.Against(pair.Second)
            select (
                search.Kind,
                search.First,
                search.Second,
                Slack(pair.First.Body) + Slack(pair.Second.Body),
                reach.Between(pair.First.Body, pair.Second.Body)
            ),
        ];
        trees =
        [
            .. Bodies.SelectMany(body =>
                new[] { body.Vertices, body.Edges, body.Faces }.Select(tree => (tree, Slack(body.Body)))
            ),
        ];
        watched = [.. world.Bodies.SelectMany(body => body.Surface.Vertices.Select(vertex => (vertex, Slack(body))))];
        shares = [.. Enumerable.Range(0, workers.Count).Select(_ => (new BroadPhase(), new List<PrimitivePair>()))];
        (origin, move, limits) = (
            new Vector3[world.Rest.Length],
            new Vector3[world.Rest.Length],
            new double[workers.Count]
        );
        (refit, search, limit) = (Refit, Search, Limit);
    }

    public BodyHierarchies[] Bodies { get; }

    /// <summary>The number of searches so far, by which a user sees that the candidates have changed.</summary>
    public long Searches { get; private set; }

    /// <summary>Makes the next use search afresh, so that it does not depend on earlier ones.</summary>
    public void Forget() => isStale = true;

    /// <summary>At least every pair that is within reach at these positions.</summary>
    public ReadOnlySpan<PrimitivePair> At(Vector3[] positions)
    {
        if (isStale || !Covers(positions, []))
        {
            Rebuild(positions, []);
        }

        return CollectionsMarshal.AsSpan(pairs);
    }

    /// <summary>
    /// The largest fraction of a step over which no two primitives meet. See <see cref="Ccd.limitStep"/>.
    /// </summary>
    public double LimitStep(Vector3[] positions, Vector3[] step)
    {
        if (isStale || !Covers(positions, []) || !Covers(positions, step))
        {
            Rebuild(positions, step);
        }

        motion = (positions, step);
        workers.Run(limit, pairs.Count > ThreadedPairs);
        return limits.Min();
    }

    /// <summary>Whether, at the best fitting fraction of the searched move, every vertex is within its slack.</summary>
    private bool Covers(Vector3[] positions, Vector3[] step)
    {
        Vector3 Offset(int vertex) =>
            positions[vertex] - origin[vertex] + (step.Length == 0 ? Vector3.Zero : step[vertex]);
        var (along, squared) = (0.0, 0.0);
        foreach (var (vertex, _) in watched)
        {
            along += Offset(vertex).Dot(move[vertex]);
            squared += move[vertex].SquaredLength;
        }

        var fraction = squared > 0 ? Math.Clamp(along / squared, 0, 1) : 0;
        foreach (var (vertex, slack) in watched)
        {
            if ((Offset(vertex) - fraction * move[vertex]).SquaredLength > slack * slack)
            {
                return false;
            }
        }

        return true;
    }

    private void Rebuild(Vector3[] positions, Vector3[] step)
    {
        (isStale, Searches) = (false, Searches + 1);
        positions.CopyTo(origin, 0);
        Array.Clear(move);
        step.CopyTo(move, 0);
        workers.Run(refit, watched.Length > ThreadedPairs);
        workers.Run(search, watched.Length > ThreadedPairs / 4);
        pairs.Clear();
        foreach (var (_, found) in shares)
        {
            pairs.AddRange(found);
        }
    }

    private void Refit(int worker)
    {
        for (var index = worker; index < trees.Length; index += workers.Count)
        {
            trees[index].Tree.Refit(origin, move, trees[index].Slack, reach.Margins);
        }
    }

    private void Search(int worker)
    {
        var (broadPhase, found) = shares[worker];
        found.Clear();
        Span<Vector3> buffer = stackalloc Vector3[12];
        foreach (var (kind, first, second, slack, between) in searches)
        {
            broadPhase.Find(first, second, worker, workers.Count, onceEach: first == second, between);
            for (var group = 0; group < broadPhase.Count; group++)
            {
                var own = first.Vertices(broadPhase.Item(group));
                foreach (var partner in broadPhase.Partners(group))
                {
                    if (PrimitivePair.ShareVertex(own, second.Vertices(partner)))
                    {
                        continue;
                    }

                    var pair = new PrimitivePair(kind, own, second.Vertices(partner));
                    if (ComesWithin(pair, between + reach.Margin(own[0]) + reach.Margin(pair.Second[0]), slack, buffer))
                    {
                        found.Add(pair);
                    }
                }
            }
        }
    }

    /// <summary>Whether a pair comes within its reach and the slack. The tests run from the cheapest up.</summary>
    private bool ComesWithin(in PrimitivePair pair, double widest, double slack, Span<Vector3> buffer)
    {
        var at = Stencils.Gather(pair.Vertices, origin, buffer);
        var step = Stencils.Gather(pair.Vertices, move, buffer[4..]);
        if (Ccd.staysApart(pair.Kind, at, step, widest + slack))
        {
            return false;
        }

        var own = reach.Of(pair, widest);
        return !(own < widest && Ccd.staysApart(pair.Kind, at, step, own + slack))
            && Ccd.timeOfImpact(pair.Kind, at, step, own + slack, buffer[8..]) < 1;
    }

    private void Limit(int worker)
    {
        Span<Vector3> start = stackalloc Vector3[4];
        Span<Vector3> step = stackalloc Vector3[4];
        Span<Vector3> scratch = stackalloc Vector3[4];
        var (first, end) = workers.Share(worker, pairs.Count);
        var (least, bodies, stops) = (1.0, (-1, -1), (Barrier: 0.0, Landing: 0.0));
        foreach (ref var pair in CollectionsMarshal.AsSpan(pairs)[first..end])
        {
            if (!world.CanPart(pair.Vertices))
            {
                continue;
            }

            if ((world.BodyOf[pair.Vertices[0]], world.BodyOf[pair.Vertices[^1]]) is var these && these != bodies)
            {
                (bodies, stops) = (these, reach.Stops(these.Item1, these.Item2));
            }

            var at = Stencils.Gather(pair.Vertices, motion.Positions, start);
            least = Math.Min(
                least,
                Ccd.limitStep(
                    pair.Kind,
                    at,
                    Stencils.Gather(pair.Vertices, motion.Step, step),
                    stops.Barrier,
                    stops.Landing,
                    scratch
                )
            );
        }

        limits[worker] = least;
    }
}
