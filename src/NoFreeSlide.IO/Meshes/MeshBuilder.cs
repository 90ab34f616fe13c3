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
    private readonly Dictionary<string, List<(int Dimension, long[] Corners)>> groups = [];

    // The faces and segments that the file gives a smooth surface.
    private readonly List<(int Dimension, long[] Corners, long Label)> labels = [];

    // The number of vertices before each piece of the file.
    private readonly List<int> pieceStarts = [];
    private string? unread;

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
    /// Adds a simplex, a quadrilateral, a pyramid, a prism or a hexahedron. Nodes after its corners are of higher
    /// order.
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
    public void AddToGroup(string name, int dimension, long[] corners) =>
        (groups[name] = groups.GetValueOrDefault(name) ?? []).Add((dimension, corners));

    /// <summary>Says that a face or a segment is of one smooth surface with all others of its label.</summary>
    public void Label(int dimension, long[] corners, long label) => labels.Add((dimension, corners, label));

    /// <summary>The place of a vertex, or the origin if there is none of that number.</summary>
    public Vector3 PointOf(long number) => indexOfNumber.TryGetValue(number, out var index) ? points[index] : default;

    /// <summary>Starts a piece that repeats the vertices which it shares with the others.</summary>
    public void BeginPiece() => pieceStarts.Add(points.Count);

    /// <summary>Notes something that may be cells, so that a file with no others does not pass as particles.</summary>
    public void PassOver(string what) => unread ??= what;

    /// <summary>Adds the triangles of a strip. One that repeats a vertex only turns the strip.</summary>
    public void AddStrip(long number, ReadOnlySpan<long> strip)
    {
        for (var first = 0; first + 2 < strip.Length; first++)
        {
            long[] corners = [strip[first + first % 2], strip[first + 1 - first % 2], strip[first + 2]];
            if (corners.Distinct().Count() == 3)
            {
                AddPolygon(number, corners);
            }
        }
    }

    public InputException Error(string problem) => new($"{path}: {problem}");

    public InputException Unsupported(long number, string kind) =>
        Error($"Element {number} is {kind}, which is not read. Mesh with triangles or tetrahedra.");

    public Mesh Build()
    {
        if (points.Count == 0)
        {
            throw Error("The file holds no vertices. Check that it is a mesh of the kind its name says.");
        }

        var dimension = Array.FindLastIndex(cells, list => list.Count > 0);
        if (dimension < 1 && unread is not null)
        {
            throw Error(
                $"No cells were found, but {unread}. Export it with triangles or tetrahedra, or with vertices alone."
            );
        }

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
                    .Value.SelectMany(element => element.Corners)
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
                    .Value.Select(element => (element.Dimension, Corners: Array.ConvertAll(element.Corners, IndexOf)))
                    .Where(element => element.Corners.Min() >= 0)
                    .SelectMany(element => Simplices(element.Dimension, element.Corners, dimension, mesh.Points) ?? [])
                    .ToArray()
        );
        mesh.Labels = new FaceLabels(
            from face in labels
            let corners = Array.ConvertAll(face.Corners, IndexOf)
            where corners.Min() >= 0 && face.Dimension <= dimension
            from simplex in Simplices(face.Dimension, corners, dimension, mesh.Points) ?? []
            select (simplex, face.Label)
        );
        mesh.EdgeMiddles = EdgeMiddles(mesh, Math.Max(0, dimension), IndexOf);
        mesh.Pieces =
            pieceStarts.Count > 1
                ? Array.ConvertAll(used, vertex => pieceStarts.FindLastIndex(start => start <= vertex))
                : null;
        return mesh;
    }

    /// <summary>An element as simplices. A face in a solid mesh is split as its cells are.</summary>
    private static IEnumerable<int[]>? Simplices(int own, int[] corners, int dimension, IReadOnlyList<Vector3> at) =>
        corners.Length == own + 1 ? [corners]
        : own == 3 ? Polyhedra.Split(corners, at)
        : dimension == 3 ? Polyhedra.Fan(corners, at)
        : Polygon.Triangulate(corners, at).Chunk(3);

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
            foreach (
                var simplex in Simplices(dimension, resolved, dimension, points)
                    ?? throw Error(
                        $"Element {number} is too twisted or flat to be split into tetrahedra. Mesh again there."
                    )
            )
            {
                indices.AddRange(simplex);
                numbers.Add(numbers.Count < MostItems ? number : throw TooLarge());
            }

            if (corners.Length > dimension + 1)
            {
                Notices.Add(
                    dimension == 3
                        ? "Hexahedra, prisms and pyramids were split into tetrahedra."
                        : "Faces of more than three corners were split into triangles."
                );
            }
        }

        return new Mesh([.. points], [.. indices], dimension + 1) { CellNumbers = [.. numbers] };
    }
}
