using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// The law between two bodies, or within one, which is settled when it is made. It begins where they touch as they are
/// drawn, and so lies inside them. Where they have no inside, or the scene gives a distance, it lies outside.
/// </summary>
internal sealed class PairLayer
{
    private static readonly Barrier Linear = new LinearPenalty();

    private readonly double halves;

    // The distance between the smooth surfaces at which the law begins, but for the offset.
    private readonly double activation;

    // A crease's points lie this far under its faces, so that they take no load from a face that lies flat.
    private readonly double recess;

    public PairLayer(World world, Barrier barrier, SmoothSurface first, SmoothSurface second)
    {
        var (settings, names) = (world.Scene.Contact, (first.Body.Name, second.Body.Name));
        ContactPair[] own = [.. settings.Pairs.Where(pair => pair.Joins(names.Item1, names.Item2))];
        var distance = own.LastOrDefault(pair => pair.Distance is not null)?.Distance ?? settings.Distance;
        var stiffness = own.LastOrDefault(pair => pair.Stiffness is not null)?.Stiffness ?? settings.Stiffness;
        DirectedPair[] bodies =
        [
            first.Edge <= second.Edge ? new(first.Body, second.Body) : new(second.Body, first.Body),
        ];
        (First, Second, IsHeld) = (first.Index, second.Index, distance is not null);
        halves = first.Body.HalfThickness + second.Body.HalfThickness;
        var (inside, outside) = (first.Room + second.Room, distance ?? OutsideDistance(world, first, second));
        outside =
            first == second && first.Body.Surface.HasFaces
                ? LayerScales.selfDistance(outside, first.Body.Surface.MeanEdge)
                : outside;
        Outside = (outside, ContactScales.bearing(barrier, outside, ContactDefaults.Pressure(bodies)));
        IsInside = !IsHeld && inside > 0;
        activation = IsInside ? halves : Math.Max(halves, outside);
        Room = IsInside ? inside : activation;
        if (IsInside && stiffness is null && barrier is CubicPenalty)
        {
            var (depth, modulus) = Softer(first, second, inside);

            // A tube's few quadrature points follow its patch, and integrate only the cubic law exactly.
            var isTube = first.Body.Rod is not null || second.Body.Rod is not null;
            Law = isTube ? new ContactLaw(barrier, depth) : new ContactLaw(Linear, LawScales.Toe * depth);
            (Stiffness, recess) = isTube
                ? (LawScales.cubicStiffness(modulus, depth), 0)
                : (LawScales.linearStiffness(modulus / depth, Law.Distance), Law.Distance);
        }
        else
        {
            Law = new ContactLaw(barrier, IsInside ? Math.Min(outside, inside) : outside);
            Stiffness = stiffness ?? ContactScales.bearing(barrier, Law.Distance, ContactDefaults.Pressure(bodies));
        }

        var edge = Math.Min(first.Edge, second.Edge) is var finer && double.IsFinite(finer) ? finer : world.Size;
        (LookAhead, Handover, Rounding) = (
            Math.Max(LawScales.lookAhead(edge), Math.Max(first.TubeLookAhead, second.TubeLookAhead)),
            LayerScales.handover(edge),
            LayerScales.rounding(edge, Room)
        );
        RoughnessPerLoad = Math.Max(first.RoughnessPerLoad, second.RoughnessPerLoad);
        GuardDistance = LawScales.GuardDepth * (IsInside ? inside : outside);
        GuardDistance =
            first == second && first.Body.Surface.HasFaces
                ? LayerScales.selfDistance(GuardDistance, first.Body.Surface.MeanEdge)
                : GuardDistance;
        GuardForce = LawScales.GuardStrain * ContactDefaults.Force(world, bodies);
    }

    public int First { get; }

    public int Second { get; }

    /// <summary>Whether the scene gives the distance.</summary>
    public bool IsHeld { get; }

    public bool IsInside { get; }

    public ContactLaw Law { get; }

    /// <summary>The factor κ on the law's barrier.</summary>
    public double Stiffness { get; }

    /// <summary>The distance and the stiffness of a layer outside the two.</summary>
    public (double Distance, double Stiffness) Outside { get; }

    /// <summary>About how far apart the cores are when the law begins.</summary>
    public double Room { get; }

    /// <summary>How near to touching a point must be to become a row.</summary>
    public double LookAhead { get; }

    /// <summary>See <see cref="LayerScales.handover"/>.</summary>
    public double Handover { get; }

    /// <summary>See <see cref="LayerScales.rounding"/>.</summary>
    public double Rounding { get; }

    /// <summary>Whether creases touch as they are drawn, with neither a thickness nor a layer around them.</summary>
    public bool IsSharp => IsInside && halves == 0;

    /// <summary>That of the softer surface.</summary>
    public double RoughnessPerLoad { get; }

    /// <summary>The distance between the cores at which the guard begins. It is less if they start closer.</summary>
    public double GuardDistance { get; set; }

    /// <summary>The force of one pair of the guard when half closed.</summary>
    public double GuardForce { get; }

    /// <summary>The overlap at the start that is no interference, and so bears no load.</summary>
    public double StartOffset { get; set; }

    /// <summary>What is left of that. It shrinks while the bodies are apart.</summary>
    public double Offset { get; set; }

    /// <summary>How fine the quadrature is; see <see cref="LawScales.nextLevel"/>.</summary>
    public int Level { get; set; }

    /// <summary>The distance between the smooth surfaces at which the law begins.</summary>
    public double Activation => activation - Offset;

    /// <summary>The farthest apart that the smooth surfaces are when they make a row.</summary>
    public double Reach => activation + LookAhead;

    /// <summary>The scales of a contact whose points' measures become areas by some factor.</summary>
    public Layer Over(double area, bool isRecessed, bool isFacing = false)
    {
        var under = isRecessed ? recess : 0;
        return new(
            Law,
            Stiffness * area,
            Activation - under - Law.Distance,
            Math.Max(0, Activation - halves) - under,
            Rounding,
            Handover,
            isFacing && IsInside
        );
    }

    /// <summary>A layer outside two bodies is thin beside the smaller deformable one, or beside a particle.</summary>
    private static double OutsideDistance(World world, SmoothSurface first, SmoothSurface second)
    {
        PlacedBody[] both = [first.Body, second.Body];
        var edge = both.Max(body => body.Surface.MeanEdge) is > 0 and var longer ? longer : world.Size;
        var size = both.Where(body => body.IsElastic || body.IsVolume)
            .DefaultIfEmpty(both.FirstOrDefault(body => body.Kind == BodyKind.Particles))
            .Min(body => body?.Scale ?? world.Size);
        return LawScales.outsideDistance(
            ContactScales.distance(edge, size),
            first.Proud[first.OwnSide] + second.Proud[second.OwnSide],
            edge
        );
    }

    /// <summary>
    /// Of the body that gives more, the depth at which the pressure is its modulus, and that modulus.
    /// </summary>
    private static (double Depth, double Modulus) Softer(SmoothSurface first, SmoothSurface second, double room) =>
        new[] { first, second }
            .Where(surface => surface.Body.Kind != BodyKind.Obstacle)
            .Select(surface =>
                (
                    Depth: surface.Body.Rod is { } rod
                        ? TubeScales.depthAtModulus(rod.Radius)
                        : LawScales.depthAtModulus(surface.Edge, surface.Body.Scale, surface.Thickness, room),
                    Modulus: ContactDefaults.Firmness(surface.Body)
                )
            )
            .MaxBy(own => own.Depth / own.Modulus);
}
