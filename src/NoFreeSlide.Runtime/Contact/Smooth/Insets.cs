using NoFreeSlide.Collision;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Makes room for the layers of bodies that start all but touching. The smaller solid of such a pair is moved in at
/// rest, and the layer takes the place of what it gave up, so contact begins where the scene drew it.
/// </summary>
internal static class Insets
{
    /// <summary>
    /// True if a rest shape has changed. Prescribed motion may squeeze a body, which must then keep its size.
    /// </summary>
    /// <param name="world">The bodies.</param>
    /// <param name="surfaces">Their smooth surfaces.</param>
    /// <param name="gaps">The layers that were fitted into a gap, and that gap.</param>
    public static bool Make(World world, SmoothSurfaces surfaces, Dictionary<PairLayer, double> gaps)
    {
        foreach (var (layer, gap) in world.Scene.HasInertia && world.LeastTravel == 0 ? gaps : [])
        {
            PlacedBody[] pair = [world.Bodies[layer.First], world.Bodies[layer.Second]];
            if (
                LayerRules.isCramped(layer.Full.Distance, layer.Extent.Distance)
                && layer.Full.Offset == 0
                && pair.Where(body => body.Kind == BodyKind.Solid).MinBy(body => body.Size) is { } solid
            )
            {
                var topology = surfaces.At(solid.FirstVertex).Topology;
                var depth = solid.Masses.Sum() / solid.Description.Material.Density / topology.Areas.Sum();
                solid.Inset = Math.Max(
                    solid.Inset,
                    LayerRules.inset(
                        layer.Full.Distance,
                        gap,
                        depth,
                        Enumerable
                            .Range(0, solid.Mesh.CellCount)
                            .Min(cell => MeshQuality.ShortestEdge(solid.Mesh, cell))
                    )
                );
            }
        }

        foreach (var body in world.Bodies.Where(body => body.Inset > 0))
        {
            var (surface, before) = (surfaces.At(body.FirstVertex), body.Slice(world.Rest));
            foreach (var (vertex, corners) in surface.Topology.CornersAt.Index().Where(entry => entry.Item.Length > 0))
            {
                var sectors = corners.Select(corner => surface.Topology.SectorOf[corner]).Distinct();
                world.Nudge(
                    body.FirstVertex + vertex,
                    body.Inset * LayerRules.inward([.. sectors.Select(sector => surface.Fit.SectorNormals[sector])])
                );
            }

            // A mesh with slivers has no skin to give up.
            if (
                !(MeshQuality.LeastVolumeRatio(body.Cells, before) > 0)
                || Intersections.Find(world, [new BodyHierarchies(world, body)], world.Rest).Count > 0
            )
            {
                body.Inset = 0;
                foreach (var (vertex, at) in before.Index())
                {
                    world.Nudge(body.FirstVertex + vertex, at - world.Rest[body.FirstVertex + vertex]);
                }
            }
        }

        return world.Bodies.Any(body => body.Inset > 0);
    }
}
