namespace NoFreeSlide.Meshes;

/// <summary>The cells of a mesh as finite elements: linear, or quadratic with a further node on each edge.</summary>
internal sealed class Cells
{
    // By number of corners, the linear cells that a quadratic one is cut into.
    private static readonly int[][] Pieces =
    [
        [],
        [],
        [0, 2, 2, 1],
        [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5],
        [0, 4, 6, 7, 4, 1, 5, 8, 6, 5, 2, 9, 7, 8, 9, 3, 6, 8, 4, 5, 6, 8, 5, 9, 6, 8, 9, 7, 6, 8, 7, 4],
    ];

    private readonly Dictionary<(int, int), int> middles = [];

    /// <summary>Linear cells.</summary>
    public Cells(Mesh mesh) =>
        (Linear, Refined, Order, Nodes, NodesPerCell) = (mesh, mesh, 1, mesh.Indices, mesh.Corners);

    /// <summary>Quadratic cells. The new nodes follow the mesh's own; an edge that is not listed is straight.</summary>
    public Cells(Mesh mesh, IReadOnlyDictionary<(int, int), Vector3> curved)
    {
        (Linear, Order, NodesPerCell) = (mesh, 2, mesh.Corners * (mesh.Corners + 1) / 2);
        List<Vector3> points = [.. mesh.Points];
        foreach (
            var edge in mesh
                .Indices.Chunk(mesh.Corners)
                .SelectMany(EdgesOf)
                .Where(edge => middles.TryAdd(edge, points.Count))
        )
        {
            points.Add(curved.GetValueOrDefault(edge, 0.5 * (points[edge.Item1] + points[edge.Item2])));
        }

        Nodes = [.. mesh.Indices.Chunk(mesh.Corners).SelectMany(NodesOn)];
        Refined = new Mesh(
            [.. points],
            [.. Nodes.Chunk(NodesPerCell).SelectMany(cell => Pieces[mesh.Corners].Select(node => cell[node]))],
            mesh.Corners
        )
        {
            Labels = mesh.Labels.Mapped(face =>
                EdgesOf(face).All(middles.ContainsKey) && NodesOn(face) is var nodes
                    ? Pieces[face.Length].Select(node => nodes[node]).Chunk(face.Length)
                    : []
            ),
        };
    }

    /// <summary>The corners alone.</summary>
    public Mesh Linear { get; }

    /// <summary>Linear cells over all nodes, whose boundary is what contact sees.</summary>
    public Mesh Refined { get; }

    public int Order { get; }

    /// <summary>Those of all cells, end to end.</summary>
    public int[] Nodes { get; }

    public int NodesPerCell { get; }

    public int Count => Linear.CellCount;

    /// <summary>The ends of each edge that has a node, with that node.</summary>
    public IReadOnlyDictionary<(int First, int Second), int> Middles => middles;

    public int[] this[int cell] => Nodes[(cell * NodesPerCell)..((cell + 1) * NodesPerCell)];

    /// <summary>The edges of a simplex, each with its lower end first.</summary>
    public static IEnumerable<(int, int)> EdgesOf(int[] corners) =>
        Lagrange
            .edges(corners.Length)
            .Select(edge =>
                (Math.Min(corners[edge.Item1], corners[edge.Item2]), Math.Max(corners[edge.Item1], corners[edge.Item2]))
            );

    /// <summary>The nodes of a cell, a face or an edge, from its corners.</summary>
    public int[] NodesOn(int[] corners) =>
        Order == 1 ? corners : [.. corners, .. EdgesOf(corners).Select(edge => middles[edge])];

    /// <summary>
    /// The volume that each quadrature point of a solid's cell stands for, at some positions of the nodes.
    /// </summary>
    public double[] Volumes(int cell, QuadraturePoint[] rule, Vector3[] positions)
    {
        var at = Array.ConvertAll(this[cell], node => positions[node]);
        return Array.ConvertAll(rule, point =>
            point.Weight * Lagrange.jacobian(Linear.Corners - 1, point, at).Determinant
        );
    }
}
