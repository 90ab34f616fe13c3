/// The longest last Newton update that a solve accepts by default. L is the size of the smallest deformable body.
module internal NoFreeSlide.Tolerances

/// A length, 10⁻⁹ L: sensitivities are checked against differences of solutions, and it is still clear of rounding.
let ofStaticSolve (size: float) : float = 1e-9 * size

/// A speed, 0.005 L a second: half of IPC's. With friction a step must also resolve the speed at which sticking ends.
let ofTimeStep (size: float) (hasFriction: bool) (creep: float) : float =
    min (5e-3 * size) (if hasFriction then creep / 4.0 else infinity)
