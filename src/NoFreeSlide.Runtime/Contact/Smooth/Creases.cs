using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Decides, at rest, which edges of a surface are sharp.</summary>
internal static class Creases
{
    private static readonly double SharpAngle = double.DegreesToRadians(40);

    /// <summary>
    /// Where a face meets a much smaller one, as at a fillet, even a slight angle would bend its whole width. So an
    /// edge is also sharp if the angle times the ratio of sizes passes this.
    /// </summary>
    private const double SharpLever = 1.5;

    /// <summary>
    /// For each corner of each face, a label that it shares with the corners on its side of all creases.
    /// </summary>
    public static int[] Sectors(Surface surface)
    {
        var mesh = surface.Mesh;
        int[] labels = [.. Enumerable.Range(0, mesh.Indices.Length)];
        int Root(int corner)
        {
            while (labels[corner] != corner)
            {
                corner = labels[corner] = labels[labels[corner]];
            }

            return corner;
        }

        foreach (
            var joint in Topology
                .SharedFacets(mesh)
                .Where(joint => joint.Length == 2 && !IsSharp(surface, joint[0].Cell, joint[1].Cell))
        )
        {
            foreach (var vertex in Topology.Vertices(mesh, joint[0]))
            {
                int Corner(Facet facet) => Root(facet.Cell * mesh.Corners + mesh.CellSpan(facet.Cell).IndexOf(vertex));
                labels[Corner(joint[1])] = Corner(joint[0]);
            }
        }

        return [.. Enumerable.Range(0, labels.Length).Select(Root)];
    }

    private static bool IsSharp(Surface surface, int first, int second)
    {
        var angle = surface.Angle(first, second);
        var ratio = MeshQuality.LongestEdge(surface.Mesh, first) / MeshQuality.LongestEdge(surface.Mesh, second);
        return angle > SharpAngle || angle * Math.Max(ratio, 1 / ratio) > SharpLever;
    }
}
