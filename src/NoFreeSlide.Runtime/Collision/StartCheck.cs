using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// Refuses a scene whose bodies overlap or touch at the start. A barrier can only keep apart what is apart.
/// </summary>
internal static class StartCheck
{
    /// <summary>A gap of this share of the scene's size is lost in rounding.</summary>
    private const double Touching = 1e-12;

    /// <summary>Throws an <see cref="InputException"/> that advises the given gap.</summary>
    public static void Run(World world, CollisionCandidates candidates, double advisedGap)
    {
        if (Intersections.Find(world, candidates.Bodies, world.Rest) is [var (vertex, other), ..])
        {
            throw Refusal(world, vertex, other, "overlaps or touches", advisedGap);
        }

        foreach (var (first, second) in BodyHierarchies.Pairs(world, candidates.Bodies))
        {
            RefuseInside(world, first.Body, second.Body, advisedGap);
            RefuseInside(world, second.Body, first.Body, advisedGap);
        }

        // Looking for intersections has refitted the hierarchies.
        candidates.Forget();
        foreach (var pair in candidates.At(world.Rest))
        {
            if (Math.Sqrt(pair.SquaredDistance(world.Rest)) <= Touching * world.Size && world.CanPart(pair.Vertices))
            {
                throw Refusal(
                    world,
                    pair.Vertices[0],
                    world.Bodies[world.BodyOf[pair.Vertices[^1]]],
                    "overlaps or touches",
                    advisedGap
                );
            }
        }
    }

    /// <summary>
    /// Without a crossing, one vertex shows where a whole body is. A closed obstacle may be a container.
    /// </summary>
    private static void RefuseInside(World world, PlacedBody one, PlacedBody other, double advisedGap)
    {
        if (one == other || other.Kind != BodyKind.Solid)
        {
            return;
        }

        var bounds = Box.Around(other.Mesh.Points);
        foreach (var vertex in one.Surface.HasFaces ? one.Surface.Vertices[..1] : one.Surface.Vertices)
        {
            if (bounds.Overlaps(new Box(world.Rest[vertex])) && other.Surface.Winding(world.Rest[vertex]) > 0.99)
            {
                throw Refusal(world, vertex, other, "lies inside", advisedGap);
            }
        }
    }

    private static InputException Refusal(World world, int vertex, PlacedBody other, string verb, double advisedGap)
    {
        var body = world.Bodies[world.BodyOf[vertex]];
        var (whom, cure) =
            body == other
                ? ("itself", "Mend its mesh")
                : ($"'{other.Name}'", $"Move them apart; a gap of {advisedGap:G1} m will do");
        return new InputException(
            (other.FirstVertex > body.FirstVertex ? other : body).Key,
            $"'{body.Name}' {verb} {whom} at the start, near {world.Rest[vertex]} ({world.Describe(vertex)}). {cure}."
        );
    }
}
