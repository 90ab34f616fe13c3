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

    public SurfaceFit(SheetTopology topology, double meanEdge, Workers workers)
    {
        this.topology = topology;
        Vector3[] FacesOf(int[] corners, Func<int, Vector3> read) =>
            Array.ConvertAll(corners, corner => read(corner / topology.Size));
        SectorNormals = Array.ConvertAll(topology.Sectors, corners =>
            FacesOf(corners, face => topology.Areas[face] * topology.Normals[face])
                .Aggregate((sum, normal) => sum + normal)
                .Normalised
        );
        var spreads = workers.Map(topology.Sectors.Length, sector =>
            PatchFit.spread(FacesOf(topology.Sectors[sector], face => topology.Normals[face]))
        );
        IsTip = Array.ConvertAll(spreads, PatchFit.isTip);
        var patches = workers.Map(spreads.Length, sector =>
            spreads[sector] < Flat || IsTip[sector] ? null : FitPatch(sector, spreads[sector])
        );
        Shapes = workers.Map(topology.FaceCount, face =>
            FaceFit.fit(topology.RestFrame(face), AtCorners(face, patches))
        );
        Errors = workers.Map(topology.FaceCount, face => FaceFit.error(AtCorners(face, patches)));
        var extents = workers.Map(topology.FaceCount, face => FaceFit.extent(topology.Size, Shapes[face]));
        Curvatures = workers.Map(topology.FaceCount, face =>
            FaceFit.curvatures(topology.RestFrame(face), Shapes[face]) is var (front, back)
                ? new BySide(front, back)
                : default
        );
        BySide Thickness(int[] faces)
        {
            var shortEdge = Quantile(faces, 0.1, face => topology.LongestEdges[face]);
            int[] fine = [.. faces.Where(face => topology.LongestEdges[face] <= LayerScales.Grading * shortEdge)];
            return new BySide(
                LayerScales.thickness(fine.Max(face => extents[face].Item1), meanEdge),
                LayerScales.thickness(fine.Max(face => extents[face].Item2), meanEdge)
            );
        }

        Sheets = Array.ConvertAll(DisjointSets.Members(topology.SheetOf), faces => new Sheet(
            Thickness(faces),
            new BySide(
                Quantile(faces, 0.9, face => Curvatures[face].Front),
                Quantile(faces, 0.9, face => Curvatures[face].Back)
            ),
            Quantile(faces, 0.1, face => topology.LongestEdges[face]),
            Quantile(faces, 0.5, face => Errors[face])
        ));
        Heights = Array.ConvertAll(extents, extent => new BySide(extent.Item2, extent.Item1));
    }

    public Vector3[] SectorNormals { get; }

    /// <summary>By sector, whether it is the tip of a cone.</summary>
    public bool[] IsTip { get; }

    public FacePolynomial[] Shapes { get; }

    /// <summary>By face, the most that the smooth surface stands out from it.</summary>
    public BySide[] Heights { get; }

    /// <summary>By face, about how far its surface is from the true one.</summary>
    public double[] Errors { get; }

    public BySide[] Curvatures { get; }

    public Sheet[] Sheets { get; }

    public ref readonly Sheet SheetOf(int face) => ref Sheets[topology.SheetOf[face]];

    /// <summary>A face, thickened toward one side; for the side 0, its middle surface.</summary>
    public OffsetFace Thickened(int face, int side) =>
        new(topology.RestFrame(face), Shapes[face], side * SheetOf(face).Thickness[side]);

    /// <summary>For each corner of a face, its sector's entry.</summary>
    public TEntry[] AtCorners<TEntry>(int face, TEntry[] bySector) =>
        Array.ConvertAll(topology.SectorOf[(face * topology.Size)..((face + 1) * topology.Size)], sector =>
            bySector[sector]
        );

    private static double Quantile(int[] faces, double share, Func<int, double> read) =>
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
                            rings.Count == 0 || SectorNormals[next].Dot(SectorNormals[sector]) > PatchFit.LeastAlignment
                        )
                    )
                    {
                        ring.Add(next);
                    }
                }
            }

            rings.Add([.. ring.Select(PointOf)]);
        }

        return PatchFit.fit(topology.Size, PointOf(sector), SectorNormals[sector], spread, [.. rings]);
    }
}
