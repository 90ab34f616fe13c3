using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;

namespace NoFreeSlide.Model;

/// <summary>The part of a body that touches others. Its indices count the vertices of all bodies.</summary>
internal sealed class Surface
{
    public Surface(Mesh mesh, int firstVertex, int dimension)
    {
        int[] Shifted(int[] indices) => Array.ConvertAll(indices, vertex => vertex + firstVertex);
        Mesh = mesh;
        Vertices = Shifted(Topology.UsedVertices(mesh));
        Faces = mesh.Corners == dimension ? Shifted(mesh.Indices) : [];
        var edges = Topology.Edges(mesh);
        Edges = Shifted(edges);
        LongestEdges = new double[mesh.Points.Length];
        foreach (var edge in edges.Chunk(2))
        {
            var length = (mesh.Points[edge[0]] - mesh.Points[edge[1]]).Length;
            MeanEdge += 2 * length / edges.Length;
            Array.ForEach(edge, vertex => LongestEdges[vertex] = Math.Max(LongestEdges[vertex], length));
        }

        Joints = HasFaces ? [.. Topology.Joints(mesh)] : [];
        var joints = Array.ConvertAll(Joints, joint => joint.Faces);
        IsClosed = HasFaces && joints.All(joint => joint.Length % 2 == 0);
        Curvature = HasFaces
            ? joints.Where(joint => joint.Length == 2).Sum(Bend) / MeshQuality.TotalSize(mesh)
            : double.PositiveInfinity;
    }

    /// <summary>The faces at rest, with the body's own indices.</summary>
    public Mesh Mesh { get; }

    public int[] Vertices { get; }

    /// <summary>Triangles, or segments in 2D. Particles, pins and wires have none.</summary>
    public int[] Faces { get; }

    public int[] Edges { get; }

    /// <summary>See <see cref="Topology.Joints"/>.</summary>
    public (Facet[] Faces, bool IsBuried)[] Joints { get; }

    public bool HasFaces => Faces.Length > 0;

    /// <summary>Whether it is segments in space.</summary>
    public bool IsWire => !HasFaces && Edges.Length > 0;

    public bool IsClosed { get; }

    public double MeanEdge { get; }

    /// <summary>That of its faces at rest; in 2D their length.</summary>
    public double Area => Enumerable.Range(0, Faces.Length / Mesh.Corners).Sum(face => MeshQuality.Size(Mesh, face));

    /// <summary>By the body's own vertex index, the longest edge there.</summary>
    public double[] LongestEdges { get; }

    /// <summary>The mean absolute curvature, in 1/m: 0 for a plane and 2/r for a sphere.</summary>
    public double Curvature { get; }

    /// <summary>
    /// The volume inside a closed surface, by the divergence theorem. Negative if its normals point in.
    /// </summary>
    public double EnclosedVolume =>
        Enumerable
            .Range(0, Mesh.CellCount)
            .Sum(face =>
                MeshQuality.Size(Mesh, face)
                * RestNormal(face).Dot(Mesh.Points[Mesh.CellSpan(face)[0]] - Mesh.Points[0])
            ) / Mesh.Corners;

    public ReadOnlySpan<int> Face(int face) => Faces.AsSpan(face * Mesh.Corners, Mesh.Corners);

    /// <summary>The smooth surface that its file says a face is of, if it does.</summary>
    public long? Label(int face) => Mesh.Labels[Mesh.CellSpan(face)];

    public Vector3 RestNormal(int face) => Simplex.areaVector(Mesh.Gather(face, stackalloc Vector3[4])).Normalised;

    /// <summary>The angle between two faces at rest. One that is only rounding counts as none.</summary>
    public double Angle(int face, int other) =>
        Simplex.angle(RestNormal(face), RestNormal(other)) is > 1e-12 and var angle ? angle : 0;

    /// <summary>
    /// How often the surface, at some positions, winds around a point: ±1 inside a closed surface and 0 outside.
    /// </summary>
    public double Winding(Vector3 point, Vector3[] positions, Predicate<int>? leavesOut = null)
    {
        Span<Vector3> buffer = stackalloc Vector3[4];
        var total = 0.0;
        for (var face = 0; face < Mesh.CellCount; face++)
        {
            total += leavesOut?.Invoke(face) is true
                ? 0
                : Simplex.viewShare(point, Stencils.Gather(Face(face), positions, buffer));
        }

        return total;
    }

    /// <summary>The same for a surface that stands alone, at rest.</summary>
    public double Winding(Vector3 point) => Winding(point, Mesh.Points);

    /// <summary>The angle between two faces, times the length of their common edge.</summary>
    private double Bend(Facet[] joint)
    {
        var ends = Topology.Vertices(Mesh, joint[0]);
        var length = ends.Length == 2 ? (Mesh.Points[ends[0]] - Mesh.Points[ends[1]]).Length : 1;
        return length * Angle(joint[0].Cell, joint[1].Cell);
    }
}
