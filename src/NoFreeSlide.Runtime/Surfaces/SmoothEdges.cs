using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Surfaces;

/// <summary>Curves the edges of a first-order mesh, for quadratic cells.</summary>
internal static class SmoothEdges
{
    /// <summary>
    /// See <see cref="EdgeCurving"/>. A crease follows its curve, and any other edge the mean of its faces' surfaces.
    /// </summary>
    public static Dictionary<(int, int), Vector3> Middles(Surface surface, double? creaseAngle, Workers workers)
    {
        var fitted = new FittedSurface(surface, creaseAngle, workers);
        var (topology, fit, curves) = (fitted.Topology, fitted.Fit, fitted.Curves);
        var middles = (
            from face in Enumerable.Range(0, topology.FaceCount)
            from edge in Cells.EdgesOf(surface.Mesh.Cell(face))
            group CreaseCurve.project(
                [fit.Face(face)],
                0.5 * (topology.Points[edge.Item1] + topology.Points[edge.Item2])
            ) by edge
        ).ToDictionary(edge => edge.Key, edge => edge.Aggregate((sum, point) => sum + point) / edge.Count());
        foreach (var crease in topology.Size == 3 ? topology.Creases : [])
        {
            middles[Cells.EdgesOf(crease.Vertices).Single()] = curves.At(crease, 0.5);
        }

        return middles;
    }
}
