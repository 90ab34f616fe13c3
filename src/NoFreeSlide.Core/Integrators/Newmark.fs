/// Newmark's rule with β = 1/4 and γ = 1/2, which is the trapezoidal rule. Contact c is taken wholly at the step's end
/// (Kane, Repetto, Ortiz and Marsden 1999); its mean over the step would let an impact create energy.
///   x = xₜ + h (vₜ + v)/2     M (v − vₜ) = h (fₜ + f)/2 + h c
module internal NoFreeSlide.Newmark

/// Beside the other forces at the step's end, contact counts twice.
[<Literal>]
let ContactWeight = 2.0

let effectiveStep (step: float) : float = step / 2.0

/// For positions and velocities alike:  û = uₜ + h u′ₜ / 2
let anchor (present: Vector3) (rate: Vector3) (step: float) : Vector3 = present + step / 2.0 * rate
