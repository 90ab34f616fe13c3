using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The supports over one body's faces, in which a point counts as standing on them, and their boxes.</summary>
internal sealed class FaceSupports
{
    /// <summary>How far, in edges, a smooth surface may bulge beyond its faces.</summary>
    private const double Bulge = 0.1;

    private readonly Surface surface;
    private readonly bool hasBack;
    private readonly FaceSupport[] fronts;

    // By the corners of all faces: the outline of the cone where it is widest, and the height at which it ends.
    private readonly Vector3[] outlines;
    private readonly double[] reaches;

    /// <param name="world">The scene's vertices.</param>
    /// <param name="body">Whose faces.</param>
    /// <param name="layer">The height at which contact begins over a flat part.</param>
    public FaceSupports(World world, PlacedBody body, double layer)
    {
        (surface, hasBack) = (body.Surface, body.Kind != BodyKind.Solid);
        var bulge = body.Kind == BodyKind.Obstacle && surface.Curvature == 0 ? 0 : Bulge;
        var edges = body.Vertices.Zip(surface.LongestEdges).ToDictionary();
        FaceSupport Front(int[] corners) =>
            new(
                FaceWeight.openings([Vector3.Zero, .. corners.Select(vertex => world.Rest[vertex])]),
                // A cone fades over its last third, which must lie above the layer.
                1.5 * (layer + bulge * edges[corners[0]])
            );
        fronts = [.. surface.Faces.Chunk(world.Dimension).Select(Front)];
        reaches = [.. fronts.SelectMany(cone => Enumerable.Repeat(cone.Reach, world.Dimension))];
        outlines = Array.ConvertAll(surface.Faces, vertex => world.Rest[vertex]);
        Tree = new BoundingVolumeHierarchy([.. Enumerable.Range(0, outlines.Length)], world.Dimension, outlines);
    }

    /// <summary>A box for each face that holds its supports, however the face is stretched.</summary>
    public BoundingVolumeHierarchy Tree { get; }

    /// <summary>
    /// Whether a point at some height over a face can be in its cone. A solid has none at its back, or a point on a
    /// thin part would feel the far side as well.
    /// </summary>
    public bool Reaches(int face, double height) => (hasBack || height >= 0) && Math.Abs(height) < fronts[face].Reach;

    public FaceSupport Of(int face, double side) => new(side * fronts[face].Openings, fronts[face].Reach);

    public void MoveTo(Vector3[] positions)
    {
        var size = surface.Mesh.Corners;
        Span<Vector3> at = stackalloc Vector3[size];
        for (var face = 0; face < fronts.Length; face++)
        {
            FaceWeight.outline(
                Stencils.Gather(surface.Face(face), positions, at),
                fronts[face],
                outlines.AsSpan(face * size, size)
            );
        }

        Tree.Refit(outlines, [], 0, reaches);
    }
}
