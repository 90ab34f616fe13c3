namespace NoFreeSlide;

/// <summary>Box trees over the vertices, edges and faces of one body's surface.</summary>
internal sealed class BodyTrees(World world, PlacedBody body)
{
    public PlacedBody Body => body;

    public BoxTree Vertices { get; } = new(body.Surface.Vertices, 1, world.Rest);

    public BoxTree Edges { get; } = new(body.Surface.Edges, 2, world.Rest);

    public BoxTree Faces { get; } = new(body.Surface.Faces, world.Dimension, world.Rest);

    /// <summary>
    /// The bodies that must be kept apart, a body and itself included. Bodies that cannot yield may overlap, as a wall
    /// does a floor. A scene in which none can yield is there to be evaluated, so its bodies count.
    /// </summary>
    public static IEnumerable<(BodyTrees First, BodyTrees Second)> Pairs(World world, BodyTrees[] trees)
    {
        var yields = Array.ConvertAll(trees, tree => world.CanYield(tree.Body));
        return from second in Enumerable.Range(0, trees.Length)
               from first in Enumerable.Range(0, second + 1)
               where yields[first] || yields[second] || (first != second && world.FreeVertices.Length == 0)
               select (trees[first], trees[second]);
    }
}
