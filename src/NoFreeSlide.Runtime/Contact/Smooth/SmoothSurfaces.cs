using System.Collections.Concurrent;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The smooth surfaces of all bodies, and how far apart their meshes may be when those touch.</summary>
internal sealed class SmoothSurfaces : ContactReach
{
    private readonly World world;
    private readonly SmoothSurface[] surfaces;
    private readonly int[] parts;
    private readonly LayerExtent[] selfExtents;
    private readonly ConcurrentDictionary<(int Source, int Target), SurfacePair> pairs = [];

    public SmoothSurfaces(World world, Workers workers, PairLayers layers)
        : base(0)
    {
        (this.world, Layers) = (world, layers);
        surfaces = Array.ConvertAll(world.Bodies, body => new SmoothSurface(world, body, workers));
        selfExtents = Array.ConvertAll(world.Bodies, body => PairLayer.FullExtent(world, body, body));
        Margins = [.. surfaces.SelectMany(surface => surface.Margins)];
        var reaches = Array.ConvertAll(Margins, FaceWeight.reach);
        foreach (var surface in surfaces)
        {
            surface.Poses = new FacePoses(
                surface.Body,
                surface.Topology.FaceCount,
                new BoundingVolumeHierarchy(surface.Body.Surface.Faces, world.Dimension, world.Rest),
                reaches
            );
        }

        parts =
        [
            .. surfaces.SelectMany(surface => surface.Topology.PartOf.Select(part => surface.Body.FirstVertex + part)),
        ];
    }

    public PairLayers Layers { get; }

    public void MoveTo(Vector3[] positions)
    {
        foreach (var surface in surfaces)
        {
            surface.Poses.MoveTo(positions);
        }
    }

    public SmoothSurface this[int body] => surfaces[body];

    public SmoothSurface At(int vertex) => surfaces[world.BodyOf[vertex]];

    public SurfacePair Pair(int source, int target) =>
        pairs.GetOrAdd((source, target), static (key, all) => all.MakePair(key.Source, key.Target), this);

    public override double Between(PlacedBody first, PlacedBody second) =>
        Layers[world.IndexOf(first), world.IndexOf(second)].Full.Activation;

    public override double Around(PlacedBody body) => Layers.Widest(body).Activation;

    public override (double Barrier, double Landing) Stops(int first, int second)
    {
        var extent = Layers[first, second].Extent;
        return (LayerScales.GuardDepth * extent.Distance, extent.Thickening + LayerScales.Landing * extent.Distance);
    }

    /// <summary>Neighbours on one surface are left to the guard.</summary>
    /// <remarks>This need not know all of them, so it only looks for two vertices that are close at rest.</remarks>
    public override double Of(in PrimitivePair pair, double widest)
    {
        var (first, second) = (pair.Vertices[0], pair.Vertices[^1]);
        return
            parts[first] == parts[second]
            && HaveVerticesWithin(pair.First, pair.Second, LayerScales.neighbourhood(widest))
            ? LayerScales.GuardDepth * selfExtents[world.BodyOf[first]].Distance
            : widest;
    }

    /// <summary>
    /// Two parts of one body act on each other only within half their distance at rest. A sliver or a thin plate has
    /// parts that are always close, and the guard would push those apart.
    /// </summary>
    public (double Distance, double Weight) GuardScale(in PrimitivePair pair)
    {
        var layer = Layers.Of(pair);
        var own = LayerScales.GuardDepth * layer.Extent.Distance;
        return (
            layer.First == layer.Second ? Math.Min(own, Math.Sqrt(pair.SquaredDistance(world.Rest)) / 2) : own,
            layer.GuardForce
        );
    }

    public double Margin(ReadOnlySpan<int> vertices)
    {
        var widest = 0.0;
        foreach (var vertex in vertices)
        {
            widest = Math.Max(widest, Margins[vertex]);
        }

        return widest;
    }

    /// <summary>
    /// Whether two vertices, edges or faces lie so close on one connected surface that the layer ignores them.
    /// </summary>
    public bool AreNeighbours(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        if (parts[first[0]] != parts[second[0]])
        {
            return false;
        }

        var reach = LayerScales.neighbourhood(
            selfExtents[world.BodyOf[first[0]]].Activation + Margin(first) + Margin(second)
        );
        return HaveVerticesWithin(first, second, reach)
            || (
                BoxAtRest(first).Padded(reach).Overlaps(BoxAtRest(second))
                && PrimitivePair.SquaredDistance(first, second, world.Rest) < reach * reach
            );
    }

    private Box BoxAtRest(ReadOnlySpan<int> vertices) =>
        Box.Around(Stencils.Gather(vertices, world.Rest, stackalloc Vector3[3]));

    private bool HaveVerticesWithin(ReadOnlySpan<int> first, ReadOnlySpan<int> second, double reach)
    {
        var (rest, least) = (world.Rest, double.PositiveInfinity);
        foreach (var one in first)
        {
            foreach (var other in second)
            {
                least = double.MinNative(least, (rest[one] - rest[other]).SquaredLength);
            }
        }

        return least < reach * reach;
    }

    private SurfacePair MakePair(int source, int target) =>
        new(world, surfaces[source], surfaces[target], Layers[source, target]);
}
