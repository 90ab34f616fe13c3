/// The backward differentiation formula of second order. Its memory is the value a step earlier.
module internal NoFreeSlide.Bdf2

/// A step that grows by more than this starts afresh, because the formula is unstable from 1 + √2.
[<Literal>]
let private MostGrowth = 2.4

/// For a step that is ω times the last; without a last one, ω = 0 gives backward Euler:
///   h̃ = h (1 + ω) / (1 + 2ω)     û = uₜ + ω² (uₜ − uₜ₋₁) / (1 + 2ω)
let rule (step: float) (lastStep: float) : StepRule =
    let ratio =
        if step > MostGrowth * lastStep then
            0.0
        else
            step / lastStep

    let carried = ratio * ratio / (1.0 + 2.0 * ratio)

    { Length = step * (1.0 + ratio) / (1.0 + 2.0 * ratio)
      Anchor = Vector3(carried, -carried)
      Memory = Vector3.Axis 0
      ImpulseWeight = 1.0
      EndShare = 0.5
      ImpulseEndShare = 0.5 }
