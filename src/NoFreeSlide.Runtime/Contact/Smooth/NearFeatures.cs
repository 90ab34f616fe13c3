using System.Runtime.InteropServices;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;
using NoFreeSlide.Surfaces;

namespace NoFreeSlide.Contact;

/// <summary>
/// What the layer must look at, from the collision candidates. Two faces are near only if a vertex or an edge of one is
/// near the other, so the features at the candidates' vertices are enough.
/// </summary>
internal sealed class NearFeatures
{
    /// <summary>Fewer candidates than this are done sooner than a thread takes them over.</summary>
    private const int ThreadedCandidates = 1000;

    /// <summary>
    /// Workers take features in runs of so many indices. A feature's worker then does not depend on which others are
    /// near, and so neither does the order of the stencils.
    /// </summary>
    private const int Run = 8;

    private readonly World world;
    private readonly Workers workers;
    private readonly SmoothSurfaces surfaces;
    private readonly CollisionCandidates candidates;
    private readonly (Action<int> Mark, Action<int> List, Action<int> Narrow) actions;
    private readonly Share[] shares;
    private long listedSearch = -1;

    // Each with the sheet that says how many points a feature needs over it; and by vertex its zone, or −1 if it has no
    // face.
    private readonly List<(int Body, int Part, Sheet Sheet)> zones = [];
    private readonly int[] zoneOf;

    // By vertex, a bit for each body within reach. Every 64th shares its bit.
    private readonly ulong[] targets;

    // By vertex, the last entry made for it. Candidates come body by body, so this catches nearly all repeats. Workers
    // may race for it, since an entry that one skips has been made by another.
    private readonly long[] lastEntries;

    // By body and feature, when it was last met: in which listing, near which zone, and the body for which it was listed.
    private readonly (int Listing, int Zone, int Target)[][] visits;
    private int listing;

    public NearFeatures(Workers workers, SmoothSurfaces surfaces, CollisionCandidates candidates)
    {
        (world, this.workers, this.surfaces, this.candidates) = (surfaces.World, workers, surfaces, candidates);
        (actions, shares) = ((Mark, List, Narrow), new Share[workers.Count]);
        (zoneOf, targets, lastEntries) = (
            new int[world.Rest.Length],
            new ulong[world.Rest.Length],
            new long[world.Rest.Length]
        );
        visits = Array.ConvertAll(world.Bodies, body =>
            surfaces.Of(body).Topology is var own
                ? new (int, int, int)[3 * Math.Max(body.VertexCount, Math.Max(own.FaceCount, own.Creases.Length))]
                : []
        );
        for (var body = 0; body < world.Bodies.Length; body++)
        {
            ListZones(surfaces[body]);
        }
    }

    /// <summary>About the number of features and of pairs of creases.</summary>
    public int Count => workers.Count * (shares[0].Features.Count + shares[0].Crossings.Count);

    /// <summary>The keys of a worker's features, in an order that does not depend on which others are listed.</summary>
    public ReadOnlySpan<long> Features(int worker) => CollectionsMarshal.AsSpan(shares[worker].Features);

    /// <summary>Those of a worker's pairs of creases, likewise.</summary>
    public ReadOnlySpan<(long First, long Second)> Crossings(int worker) =>
        CollectionsMarshal.AsSpan(shares[worker].Crossings);

    /// <summary>Follows the candidates, as they were last asked for.</summary>
    public void Update()
    {
        var isLarge = candidates.Present.Length >= ThreadedCandidates;
        if (listedSearch != candidates.Searches)
        {
            listing++;
            Array.Fill(lastEntries, -1);
            workers.Run(actions.Mark, isLarge);
            workers.Run(actions.List, isLarge);
            listedSearch = candidates.Searches;
        }

        Array.Clear(targets);
        workers.Run(actions.Narrow, isLarge);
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

    /// <summary>The same for a crease and its target.</summary>
    public bool MayReach(in NearFeature crease)
    {
        var (ends, first) = (
            surfaces[crease.Source].Topology.Creases[crease.Index].Vertices,
            world.Bodies[crease.Source].FirstVertex
        );
        return MayReach([first + ends[0], first + ends[1]], crease.Target);
    }

    private static void SortDistinct<TKey>(List<TKey> list)
        where TKey : IComparable<TKey>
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

    /// <summary>Goes through a share of new candidates.</summary>
    private void Mark(int worker)
    {
        var own = shares[worker] ??= new Share();
        own.Counted.Clear();
        own.Vertices.Clear();
        own.Found.Clear();
        var pairs = candidates.Present;
        var (start, end) = workers.Share(worker, pairs.Length);
        for (var index = start; index < end; index++)
        {
            ref readonly var pair = ref pairs[index].Pair;
            if (IsOfRod(pair.First[0]) || IsOfRod(pair.Second[0]) || surfaces.AreNeighbours(pair.First, pair.Second))
            {
                continue;
            }

            own.Counted.Add(index);
            Mark(pair.First, pair.Second, own.Vertices);
            Mark(pair.Second, pair.First, own.Vertices);
            if (
                pair.Kind == PairKind.EdgeEdge
                && candidates.Mesh.CanPart(pair.Vertices)
                && CreaseAt(pair.First, pair.Second) is { } first
                && CreaseAt(pair.Second, pair.First) is { } second
            )
            {
                own.Found.Add((Math.Min(first.Key, second.Key), Math.Max(first.Key, second.Key)));
            }
        }

        SortDistinct(own.Vertices);
    }

    /// <summary>The <see cref="TubeLayer"/> finds a rod's contacts.</summary>
    private bool IsOfRod(int point) => world.Bodies[candidates.Mesh.BodyOf[point]].Rod is not null;

    /// <summary>Picks a worker's own from what all have found.</summary>
    private void List(int worker)
    {
        var own = shares[worker];
        own.Features.Clear();
        own.Crossings.Clear();
        SurfacePair? pair = null;
        foreach (var share in shares)
        {
            foreach (var entry in share.Vertices)
            {
                var (vertex, zone) = ((int)entry, (int)(entry >> 32));
                var (source, target) = (world.BodyOf[vertex], zones[zone].Body);
                pair =
                    pair?.Source.Index == source && pair.Target.Index == target ? pair : surfaces.Pair(source, target);
                AddAround(pair, vertex - pair.Source.Body.FirstVertex, zone, worker);
            }

            foreach (var crossing in share.Found)
            {
                if (
                    NearFeature.Of(crossing.First) is var first
                    && (first.Source + first.Index) % workers.Count == worker
                )
                {
                    own.Crossings.Add(crossing);
                }
            }
        }

        SortDistinct(own.Features);
        SortDistinct(own.Crossings);
    }

    /// <summary>Notes which candidates are within reach now. Most were listed for another part of a move.</summary>
    private void Narrow(int worker)
    {
        var bodyOf = candidates.Mesh.BodyOf;
        var all = candidates.Present;
        foreach (var index in CollectionsMarshal.AsSpan(shares[worker].Counted))
        {
            if (!all[index].MayAct)
            {
                continue;
            }

            var split = all[index].Pair.First.Length;
            var corners = all[index].Pair.Vertices;
            for (var place = 0; place < corners.Length; place++)
            {
                var bit = 1UL << bodyOf[corners[place < split ? split : 0]];
                foreach (var vertex in VerticesOf(corners.Slice(place, 1)))
                {
                    if ((targets[vertex] & bit) == 0)
                    {
                        Interlocked.Or(ref targets[vertex], bit);
                    }
                }
            }
        }
    }

    /// <summary>The vertex of one point of the collision mesh, or those of the face that it was added to.</summary>
    private ReadOnlySpan<int> VerticesOf(ReadOnlySpan<int> point) =>
        point[0] < world.VertexCount ? point : candidates.Mesh.Map!.Vertices(point[0]);

    /// <summary>Notes some points' vertices as near the zone of another primitive.</summary>
    private void Mark(ReadOnlySpan<int> own, ReadOnlySpan<int> other, List<long> vertices)
    {
        var zone = -1;
        foreach (var point in other)
        {
            zone = Math.Max(zone, zoneOf[candidates.Mesh.VertexOf(point)]);
        }

        for (var place = 0; place < own.Length && zone >= 0; place++)
        {
            foreach (var vertex in VerticesOf(own.Slice(place, 1)))
            {
                var entry = (long)zone << 32 | (uint)vertex;
                if (lastEntries[vertex] != entry)
                {
                    vertices.Add(lastEntries[vertex] = entry);
                }
            }
        }
    }

    private NearFeature? CreaseAt(ReadOnlySpan<int> edge, ReadOnlySpan<int> other)
    {
        var (surface, target) = (surfaces[candidates.Mesh.BodyOf[edge[0]]], candidates.Mesh.BodyOf[other[0]]);
        var index = surfaces.Cores.Refined(surface.Index)?.CreaseOf(edge[0], edge[1])
            ?? surface.Topology.CreaseBetween(edge[0] - surface.Body.FirstVertex, edge[1] - surface.Body.FirstVertex);
        return index >= 0 && surface.Topology.Creases[index].StandsOut(surfaces.Pair(surface.Index, target).Side)
            ? new NearFeature(surface.Index, target, Feature.Crease, index)
            : null;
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
        zones.AddRange(Enumerable.Repeat(zones[^1], surface.Fitted.Sheets.Length));
        foreach (var (vertex, corners) in topology.CornersAt.Index())
        {
            var own = corners.Select(corner => topology.SheetOf[corner / topology.Size]).Distinct().ToArray();
            zoneOf[surface.Body.FirstVertex + vertex] =
                own.Length == 0 ? -1
                : own.Length == 1 ? sheets + own[0]
                : parts + topology.PartOf[vertex];
            if (own is [var only] && surface.Fitted.Sheets[only] is var sheet)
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

    private void AddAround(SurfacePair pair, int vertex, int zone, int worker)
    {
        var topology = pair.Source.Topology;
        var share = pair.Share(topology.PartOf[vertex], zones[zone].Part);
        Add(pair, Feature.Vertex, vertex, zone, share, worker);
        foreach (var crease in topology.Size == 3 ? topology.CreasesAt[vertex] : [])
        {
            Add(pair, Feature.Crease, crease, zone, share, worker);
        }

        foreach (var corner in share > 0 ? topology.CornersAt[vertex] : [])
        {
            Add(pair, Feature.Face, corner / topology.Size, zone, share, worker);
        }
    }

    private void Add(SurfacePair pair, Feature feature, int index, int zone, double share, int worker)
    {
        if ((pair.Source.Index + index / Run) % workers.Count != worker)
        {
            return;
        }

        ref var last = ref visits[pair.Source.Index][3 * index + (int)feature];
        if (last.Listing == listing && (last.Zone == zone || last.Target == pair.Target.Index))
        {
            return;
        }

        var hasPoints = pair.HasPoints(feature, index, zones[zone].Sheet, share);
        last = (listing, zone, hasPoints ? pair.Target.Index : -1);
        if (hasPoints)
        {
            shares[worker].Features.Add(new NearFeature(pair.Source.Index, pair.Target.Index, feature, index).Key);
        }
    }

    /// <summary>One worker's lists. It makes them itself, so that no two share a line of the cache.</summary>
    private sealed class Share
    {
        /// <summary>Its candidates that are no neighbours.</summary>
        public List<int> Counted { get; } = [];

        /// <summary>Their vertices, each with a zone that it is near.</summary>
        public List<long> Vertices { get; } = [];

        /// <summary>The pairs of creases among them.</summary>
        public List<(long First, long Second)> Found { get; } = [];

        public List<long> Features { get; } = [];

        public List<(long First, long Second)> Crossings { get; } = [];
    }
}
