using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// The extent of a layer. Contact begins where the smooth surfaces are the offset and the distance apart.
/// </summary>
internal readonly record struct LayerExtent(double Distance, double Offset)
{
    public double Activation => Distance + Offset;

    /// <summary>Whether the guard alone keeps the bodies apart.</summary>
    public bool IsGivenUp => double.IsNegativeInfinity(Offset);

    /// <summary>How far the surfaces are thickened. Moving them in widens no search.</summary>
    public double Thickening => Math.Max(0, Offset);

    public static implicit operator LayerExtent((double Distance, double Offset) extent) =>
        new(extent.Distance, extent.Offset);
}

/// <summary>The layer between two bodies, or within one. What the scene gives is held, and the rest adapts.</summary>
internal sealed class PairLayer
{
    private readonly Barrier barrier;
    private readonly double? givenStiffness;
    private readonly double firstPressure;
    private readonly double mostPressure;
    private readonly double halves;

    public PairLayer(World world, Barrier barrier, PlacedBody first, PlacedBody second)
    {
        DirectedPair[] pair =
        [
            first.Surface.MeanEdge <= second.Surface.MeanEdge ? new(first, second) : new(second, first),
        ];
        var (settings, own) = (world.Scene.Contact, Own(world, first, second));
        (this.barrier, First, Second) = (barrier, world.IndexOf(first), world.IndexOf(second));
        IsHeld = (own.LastOrDefault(pair => pair.Distance is not null)?.Distance ?? settings.Distance) is not null;
        givenStiffness = own.LastOrDefault(pair => pair.Stiffness is not null)?.Stiffness ?? settings.Stiffness;
        (halves, Inset) = (Half(first) + Half(second), first.Inset + second.Inset);
        Extent = Full = FullExtent(world, first, second);
        Thinnest = LayerRules.thinnest(SmallerSize(world, first, second));
        var young = ContactDefaults.Pressure(pair);
        mostPressure = LayerRules.MostStiffening * young;
        Pressure = firstPressure = new[] { first, second }
            .Where(body => body.IsElastic)
            .Select(body => LayerRules.pressure(world.Dimension, young, Load(world, body), body.Size, Full.Distance))
            .DefaultIfEmpty(young)
            .Min();
        GuardForce = LayerScales.GuardStrain * ContactDefaults.Force(world, pair);
    }

    public int First { get; }

    public int Second { get; }

    /// <summary>Whether the scene gives the distance.</summary>
    public bool IsHeld { get; }

    /// <summary>The extent between bodies that have room.</summary>
    public LayerExtent Full { get; }

    public LayerExtent Extent { get; set; }

    /// <summary>The extent that was fitted into a gap at the start, if one was.</summary>
    public LayerExtent? AtStart { get; set; }

    public double Thinnest { get; }

    /// <summary>What the two bodies have given up to make room for the layer.</summary>
    public double Inset { get; }

    /// <summary>What the layer bears when half closed.</summary>
    public double Pressure { get; private set; }

    /// <summary>
    /// The distance that the bodies' give would allow, as of the last step; 0 unless they were squeezed.
    /// </summary>
    public double Allowed { get; set; }

    /// <summary>The force of one pair of the guard when half closed.</summary>
    public double GuardForce { get; }

    public double Stiffness => givenStiffness ?? ContactScales.stiffness(barrier, Extent.Distance, 4 * Pressure);

    /// <summary>A shell's layer lies inside its thickness, and holds nothing off.</summary>
    public double Standoff => Math.Max(0, Extent.Activation - halves);

    public bool HasAdapted => Extent != Full || Pressure != firstPressure;

    public double[] State => [First, Second, Extent.Distance, Extent.Offset, Pressure, Allowed];

    public static LayerExtent FullExtent(World world, PlacedBody first, PlacedBody second)
    {
        var edge = Math.Max(first.Surface.MeanEdge, second.Surface.MeanEdge);
        var given = Own(world, first, second).LastOrDefault(pair => pair.Distance is not null)?.Distance
            ?? world.Scene.Contact.Distance;
        var distance = given ?? ContactScales.distance(edge > 0 ? edge : world.Size, SmallerSize(world, first, second));
        distance = first == second && edge > 0 ? LayerScales.selfDistance(distance, edge) : distance;
        LayerExtent extent = LayerRules.withinShells(distance, Half(first) + Half(second));
        return given is null ? extent : extent with { Distance = distance };
    }

    /// <summary>Raises the pressure if it may still rise, and says whether it did.</summary>
    public bool Stiffen()
    {
        var before = Pressure;
        Pressure = givenStiffness is null ? Math.Min(mostPressure, LayerRules.Stiffening * Pressure) : Pressure;
        return Pressure > before;
    }

    /// <summary>
    /// Adapts as its like in a slightly different scene has. An extent that followed from the motion is copied.
    /// </summary>
    public void Follow(PairLayer other)
    {
        Pressure = firstPressure * (other.Pressure / other.firstPressure);
        Extent =
            other.Extent == other.Full ? Full
            : other.Extent == other.AtStart ? AtStart ?? Full
            : other.Extent;
    }

    public void Reset() => (Extent, Pressure, Allowed) = (Full, firstPressure, 0);

    public void Restore(double[] state) => (Extent, Pressure, Allowed) = (new(state[2], state[3]), state[4], state[5]);

    /// <summary>A body's weight; for a weightless one, the force that would stop it within a step.</summary>
    private static double Load(World world, PlacedBody body) =>
        body.Masses.Sum()
        * (
            world.Acceleration(body) is > 0 and var acceleration
                ? acceleration
                : body.Description.Velocity.Length / (world.Scene.Time?.Step ?? double.PositiveInfinity)
        );

    /// <summary>Half the thickness of a shell, and else 0.</summary>
    public static double Half(PlacedBody body) =>
        body.Kind == BodyKind.Shell ? body.Description.Material.Thickness / 2 : 0;

    private static ContactPair[] Own(World world, PlacedBody first, PlacedBody second) =>
        [.. world.Scene.Contact.Pairs.Where(pair => pair.Joins(first.Name, second.Name))];

    /// <summary>The size of the smaller deformable body; for a particle against an obstacle, the obstacle's.</summary>
    private static double SmallerSize(World world, PlacedBody first, PlacedBody second)
    {
        var size =
            first.IsElastic && second.IsElastic ? Math.Min(first.Size, second.Size)
            : first.IsElastic ? first.Size
            : second.IsElastic ? second.Size
            : Math.Max(first.Surface.HasFaces ? first.Size : 0, second.Surface.HasFaces ? second.Size : 0);
        return size > 0 ? size : world.Size;
    }
}
