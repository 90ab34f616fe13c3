using System.Runtime.InteropServices;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The bodies' surfaces as the paper samples them: at their vertices, with area-weighted normals.</summary>
internal sealed class SampledSurfaces
{
    private readonly Field field;
    private readonly List<int> found = [];
    private readonly List<Vector3> inputs = [];
    private readonly List<double> foundRadii = [];
    private readonly Vector3[] normals;
    private readonly long[] normalVersions;
    private long version = 1;

    public SampledSurfaces(World world, Field field, double radiusInEdges)
    {
        this.field = field;
        Fans = new Fans(world.Dimension, world.Rest.Length, [.. world.Bodies.SelectMany(body => body.Surface.Faces)]);
        LongestEdges = [.. world.Bodies.SelectMany(body => body.Surface.LongestEdges)];
        Radii =
        [
            .. LongestEdges.Select(
                (edge, vertex) =>
                    ContactScales.sampleRadius(radiusInEdges, world.Bodies[world.BodyOf[vertex]].Surface.MeanEdge, edge)
            ),
        ];
        normals = new Vector3[Radii.Length];
        normalVersions = new long[Radii.Length];
    }

    public Fans Fans { get; }

    public double[] Radii { get; }

    public double[] LongestEdges { get; }

    /// <summary>The samples that the last <see cref="Gather"/> found.</summary>
    public ReadOnlySpan<int> Found => CollectionsMarshal.AsSpan(found);

    public double Coverage => NoFreeSlide.Coverage.value(Neighbourhood);

    /// <summary>The field at the last gathered query.</summary>
    public double Height => this.field.Value(Neighbourhood);

    private Neighbourhood Neighbourhood =>
        new(CollectionsMarshal.AsSpan(inputs), CollectionsMarshal.AsSpan(foundRadii));

    /// <summary>Forgets the normals, because the next calls come with other positions.</summary>
    public void Invalidate() => version++;

    /// <summary>A normal at other positions than the present ones.</summary>
    public Vector3 NormalAt(int vertex, Vector3[] positions) =>
        VertexNormal.value(Fans.Dimension, vertex, Fans.Around(vertex), positions);

    public Vector3 Normal(int vertex, Vector3[] positions)
    {
        if (normalVersions[vertex] != version)
        {
            normalVersions[vertex] = version;
            normals[vertex] = NormalAt(vertex, positions);
        }

        return normals[vertex];
    }

    /// <summary>Keeps those candidates whose support holds the query. Returns the nearest, or −1.</summary>
    public int Gather(Vector3 query, ReadOnlySpan<int> candidates, int[] vertices, Vector3[] positions)
    {
        found.Clear();
        inputs.Clear();
        foundRadii.Clear();
        var (nearest, least) = (-1, double.PositiveInfinity);
        foreach (var candidate in candidates)
        {
            var sample = vertices[candidate];
            var offset = query - positions[sample];
            var squared = offset.SquaredLength;
            if (squared < Radii[sample] * Radii[sample])
            {
                found.Add(sample);
                inputs.Add(offset);
                inputs.Add(Normal(sample, positions));
                foundRadii.Add(Radii[sample]);
                (nearest, least) = squared < least ? (sample, squared) : (nearest, least);
            }
        }

        return nearest;
    }
}
