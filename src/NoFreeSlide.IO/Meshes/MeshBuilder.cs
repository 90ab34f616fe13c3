using NoFreeSlide.Meshes;

namespace NoFreeSlide;

/// <summary>
/// Collects what a reader finds, under the file's own numbers. The mesh is the cells of the highest dimension:
/// files list boundary faces and edges beside them.
/// </summary>
internal sealed class MeshBuilder(string path)
{
    /// <summary>The most vertices, and the most cells, in one file.</summary>
    public const int MostItems = 20_000_000;

    private readonly List<Vector3> points = [];
    private readonly Dictionary<long, int> indexOfNumber = [];

    // By dimension.
    private readonly List<(long Number, long[] Corners)>[] cells =
    [
        [],
        [],
        [],
        [],
    ];
    private readonly Dictionary<string, List<long[]>> groups = [];

    // By dimension, the nodes of each second-order triangle or tetrahedron.
    private readonly List<long[]>[] secondOrder =
    [
        [],
        [],
        [],
        [],
    ];

    public int VertexCount => points.Count;

    /// <summary>What was mended or left out on the way.</summary>
    public SortedSet<string> Notices { get; } = new(StringComparer.Ordinal);

    public void AddVertex(long number, Vector3 point)
    {
        if (!indexOfNumber.TryAdd(number, points.Count))
        {
            throw Error($"Vertex {number} is defined twice. Give each vertex its own number.");
        }

        points.Add(points.Count < MostItems ? point : throw TooLarge());
    }

    /// <summary>
    /// Adds a point, segment, triangle, quadrilateral or tetrahedron. Nodes after its corners are of higher order.
    /// </summary>
    public void AddElement(long number, int dimension, int corners, long[] nodes)
    {
        if (nodes.Length < corners)
        {
            throw Error($"Element {number} has {nodes.Length} nodes, but needs {corners}. Export the mesh again.");
        }

        if (nodes.Length > corners)
        {
            var isQuadratic = corners == dimension + 1 && nodes.Length == corners * (corners + 1) / 2;
            secondOrder[dimension].AddRange(isQuadratic ? [nodes] : []);
            Notices.Add(
                isQuadratic
                    ? "Cells of second order were read by their corners. A solid of order 2 keeps their curved edges."
                    : "Cells of higher order were read by their corners."
            );
        }

        Add(number, dimension, nodes[..corners]);
    }

    /// <summary>Adds a face of three or more corners.</summary>
    public void AddPolygon(long number, long[] corners) =>
        Add(
            number,
            2,
            corners.Length is >= 3 and <= Polygon.MostCorners
                ? corners
                : throw Error($"Face {number} has {corners.Length} corners. Give it 3 to {Polygon.MostCorners}.")
        );

    public void AddPolyline(long number, long[] vertices)
    {
        for (var start = 0; start + 1 < vertices.Length; start++)
        {
            Add(number, 1, vertices[start..(start + 2)]);
        }
    }

    /// <summary>Puts the element with these corners into a group.</summary>
    public void AddToGroup(string name, long[] corners) =>
        (groups[name] = groups.GetValueOrDefault(name) ?? []).Add(corners);

    public InputException Error(string problem) => new($"{path}: {problem}");

    public InputException Unsupported(long number, string kind) =>
        Error($"Element {number} is {kind}, which cannot be simulated. Mesh with triangles or tetrahedra only.");

    public Mesh Build()
    {
        if (points.Count == 0)
        {
            throw Error("The file holds no vertices. Check that it is a mesh of the kind its name says.");
        }

        var dimension = Array.FindLastIndex(cells, list => list.Count > 0);
        var whole = dimension < 1 ? new Mesh(points, []) : Connect(dimension);
        var used = Topology.UsedVertices(whole);
        if (used.Length < points.Count && secondOrder.All(list => list.Count == 0))
        {
            Notices.Add($"{points.Count - used.Length} vertices that are no cell's corner were left out.");
        }

        var mesh = Topology.WithoutUnusedVertices(whole);
        int IndexOf(long number) => Array.BinarySearch(used, indexOfNumber.GetValueOrDefault(number, -1));
        mesh.Groups = groups.ToDictionary(
            group => group.Key,
            group =>
                group
                    .Value.SelectMany(corners => corners)
                    .Select(IndexOf)
                    .Where(index => index >= 0)
                    .Distinct()
                    .Order()
                    .ToArray()
        );
        mesh.GroupElements = groups.ToDictionary(
            group => group.Key,
            group =>
                group
                    .Value.Select(corners => Array.ConvertAll(corners, IndexOf))
                    .SelectMany(corners =>
                        corners.Length == 4 && dimension < 3 && corners.Min() >= 0
                            ? Polygon.Triangulate(corners, mesh.Points).Chunk(3)
                            : [corners]
                    )
                    .Where(corners => corners.Min() >= 0)
                    .ToArray()
        );
        mesh.EdgeMiddles = EdgeMiddles(mesh, Math.Max(0, dimension), IndexOf);
        return mesh;
    }

    /// <summary>
    /// Formats number a cell's further nodes each in their own way, so each edge takes the one nearest to its middle.
    /// </summary>
    private Dictionary<(int, int), Vector3> EdgeMiddles(Mesh mesh, int dimension, Converter<long, int> indexOf)
    {
        var middles = new Dictionary<(int, int), Vector3>();
        foreach (var nodes in secondOrder[dimension].Where(nodes => nodes.All(indexOfNumber.ContainsKey)))
        {
            var further = Array.ConvertAll(nodes[(dimension + 1)..], number => points[indexOfNumber[number]]);
            var corners = Array.ConvertAll(nodes[..(dimension + 1)], indexOf);
            foreach (var (first, second) in Cells.EdgesOf(corners).Where(edge => !middles.ContainsKey(edge)))
            {
                middles[(first, second)] = further.MinBy(node =>
                    (mesh.Points[first] + mesh.Points[second] - 2 * node).SquaredLength
                );
            }
        }

        return middles;
    }

    private InputException TooLarge() => Error($"The mesh has over {MostItems} vertices or cells. Use a coarser one.");

    private void Add(long number, int dimension, long[] corners) =>
        cells[dimension].Add(cells[dimension].Count < MostItems ? (number, corners) : throw TooLarge());

    private Mesh Connect(int dimension)
    {
        var (indices, numbers) = (new List<int>(), new List<long>());
        foreach (var (number, corners) in cells[dimension])
        {
            var resolved = Array.ConvertAll(corners, vertex =>
                indexOfNumber.TryGetValue(vertex, out var index)
                    ? index
                    : throw Error(
                        $"Element {number} names vertex {vertex}, which the file does not define. "
                            + "Correct it, or export the mesh again."
                    )
            );
            var isPolygon = corners.Length > dimension + 1;
            indices.AddRange(isPolygon ? Polygon.Triangulate(resolved, points) : resolved);
            numbers.AddRange(Enumerable.Repeat(number, corners.Length - dimension));
            if (isPolygon)
            {
                Notices.Add("Faces of more than three corners were split into triangles.");
            }
        }

        return new Mesh([.. points], [.. indices], dimension + 1) { CellNumbers = [.. numbers] };
    }
}
