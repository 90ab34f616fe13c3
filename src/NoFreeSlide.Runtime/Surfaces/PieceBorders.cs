using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Surfaces;

/// <summary>
/// Finds the slight edges at which a surface is pieced together, as at a chamfer or a fillet. An edge goes by the
/// lower of the two corners that face it.
/// </summary>
internal sealed class PieceBorders
{
    private readonly Surface surface;
    private readonly SheetTopology topology;
    private readonly int[] edges;
    private readonly Vector3[] normals;

    // The faces that lie in one plane with their neighbours.
    private readonly int[][] planes;
    private readonly int[] planeOf;
    private readonly double[] planeAreas;

    /// <param name="surface">The mesh.</param>
    /// <param name="topology">The same, cut at its sharp edges and where its file says.</param>
    public PieceBorders(Surface surface, SheetTopology topology)
    {
        (this.surface, this.topology) = (surface, topology);
        edges = [.. Enumerable.Range(0, topology.Across.Length).Where(corner => corner < topology.Across[corner])];
        normals = Array.ConvertAll(topology.Sectors, corners =>
            corners
                .Aggregate(Vector3.Zero, (sum, corner) => sum + Angle(corner) * topology.Normals[Face(corner)])
                .Normalised
        );
        var sets = new DisjointSets(topology.FaceCount);
        Array.ForEach(Array.FindAll(edges, IsInPlane), edge => sets.Join(Face(edge), Face(Far(edge))));
        planeOf = sets.Labels();
        planes = DisjointSets.Members(planeOf);
        planeAreas = Array.ConvertAll(planes, faces => faces.Sum(face => topology.Areas[face]));
    }

    /// <summary>
    /// The edges of planes that are no mere cells of a curved surface: they hold a face that touches nothing else, or
    /// are over two faces, and far larger than their neighbour.
    /// </summary>
    public IEnumerable<int> OfPlanes()
    {
        var isFlat = Array.ConvertAll(topology.Sectors, corners =>
            corners.All(corner => Plane(corner) == Plane(corners[0]))
        );
        var isWide = Array.ConvertAll(planes, faces =>
            faces.Any(face => !topology.AtCorners(face, isFlat).Contains(false))
        );
        var within = new double[planes.Length];
        Array.ForEach(Array.FindAll(edges, IsInPlane), edge =>
            within[Plane(edge)] = Math.Max(within[Plane(edge)], Turn(edge))
        );
        bool EndsAt(int corner) =>
            (isWide[Plane(corner)] || (planes[Plane(corner)].Length > 2 && AreaRatio(corner) > CreaseEvidence.Unlike))
            && CreaseEvidence.endsPlane(Turn(corner), within[Plane(corner)]);
        return edges.Where(edge => Plane(edge) != Plane(Far(edge)) && (EndsAt(edge) || EndsAt(Far(edge))));
    }

    /// <summary>The edges that turn by more than the faces beside them explain.</summary>
    public IEnumerable<int> OfTurns()
    {
        var found = edges
            .Where(edge => CreaseEvidence.bendsLarger(Turn(edge), Length(edge), Length(Far(edge))))
            .ToHashSet();
        return found.Concat(Lines(found));
    }

    private bool IsInPlane(int edge) => Turn(edge) < CreaseEvidence.Coplanar;

    private int Plane(int corner) => planeOf[Face(corner)];

    private double AreaRatio(int corner) => planeAreas[Plane(corner)] / planeAreas[Plane(Far(corner))];

    private int Face(int corner) => corner / topology.Size;

    private int Far(int corner) => topology.Across[corner];

    private double Turn(int edge) => Simplex.angle(topology.Normals[Face(edge)], topology.Normals[Face(Far(edge))]);

    private double Length(int corner) => topology.LongestEdges[Face(corner)];

    private int[] Ends(int edge) =>
        [.. Enumerable.Range(1, topology.Size - 1).Select(by => topology.Vertex(topology.Turned(edge, by)))];

    private Vector3 Way(int corner, int by) =>
        topology.Points[topology.Vertex(topology.Turned(corner, by))] - topology.Points[topology.Vertex(corner)];

    private double Angle(int corner) => topology.Size == 2 ? 1 : Simplex.angle(Way(corner, 1), Way(corner, 2));

    /// <summary>
    /// How far an edge turns beyond what the faces beside it explain; see <see cref="CreaseEvidence.excess"/>.
    /// </summary>
    private double Excess(int edge)
    {
        var (turn, along) = (Turn(edge), topology.Size == 2 ? Vector3.Axis(2) : Way(topology.Turned(edge, 1), 1));
        double Tilt(int corner) =>
            CreaseEvidence.tilt(along, topology.Normals[Face(corner)], normals[topology.SectorOf[corner]]);
        var (first, second) = (Tilt(edge), Tilt(Far(edge)));
        var ratio = AreaRatio(edge);
        return turn < CreaseEvidence.tangent ? 0
            : Math.Max(ratio, 1 / ratio) > CreaseEvidence.Unlike || CreaseEvidence.leavesStraight(turn, first, second)
                ? double.PositiveInfinity
            : surface.Label(Face(edge)) is null ? CreaseEvidence.excess(turn, first, second)
            : 0;
    }

    /// <summary>
    /// The lines of such edges that close, or run from one border to another. An irregular mesh has single ones
    /// everywhere.
    /// </summary>
    private IEnumerable<int> Lines(HashSet<int> found)
    {
        var suspects = edges.Except(found).Where(edge => Excess(edge) > CreaseEvidence.Suspect).ToHashSet();
        var at = suspects.SelectMany(Ends, (edge, end) => (edge, end)).ToLookup(own => own.end, own => own.edge);
        var onBorders = found.SelectMany(Ends).ToHashSet();
        Vector3 From(int end, int edge) => topology.Points[Ends(edge).Sum() - end] - topology.Points[end];
        IEnumerable<int> Next(int edge, int end) =>
            at[end]
                .Where(other =>
                    other != edge
                    && suspects.Contains(other)
                    && CreaseEvidence.runsOn(From(end, edge), Turn(edge), From(end, other), Turn(other))
                );
        bool Dangles(int edge) =>
            Ends(edge).Any(end => topology.CreasesAt[end] is [] && !onBorders.Contains(end) && !Next(edge, end).Any());
        for (var pending = new Stack<int>(topology.Size == 3 ? suspects : []); pending.TryPop(out var edge);)
        {
            if (Dangles(edge) && suspects.Remove(edge))
            {
                Ends(edge).SelectMany(end => at[end]).Where(suspects.Contains).ToList().ForEach(pending.Push);
            }
        }

        var lines = new DisjointSets(topology.Across.Length);
        foreach (var edge in topology.Size == 3 ? suspects : [])
        {
            Ends(edge).SelectMany(end => Next(edge, end)).ToList().ForEach(other => lines.Join(edge, other));
        }

        var lineOf = lines.Labels();
        return suspects
            .GroupBy(edge => lineOf[edge])
            .Where(line => 2 * line.Count(edge => Excess(edge) > CreaseEvidence.Certain) > line.Count())
            .SelectMany(line => line);
    }
}
