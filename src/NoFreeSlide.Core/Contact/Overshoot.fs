/// The energy along a Newton step that runs into a contact at the fraction t₀, with d = −g·step:
///   E(t) − E(0) = −d (t − t²/2) + K (t − t₀)₊³
module internal NoFreeSlide.Overshoot

/// An excess over the parabola of less than this share of d t may be the error of the parabola itself.
[<Literal>]
let private Felt = 0.04

/// The fraction at which it is least, given E − E(0) at a fraction and at its double. It is 0 if they do not tell.
/// The cube root of the excess is linear in t, and with s = t − t₀ the least is where  3 K s² + d s = d (1 − t₀).
let leastEnergy (decrease: float) (fraction: float) (near: float) (far: float) : float =
    let inline excess (t: float) (rise: float) = rise / decrease + t - 0.5 * t * t
    let low, high = excess fraction near, excess (2.0 * fraction) far

    if low > Felt * fraction && high > low && high < infinity then
        let root = System.Math.Cbrt low
        let slope = max root (System.Math.Cbrt high - root) / fraction
        let start = fraction - root / slope

        let depth =
            2.0 * (1.0 - start) / (1.0 + sqrt (1.0 + 12.0 * pown slope 3 * (1.0 - start)))

        if start + depth < 2.0 * fraction then
            start + depth
        else
            0.0
    else
        0.0
