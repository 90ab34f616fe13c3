namespace NoFreeSlide;

/// <summary>
/// Collects what a reader finds, under the file's own numbers. The mesh is the cells of the highest dimension:
/// files list boundary faces and edges beside them.
/// </summary>
internal sealed class MeshBuilder(string path, Func<string, InputException> error)
{
    private readonly List<Vector3> points = [];
    private readonly Dictionary<long, int> indexOfNumber = [];
    private readonly List<long>[] corners = [[], [], [], [], []];
    private readonly List<long>[] cellNumbers = [[], [], [], [], []];

    public int VertexCount => points.Count;

    /// <summary>What was mended or left out on the way.</summary>
    public SortedSet<string> Notices { get; } = new(StringComparer.Ordinal);

    public void AddVertex(long number, Vector3 point)
    {
        if (!indexOfNumber.TryAdd(number, points.Count))
        {
            throw error($"Vertex {number} is defined twice. Give each vertex its own number.");
        }

        points.Add(point);
    }

    /// <summary>Adds a point, segment, triangle or tetrahedron.</summary>
    public void AddCell(long number, ReadOnlySpan<long> vertices)
    {
        corners[vertices.Length].AddRange(vertices);
        cellNumbers[vertices.Length].Add(number);
    }

    /// <summary>Adds a face of three or more corners.</summary>
    public void AddPolygon(long number, ReadOnlySpan<long> vertices)
    {
        if (vertices.Length < 3)
        {
            throw error($"Face {number} has {vertices.Length} corners. Give it three or more.");
        }

        for (var corner = 2; corner < vertices.Length; corner++)
        {
            AddCell(number, [vertices[0], vertices[corner - 1], vertices[corner]]);
        }

        if (vertices.Length > 3)
        {
            Notices.Add("Faces of more than three corners were split into triangles.");
        }
    }

    public Mesh Build()
    {
        if (points.Count == 0)
        {
            throw new InputException($"{path}: The file holds no vertices. Check that it is a mesh of the kind its name says.");
        }

        var size = Array.FindLastIndex(corners, list => list.Count > 0);
        if (size < 2)
        {
            return new Mesh(points, []);
        }

        int Resolve(long vertex, int place) => indexOfNumber.TryGetValue(vertex, out var index)
            ? index
            : throw new InputException(
                $"{path}: Element {cellNumbers[size][place / size]} names vertex {vertex}, which the file does not "
                + "define. Correct it, or export the mesh again.");
        var whole = new Mesh([.. points], [.. corners[size].Select(Resolve)], size) { CellNumbers = [.. cellNumbers[size]] };
        var mesh = Topology.WithoutUnusedVertices(whole);
        if (mesh.Points.Length < points.Count)
        {
            Notices.Add($"{points.Count - mesh.Points.Length} vertices that are no cell's corner were left out.");
        }

        return mesh;
    }
}
