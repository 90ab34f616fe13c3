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
    public IEnumerable<(PairKind Kind, BoundingVolumeHierarchy First, BoundingVolumeHierarchy Second)> Against(BodyHierarchies other)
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

    /// <summary>
    /// The bodies that must be kept apart, a body and itself included. Bodies that cannot yield may overlap, as a wall
    /// does a floor. A scene in which none can yield is there to be evaluated, so its bodies count.
    /// </summary>
    public static IEnumerable<(BodyHierarchies First, BodyHierarchies Second)> Pairs(
        World world,
        BodyHierarchies[] trees
    )
    {
        var yields = Array.ConvertAll(trees, tree => world.CanYield(tree.Body));
        return from second in Enumerable.Range(0, trees.Length)
               from first in Enumerable.Range(0, second + 1)
               where yields[first] || yields[second] || (first != second && world.FreeVertices.Length == 0)
               select (trees[first], trees[second]);
    }

    private static BoundingVolumeHierarchy Over(int[] indices, int corners, World world, Func<int, bool>? filter) =>
        new(filter is null ? indices : [.. indices.Chunk(corners).Where(item => item.All(filter)).SelectMany(item => item)], corners, world.Rest);
}
