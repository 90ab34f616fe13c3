using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>Bounding volume hierarchies over the vertices, edges and faces of one body's surface.</summary>
internal sealed class BodyHierarchies(World world, PlacedBody body)
{
    public PlacedBody Body => body;

    public BoundingVolumeHierarchy Vertices { get; } = new(body.Surface.Vertices, 1, world.Rest);

    public BoundingVolumeHierarchy Edges { get; } = new(body.Surface.Edges, 2, world.Rest);

    public BoundingVolumeHierarchy Faces { get; } = new(body.Surface.Faces, world.Dimension, world.Rest);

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
}
