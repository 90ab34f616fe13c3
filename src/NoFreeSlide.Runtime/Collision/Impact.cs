namespace NoFreeSlide.Collision;

/// <summary>Two primitives that would collide during a step.</summary>
/// <param name="Pair">The primitives.</param>
/// <param name="Time">The fraction of the step that they allow.</param>
/// <param name="Landing">The gap at which they should stop.</param>
internal readonly record struct Impact(PrimitivePair Pair, double Time, double Landing);
