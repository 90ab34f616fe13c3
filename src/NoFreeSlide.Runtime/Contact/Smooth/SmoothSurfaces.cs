using System.Collections.Concurrent;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The smooth surfaces of all bodies, and how far apart their cores may be when those touch.</summary>
internal sealed class SmoothSurfaces : ContactReach
{
    private readonly SmoothSurface[] surfaces;
    private readonly int[] parts;
    private readonly double[] skins;
    private readonly double[] selfReaches;
    private readonly double[] selfGuards;

    // By vertex of a solid, the normals of its sheets.
    private readonly Vector3[][] normals;
    private readonly ConcurrentDictionary<(int Source, int Target), SurfacePair> pairs = [];

    public SmoothSurfaces(SmoothSurface[] surfaces, Cores cores, PairLayers layers)
        : base(0)
    {
        (this.surfaces, Cores, Layers) = (surfaces, cores, layers);
        TValue[] ByPoint<TValue>(Func<SmoothSurface, int, TValue> read) =>
            [
                .. cores.Mesh.BodyOf.Select(
                    (body, point) => read(surfaces[body], cores.Mesh.VertexOf(point) - surfaces[body].Body.FirstVertex)
                ),
            ];
        selfReaches = Array.ConvertAll(surfaces, own => own.Yields ? layers[own.Index, own.Index].Reach : 0);
        selfGuards = Array.ConvertAll(surfaces, own => own.Yields ? layers[own.Index, own.Index].GuardDistance : 0);
        var mitres = Array.ConvertAll(surfaces, own => LayerScales.Mitre * layers.WidestReach(own));
        Margins = ByPoint(
            (own, vertex) =>
                LayerScales.margin(
                    own.Margins[vertex],
                    own.Skin.Lengths[vertex],
                    own.Topology.CornersAt[vertex].Any(corner => own.Topology.TouchesCrease(corner / own.Topology.Size))
                        ? mitres[own.Index]
                        : 0
                )
        );
        skins = ByPoint((own, vertex) => own.Skin.Depths[vertex] + own.Body.HalfThickness);
        parts = ByPoint((own, vertex) => own.Body.FirstVertex + own.Topology.PartOf[vertex]);
        normals = ByPoint((own, vertex) => own.OwnSide > 0 ? own.NormalsAt(vertex) : []);
        var reaches = Array.ConvertAll(Margins, FaceWeight.reach);
        foreach (var surface in surfaces)
        {
            surface.Poses = new FacePoses(
                surface.Body,
                surface.Topology.FaceCount,
                new BoundingVolumeHierarchy(surface.Body.Surface.Faces, World.Dimension, World.Rest),
                reaches
            );
        }
    }

    public World World => Cores.Mesh.World;

    public Cores Cores { get; }

    public PairLayers Layers { get; }

    public SmoothSurface this[int body] => surfaces[body];

    public void MoveTo(Vector3[] positions)
    {
        foreach (var body in World.Awake.Bodies)
        {
            Of(body).Poses.MoveTo(positions);
        }
    }

    public SmoothSurface Of(PlacedBody body) => surfaces[World.IndexOf(body)];

    public SurfacePair Pair(int source, int target) =>
        pairs.GetOrAdd((source, target), static (key, all) => all.MakePair(key.Source, key.Target), this);

    public PairLayer LayerOf(in PrimitivePair pair) =>
        Layers[Cores.Mesh.BodyOf[pair.Vertices[0]], Cores.Mesh.BodyOf[pair.Vertices[^1]]];

    public override double Between(PlacedBody first, PlacedBody second) =>
        Layers[World.IndexOf(first), World.IndexOf(second)].Reach;

    public override double Around(PlacedBody body) => Layers.WidestReach(Of(body));

    public override (double Barrier, double Landing) Stops(int first, int second) =>
        Layers[first, second] is var layer ? (layer.GuardDistance, LawScales.Landing * layer.Room) : default;

    public override double LookAhead => LawScales.GuardLookAhead;

    /// <summary>Neighbours on one surface are left to the guard.</summary>
    /// <remarks>This need not know all of them, so it only looks for two vertices that are close at rest.</remarks>
    public override double Of(in PrimitivePair pair, double widest)
    {
        var (first, second) = (pair.Vertices[0], pair.Vertices[^1]);
        return
            parts[first] == parts[second]
            && HaveVerticesWithin(pair.First, pair.Second, LayerScales.neighbourhood(widest))
            && !FaceEachOther(pair.First[0], pair.Second[0])
            ? LawScales.NeighbourReach * selfGuards[World.BodyOf[first]]
            : widest;
    }

    /// <summary>
    /// The guard is thinner where the skins are, and between parts of one body that are close at rest.
    /// </summary>
    public (double Distance, double Weight) GuardScale(in PrimitivePair pair)
    {
        var layer = LayerOf(pair);
        var own = layer.IsInside
            ? LawScales.localGuard(layer.GuardDistance, LeastSkin(pair.First) + LeastSkin(pair.Second))
            : layer.GuardDistance;
        return (
            layer.First == layer.Second
                ? LawScales.selfGuard(own, Math.Sqrt(pair.SquaredDistance(Cores.Mesh.Rest)))
                : own,
            layer.GuardForce
        );
    }

    /// <summary>
    /// Whether two vertices, edges or faces lie so close on one connected surface that the law ignores them. The two
    /// walls of a slit are no neighbours, however narrow it is.
    /// </summary>
    public bool AreNeighbours(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        if (parts[first[0]] != parts[second[0]] || FaceEachOther(first[0], second[0]))
        {
            return false;
        }

        var reach = LayerScales.neighbourhood(selfReaches[World.BodyOf[first[0]]] + Margin(first) + Margin(second));
        return HaveVerticesWithin(first, second, reach)
            || (
                BoxAtRest(first).Padded(reach).Overlaps(BoxAtRest(second))
                && PrimitivePair.SquaredDistance(first, second, World.Rest) < reach * reach
            );
    }

    private bool FaceEachOther(int first, int second)
    {
        foreach (var one in normals[first])
        {
            foreach (var other in normals[second])
            {
                if (LayerScales.faceEachOther(one, other, Cores.Mesh.Rest[second] - Cores.Mesh.Rest[first]))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private double LeastSkin(ReadOnlySpan<int> points)
    {
        var least = double.PositiveInfinity;
        foreach (var point in points)
        {
            least = Math.Min(least, skins[point]);
        }

        return least;
    }

    private double Margin(ReadOnlySpan<int> points)
    {
        var widest = 0.0;
        foreach (var point in points)
        {
            widest = Math.Max(widest, Margins[point]);
        }

        return widest;
    }

    private Box BoxAtRest(ReadOnlySpan<int> vertices) =>
        Box.Around(Stencils.Gather(vertices, World.Rest, stackalloc Vector3[3]));

    private bool HaveVerticesWithin(ReadOnlySpan<int> first, ReadOnlySpan<int> second, double reach)
    {
        var (rest, least) = (World.Rest, double.PositiveInfinity);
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
        new(World, surfaces[source], surfaces[target], Layers[source, target]);
}
