using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// The straight move for which candidates were found. They serve while every vertex stays within its slack of it.
/// </summary>
/// <param name="mesh">What moves.</param>
/// <param name="isWithin">Whether they are those within a body.</param>
internal sealed class SearchedMove(CollisionMesh mesh, bool isWithin)
{
    /// <summary>More slack lists more pairs, and less makes the search repeat at each short step.</summary>
    private const double SlackInEdges = 0.08;

    public Vector3[] Origin { get; } = new Vector3[mesh.Rest.Length];

    public Vector3[] Move { get; } = new Vector3[mesh.Rest.Length];

    public double Slack(PlacedBody body) =>
        SlackInEdges
        * (
            body.Surface.HasFaces
                ? Math.Min(body.Surface.MeanEdge, 4 * mesh.World.SmallestEdge)
                : mesh.World.SmallestEdge
        );

    /// <summary>
    /// Takes the move of some bodies. A shift of them all changes no distance within one, so its mean is left out
    /// there.
    /// </summary>
    public void Set(ReadOnlySpan<PlacedBody> bodies, Vector3[] positions, Vector3[] step)
    {
        foreach (var body in bodies)
        {
            var shift = isWithin && step.Length > 0 ? Mean(body, step) : default;
            foreach (var vertex in mesh.Of(body).Vertices)
            {
                (Origin[vertex], Move[vertex]) = (positions[vertex], step.Length > 0 ? step[vertex] - shift : default);
            }
        }
    }

    /// <summary>Whether it covers some positions, and if a step is given, the whole way from them.</summary>
    public bool Covers(ReadOnlySpan<PlacedBody> bodies, Vector3[] positions, Vector3[] step) =>
        CoversEnd(bodies, positions, []) && (step.Length == 0 || CoversEnd(bodies, positions, step));

    private Vector3 Mean(PlacedBody body, Vector3[] vectors)
    {
        var sum = Vector3.Zero;
        foreach (var vertex in mesh.Of(body).Vertices)
        {
            sum += vectors[vertex];
        }

        return sum / mesh.Of(body).Vertices.Length;
    }

    /// <summary>Whether, at the best fitting fraction of the move, every vertex is within its slack.</summary>
    private bool CoversEnd(ReadOnlySpan<PlacedBody> bodies, Vector3[] positions, Vector3[] step)
    {
        var shift = isWithin && bodies is [var only]
            ? Mean(only, positions) - Mean(only, Origin) + (step.Length > 0 ? Mean(only, step) : default)
            : default;
        Vector3 Offset(int vertex) =>
            positions[vertex] - Origin[vertex] - shift + (step.Length == 0 ? Vector3.Zero : step[vertex]);
        var (along, squared) = (0.0, 0.0);
        foreach (var body in bodies)
        {
            foreach (var vertex in mesh.Of(body).Vertices)
            {
                along += Offset(vertex).Dot(Move[vertex]);
                squared += Move[vertex].SquaredLength;
            }
        }

        var fraction = squared > 0 ? Math.Clamp(along / squared, 0, 1) : 0;
        foreach (var body in bodies)
        {
            var slack = Slack(body);
            foreach (var vertex in mesh.Of(body).Vertices)
            {
                if ((Offset(vertex) - fraction * Move[vertex]).SquaredLength > slack * slack)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
