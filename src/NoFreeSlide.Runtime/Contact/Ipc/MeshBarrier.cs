using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Contact;

/// <summary>The activation distance and the weight of one pair.</summary>
internal delegate (double Distance, double Weight) PairScale(in PrimitivePair pair);

/// <summary>
/// A barrier on the distances between the meshes' primitives, with the collision detection that it needs.
/// </summary>
internal sealed class MeshBarrier
{
    private readonly CollisionMesh mesh;
    private readonly CollisionCandidates candidates;
    private readonly double distance;
    private readonly ConvergentCollisions? convergent;
    private readonly long[] countedIn;
    private long update;

    public MeshBarrier(
        CollisionCandidates candidates,
        string name,
        Barrier barrier,
        double distance,
        ConvergentCollisions? convergent = null
    )
    {
        (mesh, this.candidates, this.distance, this.convergent) = (candidates.Mesh, candidates, distance, convergent);
        Term = new PairBarrier(name, barrier, distance);
        countedIn = new long[mesh.Rest.Length];
    }

    public PairBarrier Term { get; }

    /// <summary>Gives each pair its own scale, within the barrier's distance.</summary>
    public PairScale? Scale { get; init; }

    public ContactCount Update(Vector3[] positions) => Update(candidates.At(positions));

    public void BeginSolve() => candidates.Forget();

    /// <summary>Rebuilds the stencils. A pair counts as contact of its first vertex.</summary>
    public ContactCount Update(ReadOnlySpan<Candidate> near)
    {
        var positions = candidates.Positions;
        Term.Clear();
        update++;
        var (vertices, least, lookAhead) = (0, double.PositiveInfinity, candidates.LookAhead * candidates.LookAhead);
        Span<Vector3> buffer = stackalloc Vector3[4];
        foreach (ref readonly var candidate in near)
        {
            if (!candidate.IsInBarrier)
            {
                continue;
            }

            ref readonly var pair = ref candidate.Pair;
            var squared = pair.SquaredDistance(positions);
            var (own, weight) =
                squared < lookAhead * distance * distance && mesh.CanPart(pair.Vertices)
                    ? Scale?.Invoke(pair) ?? (distance, 1)
                    : (0, 0);
            if (squared >= Math.Max(own * own, Math.Min(lookAhead * own * own, candidate.Reach * candidate.Reach)))
            {
                continue;
            }

            if (squared < own * own)
            {
                least = Math.Min(least, squared);
                vertices += countedIn[pair.Vertices[0]] == update ? 0 : 1;
                countedIn[pair.Vertices[0]] = update;
            }

            var threshold =
                pair.Kind == PairKind.EdgeEdge
                    ? Mollifier.threshold(Stencils.Gather(pair.Vertices, mesh.Rest, buffer))
                    : 0;
            if (convergent is null)
            {
                Term.Add(pair.Kind, pair.Vertices, weight, threshold, own);
            }
            else
            {
                convergent.Add(Term, pair, threshold, positions);
            }
        }

        return new ContactCount(vertices, Math.Sqrt(least));
    }

    /// <summary>The largest safe fraction of a step. </summary>
    public double LimitStep(Vector3[] positions, Vector3[] step) => candidates.LimitStep(positions, step);
}
