namespace NoFreeSlide.Collision;

/// <summary>
/// The candidates within one body, which are the costliest to find. Those at rest serve as long as it moves all but
/// rigidly, and others until it deforms further.
/// </summary>
internal sealed class SelfCandidates(CollisionMesh mesh, BodyHierarchies trees, SearchedMove move, double widestReach)
{
    private readonly Vector3[] rest = Array.ConvertAll(trees.Body.Surface.Vertices, vertex => mesh.Rest[vertex]);
    private readonly List<ListedPair> deformed = [];

    public BodyHierarchies Trees => trees;

    public List<ListedPair> AtRest { get; } = [];

    /// <summary>The list that serves; null if none is known to.</summary>
    public List<ListedPair>? Present { get; set; }

    /// <summary>Whether the list that serves has yet to be searched for.</summary>
    public bool IsWanted { get; set; }

    /// <summary>Makes sure that a list will serve a move. True if it is another than before.</summary>
    public bool Choose(Vector3[] positions, Vector3[] step)
    {
        if (Present == deformed && move.Covers([trees.Body], positions, step))
        {
            return false;
        }

        var before = Present;
        Present = IsRigid(positions, step) ? AtRest : deformed;
        IsWanted = Present == deformed;
        if (IsWanted)
        {
            move.Set([trees.Body], positions, step);
        }

        return IsWanted || Present != before;
    }

    /// <summary>
    /// Pairs that were a reach R and two slacks σ apart stay R apart if  deviation ≤ σ − (1 − shrinkage)(R/2 + σ).
    /// </summary>
    private bool IsRigid(Vector3[] positions, Vector3[] step)
    {
        var (vertices, slack) = (trees.Body.Surface.Vertices, move.Slack(trees.Body));
        var (start, first) = RigidFit.fit(vertices, rest, positions, []);
        var (end, second) =
            step.Length > 0 && first <= slack ? RigidFit.fit(vertices, rest, positions, step) : (start, first);
        return Math.Max(first, second) <= slack - (1 - RigidFit.shrinkage(start, end)) * (widestReach / 2 + slack);
    }
}
