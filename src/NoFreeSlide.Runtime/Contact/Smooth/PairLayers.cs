using System.Collections.Concurrent;
using NoFreeSlide.Collision;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The layers of all pairs of bodies. Each is made when its bodies first come near.</summary>
internal sealed class PairLayers(World world, Barrier barrier)
{
    private readonly ConcurrentDictionary<(int, int), PairLayer> layers = [];
    private readonly double longestEdge = world.Bodies.Max(body =>
        body.Surface.MeanEdge > 0 ? body.Surface.MeanEdge : world.Size
    );
    private readonly double thickestHalf = world.Bodies.Max(PairLayer.Half);

    /// <summary>Those that are not as they were made, in the order of their bodies.</summary>
    public IEnumerable<PairLayer> Adapted =>
        layers.Where(entry => entry.Value.HasAdapted).OrderBy(entry => entry.Key).Select(entry => entry.Value);

    public PairLayer this[int one, int other] =>
        layers.GetOrAdd(
            (Math.Min(one, other), Math.Max(one, other)),
            static (key, all) => all.Make(key.Item1, key.Item2),
            this
        );

    /// <summary>
    /// An extent that none of a body's layers exceeds. Only the largest of the others' sizes and edges can matter.
    /// </summary>
    public LayerExtent Widest(PlacedBody body)
    {
        var settings = world.Scene.Contact;
        var given = settings
            .Pairs.Where(pair => pair.First == body.Name || pair.Second == body.Name)
            .Select(pair => pair.Distance ?? 0)
            .DefaultIfEmpty(0)
            .Max();
        var usual = settings.Distance ?? ContactScales.distance(longestEdge, body.IsElastic ? body.Size : world.Size);
        return new LayerExtent(Math.Max(given, usual), PairLayer.Half(body) + thickestHalf);
    }

    public PairLayer Of(in PrimitivePair pair) => this[world.BodyOf[pair.Vertices[0]], world.BodyOf[pair.Vertices[^1]]];

    /// <summary>The count, and then each adapted layer.</summary>
    public double[] SaveState() => [Adapted.Count(), .. Adapted.SelectMany(layer => layer.State)];

    public void Restore(double[] state)
    {
        foreach (var (_, layer) in layers)
        {
            layer.Reset();
        }

        foreach (var own in state.Length > 1 ? state[1..].Chunk((state.Length - 1) / (int)state[0]) : [])
        {
            this[(int)own[0], (int)own[1]].Restore(own);
        }
    }

    public void Follow(PairLayers others)
    {
        Restore([]);
        foreach (var other in others.Adapted)
        {
            this[other.First, other.Second].Follow(other);
        }
    }

    private PairLayer Make(int first, int second) => new(world, barrier, world.Bodies[first], world.Bodies[second]);
}
