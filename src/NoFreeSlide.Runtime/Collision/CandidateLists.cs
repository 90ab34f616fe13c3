using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// Keeps lists of the primitives that may come within reach: one between bodies, and one within each. They are found
/// for a whole move, with some slack, and so serve through a line search and the short last steps of Newton's method.
/// </summary>
internal sealed class CandidateLists
{
    /// <summary>The workers share a search among more faces than this. Smaller ones are dealt out whole.</summary>
    private const int SharedFaces = 500;

    /// <summary>Fewer vertices than this are done sooner than a thread wakes.</summary>
    private const int ThreadedVertices = 500;

    private readonly CollisionMesh mesh;
    private readonly World world;
    private readonly Workers workers;
    private readonly ContactReach reach;
    private readonly BodyBroadPhase topLevel;
    private readonly SearchedMove between;
    private readonly SearchedMove within;
    private readonly SelfCandidates?[] selfOf;
    private readonly CandidateSearch[] searches;
    private readonly double[] paddings;
    private readonly Box[] boxes;

    // The bodies whose hierarchies the next search needs fitted, and by body whether they fit its box.
    private readonly List<int> unfitted = [];
    private readonly bool[] isFitted;
    private readonly List<ListedPair> amongBodies = [];
    private readonly List<(BodyHierarchies First, BodyHierarchies Second, List<ListedPair> Into)> jobs = [];

    // By worker, what it has found, and where each job's part of that ends.
    private readonly (List<ListedPair> Found, List<int> Ends)[] shares;
    private readonly bool[] hasChanged;
    private readonly (Action<int> Choose, Action<int> Refit, Action<int> Search) actions;
    private (Vector3[] Positions, Vector3[] Step, SearchedMove Searched) task;
    private bool isStale = true;

    // The bodies that are awake, and the lists within them.
    private PlacedBody[] awake;
    private SelfCandidates[] selves;

    public CandidateLists(CollisionMesh mesh, Workers workers, ContactReach reach)
    {
        (this.mesh, world, this.workers, this.reach) = (mesh, mesh.World, workers, reach);
        (topLevel, between, within) = (new(world), new(mesh, isWithin: false), new(mesh, isWithin: true));
        Bodies = workers.Map(world.Bodies.Length, body => new BodyHierarchies(mesh, world.Bodies[body]));
        searches = [.. Enumerable.Range(0, workers.Count).Select(_ => new CandidateSearch(mesh, reach))];
        shares = Array.ConvertAll(searches, _ => (new List<ListedPair>(), new List<int>()));
        (boxes, isFitted, hasChanged) = (new Box[Bodies.Length], new bool[Bodies.Length], new bool[workers.Count]);
        double Margin(PlacedBody body) => body.Vertices.Max(reach.Margin);
        paddings = Array.ConvertAll(world.Bodies, body =>
            between.Slack(body)
            + Margin(body)
            + (world.CanYield(body) || world.FreeVertices.Length == 0 ? reach.Around(body) : 0)
        );
        double SelfReach(PlacedBody body) => reach.Between(body, body) + 2 * Margin(body);
        selfOf = Array.ConvertAll(Bodies, trees =>
            world.CanFold(trees.Body) ? new SelfCandidates(mesh, trees, within, SelfReach(trees.Body)) : null
        );
        (awake, selves) = (world.Bodies, [.. selfOf.OfType<SelfCandidates>()]);
        (actions, task) = ((Choose, Refit, Search), ([], [], within));
        foreach (var self in selves)
        {
            within.Set([self.Trees.Body], mesh.Rest, []);
            (self.Present, self.IsWanted) = (self.AtRest, true);
        }

        SearchWithin();
    }

    public BodyHierarchies[] Bodies { get; }

    private bool IsWorthThreads => world.Awake.Nodes.Length > ThreadedVertices;

    /// <summary>Makes the next use search afresh, so that it does not depend on earlier ones.</summary>
    public void Forget() => isStale = true;

    /// <summary>Leaves the bodies that were awake at some positions, and follows those that are now.</summary>
    public void Wake(Vector3[] positions)
    {
        between.Set(awake, positions, []);
        Enclose(awake);
        (awake, isStale) = (world.Awake.Bodies, true);
        selves = [.. awake.Select(body => selfOf[world.IndexOf(body)]).OfType<SelfCandidates>()];
    }

    /// <summary>
    /// Makes the lists serve some positions, and a step from them if one is given. If any changes, they replace a
    /// list's content.
    /// </summary>
    public bool Cover(Vector3[] positions, Vector3[] step, List<Candidate> all)
    {
        task = (positions, step, within);
        workers.Run(actions.Choose, IsWorthThreads && selves.Length > 1);
        SearchWithin();
        var searchesBetween = Bodies.Length > 1 && (isStale || !between.Covers(awake, positions, step));
        if (searchesBetween)
        {
            between.Set(awake, positions, step);
            SearchBetween();
        }

        if (!isStale && !searchesBetween && !hasChanged.Contains(true))
        {
            return false;
        }

        isStale = false;
        all.Clear();
        Append(amongBodies, all);
        foreach (var self in selves)
        {
            Append(self.Present!, all);
        }

        return true;
    }

    private static void Append(List<ListedPair> pairs, List<Candidate> all)
    {
        var start = all.Count;
        CollectionsMarshal.SetCount(all, start + pairs.Count);
        var added = CollectionsMarshal.AsSpan(all)[start..];
        for (var index = 0; index < added.Length; index++)
        {
            added[index] = new Candidate(pairs[index].Pair, pairs[index].Reach);
        }
    }

    private static bool IsLarge(BodyHierarchies trees) => trees.Faces.Count + trees.Vertices.Count > SharedFaces;

    private void Choose(int worker)
    {
        hasChanged[worker] = false;
        for (var index = worker; index < selves.Length; index += workers.Count)
        {
            selves[index].Present = isStale ? null : selves[index].Present;
            hasChanged[worker] |= selves[index].Choose(task.Positions, task.Step);
        }
    }

    private void SearchWithin()
    {
        jobs.Clear();
        foreach (var self in selves)
        {
            if (self.IsWanted)
            {
                self.IsWanted = false;
                unfitted.Add(world.IndexOf(self.Trees.Body));
                self.Present!.Clear();
                jobs.Add((self.Trees, self.Trees, self.Present));
            }
        }

        Run(within);
    }

    /// <summary>Takes the boxes around some bodies' moves, which their hierarchies have yet to fit.</summary>
    private void Enclose(PlacedBody[] bodies)
    {
        foreach (var body in bodies)
        {
            var (box, index) = (new Box(between.Origin[mesh.Of(body).Vertices[0]]), world.IndexOf(body));
            foreach (var vertex in mesh.Of(body).Vertices)
            {
                box = box.Union(new Box(between.Origin[vertex]))
                    .Union(new Box(between.Origin[vertex] + between.Move[vertex]));
            }

            (boxes[index], isFitted[index]) = (box.Padded(paddings[index]), false);
        }
    }

    private void SearchBetween()
    {
        Enclose(awake);
        jobs.Clear();
        foreach (var (first, second) in topLevel.Find(boxes))
        {
            jobs.Add((Bodies[first], Bodies[second], amongBodies));
            foreach (var body in (ReadOnlySpan<int>)[first, second])
            {
                if (!isFitted[body])
                {
                    isFitted[body] = true;
                    unfitted.Add(body);
                }
            }
        }

        amongBodies.Clear();
        Run(between);
    }

    /// <summary>
    /// The order of any two candidates does not depend on which others are listed, so a resumed run sums alike.
    /// </summary>
    private void Run(SearchedMove searched)
    {
        if (jobs.Count == 0)
        {
            return;
        }

        task.Searched = searched;
        workers.Run(actions.Refit, IsWorthThreads);
        workers.Run(actions.Search, IsWorthThreads);
        unfitted.Clear();
        for (var job = 0; job < jobs.Count; job++)
        {
            foreach (var (found, ends) in shares)
            {
                jobs[job].Into.AddRange(CollectionsMarshal.AsSpan(found)[(job > 0 ? ends[job - 1] : 0)..ends[job]]);
            }
        }
    }

    private void Refit(int worker)
    {
        var (origin, move, turn) = (task.Searched.Origin, task.Searched.Move, 0);
        foreach (var body in unfitted)
        {
            var trees = Bodies[body];
            ReadOnlySpan<BoundingVolumeHierarchy> own = [trees.Vertices, trees.Faces, trees.Edges];
            foreach (var tree in own[..world.Dimension])
            {
                if (turn++ % workers.Count == worker)
                {
                    tree.RefitBothEnds(origin, move, task.Searched.Slack(trees.Body), reach.Margins);
                }
            }
        }
    }

    private void Search(int worker)
    {
        var (found, ends) = shares[worker];
        found.Clear();
        ends.Clear();
        for (var job = 0; job < jobs.Count; job++)
        {
            var (first, second, _) = jobs[job];
            var isShared = IsLarge(first) && IsLarge(second);
            if (isShared || job % workers.Count == worker)
            {
                searches[worker].Find(first, second, task.Searched, isShared ? (worker, workers.Count) : (0, 1), found);
            }

            ends.Add(found.Count);
        }
    }
}
