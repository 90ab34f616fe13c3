using NoFreeSlide.Collision;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// The points of a body that are tested against other surfaces, each with its share of the area: the vertices, and a
/// lattice on any face that is coarse for the body's size, so that such a face can rest on something narrower.
/// </summary>
internal sealed class QuadraturePoints
{
    /// <summary>The longest distance between points, in body sizes.</summary>
    private const double Spacing = 0.25;

    private readonly Anchor[][] anchors;

    public QuadraturePoints(World world, PlacedBody body)
    {
        var points = new OrderedDictionary<(Anchor, Anchor, Anchor), (Anchor[] Anchors, double Area)>();
        foreach (var (point, area) in body.Surface.HasFaces ? OnFaces(body) : OfParticles(world, body))
        {
            Anchor[] used = [.. point.Where(anchor => anchor.Weight > 0).OrderBy(anchor => anchor.Vertex)];
            var key = (used[0], used.ElementAtOrDefault(1), used.ElementAtOrDefault(2));
            points[key] = (used, points.GetValueOrDefault(key).Area + area);
        }

        anchors = [.. points.Values.Select(point => point.Anchors)];
        Areas = [.. points.Values.Select(point => point.Area)];
        Positions = new Vector3[anchors.Length];
        Place(world.Rest);
        Tree = new BoundingVolumeHierarchy([.. Enumerable.Range(0, anchors.Length)], 1, Positions);
    }

    public double[] Areas { get; }

    public Vector3[] Positions { get; }

    public BoundingVolumeHierarchy Tree { get; }

    public ReadOnlySpan<Anchor> Anchors(int point) => anchors[point];

    public void MoveTo(Vector3[] positions)
    {
        Place(positions);
        Tree.Refit(Positions, [], 0);
    }

    /// <summary>A particle has the area of one side of a cube of its mass and density.</summary>
    private static IEnumerable<(Anchor[], double)> OfParticles(World world, PlacedBody body)
    {
        var area = Math.Pow(body.Description.Mass / body.Description.Material.Density, 1 - 1.0 / world.Dimension);
        return body.Vertices.Select(vertex => (new[] { new Anchor(vertex, 1) }, area));
    }

    /// <summary>Each small cell of a face's lattice gives an equal part of its area to each of its corners.</summary>
    private static IEnumerable<(Anchor[], double)> OnFaces(PlacedBody body)
    {
        var mesh = body.Surface.Mesh;
        for (var face = 0; face < mesh.CellCount; face++)
        {
            var corners = body.Surface.Face(face).ToArray();
            var parts = (int)Math.Ceiling(MeshQuality.LongestEdge(mesh, face) / (Spacing * body.Size));
            var share = MeshQuality.Size(mesh, face) / Math.Pow(parts, mesh.Corners - 1) / mesh.Corners;
            for (var first = 0; first <= parts; first++)
            {
                for (var third = 0; third <= (mesh.Corners == 3 ? parts - first : 0); third++)
                {
                    int[] steps = [first, parts - first - third, third];
                    var cells = steps.Count(step => step > 0) switch
                    {
                        1 => 1,
                        2 => mesh.Corners,
                        _ => 6,
                    };
                    yield return (
                        [.. corners.Zip(steps, (vertex, step) => new Anchor(vertex, (double)step / parts))],
                        cells * share
                    );
                }
            }
        }
    }

    private void Place(Vector3[] positions)
    {
        for (var point = 0; point < anchors.Length; point++)
        {
            var first = positions[anchors[point][0].Vertex];
            Positions[point] = first;
            foreach (var anchor in anchors[point].AsSpan(1))
            {
                Positions[point] += anchor.Weight * (positions[anchor.Vertex] - first);
            }
        }
    }
}
