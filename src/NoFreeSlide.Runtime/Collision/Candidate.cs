namespace NoFreeSlide.Collision;

/// <summary>
/// Two primitives that may come within their reach of each other. A fast impact lists millions, so those that are only
/// kept for later carry nothing else.
/// </summary>
internal readonly record struct ListedPair(PrimitivePair Pair, double Reach);

/// <summary>Such a pair in use, with what is known of its distance.</summary>
/// <param name="Pair">The primitives.</param>
/// <param name="Reach">The distance within which they may act on each other.</param>
internal record struct Candidate(PrimitivePair Pair, double Reach)
{
    // A field, because a property would copy it at each use.
    public PrimitivePair Pair = Pair;

    /// <summary>Their distance when it was last measured; 0 if it has not been.</summary>
    public double Measured { get; set; }

    /// <summary>That distance, plus the way that their vertices had come by then.</summary>
    public double Credit { get; set; }

    /// <summary>Whether they may be within their reach at the positions last asked about.</summary>
    public bool MayAct { get; set; }

    /// <summary>Whether they may also be within the distance of the barrier between the meshes.</summary>
    public bool IsInBarrier { get; set; }
}
