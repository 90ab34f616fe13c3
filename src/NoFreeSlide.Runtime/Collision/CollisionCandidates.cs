using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Collision;

/// <summary>
/// The pairs of primitives that may act on each other, each with a lower bound on its distance. That bound falls by the
/// way that its vertices travel, so most pairs need not be measured again after a short step.
/// </summary>
internal sealed class CollisionCandidates
{
    /// <summary>Fewer pairs than this are done sooner than a thread wakes.</summary>
    private const int ThreadedPairs = 500;

    private readonly Workers workers;
    private readonly ContactReach reach;
    private readonly CandidateLists lists;
    private readonly List<Candidate> candidates = [];
    private readonly double[] limits;
    private readonly double[] travelled;
    private readonly (Vector3[] Positions, Vector3[] Step) buffers;
    private readonly Action<int> bound;
    private readonly Action<int> limit;
    private Vector3[] step = [];

    public CollisionCandidates(CollisionMesh mesh, Workers workers, ContactReach reach)
    {
        (Mesh, this.workers, this.reach, lists) = (mesh, workers, reach, new CandidateLists(mesh, workers, reach));
        var count = mesh.Rest.Length;
        (Positions, travelled, limits, bound, limit) = (
            new Vector3[count],
            new double[count],
            new double[workers.Count],
            Bound,
            Limit
        );
        buffers = mesh.Map is null ? ([], []) : (new Vector3[count], new Vector3[count]);
    }

    public CollisionMesh Mesh { get; }

    /// <summary>Those of the collision mesh, as they were last asked for.</summary>
    public Vector3[] Positions { get; }

    public BodyHierarchies[] Bodies => lists.Bodies;

    /// <summary>The number of times that the candidates have changed.</summary>
    public long Searches { get; private set; }

    /// <inheritdoc cref="ContactReach.LookAhead"/>
    public double LookAhead => reach.LookAhead;

    /// <summary>The pairs as they were last asked for.</summary>
    public ReadOnlySpan<Candidate> Present => CollectionsMarshal.AsSpan(candidates);

    /// <summary>Makes the next use search afresh, so that it does not depend on earlier ones.</summary>
    public void Forget() => lists.Forget();

    /// <summary>Follows a change of the bodies that are awake. The others stay where they were last asked for.</summary>
    public void Wake()
    {
        Array.Clear(buffers.Step);
        Array.Clear(travelled);
        lists.Wake(Positions);
    }

    /// <summary>At least every pair that is within reach at these positions.</summary>
    public ReadOnlySpan<Candidate> At(Vector3[] positions)
    {
        MoveTo(positions, []);
        workers.Run(bound, candidates.Count > ThreadedPairs);
        return Present;
    }

    /// <summary>
    /// The largest fraction of a step over which no two primitives meet. See <see cref="Ccd.limitStep"/>.
    /// </summary>
    public double LimitStep(Vector3[] positions, Vector3[] move)
    {
        MoveTo(positions, step = Mesh.Place(move, buffers.Step));
        workers.Run(limit, candidates.Count > ThreadedPairs);
        return limits.Min();
    }

    private void MoveTo(Vector3[] vertices, Vector3[] move)
    {
        var positions = Mesh.Place(vertices, buffers.Positions);
        var areNew = lists.Cover(positions, move, candidates);
        Searches += areNew ? 1 : 0;
        foreach (var vertex in Mesh.AwakePoints)
        {
            travelled[vertex] = areNew ? 0 : travelled[vertex] + (positions[vertex] - Positions[vertex]).Length;
            Positions[vertex] = positions[vertex];
        }
    }

    private double Travelled(in PrimitivePair pair)
    {
        var sum = 0.0;
        foreach (var vertex in pair.Vertices)
        {
            sum += travelled[vertex];
        }

        return sum;
    }

    private Span<Candidate> Share(int worker) =>
        workers.Share(worker, candidates.Count) is var (first, end)
            ? CollectionsMarshal.AsSpan(candidates)[first..end]
            : [];

    /// <summary>Candidates come body by body, so the last pair's stops nearly always serve.</summary>
    private void FindStops(in PrimitivePair pair, ref (int, int) bodies, ref (double Barrier, double Landing) stops)
    {
        if ((Mesh.BodyOf[pair.Vertices[0]], Mesh.BodyOf[pair.Vertices[^1]]) is var these && these != bodies)
        {
            (bodies, stops) = (these, reach.Stops(these.Item1, these.Item2));
        }
    }

    private void Bound(int worker)
    {
        var (bodies, stops) = ((-1, -1), (Barrier: 0.0, Landing: 0.0));
        foreach (ref var candidate in Share(worker))
        {
            FindStops(candidate.Pair, ref bodies, ref stops);
            var travel = Travelled(candidate.Pair);
            var least = candidate.Credit - travel;
            if (least <= (candidate.Measured < candidate.Reach ? LookAhead * stops.Barrier : candidate.Reach))
            {
                least = candidate.Measured = Math.Sqrt(candidate.Pair.SquaredDistance(Positions));
                candidate.Credit = least + travel;
            }

            (candidate.MayAct, candidate.IsInBarrier) = (least <= candidate.Reach, least <= LookAhead * stops.Barrier);
        }
    }

    private void Limit(int worker)
    {
        Span<Vector3> buffer = stackalloc Vector3[12];
        limits[worker] = 1;
        var (bodies, stops) = ((-1, -1), (Barrier: 0.0, Landing: 0.0));
        foreach (ref var candidate in Share(worker))
        {
            ref readonly var pair = ref candidate.Pair;
            FindStops(pair, ref bodies, ref stops);
            var moves = Stencils.Gather(pair.Vertices, step, buffer[4..]);
            var floor = Ccd.KeptGap * stops.Barrier;
            if (
                candidate.Credit - Travelled(pair) - Ccd.mostClosing(pair.Kind, moves) > floor
                || !Mesh.CanPart(pair.Vertices)
            )
            {
                continue;
            }

            var at = Stencils.Gather(pair.Vertices, Positions, buffer);
            if (
                !Ccd.staysApart(pair.Kind, at, moves, floor)
                && Ccd.limitStep(pair.Kind, at, moves, stops.Barrier, stops.Landing, buffer[8..]) is < 1 and var time
            )
            {
                limits[worker] = Math.Min(limits[worker], time);
            }
        }
    }
}
