using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// A vertex as one smooth sheet sees it. A vertex on a crease is a sample of each sheet that meets there.
/// </summary>
/// <param name="Vertex">The vertex.</param>
/// <param name="Fan">The wedges that its normal is taken from.</param>
/// <param name="Radius">Its support radius, which follows the size of the faces around it.</param>
/// <param name="Area">Its share of those faces.</param>
/// <param name="Neighbours">The other samples of those faces.</param>
internal sealed record SurfaceSample(int Vertex, Wedge[] Fan, double Radius, double Area, int[] Neighbours)
{
    /// <summary>The samples of a surface, and the sample at each corner of each face.</summary>
    public static (SurfaceSample[] Samples, int[] SampleOfCorner) Make(
        World world,
        Surface surface,
        double radiusInEdges,
        double leastRadius
    )
    {
        var size = surface.Mesh.Corners;
        var labels = Creases.Sectors(surface);
        int[][] sectors =
        [
            .. Enumerable.Range(0, labels.Length).GroupBy(corner => labels[corner], (_, corners) => corners.ToArray()),
        ];
        var sampleOfCorner = new int[labels.Length];
        foreach (var (sample, corners) in sectors.Index())
        {
            Array.ForEach(corners, corner => sampleOfCorner[corner] = sample);
        }

        int Turned(int corner, int by) => corner - corner % size + (corner + by) % size;
        int[] Neighbours(int[] corners) =>
            [
                .. corners
                    .SelectMany(corner =>
                        Enumerable.Range(1, size - 1).Select(by => sampleOfCorner[Turned(corner, by)])
                    )
                    .Distinct(),
            ];
        int VertexOf(int sample) => surface.Faces[sectors[sample][0]];
        SurfaceSample Sample(int[] corners, int sample)
        {
            var (vertex, neighbours) = (VertexOf(sample), Neighbours(corners));
            var fan = Array.ConvertAll(corners, corner => Wedge.Of(size, surface.Faces, corner));
            var beyond =
                size == 2 && neighbours.Length == 1
                    ? Neighbours(sectors[neighbours[0]]).Where(other => other != sample).Select(VertexOf)
                    : [];
            double[] edges = [.. neighbours.Select(other => (world.Rest[VertexOf(other)] - world.Rest[vertex]).Length)];
            var longest = corners.Max(corner => MeshQuality.LongestEdge(surface.Mesh, corner / size));
            var radius = Math.Max(leastRadius, Math.Max(radiusInEdges * edges.Average(), longest));
            var area = corners.Sum(corner => MeshQuality.Size(surface.Mesh, corner / size)) / size;
            return new SurfaceSample(vertex, Closed(world, vertex, fan, beyond), radius, area, neighbours);
        }

        return ([.. sectors.Select(Sample)], sampleOfCorner);
    }

    /// <summary>
    /// A normal is exact on spheres only if its fan is closed. On a rim, a wedge across the opening closes it; at the
    /// end of a polyline, one to the next vertex but one. It is left out where it would cancel the others.
    /// </summary>
    private static Wedge[] Closed(World world, int vertex, Wedge[] fan, IEnumerable<int> beyond)
    {
        var starts = fan.Select(wedge => wedge.Next).Except(fan.Select(wedge => wedge.Previous));
        var ends = fan.Select(wedge => wedge.Previous).Except(fan.Select(wedge => wedge.Next));
        Wedge[] closed =
            world.Dimension == 3
                ? [.. fan, .. ends.Zip(starts, (end, start) => new Wedge(end, start))]
                :
                [
                    .. fan,
                    .. beyond.Select(far => fan[0].Next == vertex ? new Wedge(far, vertex) : new Wedge(vertex, far)),
                ];
        var rule = new NormalRule(world.Dimension, sphereExact: true);
        var (before, after) = (
            VertexNormal.sum(rule, vertex, fan, world.Rest),
            VertexNormal.sum(rule, vertex, closed, world.Rest)
        );
        return after.Length > 0.3 * before.Length && after.Normalised.Dot(before.Normalised) > 0.9 ? closed : fan;
    }
}
