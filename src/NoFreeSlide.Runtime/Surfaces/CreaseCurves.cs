namespace NoFreeSlide.Surfaces;

/// <summary>The smooth curves of a surface's creases at rest. They are where its sheets meet.</summary>
internal sealed class CreaseCurves
{
    private readonly SheetTopology topology;
    private readonly SurfaceFit fit;

    public CreaseCurves(SheetTopology topology, SurfaceFit fit)
    {
        (this.topology, this.fit) = (topology, fit);
        Sags = Array.ConvertAll(topology.Size == 3 ? topology.Creases : [], crease => Offset(crease).Length);
    }

    /// <summary>By crease, how far its middle stands off its chord. There are none in 2D.</summary>
    public double[] Sags { get; }

    /// <summary>Whether a vertex on a crease is an end, a junction or a kink of it.</summary>
    public bool IsCorner(int vertex) =>
        topology.CreasesAt[vertex] is not [var first, var second]
        || topology.TurnsSharply(topology.Creases[first].Other(vertex), vertex, topology.Creases[second].Other(vertex));

    public double Length(Crease crease) => Chord(crease).Length;

    /// <summary>The way from the middle of a crease's chord to that of its curve.</summary>
    public Vector3 Offset(Crease crease) => At(crease, 0.5) - 0.5 * (At(crease, 0) + At(crease, 1));

    /// <summary>The point of a crease's curve at some share of its length.</summary>
    public Vector3 At(Crease crease, double share) =>
        share is 0 or 1
            ? topology.Points[crease.Vertices[(int)share]]
            : CreaseCurve.project(
                Array.ConvertAll(crease.Faces, fit.Face),
                topology.Points[crease.Vertices[0]] + share * Chord(crease) + RimOffset(crease, share)
            );

    private Vector3 Chord(Crease crease) => topology.Points[crease.Vertices[1]] - topology.Points[crease.Vertices[0]];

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
