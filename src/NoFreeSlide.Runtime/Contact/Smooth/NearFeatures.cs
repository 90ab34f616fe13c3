using System.Runtime.InteropServices;
using NoFreeSlide.Collision;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>A vertex, crease or face of one body that may touch a sheet of another, or of itself.</summary>
internal readonly record struct NearFeature(int Source, int Target, Feature Feature, int Index)
    : IComparable<NearFeature>
{
    public int CompareTo(NearFeature other) =>
        Source != other.Source ? Source - other.Source
        : Target != other.Target ? Target - other.Target
        : Feature != other.Feature ? Feature - other.Feature
        : Index - other.Index;
}

/// <summary>
/// What the layer must look at, from the collision candidates. Two faces are near only if a vertex or an edge of one is
/// near the other, so the features at the candidates' vertices are enough.
/// </summary>
internal sealed class NearFeatures(World world, SmoothSurfaces surfaces)
{
    private readonly List<long> vertices = [];
    private readonly List<NearFeature> features = [];
    private readonly List<(int Candidate, NearFeature First, NearFeature Second)> crossings = [];

    // The candidates that are no neighbours, and by vertex a bit for each body within reach. Every 64th shares its bit.
    private readonly List<int> counted = [];
    private readonly ulong[] targets = new ulong[world.Rest.Length];

    // By vertex, the last entry made for it. Candidates come body by body, so this catches nearly all repeats.
    private readonly long[] lastEntries = new long[world.Rest.Length];

    /// <summary>In an order that does not depend on which others are listed.</summary>
    public ReadOnlySpan<NearFeature> Features => CollectionsMarshal.AsSpan(features);

    /// <summary>Pairs of creases, each with its place among the candidates.</summary>
    public ReadOnlySpan<(int Candidate, NearFeature First, NearFeature Second)> Crossings =>
        CollectionsMarshal.AsSpan(crossings);

    public void Rebuild(ReadOnlySpan<Candidate> candidates)
    {
        vertices.Clear();
        features.Clear();
        crossings.Clear();
        Array.Fill(lastEntries, -1);
        counted.Clear();
        for (var index = 0; index < candidates.Length; index++)
        {
            ref readonly var pair = ref candidates[index].Pair;
            if (surfaces.AreNeighbours(pair.First, pair.Second))
            {
                continue;
            }

            counted.Add(index);
            Mark(pair.First, pair.Second[0]);
            Mark(pair.Second, pair.First[0]);
            if (
                pair.Kind == PairKind.EdgeEdge
                && world.CanPart(pair.Vertices)
                && CreaseAt(pair.First, pair.Second) is { } first
                && CreaseAt(pair.Second, pair.First) is { } second
            )
            {
                crossings.Add((index, first, second));
            }
        }

        SortDistinct(vertices);
        foreach (var entry in vertices)
        {
            AddAround((int)(entry >> 32), (int)entry);
        }

        SortDistinct(features);
    }

    /// <summary>
    /// Notes which of the same candidates are within reach now. Most were listed for another part of a move.
    /// </summary>
    public void Narrow(ReadOnlySpan<Candidate> candidates)
    {
        Array.Clear(targets);
        foreach (var index in counted)
        {
            ref readonly var pair = ref candidates[index].Pair;
            var (split, count) = (pair.First.Length, candidates[index].MayAct ? pair.Vertices.Length : 0);
            for (var place = 0; place < count; place++)
            {
                targets[pair.Vertices[place]] |= 1UL << world.BodyOf[pair.Vertices[place < split ? split : 0]];
            }
        }
    }

    /// <summary>Whether a feature with these vertices may be within reach of a body.</summary>
    public bool MayReach(ReadOnlySpan<int> corners, int body)
    {
        var all = 0UL;
        foreach (var vertex in corners)
        {
            all |= targets[vertex];
        }

        return (all >> body & 1) != 0;
    }

    private static void SortDistinct<TItem>(List<TItem> list)
        where TItem : IComparable<TItem>
    {
        var items = CollectionsMarshal.AsSpan(list);
        items.Sort();
        var kept = 0;
        foreach (var item in items)
        {
            if (kept == 0 || items[kept - 1].CompareTo(item) != 0)
            {
                items[kept++] = item;
            }
        }

        CollectionsMarshal.SetCount(list, kept);
    }

    /// <summary>Notes some vertices as near another's connected part.</summary>
    private void Mark(ReadOnlySpan<int> own, int other)
    {
        foreach (var vertex in surfaces.At(other).Body.Surface.HasFaces ? own : [])
        {
            var entry = (long)vertex << 32 | (uint)surfaces.PartOf(other);
            if (lastEntries[vertex] != entry)
            {
                vertices.Add(lastEntries[vertex] = entry);
            }
        }
    }

    private NearFeature? CreaseAt(ReadOnlySpan<int> edge, ReadOnlySpan<int> other)
    {
        var (surface, target) = (surfaces.At(edge[0]), world.BodyOf[other[0]]);
        var (start, end) = (edge[0] - surface.Body.FirstVertex, edge[1] - surface.Body.FirstVertex);
        foreach (var index in surface.Topology.CreasesAt[start])
        {
            var crease = surface.Topology.Creases[index];
            if (crease.Other(start) == end && crease.StandsOut(surfaces.Pair(surface.Index, target).Side))
            {
                return new NearFeature(surface.Index, target, Feature.Crease, index);
            }
        }

        return null;
    }

    private void AddAround(int anywhere, int part)
    {
        var pair = surfaces.Pair(world.BodyOf[anywhere], world.BodyOf[part]);
        var (topology, vertex) = (pair.Source.Topology, anywhere - pair.Source.Body.FirstVertex);
        var share = pair.Share(topology.PartOf[vertex], part - pair.Target.Body.FirstVertex);
        Add(pair, Feature.Vertex, vertex, share);
        foreach (var crease in topology.Size == 3 ? topology.CreasesAt[vertex] : [])
        {
            Add(pair, Feature.Crease, crease, share);
        }

        foreach (var corner in topology.CornersAt[vertex])
        {
            Add(pair, Feature.Face, corner / topology.Size, share);
        }
    }

    /// <summary>A crease or face in one part has no points but its vertices.</summary>
    private void Add(SurfacePair pair, Feature feature, int index, double share)
    {
        var sheet = pair.Target.FinestSheet;
        if (
            pair.AreaFactor(feature, index, sheet, 1, share) > 0
            && (feature == Feature.Vertex || pair.Parts(feature, index, sheet, 1, share) > 1)
        )
        {
            features.Add(new NearFeature(pair.Source.Index, pair.Target.Index, feature, index));
        }
    }
}
