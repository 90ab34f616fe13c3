/// The backward differentiation formula of second order, for a step that is ω times the last. For positions and
/// velocities alike:  u = û + h̃ u′
module internal NoFreeSlide.Bdf2

/// A step that grows by more than this starts afresh, because the formula is unstable from 1 + √2.
[<Literal>]
let MostGrowth = 2.4

///   h̃ = h (1 + ω) / (1 + 2ω)
let effectiveStep (step: float) (ratio: float) : float =
    step * (1.0 + ratio) / (1.0 + 2.0 * ratio)

///   û = uₜ + ω² (uₜ − uₜ₋₁) / (1 + 2ω)
let anchor (present: Vector3) (earlier: Vector3) (ratio: float) : Vector3 =
    present + ratio * ratio / (1.0 + 2.0 * ratio) * (present - earlier)
