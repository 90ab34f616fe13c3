using NoFreeSlide.Meshes;

namespace NoFreeSlide.Contact;

/// <summary>
/// The smooth curves of a surface's creases at rest. Toward one side they are where the thickened sheets meet; for the
/// side 0 they lie on the middle surfaces, and have a radius.
/// </summary>
internal sealed class CreaseCurves
{
    private readonly SheetTopology topology;
    private readonly SurfaceFit fit;

    // By vertex. In a hole the rim's edges stand proud of its curve, so the whole rim is moved out to enclose them.
    private readonly Dictionary<int, Vector3> rimShifts = [];

    public CreaseCurves(SheetTopology topology, SurfaceFit fit, double meanEdge)
    {
        (this.topology, this.fit) = (topology, fit);
        var creases = topology.Size == 3 ? topology.Creases : [];
        int[] onRims =
        [
            .. creases
                .Where(crease => crease.IsRim)
                .SelectMany(crease => crease.Vertices)
                .Distinct()
                .Where(vertex => !IsCorner(vertex)),
        ];
        var chains = new DisjointSets(creases.Length);
        Array.ForEach(onRims, vertex => chains.Join(topology.CreasesAt[vertex][0], topology.CreasesAt[vertex][1]));
        var chainOf = chains.Labels();
        var proud = Array.ConvertAll(DisjointSets.Members(chainOf), chain =>
            chain.Max(crease =>
                creases[crease].IsRim ? -RimOffset(creases[crease], 0.5).Dot(Outward(creases[crease])) : 0
            )
        );
        foreach (var vertex in onRims)
        {
            var (first, second) = (topology.CreasesAt[vertex][0], topology.CreasesAt[vertex][1]);
            var outward = (Outward(creases[first]) + Outward(creases[second])).Normalised;
            rimShifts[vertex] = LayerScales.thickness(proud[chainOf[first]], meanEdge) * outward;
        }

        Sags = Array.ConvertAll(creases, crease =>
            (At(crease, 0.5, 0) - 0.5 * (At(crease, 0, 0) + At(crease, 1, 0))).Length
        );
    }

    /// <summary>By crease, how far its middle stands off its chord. There are none in 2D.</summary>
    public double[] Sags { get; }

    /// <summary>Whether a vertex on a crease is an end, a junction or a kink of it.</summary>
    public bool IsCorner(int vertex) =>
        topology.CreasesAt[vertex] is not [var first, var second]
        || topology.TurnsSharply(topology.Creases[first].Other(vertex), vertex, topology.Creases[second].Other(vertex));

    public double Length(Crease crease) => Chord(crease).Length;

    /// <summary>The smooth place of a vertex on a crease.</summary>
    public Vector3 At(int vertex, int side)
    {
        var corners = topology.CornersAt[vertex].DistinctBy(corner => topology.SectorOf[corner]);
        var start = topology.Points[vertex] + rimShifts.GetValueOrDefault(vertex);
        return CreaseCurve.project([.. corners.Select(corner => fit.Thickened(corner / topology.Size, side))], start);
    }

    /// <summary>The point of a crease's curve at some share of its length.</summary>
    public Vector3 At(Crease crease, double share, int side)
    {
        var (start, end) = (At(crease.Vertices[0], side), At(crease.Vertices[1], side));
        return share switch
        {
            0 => start,
            1 => end,
            _ => CreaseCurve.project(
                Array.ConvertAll(crease.Faces, face => fit.Thickened(face, side)),
                start + share * (end - start) + RimOffset(crease, share)
            ),
        };
    }

    private Vector3 Chord(Crease crease) => topology.Points[crease.Vertices[1]] - topology.Points[crease.Vertices[0]];

    private Vector3 Outward(Crease crease) => Chord(crease).Cross(topology.Normals[crease.Faces[0]]).Normalised;

    /// <summary>A rim has no second sheet to fix its curve, so it follows its own vertices.</summary>
    private Vector3 RimOffset(Crease crease, double share)
    {
        Vector3[] Beyond(int vertex) =>
            IsCorner(vertex)
                ? []
                :
                [
                    .. topology
                        .CreasesAt[vertex]
                        .Select(other => topology.Creases[other])
                        .Where(other => other != crease)
                        .Select(other => topology.Points[other.Other(vertex)]),
                ];
        var (start, end) = (crease.Vertices[0], crease.Vertices[1]);
        return crease.IsRim
            ? CreaseCurve.rimOffset(Beyond(start), topology.Points[start], topology.Points[end], Beyond(end), share)
            : Vector3.Zero;
    }
}
