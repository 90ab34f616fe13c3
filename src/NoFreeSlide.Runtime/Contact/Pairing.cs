using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The vertices of one body are tested against the surface of another.</summary>
internal readonly record struct DirectedPair(PlacedBody Tested, PlacedBody Target);

/// <summary>
/// Gives each pair of bodies a direction. Testing both ways brings energy walls back: a floor's vertices pass under
/// the rounded edge of a sliding cube's field, and push it sideways.
/// </summary>
internal static class Pairing
{
    /// <summary>Curvatures within this factor are alike, and then the finer mesh is the tested one.</summary>
    private const double AlikeCurvature = 1.25;

    public static DirectedPair[] Direct(World world)
    {
        var yields = Array.ConvertAll(world.Bodies, world.CanYield);
        var pairs =
            from second in Enumerable.Range(0, world.Bodies.Length)
            from first in Enumerable.Range(0, second)
            where yields[first] || yields[second]
            from pair in Direct(world, world.Bodies[first], world.Bodies[second])
            where pair.Target.Surface.HasFaces
            select pair;
        return [.. pairs];
    }

    /// <summary>
    /// For a model that has no direction: each pair with the finer mesh first, whatever the scene's order or settings.
    /// A body that is alone is paired with itself.
    /// </summary>
    public static DirectedPair[] Undirected(World world)
    {
        DirectedPair[] pairs =
        [
            .. Direct(world)
                .Select(pair =>
                    pair.Tested.Surface.MeanEdge <= pair.Target.Surface.MeanEdge ? pair : new(pair.Target, pair.Tested)
                ),
        ];
        return pairs.Length > 0
            ? pairs
            :
            [
                .. world
                    .Bodies.Where(body => body.Surface.HasFaces && world.CanYield(body))
                    .Select(body => new DirectedPair(body, body)),
            ];
    }

    private static DirectedPair[] Direct(World world, PlacedBody first, PlacedBody second)
    {
        var settings = world.Scene.Contact;
        var chosen = settings
            .Pairs.LastOrDefault(pair => pair.Tested is not null && pair.Joins(first.Name, second.Name))
            ?.Tested;
        if (chosen is null && settings.TwoWay)
        {
            return [new(first, second), new(second, first)];
        }

        var testsFirst =
            chosen is not null && first.Surface.HasFaces && second.Surface.HasFaces
                ? chosen == first.Name
                : IsBetterTested(first.Surface, second.Surface, 1e-6 / world.Size);
        return [testsFirst ? new(first, second) : new(second, first)];
    }

    private static bool IsBetterTested(Surface first, Surface second, double flat)
    {
        var ratio = (first.Curvature + flat) / (second.Curvature + flat);
        return ratio > AlikeCurvature || (ratio > 1 / AlikeCurvature && first.MeanEdge < 0.999 * second.MeanEdge);
    }
}
