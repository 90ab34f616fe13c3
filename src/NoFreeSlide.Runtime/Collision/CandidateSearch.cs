using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// One worker's search for the candidates between two bodies, or within one, whose hierarchies fit a move.
/// </summary>
internal sealed class CandidateSearch(World world, ContactReach reach)
{
    private readonly BroadPhase broadPhase = new();

    /// <summary>Adds one of some shares of them to a list.</summary>
    public void Find(
        BodyHierarchies first,
        BodyHierarchies second,
        SearchedMove move,
        (int Index, int Count) share,
        List<Candidate> found
    )
    {
        var job = new Job(
            move,
            move.Slack(first.Body) + move.Slack(second.Body),
            reach.Between(first.Body, second.Body),
            share,
            found
        );
        Find(world.PointFace, first.Vertices, second.Faces, job);
        if (first != second)
        {
            Find(world.PointFace, second.Vertices, first.Faces, job);
        }

        if (world.Dimension == 3)
        {
            Find(PairKind.EdgeEdge, first.Edges, second.Edges, job);
        }
    }

    private void Find(PairKind kind, BoundingVolumeHierarchy first, BoundingVolumeHierarchy second, in Job job)
    {
        Span<Vector3> buffer = stackalloc Vector3[12];
        broadPhase.Find(first, second, job.Share.Index, job.Share.Count, onceEach: first == second, job.Between);
        for (var group = 0; group < broadPhase.Count; group++)
        {
            var own = first.Vertices(broadPhase.Item(group));
            foreach (var partner in broadPhase.Partners(group))
            {
                if (!PrimitivePair.ShareVertex(own, second.Vertices(partner)))
                {
                    Try(new PrimitivePair(kind, own, second.Vertices(partner)), job, buffer);
                }
            }
        }
    }

    /// <summary>Lists a pair if it comes within its reach and the slack. The tests run from the cheapest up.</summary>
    private void Try(in PrimitivePair pair, in Job job, Span<Vector3> buffer)
    {
        var widest = job.Between + reach.Margin(pair.First[0]) + reach.Margin(pair.Second[0]);
        var at = Stencils.Gather(pair.Vertices, job.Move.Origin, buffer);
        var step = Stencils.Gather(pair.Vertices, job.Move.Move, buffer[4..]);
        if (Ccd.staysApart(pair.Kind, at, step, widest + job.Slack))
        {
            return;
        }

        var own = reach.Of(pair, widest);
        if (
            !(own < widest && Ccd.staysApart(pair.Kind, at, step, own + job.Slack))
            && Ccd.timeOfImpact(pair.Kind, at, step, own + job.Slack, buffer[8..]) < 1
        )
        {
            job.Found.Add(new Candidate(pair, own));
        }
    }

    private readonly record struct Job(
        SearchedMove Move,
        double Slack,
        double Between,
        (int Index, int Count) Share,
        List<Candidate> Found
    );
}
