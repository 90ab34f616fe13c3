/// The generalised-α method in its form for systems of first order (Jansen, Whiting and Hulbert 2000). It is Newmark's
/// trapezoidal rule on a filtered rate w, so it is of second order and damps only what a step cannot resolve:
///   u′ = u + h (γ w′ + (1 − γ) w)     α w′ + (1 − α) w = γ F′ + (1 − γ) F
/// Contact and damping are taken wholly at the step's end, as an impulse (Kane, Repetto, Ortiz and Marsden 1999). Their
/// mean over the step would let an impact create energy. That is of first order, so BDF2 takes over while contact lasts.
module internal NoFreeSlide.Newmark

/// ρ: what a step leaves of a vibration that is far too fast for it. At 1, the trapezoidal rule itself, such vibrations
/// grow in a stiff body that turns. At 0.75, one with twelve steps to its period keeps 99.9% of its amplitude through
/// it.
[<Literal>]
let private Kept = 0.75

///   γ = 1 / (1 + ρ)     α = (3 − ρ) / 2(1 + ρ)
let private gamma, alpha = 1.0 / (1.0 + Kept), 0.5 * (3.0 - Kept) / (1.0 + Kept)

/// The memory is the part of w′ that does not depend on F′, so that w = H + (γ/α) F. Without one, w = F.
let rule (step: float) (remembers: bool) : StepRule =
    let rate = Vector3.Axis 2

    let filtered =
        if remembers then
            Vector3.Axis 1 + gamma / alpha * rate
        else
            rate

    let memory = ((1.0 - gamma) * rate - (1.0 - alpha) * filtered) / alpha

    { Length = step * gamma * gamma / alpha
      Anchor = step * ((1.0 - gamma) * filtered + gamma * memory)
      Memory = memory
      ImpulseWeight = alpha / (gamma * gamma)
      EndShare = 0.5
      ImpulseEndShare = 1.0 }
