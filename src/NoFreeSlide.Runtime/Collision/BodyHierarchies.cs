using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>Bounding volume hierarchies over the vertices, edges and faces of one body's surface.</summary>
/// <remarks>A filter keeps only the primitives whose every vertex passes it.</remarks>
internal sealed class BodyHierarchies(World world, PlacedBody body, Func<int, bool>? filter = null)
{
    public PlacedBody Body => body;

    public BoundingVolumeHierarchy Vertices { get; } = Over(body.Surface.Vertices, 1, world, filter);

    public BoundingVolumeHierarchy Edges { get; } = Over(body.Surface.Edges, 2, world, filter);

    public BoundingVolumeHierarchy Faces { get; } = Over(body.Surface.Faces, world.Dimension, world, filter);

    /// <summary>The searches that find every way in which this body can meet another, or itself.</summary>
    public IEnumerable<(PairKind Kind, BoundingVolumeHierarchy First, BoundingVolumeHierarchy Second)> Against(
        BodyHierarchies other
    )
    {
        yield return (world.PointFace, Vertices, other.Faces);
        if (other != this)
        {
            yield return (world.PointFace, other.Vertices, Faces);
        }

        if (world.Dimension == 3)
        {
            yield return (PairKind.EdgeEdge, Edges, other.Edges);
        }
    }

    private static BoundingVolumeHierarchy Over(int[] indices, int corners, World world, Func<int, bool>? filter) =>
        new(
            filter is null
                ? indices
                : [.. indices.Chunk(corners).Where(item => item.All(filter)).SelectMany(item => item)],
            corners,
            world.Rest
        );
}
