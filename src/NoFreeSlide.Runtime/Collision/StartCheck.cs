using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// Refuses a scene whose collision meshes overlap, once <see cref="TouchingStart"/> has parted those that touch.
/// </summary>
internal static class StartCheck
{
    /// <summary>The depth of an overlap is sought at so many vertices. Each is tested against every face.</summary>
    private const int MostSamples = 2000;

    /// <summary>Throws an <see cref="InputException"/> that names the bodies and the place.</summary>
    public static void Run(CollisionCandidates candidates)
    {
        var (mesh, world) = (candidates.Mesh, candidates.Mesh.World);
        if (Intersections.Find(world, candidates.Bodies, mesh.Rest) is [var crossing, ..])
        {
            throw Refusal(mesh, crossing.Vertices[0], crossing.Vertices[^1], "overlaps");
        }

        foreach (var (first, second) in BodyBroadPhase.At(world, world.Rest))
        {
            RefuseInside(mesh, world.Bodies[first], world.Bodies[second]);
            if (first != second)
            {
                RefuseInside(mesh, world.Bodies[second], world.Bodies[first]);
            }
        }

        foreach (var (pair, _) in candidates.At(world.Rest))
        {
            if (TouchingStart.Touches(mesh, pair, mesh.Rest) && mesh.CanPart(pair.Vertices))
            {
                throw Refusal(mesh, pair.Vertices[0], pair.Vertices[^1], "overlaps or touches");
            }
        }
    }

    /// <summary>
    /// Without a crossing, one vertex shows where a whole connected part is. A closed obstacle may be a container.
    /// </summary>
    private static void RefuseInside(CollisionMesh mesh, PlacedBody one, PlacedBody other)
    {
        if (!other.IsVolume || (one == other && (one.Parts.Length == 1 || one.Piece is not null)))
        {
            return;
        }

        // A shell or a rod may be tied inside.
        var bond = one.IsVolume ? null : mesh.World.Ties.Between(one, other);
        foreach (
            var part in one.Parts.Where(part =>
                other.Bounds.Overlaps(new Box(mesh.Rest[part[0]])) && bond?.Contains(part[0]) is not true
            )
        )
        {
            // A part's own faces are left out. Its vertices are in ascending order.
            bool IsOwn(int face) => one == other && Array.BinarySearch(part, other.Surface.Face(face)[0]) >= 0;
            if (other.Surface.Winding(mesh.Rest[part[0]], mesh.Rest, IsOwn) > 0.99)
            {
                throw Refusal(mesh, part[0], other.FirstVertex, "lies inside");
            }
        }
    }

    private static InputException Refusal(CollisionMesh mesh, int point, int otherPoint, string verb)
    {
        var (world, vertex) = (mesh.World, mesh.VertexOf(point));
        var (body, other) = (world.Bodies[mesh.BodyOf[point]], world.Bodies[mesh.BodyOf[otherPoint]]);
        var (whom, cure) =
            body == other ? ("itself", "Mend its mesh") : ($"'{other.Name}'", "Move them apart; they may touch");
        var skin = new[] { point, otherPoint }
            .Where(own => own < world.VertexCount)
            .Sum(own => (mesh.Rest[own] - world.Rest[own]).Length);
        var (depth, deepest) = new[] { Deepest(world, body, other), Deepest(world, other, body) }.Max();
        if (skin > 0 && body != other)
        {
            cure =
                depth > 0 && depth < skin / 2
                    ? $"Their facets may cross by a tenth of a cell, here {skin:G2} m, and those of a coarse hollow "
                        + "stand proud of it. Give the hollow more facets, or move them apart"
                    : $"An interference may be a tenth of a cell deep, here under {skin:G2} m. "
                        + "Move them apart, use coarser cells there, or press them together by a displacement";
        }

        return new InputException(
            (other.FirstVertex > body.FirstVertex ? other : body).Key,
            $"'{body.Name}' {verb} {whom} at the start{(depth > 0 ? $", to a depth of {depth:G2} m" : "")}, "
                + $"near {world.Rest[depth > 0 ? deepest : vertex]} ({world.Describe(depth > 0 ? deepest : vertex)}). {cure}."
        );
    }

    /// <summary>
    /// The vertex of one body that lies deepest in another, and its depth. An open surface has its inside where fewer
    /// of the vertices are.
    /// </summary>
    private static (double Depth, int Vertex) Deepest(World world, PlacedBody one, PlacedBody other)
    {
        if (one == other || !other.Surface.HasFaces || one.Kind == BodyKind.Obstacle && !other.IsVolume)
        {
            return (0, 0);
        }

        double Distance(int vertex) =>
            Math.Sqrt(
                Enumerable
                    .Range(0, other.Surface.Mesh.CellCount)
                    .Min(face =>
                        new PrimitivePair(world.PointFace, [vertex], other.Surface.Face(face)).SquaredDistance(
                            world.Rest
                        )
                    )
            );
        var all = one.Surface.Vertices;
        var sides = all.Where((_, place) => place % (1 + all.Length / MostSamples) == 0)
            .ToLookup(vertex =>
                other.Surface.Winding(world.Rest[vertex], world.Rest) is var winding && other.Surface.IsClosed
                    ? Math.Abs(winding) > 0.25
                    : winding > 0
            );
        var inside = sides[other.IsVolume || sides[true].Count() < sides[false].Count()];
        return inside.Select(vertex => (Distance(vertex), vertex)).DefaultIfEmpty().Max();
    }
}
