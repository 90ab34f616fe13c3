namespace NoFreeSlide;

/// <summary>The scales of length and force from which default contact settings follow.</summary>
internal static class ContactDefaults
{
    /// <summary>The support radius of a field, in edges.</summary>
    public const double Radius = 2;

    /// <summary>
    /// A layer that is thin beside the smallest body, and beside the faces that others are tested against.
    /// </summary>
    public static double Distance(World world)
    {
        var edges = Pairing.Direct(world).Select(pair => pair.Target.Surface.MeanEdge);
        return Math.Min(0.1 * edges.DefaultIfEmpty(world.SmallestEdge).Min(), 0.003 * world.SmallestSize);
    }

    /// <summary>
    /// More force than one vertex is expected to bear. No pressure much exceeds the Young's modulus of the softer
    /// body; a whole body may stand on one vertex; and a vertex may have to be stopped within a step.
    /// </summary>
    public static double Force(World world, IEnumerable<DirectedPair> pairs)
    {
        var force = pairs.Select(pair => Math.Max(Elastic(world, pair), Load(world, pair))).DefaultIfEmpty(0).Max();
        return force > 0 ? force : 1;
    }

    /// <summary>More pressure than a contact is expected to bear: the Young's modulus of the softer body.</summary>
    public static double Pressure(IEnumerable<DirectedPair> pairs) =>
        pairs
            .Select(pair =>
                new[] { pair.Tested, pair.Target }.Where(body => body.Kind != BodyKind.Obstacle).Min(Firmness)
            )
            .DefaultIfEmpty(new Material().Young)
            .Max();

    /// <summary>The stiffness at which a barrier pushes with a quarter of the force when half closed.</summary>
    public static double Stiffness(Barrier barrier, double distance, double force) =>
        force / (-4 * barrier.Evaluate(distance, distance / 2).Slope);

    /// <summary>A solid's Young's modulus. A shell pushes back less: by its tension, bent over one edge.</summary>
    private static double Firmness(PlacedBody body) =>
        body.Description.Material.Young
        * (
            body.Kind == BodyKind.Shell
                ? Math.Min(1, 4 * body.Description.Material.Thickness / body.Surface.MeanEdge)
                : 1
        );

    private static double Elastic(World world, DirectedPair pair)
    {
        var edge = (pair.Tested.Surface.HasFaces ? pair.Tested : pair.Target).Surface.MeanEdge;
        return new[] { pair.Tested, pair.Target }
            .Where(body => body.Kind is BodyKind.Solid or BodyKind.Shell)
            .Select(body => Firmness(body) * Math.Pow(Math.Min(edge, body.Size), world.Dimension - 1))
            .DefaultIfEmpty(0)
            .Min();
    }

    private static double Load(World world, DirectedPair pair)
    {
        var closing = (pair.Tested.Description.Velocity - pair.Target.Description.Velocity).Length;
        var braking = world.Scene.Time is { } time ? closing / time.Step : 0;
        double Of(PlacedBody body)
        {
            var mass = body.Kind == BodyKind.Particles ? body.Description.Mass : body.Masses.Sum();
            return 4
                * (
                    mass * (world.Scene.Gravity + body.Description.Acceleration).Length
                    + body.Masses.Average() * braking
                );
        }

        var (tested, target) = (Of(pair.Tested), Of(pair.Target));
        return tested > 0 && target > 0 ? Math.Min(tested, target) : tested + target;
    }
}
