using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Surfaces;

/// <summary>
/// What lies between a body's surface and its core. Only a solid has one, unless it is kept separate.
/// </summary>
internal sealed class Skin
{
    private readonly (int[] Corners, double[] Weights)[] combinations;

    private readonly Vector3[] moves;

    public Skin(World world, PlacedBody body, SheetTopology topology)
    {
        (Depths, Lengths) = (new double[body.VertexCount], new double[body.VertexCount]);
        combinations = [.. Enumerable.Repeat<(int[], double[])>(([], []), body.VertexCount)];
        moves = new Vector3[body.VertexCount];
        if (!IsOn(world, body))
        {
            return;
        }

        var (mesh, points) = (body.Mesh, body.Mesh.Points);
        var cellsAt = DisjointSets.Members(mesh.Indices, points.Length);
        foreach (var (vertex, corners) in topology.CornersAt.Index().Where(entry => entry.Item.Length > 0))
        {
            var normals = Array.ConvertAll(corners, corner => topology.Normals[corner / topology.Size]);
            var others = Array.ConvertAll(cellsAt[vertex], int[] (place) =>
                [.. mesh.Cell(place / mesh.Corners).Except([vertex])]
            );
            var edges = Array.ConvertAll(others, ends => Array.ConvertAll(ends, end => points[end] - points[vertex]));
            var (cell, weights) = CoreVertex.weights(edges, StartScales.inward(normals));
            var move = moves[vertex] = CoreVertex.move(edges[cell], weights);
            combinations[vertex] = (Array.ConvertAll(others[cell], end => end + body.FirstVertex), weights);
            Depths[vertex] = Math.Max(0, normals.Min(normal => -normal.Dot(move)));

            // The search takes a primitive's reach from any one of its vertices.
            foreach (var corner in corners)
            {
                for (var by = 0; by < topology.Size; by++)
                {
                    var near = topology.Vertex(topology.Turned(corner, by));
                    Lengths[near] = Math.Max(Lengths[near], move.Length);
                }
            }
        }

        double[] depths = [.. Depths.Where(depth => depth > 0).Order()];
        Depth = depths.Length > 0 ? depths[depths.Length / 2] : 0;
    }

    /// <summary>By vertex, how far its core vertex lies under its faces.</summary>
    public double[] Depths { get; }

    /// <summary>The median of those.</summary>
    public double Depth { get; }

    /// <summary>By vertex, the farthest that a core vertex of its faces is from its own vertex.</summary>
    public double[] Lengths { get; }

    public static bool IsOn(World world, PlacedBody body) =>
        body.Kind == BodyKind.Solid && !world.Scene.Contact.KeepsSeparate(body.Name);

    /// <summary>The core vertex of one that is at rest at some point.</summary>
    public Vector3 CoreAt(int vertex, Vector3 point) => point + moves[vertex];

    /// <summary>Adds a point for each of the body's vertices.</summary>
    public void AddCore(PlacedBody body, VertexMap map)
    {
        foreach (var (vertex, (corners, weights)) in combinations.Index())
        {
            map.Add(body.FirstVertex + vertex, corners, weights);
        }
    }
}
