/// A contact as a cubic penalty on a depth t that is linear in the step. Its force is λ = (t/s)², with a softness s.
module internal NoFreeSlide.LinearisedContact

/// The depth at which such a penalty has a contact's energy E and force λ:  t = 3E/λ
let depth (energy: float) (force: float) : float = 3.0 * energy / force

let softness (depth: float) (force: float) : float = depth / sqrt force

///   E = t³ / 3s²
let energy (depth: float) (softness: float) : float =
    depth * depth * depth / (3.0 * softness * softness)

/// The force of a contact that without it would be u deep, where the bodies give by W λ:  u − W λ = s √λ
let force (unopposed: float) (compliance: float) (softness: float) : float =
    if unopposed > 0.0 then
        let root =
            2.0 * unopposed
            / (softness + sqrt (softness * softness + 4.0 * compliance * unopposed))

        root * root
    else
        0.0

/// Newton's step on a cubic penalty only halves a depth that ought to vanish. But a step that changed the depth by Δ
/// has also predicted the force (t² − Δ²)/s², and the secant to that force's depth would get there at once. This is
/// that secant over the tangent, given the energy and the work g·δx of the last step, whose ratio is 3Δ/t:
///   (1 + √(1 − Δ²/t²)) / 2
let secantShare (energy: float) (work: float) : float =
    let ratio = work / (3.0 * energy)

    if energy > 0.0 then
        (1.0 + sqrt (max 0.0 (1.0 - ratio * ratio))) / 2.0
    else
        1.0

/// The tangent is this multiple of g gᵀ.
let tangent (energy: float) : float = 2.0 / (3.0 * energy)
