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
internal sealed class NearFeatures
{
    private readonly World world;
    private readonly SmoothSurfaces surfaces;

    // Each with the sheet that says how many points a feature needs over it; and by vertex its zone, or −1 if it has no
    // face.
    private readonly List<(int Body, int Part, Sheet Sheet)> zones = [];
    private readonly int[] zoneOf;
    private readonly List<long> vertices = [];
    private readonly List<NearFeature> features = [];
    private readonly List<(int Candidate, NearFeature First, NearFeature Second)> crossings = [];

    // The candidates that are no neighbours, and by vertex a bit for each body within reach. Every 64th shares its bit.
    private readonly List<int> counted = [];
    private readonly ulong[] targets;

    // By vertex, the last entry made for it. Candidates come body by body, so this catches nearly all repeats.
    private readonly long[] lastEntries;

    public NearFeatures(World world, SmoothSurfaces surfaces)
    {
        (this.world, this.surfaces) = (world, surfaces);
        (zoneOf, targets, lastEntries) = (
            new int[world.Rest.Length],
            new ulong[world.Rest.Length],
            new long[world.Rest.Length]
        );
        for (var body = 0; body < world.Bodies.Length; body++)
        {
            ListZones(surfaces[body]);
        }
    }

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
            Mark(pair.First, pair.Second);
            Mark(pair.Second, pair.First);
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
            AddAround((int)entry, (int)(entry >> 32));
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

    /// <summary>Notes some vertices as near the zone of another primitive.</summary>
    private void Mark(ReadOnlySpan<int> own, ReadOnlySpan<int> other)
    {
        var zone = -1;
        foreach (var vertex in other)
        {
            zone = Math.Max(zone, zoneOf[vertex]);
        }

        foreach (var vertex in zone >= 0 ? own : [])
        {
            var entry = (long)zone << 32 | (uint)vertex;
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

    /// <summary>
    /// A zone is a connected part, or the inside of one of its sheets. A sheet's is the higher number, and is the
    /// better known.
    /// </summary>
    private void ListZones(SmoothSurface surface)
    {
        var topology = surface.Topology;
        var (parts, sheets) = (zones.Count, zones.Count + topology.PartAreas.Length);
        zones.AddRange(topology.PartAreas.Select((_, part) => (surface.Index, part, surface.FinestSheet)));
        zones.AddRange(Enumerable.Repeat(zones[^1], surface.Fit.Sheets.Length));
        foreach (var (vertex, corners) in topology.CornersAt.Index())
        {
            var own = corners.Select(corner => topology.SheetOf[corner / topology.Size]).Distinct().ToArray();
            zoneOf[surface.Body.FirstVertex + vertex] =
                own.Length == 0 ? -1
                : own.Length == 1 ? sheets + own[0]
                : parts + topology.PartOf[vertex];
            if (own is [var only] && surface.Fit.Sheets[only] is var sheet)
            {
                zones[sheets + only] = (
                    surface.Index,
                    topology.PartOf[vertex],
                    sheet with
                    {
                        Curvature = new(sheet.Curvature[surface.OwnSide], 0),
                    }
                );
            }
        }
    }

    private void AddAround(int anywhere, int zone)
    {
        var pair = surfaces.Pair(world.BodyOf[anywhere], zones[zone].Body);
        var (topology, vertex) = (pair.Source.Topology, anywhere - pair.Source.Body.FirstVertex);
        var share = pair.Share(topology.PartOf[vertex], zones[zone].Part);
        Add(pair, Feature.Vertex, vertex, zone, share);
        foreach (var crease in topology.Size == 3 ? topology.CreasesAt[vertex] : [])
        {
            Add(pair, Feature.Crease, crease, zone, share);
        }

        foreach (var corner in share > 0 ? topology.CornersAt[vertex] : [])
        {
            Add(pair, Feature.Face, corner / topology.Size, zone, share);
        }
    }

    /// <summary>A crease or face in one part has no points but its vertices.</summary>
    private void Add(SurfacePair pair, Feature feature, int index, int zone, double share)
    {
        var sheet = zones[zone].Sheet;
        if (
            pair.AreaFactor(feature, index, sheet, 1, share) > 0
            && (feature == Feature.Vertex || pair.Parts(feature, index, sheet, 1, share) > 1)
        )
        {
            features.Add(new NearFeature(pair.Source.Index, pair.Target.Index, feature, index));
        }
    }
}
