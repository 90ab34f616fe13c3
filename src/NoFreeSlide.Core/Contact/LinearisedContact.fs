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
