using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;

namespace NoFreeSlide.Contact;

/// <summary>
/// The smooth shape of a surface at rest: a patch at each vertex of each sheet, and from them each face's.
/// </summary>
internal sealed class SurfaceFit
{
    /// <summary>Faces that spread over a smaller angle are one plane, to the rounding of single precision.</summary>
    private const double Flat = 1e-7;

    private readonly SheetTopology topology;

    public SurfaceFit(SheetTopology topology, Workers workers)
    {
        this.topology = topology;
        Vector3[] FacesOf(int[] corners, Func<int, Vector3> read) =>
            Array.ConvertAll(corners, corner => read(corner / topology.Size));
        var spreads = workers.Map(topology.Sectors.Length, sector =>
            PatchFit.spread(FacesOf(topology.Sectors[sector], face => topology.Normals[face]))
        );
        IsTip = Array.ConvertAll(spreads, PatchFit.isTip);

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
                    .Max(near => IsTip[near] ? 0 : spreads[near]);
        var patches = workers.Map(spreads.Length, sector =>
            !IsTip[sector] && SpreadAround(sector) is >= Flat and var spread ? FitPatch(sector, spread) : null
        );
        for (var sector = 0; sector < spreads.Length; sector++)
        {
            IsTip[sector] |= patches[sector] is null && spreads[sector] >= Flat;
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
        Sheets = Array.ConvertAll(DisjointSets.Members(topology.SheetOf), faces => new Sheet(
            new BySide(
                Quantile(faces, 0.9, face => Curvatures[face].Front),
                Quantile(faces, 0.9, face => Curvatures[face].Back)
            ),
            Quantile(faces, 0.1, face => topology.LongestEdges[face]),
            Quantile(faces, 0.5, face => Errors[face])
        ));
        Heights = Array.ConvertAll(extents, extent => new BySide(extent.Item2, extent.Item1));
    }

    

    /// <summary>By sector, whether no patch fits it, as at the tip of a cone.</summary>
    public bool[] IsTip { get; }

    public FacePolynomial[] Shapes { get; }

    /// <summary>By face, the most that the smooth surface stands out from it.</summary>
    public BySide[] Heights { get; }

    /// <summary>By face, about how far its surface is from the true one.</summary>
    public double[] Errors { get; }

    public BySide[] Curvatures { get; }

    public Sheet[] Sheets { get; }

    public RestFace Face(int face) => new(topology.RestFrame(face), Shapes[face]);

    public static double Quantile(int[] faces, double share, Func<int, double> read) =>
        faces.Select(read).Order().ElementAt((int)(share * faces.Length));

    private Vector3 PointOf(int sector) => topology.Points[topology.Vertex(topology.Sectors[sector][0])];

    /// <summary>Gathers rings of neighbours without crossing a crease.</summary>
    private VertexPatch? FitPatch(int sector, double spread)
    {
        HashSet<int> seen = [sector];
        List<int> ring = [sector];
        List<Vector3[]> rings = [];
        for (
            var count = 0;
            count < PatchFit.EnoughNeighbours && rings.Count < PatchFit.mostRings(topology.Size);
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
                            rings.Count == 0 || topology.SectorNormals[next].Dot(topology.SectorNormals[sector]) > PatchFit.LeastAlignment
                        )
                    )
                    {
                        ring.Add(next);
                    }
                }
            }

            rings.Add([.. ring.Select(PointOf)]);
        }

        return PatchFit.fit(topology.Size, PointOf(sector), topology.SectorNormals[sector], spread, [.. rings]);
    }
}
