using System.Runtime.InteropServices;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// One body's surface as smooth sheets. Each face has its own list of samples, fixed at rest: those it can reach
/// without crossing a crease or turning far. So the far side of a plate, or of a slot, never enters its field.
/// </summary>
internal sealed class SmoothSurface
{
    /// <summary>A face lists samples this many support radii away, in case the surface is compressed.</summary>
    private const double Compression = 1.25;

    /// <summary>The cosine of the largest angle between a face and its samples' normals.</summary>
    private const double LeastAlignment = 0.25;

    /// <summary>
    /// The most, in mean edges, by which a surface is thickened. A rougher hollow is left to the guard.
    /// </summary>
    private const double MostThickness = 0.1;

    private readonly World world;
    private readonly NormalRule rule;
    private readonly int[] sampleOfCorner;
    private readonly int[]?[] samplesOfFace;
    private readonly Vector3[] restNormals;
    private readonly Vector3[] normals;
    private readonly long[] normalVersions;
    private readonly List<Vector3> inputs = [];
    private readonly List<double> radii = [];
    private readonly List<double> areas = [];
    private readonly (double Front, double Back) proud;
    private readonly double distance;
    private long version = 1;

    public SmoothSurface(World world, PlacedBody body, double radiusInEdges, double distance)
    {
        (this.world, Surface, rule) = (world, body.Surface, new NormalRule(world.Dimension, sphereExact: true));
        (Samples, sampleOfCorner) = SurfaceSample.Make(world, Surface, radiusInEdges, 4 * distance);
        samplesOfFace = new int[Surface.Mesh.CellCount][];
        restNormals = Array.ConvertAll(Samples, sample =>
            VertexNormal.value(rule, sample.Vertex, sample.Fan, world.Rest)
        );
        (normals, normalVersions) = (new Vector3[Samples.Length], new long[Samples.Length]);
        this.distance = distance;
        proud = Surface.Curvature > 0 ? MeasureFacets() : (0, 0);
    }

    public Surface Surface { get; }

    public SurfaceSample[] Samples { get; }

    /// <summary>
    /// How much earlier than the activation distance contact begins. In a hollow the facets stand proud of the smooth
    /// surface, and the layer must clear them. It must also be as deep as the surface bulges; see <see
    /// cref="Softening"/>.
    /// </summary>
    public double Thickness(double side) => (side > 0 ? proud.Front : proud.Back) + Depth(side) - distance;

    /// <summary>
    /// The factor on the stiffness. A coarse curved mesh lies deep under its smooth surface, and a query can enter that
    /// space past a crease. A layer that is deeper and softer keeps the forces there in proportion.
    /// </summary>
    public double Softening(double side) => Math.Pow(distance / Depth(side), 2);

    /// <summary>Forgets the normals, because the next calls come with other positions.</summary>
    public void Invalidate() => version++;

    /// <summary>Whether a face's sheet includes another face.</summary>
    public bool Continues(int face, int other)
    {
        foreach (var sample in sampleOfCorner.AsSpan(other * world.Dimension, world.Dimension))
        {
            if (!SamplesOf(face).AsSpan().Contains(sample))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds those of a face's samples whose support holds the query, in ascending order.</summary>
    public void Gather(int face, Vector3 query, Vector3[] positions, List<int> found)
    {
        foreach (var index in SamplesOf(face))
        {
            var sample = Samples[index];
            if ((query - positions[sample.Vertex]).SquaredLength < sample.Radius * sample.Radius)
            {
                found.Add(index);
            }
        }
    }

    /// <summary>The field of some samples at a query.</summary>
    public double Height(ReadOnlySpan<int> found, Vector3 query, Vector3[] positions)
    {
        inputs.Clear();
        radii.Clear();
        areas.Clear();
        foreach (var index in found)
        {
            var sample = Samples[index];
            if (normalVersions[index] != version)
            {
                (normals[index], normalVersions[index]) = (
                    VertexNormal.value(rule, sample.Vertex, sample.Fan, positions),
                    version
                );
            }

            inputs.Add(query - positions[sample.Vertex]);
            inputs.Add(normals[index]);
            radii.Add(sample.Radius);
            areas.Add(sample.Area);
        }

        return SphereFit
            .fit(
                new Neighbourhood(
                    CollectionsMarshal.AsSpan(inputs),
                    CollectionsMarshal.AsSpan(radii),
                    CollectionsMarshal.AsSpan(areas)
                )
            )
            .Height;
    }

    private double Depth(double side) => Math.Max(distance, side > 0 ? proud.Back : proud.Front);

    private int[] SamplesOf(int face) => samplesOfFace[face] ??= Reach(face);

    private Vector3 Centre(int face) =>
        Surface.Face(face).ToArray().Aggregate(Vector3.Zero, (sum, vertex) => sum + world.Rest[vertex])
        / world.Dimension;

    private int[] Reach(int face)
    {
        var (centre, normal, size) = (
            Centre(face),
            Surface.RestNormal(face),
            MeshQuality.LongestEdge(Surface.Mesh, face)
        );
        List<int> reached = [.. sampleOfCorner.AsSpan(face * world.Dimension, world.Dimension)];
        HashSet<int> seen = [.. reached];
        for (var next = 0; next < reached.Count; next++)
        {
            foreach (var index in Samples[reached[next]].Neighbours)
            {
                if (
                    seen.Add(index)
                    && (world.Rest[Samples[index].Vertex] - centre).Length
                        < Compression * Samples[index].Radius + 2 * size / 3
                    && restNormals[index].Dot(normal) > LeastAlignment
                )
                {
                    reached.Add(index);
                }
            }
        }

        reached.Sort();
        return [.. reached];
    }

    /// <summary>How far the faces' centres stand in front of the smooth surface and behind it, at most.</summary>
    private (double Front, double Back) MeasureFacets()
    {
        var (front, back) = (0.0, 0.0);
        var found = new List<int>();
        for (var face = 0; face < samplesOfFace.Length; face++)
        {
            found.Clear();
            Gather(face, Centre(face), world.Rest, found);
            var height = Height(CollectionsMarshal.AsSpan(found), Centre(face), world.Rest);
            (front, back) = (Math.Max(front, height), Math.Max(back, -height));
        }

        // An obtuse face is farthest from the surface at its long edge, which is a little farther than its centre.
        double Limited(double height) => Math.Min(1.2 * height, MostThickness * Surface.MeanEdge);
        return (Limited(front), Limited(back));
    }
}
