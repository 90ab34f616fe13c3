using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// Continuous collision detection among the primitives whose every vertex is prescribed. No force can part those, so a
/// scene that drives one through another cannot go on. Obstacles may pass through each other, and particles, which
/// serve as the ends of springs, through anything.
/// </summary>
internal sealed class DirichletCollisions
{
    private readonly CollisionMesh mesh;
    private readonly World world;
    private readonly List<(PairKind Kind, BoundingVolumeHierarchy First, BoundingVolumeHierarchy Second)> searches = [];
    private readonly BroadPhase broadPhase = new();
    private readonly Vector3[] move;

    public DirichletCollisions(CollisionMesh mesh)
    {
        (this.mesh, world, move) = (mesh, mesh.World, new Vector3[mesh.Rest.Length]);
        BodyHierarchies[] bodies =
        [
            .. from body in world.Bodies
            where world.LeastTravel > 0 && world.Scene.Contact.Model != "none" && body.Kind != BodyKind.Particles
            where !body.Vertices.All(world.IsFree)
            select new BodyHierarchies(mesh, body, point => !world.IsFree(mesh.VertexOf(point))),
        ];
        foreach (var (index, first) in bodies.Index())
        {
            searches.AddRange(
                bodies[index..].Where(second => first.Body.IsElastic || second.Body.IsElastic).SelectMany(first.Against)
            );
        }
    }

    /// <summary>Throws a <see cref="SolverException"/> if two of them meet on the path of a step.</summary>
    public void Check(Vector3[] start, Vector3[][] path, double time, double step)
    {
        if (searches.Count == 0)
        {
            return;
        }

        // A core vertex may follow free vertices too, whose path is not known yet. So it keeps its way from its own.
        var first = mesh.Place(start, new Vector3[move.Length]);
        Vector3[] At(Vector3[] positions) =>
            [
                .. first.Select(
                    (point, index) =>
                        index < start.Length
                            ? positions[index] + (point - start[index])
                            : mesh.Map!.At(index, positions)
                ),
            ];
        for (var leg = 0; leg < path.Length; leg++)
        {
            Check(
                leg == 0 ? first : At(path[leg - 1]),
                At(path[leg]),
                time + step * leg / path.Length,
                step / path.Length
            );
        }
    }

    private void Check(Vector3[] positions, Vector3[] ends, double time, double step)
    {
        for (var vertex = 0; vertex < move.Length; vertex++)
        {
            move[vertex] = ends[vertex] - positions[vertex];
        }

        foreach (var tree in searches.SelectMany(search => new[] { search.First, search.Second }).Distinct())
        {
            tree.Refit(positions, move, 0);
        }

        var (earliest, where) = (1.0, default(PrimitivePair));
        foreach (var (kind, first, second) in searches)
        {
            broadPhase.Find(first, second, onceEach: first == second, margin: StartScales.thinnest(world.SmallestSize));
            for (var group = 0; group < broadPhase.Count; group++)
            {
                foreach (var partner in broadPhase.Partners(group))
                {
                    var pair = new PrimitivePair(
                        kind,
                        first.Vertices(broadPhase.Item(group)),
                        second.Vertices(partner)
                    );
                    (earliest, where) =
                        TimeOfImpact(pair, positions) is var impact && impact < earliest
                            ? (impact, pair)
                            : (earliest, where);
                }
            }
        }

        if (earliest < 1)
        {
            var (one, other) = (
                world.Bodies[mesh.BodyOf[where.Vertices[0]]],
                world.Bodies[mesh.BodyOf[where.Vertices[^1]]]
            );
            throw new SolverException(
                $"prescribed motion drives '{one.Name}' and '{other.Name}' through each other at t = {time + earliest * step:G4} s, "
                    + $"near {world.Describe(mesh.VertexOf(where.Vertices[0]))}. Change the motion, or free the vertices that meet"
            );
        }
    }

    /// <summary>Primitives that are together already, such as neighbours, are let be.</summary>
    private double TimeOfImpact(in PrimitivePair pair, Vector3[] positions)
    {
        if (TouchingStart.Touches(mesh, pair, positions))
        {
            return 1;
        }

        // Far inside any parting, so that a clamp may slide along what it touched at the start.
        var floor =
            0.01 * Math.Min(StartScales.thinnest(world.SmallestSize), Math.Sqrt(pair.SquaredDistance(positions)));
        var at = Stencils.Gather(pair.Vertices, positions, stackalloc Vector3[4]);
        return Ccd.timeOfImpact(
            pair.Kind,
            at,
            Stencils.Gather(pair.Vertices, move, stackalloc Vector3[4]),
            floor,
            stackalloc Vector3[4]
        );
    }
}
