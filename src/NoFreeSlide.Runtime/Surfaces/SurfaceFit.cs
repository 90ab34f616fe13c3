using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;

namespace NoFreeSlide.Surfaces;

/// <summary>
/// The smooth shape of a surface at rest. A piece is one surface of revolution, or else has a patch at each vertex,
/// and each face blends those at its corners.
/// </summary>
internal sealed class SurfaceFit
{
    /// <summary>Faces that spread over a smaller angle are one plane, to the rounding of single precision.</summary>
    private const double Flat = 1e-7;

    private readonly SheetTopology topology;
    private readonly bool[] isTip;

    public SurfaceFit(SheetTopology topology, Workers workers)
    {
        this.topology = topology;
        Vector3[] FacesOf(int[] corners, Func<int, Vector3> read) =>
            Array.ConvertAll(corners, corner => read(corner / topology.Size));
        var spreads = workers.Map(topology.Sectors.Length, sector =>
            PatchFit.spread(FacesOf(topology.Sectors[sector], face => topology.Normals[face]))
        );
        isTip = Array.ConvertAll(spreads, PatchFit.isTip);

        // At the end of a sheet a vertex may have just one face, or one plane, however the sheet bends beyond it.
        double SpreadAround(int sector) =>
            topology.CreasesAt[topology.Vertex(topology.Sectors[sector][0])] is []
                ? spreads[sector]
                : topology
                    .Sectors[sector]
                    .SelectMany(
                        corner => Enumerable.Range(0, topology.Size),
                        (corner, by) => topology.SectorOf[topology.Turned(corner, by)]
                    )
                    .Max(near => isTip[near] ? 0 : spreads[near]);
        var pieces = DisjointSets.Members(topology.SheetOf);
        var wholes = workers.Map(pieces.Length, piece => FitWhole(pieces[piece]));
        var patches = workers.Map(spreads.Length, sector => wholes[
                topology.SheetOf[topology.Sectors[sector][0] / topology.Size]
            ]
                is var whole
            && whole.Surface is not null
                ? whole.Surface
            : !isTip[sector] && SpreadAround(sector) is >= Flat and var spread
                ? FitPatch(sector, spread, whole.Straight)
            : (Patch?)null);
        for (var sector = 0; sector < spreads.Length; sector++)
        {
            isTip[sector] = patches[sector] is { } patch
                ? patch.ConeRadius(PointOf(sector)) < Flat
                : spreads[sector] >= Flat;
        }

        Shapes = workers.Map(topology.FaceCount, face =>
            FaceFit.fit(topology.RestFrame(face), topology.AtCorners(face, patches))
        );
        Errors = workers.Map(topology.FaceCount, face => FaceFit.error(topology.AtCorners(face, patches)));
        var extents = workers.Map(topology.FaceCount, face => FaceFit.extent(topology.Size, Shapes[face]));
        Curvatures = workers.Map(topology.FaceCount, face =>
            FaceFit.curvatures(topology.RestFrame(face), Shapes[face]) is var (front, back)
                ? new BySide(front, back)
                : default
        );
        Heights = Array.ConvertAll(extents, extent => new BySide(extent.Item2, extent.Item1));
    }

    public FacePolynomial[] Shapes { get; }

    /// <summary>By face, the most that the smooth surface stands out from it.</summary>
    public BySide[] Heights { get; }

    /// <summary>By face, about how far its surface is from the true one.</summary>
    public double[] Errors { get; }

    public BySide[] Curvatures { get; }

    /// <summary>Whether a face's corner is the tip of a cone, or no patch fits it.</summary>
    public bool IsTip(int corner) => isTip[topology.SectorOf[corner]];

    /// <summary>The figures of a sheet with these faces.</summary>
    public Sheet Summary(int[] faces) =>
        new(
            new BySide(
                Quantile(faces, 0.9, face => Curvatures[face].Front),
                Quantile(faces, 0.9, face => Curvatures[face].Back)
            ),
            Quantile(faces, 0.1, face => topology.LongestEdges[face]),
            Quantile(faces, 0.5, face => Errors[face]),
            WidthOf(faces)
        );

    /// <summary>The angle between the surfaces of two faces, in the middle of their common edge.</summary>
    public double Turn(int face, int other)
    {
        int[] Vertices(int own) => [.. Enumerable.Range(own * topology.Size, topology.Size).Select(topology.Vertex)];
        var ends = Vertices(face).Intersect(Vertices(other)).Select(vertex => topology.Points[vertex]).ToArray();
        Vector3 Normal(int own) =>
            FaceFit.distance(topology.RestFrame(own), Shapes[own], (ends[0] + ends[^1]) / 2).Item2;
        return Simplex.angle(Normal(face), Normal(other));
    }

    public RestFace Face(int face) => new(topology.RestFrame(face), Shapes[face]);

    public static double Quantile(int[] faces, double share, Func<int, double> read) =>
        faces.Select(read).Order().ElementAt((int)(share * faces.Length));

    private double WidthOf(int[] faces)
    {
        var area = faces.Sum(face => topology.Areas[face]);
        var corners =
            from face in faces
            from corner in Enumerable.Range(face * topology.Size, topology.Size)
            select (Point: topology.Points[topology.Vertex(corner)], Share: topology.Areas[face] / area / topology.Size);
        var centre = corners.Aggregate(Vector3.Zero, (sum, own) => sum + own.Share * own.Point);
        return area / (2 * corners.Max(own => (own.Point - centre).Length));
    }

    private Vector3 PointOf(int sector) => topology.Points[topology.Vertex(topology.Sectors[sector][0])];

    /// <summary>The surface of revolution that a piece lies on, or else a direction in which it is straight.</summary>
    private (Revolution? Surface, Vector3 Straight) FitWhole(int[] faces) =>
        topology.Size == 2
            ? (null, Vector3.Axis(2))
            : (
                topology.FitRevolution(faces),
                RevolutionFit.extrusion(Array.ConvertAll(faces, face => topology.Normals[face]))
            );

    /// <summary>Gathers rings of neighbours without leaving the piece.</summary>
    private VertexPatch? FitPatch(int sector, double spread, Vector3 straight)
    {
        var isCurve = straight.SquaredLength > 0;
        HashSet<int> seen = [sector];
        List<int> ring = [sector];
        List<Vector3[]> rings = [];
        for (
            var count = 0;
            (isCurve || count < PatchFit.EnoughNeighbours) && rings.Count < PatchFit.mostRings(isCurve ? 2 : 3);
            count += ring.Count
        )
        {
            var inner = ring;
            ring = [];
            foreach (var corner in inner.SelectMany(known => topology.Sectors[known]))
            {
                for (var by = 1; by < topology.Size; by++)
                {
                    var next = topology.SectorOf[topology.Turned(corner, by)];
                    if (
                        seen.Add(next)
                        && (
                            rings.Count == 0
                            || topology.SectorNormals[next].Dot(topology.SectorNormals[sector])
                                > PatchFit.LeastAlignment
                        )
                    )
                    {
                        ring.Add(next);
                    }
                }
            }

            rings.Add([.. ring.Select(PointOf)]);
        }

        return PatchFit.fit(straight, PointOf(sector), topology.SectorNormals[sector], spread, [.. rings]);
    }
}
