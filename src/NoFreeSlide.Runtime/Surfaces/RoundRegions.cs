using NoFreeSlide.Meshes;

namespace NoFreeSlide.Surfaces;

/// <summary>
/// Finds the cylinders, cones, spheres and tori that an irregular mesh was laid on, by growing them from seeds. Its
/// facets are too uneven to show where a fillet begins, but its vertices lie on those surfaces exactly.
/// </summary>
internal sealed class RoundRegions
{
    /// <summary>A seed has so many faces, which span five rows. Any three rings lie on a torus.</summary>
    private const int SeedFaces = 40;

    /// <summary>A piece is given up after so many seeds in a row have fitted nothing, as all do on a scan.</summary>
    private const int MostFailures = 40;

    private readonly SheetTopology topology;

    /// <param name="topology">The mesh, cut where other evidence says.</param>
    public RoundRegions(SheetTopology topology)
    {
        (this.topology, RegionOf) = (topology, new int[topology.FaceCount]);
        var count = 0;
        foreach (var faces in topology.Size == 3 ? DisjointSets.Members(topology.SheetOf) : [])
        {
            // Neighbouring faces would fail alike, so the seeds are shuffled.
            new Random(0).Shuffle(faces);
            for (var (next, failures) = (0, 0); next < faces.Length && failures < MostFailures; next++)
            {
                if (RegionOf[faces[next]] == 0)
                {
                    var region = Grow(faces[next]);
                    (failures, count) = region.Count > 0 ? (0, count + 1) : (failures + 1, count);
                    region.ForEach(face => RegionOf[face] = count);
                }
            }
        }
    }

    /// <summary>By face, its region from 1, or 0.</summary>
    public int[] RegionOf { get; }

    /// <summary>A fit holds only a few seeds' widths away, so it is made again as its region grows.</summary>
    private List<int> Grow(int seed)
    {
        List<int> region = [];
        for (var faces = Around(seed, SeedFaces, _ => true); faces.Count >= SeedFaces && faces.Count > region.Count;)
        {
            if (topology.FitRevolution(faces) is not { } surface)
            {
                break;
            }

            bool LiesOn(int face) =>
                Enumerable.Range(3 * face, 3).All(corner => surface.Holds(topology.Points[topology.Vertex(corner)]));
            (region, faces) = (faces, Around(seed, int.MaxValue, LiesOn));
        }

        return region;
    }

    /// <summary>At most so many faces near one, that are in no region yet and pass a test.</summary>
    private List<int> Around(int seed, int most, Predicate<int> passes)
    {
        var (faces, seen) = (new List<int> { seed }, new HashSet<int> { seed });
        for (var corner = 0; corner < 3 * faces.Count && faces.Count < most; corner++)
        {
            if (
                topology.Across[3 * faces[corner / 3] + corner % 3] is >= 0 and var far
                && seen.Add(far / 3)
                && RegionOf[far / 3] == 0
                && passes(far / 3)
            )
            {
                faces.Add(far / 3);
            }
        }

        return faces;
    }
}
