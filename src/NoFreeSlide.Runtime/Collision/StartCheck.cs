using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// Refuses a scene whose bodies still overlap once <see cref="TouchingStart"/> has parted those that touch.
/// </summary>
internal static class StartCheck
{
    /// <summary>Throws an <see cref="InputException"/> that names the bodies and the place.</summary>
    public static void Run(World world, CollisionCandidates candidates)
    {
        if (Intersections.Find(world, candidates.Bodies, world.Rest) is [var crossing, ..])
        {
            throw Refusal(world, crossing.Vertices[0], crossing.Vertices[^1], "overlaps");
        }

        foreach (var (first, second) in BodyBroadPhase.At(world, world.Rest))
        {
            RefuseInside(world, world.Bodies[first], world.Bodies[second]);
            if (first != second)
            {
                RefuseInside(world, world.Bodies[second], world.Bodies[first]);
            }
        }

        foreach (var (pair, _) in candidates.At(world.Rest))
        {
            if (TouchingStart.Touches(world, pair, world.Rest) && world.CanPart(pair.Vertices))
            {
                throw Refusal(world, pair.Vertices[0], pair.Vertices[^1], "overlaps or touches");
            }
        }
    }

    /// <summary>
    /// Without a crossing, one vertex shows where a whole connected part is. A closed obstacle may be a container.
    /// </summary>
    private static void RefuseInside(World world, PlacedBody one, PlacedBody other)
    {
        if (other.Kind != BodyKind.Solid || (one == other && one.Parts.Length == 1))
        {
            return;
        }

        foreach (var part in one.Parts.Where(part => other.Bounds.Overlaps(new Box(world.Rest[part[0]]))))
        {
            // A part's own faces are left out. Its vertices are in ascending order.
            bool IsOwn(int face) => one == other && Array.BinarySearch(part, other.Surface.Face(face)[0]) >= 0;
            if (other.Surface.Winding(world.Rest[part[0]], IsOwn) > 0.99)
            {
                throw Refusal(world, part[0], other.FirstVertex, "lies inside");
            }
        }
    }

    private static InputException Refusal(World world, int vertex, int otherVertex, string verb)
    {
        var (body, other) = (world.Bodies[world.BodyOf[vertex]], world.Bodies[world.BodyOf[otherVertex]]);
        var (whom, cure) =
            body == other ? ("itself", "Mend its mesh") : ($"'{other.Name}'", "Move them apart; they may touch");
        return new InputException(
            (other.FirstVertex > body.FirstVertex ? other : body).Key,
            $"'{body.Name}' {verb} {whom} at the start, near {world.Rest[vertex]} ({world.Describe(vertex)}). {cure}."
        );
    }
}
