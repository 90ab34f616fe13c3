using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Simulations;

/// <summary>
/// Turns normal forces into pressures: each vertex's force over its share of the faces around it, as the force sees them. So the
/// side of a box adds no area to its bottom edge.
/// </summary>
internal sealed class ContactPressure(World world)
{
    // By body, its faces by their corners.
    private readonly int[][] faces = Array.ConvertAll(world.Bodies, body =>
        body.Cells.Order == 1 ? body.Surface.Faces : Array.ConvertAll(Topology.Boundary(body.Cells.Linear).Indices, vertex => vertex + body.FirstVertex));

    /// <summary>
    /// An even pressure on a quadratic face loads its middles and not its corners. So the middles hand their forces to the corners,
    /// and take their pressures from them.
    /// </summary>
    public double[] At(Vector3[] positions, Vector3[] normalForces)
    {
        Vector3[] forces = [.. normalForces];
        var (areas, pressures) = (new double[forces.Length], new double[forces.Length]);
        Span<Vector3> buffer = stackalloc Vector3[3];
        foreach (var (body, own) in world.Bodies.Zip(faces))
        {
            var first = body.FirstVertex;
            foreach (var (ends, middle) in body.Cells.Middles)
            {
                forces[first + ends.First] += forces[first + middle] / 2;
                forces[first + ends.Second] += forces[first + middle] / 2;
            }

            for (var place = 0; place < own.Length; place++)
            {
                if (forces[own[place]].SquaredLength > 0)
                {
                    var face = own.AsSpan(place - place % world.Dimension, world.Dimension);
                    var seen = Simplex.areaVector(Stencils.Gather(face, positions, buffer)).Dot(forces[own[place]].Normalised);
                    areas[own[place]] += Math.Abs(seen) / world.Dimension;
                    pressures[own[place]] = areas[own[place]] > 0 ? forces[own[place]].Length / areas[own[place]] : 0;
                }
            }

            foreach (var (ends, middle) in body.Cells.Middles)
            {
                pressures[first + middle] = forces[first + middle].SquaredLength > 0 ? (pressures[first + ends.First] + pressures[first + ends.Second]) / 2 : 0;
            }
        }

        return pressures;
    }
}
