using System.Globalization;
using NoFreeSlide.Meshes;

namespace NoFreeSlide;

/// <summary>
/// Finds the smooth surfaces of an OBJ file from its normals, or else from its smoothing groups. These only shade a
/// picture, so what is unreadable in them is passed over.
/// </summary>
internal sealed class ObjShading
{
    private readonly List<Vector3> normals = [];
    private readonly List<(long[] Corners, Vector3[] Normals, string? Group)> faces = [];

    /// <summary>That of the faces which follow.</summary>
    public string? Group { get; set; }

    public void AddNormal(string[] words)
    {
        double Read(int axis) =>
            double.TryParse(words.ElementAtOrDefault(axis), CultureInfo.InvariantCulture, out var value) ? value : 0;
        normals.Add(new Vector3(Read(0), Read(1), Read(2)));
    }

    /// <summary>Normals count from 1, or back from the last one read; 0 is none.</summary>
    public void AddFace((long Vertex, int Normal)[] corners) =>
        faces.Add(
            (
                Array.ConvertAll(corners, corner => corner.Vertex),
                Array.ConvertAll(corners, corner =>
                    normals.ElementAtOrDefault(corner.Normal < 0 ? normals.Count + corner.Normal : corner.Normal - 1)
                ),
                Group is "off" or "0" ? null : Group
            )
        );

    public void Label(MeshBuilder builder)
    {
        // A file that gives each face one normal is shaded flat, whatever its shape.
        var labels =
            faces.All(face => face.Normals.All(normal => normal.Length > 0))
            && faces.Any(face => face.Normals.Any(normal => !AreAlike(normal, face.Normals[0])))
                ? ByNormals(builder)
                : ByGroups();
        foreach (var (face, label) in faces.Zip(labels).Where(face => face.Second >= 0))
        {
            builder.Label(2, face.Corners, label);
        }
    }

    private static bool AreAlike(Vector3 one, Vector3 other) => Simplex.angle(one, other) < CreaseEvidence.tangent / 2;

    private IEnumerable<int> ByGroups()
    {
        var numbers = faces
            .Select(face => face.Group)
            .OfType<string>()
            .Distinct()
            .Index()
            .ToDictionary(own => own.Item, own => own.Index);
        return faces.Select(face => face.Group is null ? -1 : numbers[face.Group]);
    }

    /// <summary>
    /// Two faces are of one surface if they share an edge, and the normals at its ends. Vertices may repeat.
    /// </summary>
    private int[] ByNormals(MeshBuilder builder)
    {
        var (sets, seen) = (
            new DisjointSets(faces.Count),
            new Dictionary<(double, double, double), (int Face, Vector3 Normal)>()
        );
        foreach (var (index, (corners, own, _)) in faces.Index())
        {
            for (var start = 0; start < corners.Length; start++)
            {
                var end = (start + 1) % corners.Length;
                var (middle, normal) = (
                    builder.PointOf(corners[start]) + builder.PointOf(corners[end]),
                    own[start].Normalised + own[end].Normalised
                );
                if (
                    !seen.TryAdd((middle.X, middle.Y, middle.Z), (index, normal))
                    && seen[(middle.X, middle.Y, middle.Z)] is var other
                    && AreAlike(normal, other.Normal)
                )
                {
                    sets.Join(index, other.Face);
                }
            }
        }

        return sets.Labels();
    }
}
