namespace NoFreeSlide;

/// <summary>
/// Refuses a scene whose bodies overlap or touch at the start. A barrier can only keep apart what is apart.
/// </summary>
internal static class StartCheck
{
    /// <summary>A gap of this share of the scene's size is lost in rounding.</summary>
    private const double Touching = 1e-12;

    public static void Run(World world, NearPairs near)
    {
        if (Crossings.Find(world, near.Bodies, world.Rest) is [var (vertex, other), ..])
        {
            throw Refusal(world, vertex, other, "overlaps or touches");
        }

        foreach (var (first, second) in BodyTrees.Pairs(world, near.Bodies))
        {
            RefuseInside(world, first.Body, second.Body);
            RefuseInside(world, second.Body, first.Body);
        }

        foreach (var pair in near.At(world.Rest))
        {
            if (Math.Sqrt(pair.SquaredDistance(world.Rest)) <= Touching * world.Size)
            {
                throw Refusal(
                    world,
                    pair.Vertices[0],
                    world.Bodies[world.BodyOf[pair.Vertices[^1]]],
                    "overlaps or touches"
                );
            }
        }
    }

    /// <summary>
    /// Without a crossing, one vertex shows where a whole body is. A closed obstacle may be a container.
    /// </summary>
    private static void RefuseInside(World world, PlacedBody one, PlacedBody other)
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
                throw Refusal(world, vertex, other, "lies inside");
            }
        }
    }

    private static InputException Refusal(World world, int vertex, PlacedBody other, string verb)
    {
        var body = world.Bodies[world.BodyOf[vertex]];
        var (whom, cure) =
            body == other
                ? ("itself", "Mend its mesh")
                : ($"'{other.Name}'", $"Move them apart; a gap of {ContactDefaults.Distance(world):G1} m will do");
        return new InputException(
            (other.FirstVertex > body.FirstVertex ? other : body).Key,
            $"'{body.Name}' {verb} {whom} at the start, near {world.Rest[vertex]} ({world.Describe(vertex)}). {cure}."
        );
    }
}
