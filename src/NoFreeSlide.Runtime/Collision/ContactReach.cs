using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>Within what distance two primitives may act on each other. By itself, it is the same for all.</summary>
internal class ContactReach(double distance)
{
    /// <summary>By vertex, what the primitives there add to the reach; or none.</summary>
    public double[] Margins { get; protected init; } = [];

    public double Margin(int vertex) => Margins.Length > 0 ? Margins[vertex] : 0;

    /// <summary>The reach between two bodies, without the margins.</summary>
    public virtual double Between(PlacedBody first, PlacedBody second) => distance;

    /// <summary>At least the reach between a body that can yield and any other.</summary>
    public virtual double Around(PlacedBody body) => distance;

    /// <summary>
    /// For two bodies, the activation distance of the barrier, and the gap at which a step ends that would collide.
    /// </summary>
    public virtual (double Barrier, double Landing) Stops(int first, int second) => (distance, distance / 2);

    /// <summary>
    /// Pairs within this many times their barrier's distance get a stencil, though they do not push yet.
    /// </summary>
    public virtual double LookAhead => 1;

    /// <summary>A pair's own reach, given that of its bodies with its margins. It may be less.</summary>
    public virtual double Of(in PrimitivePair pair, double widest) => widest;
}
