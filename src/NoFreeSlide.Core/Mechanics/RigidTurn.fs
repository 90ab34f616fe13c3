/// A Newton step moves each vertex along a straight line, so one that turns a body by θ also stretches it by θ²/2. In a
/// stiff body that costs more than the turn gains. This takes the turn out of a step, and puts it back as a rotation.
module internal NoFreeSlide.RigidTurn

/// Rewrites the step of some vertices, if the stretch would matter, and says whether it did. `stiffness` is the body's
/// modulus times its volume, over 1/h². With r the arms from the centre of mass, t the mean step, and I the inertia:
///   ω = I⁻¹ Σ m r × Δ,     Δ ← t + R(atan ‖ω‖) (r + Δ − t − ω × r) − r
let straighten (vertices: int[]) (masses: float[]) (stiffness: float) (positions: Vector3[]) (step: Vector3[]) : bool =
    let mutable mass, centre, shift = 0.0, Vector3.Zero, Vector3.Zero

    for vertex in vertices do
        mass <- mass + masses[vertex]
        centre <- centre + masses[vertex] * positions[vertex]
        shift <- shift + masses[vertex] * step[vertex]

    centre <- centre / mass
    shift <- shift / mass
    let mutable inertia, moment = Matrix3.Zero, Vector3.Zero

    for vertex in vertices do
        let arm = positions[vertex] - centre

        inertia <-
            inertia
            + masses[vertex] * (Matrix3.Diagonal arm.SquaredLength - Matrix3.Outer(arm, arm))

        moment <- moment + masses[vertex] * arm.Cross(step[vertex] - shift)

    let omega = inertia.Cofactor * moment / inertia.Determinant

    // The stretch's energy against the turn's kinetic energy. Under a thousandth, the next step mends it for free.
    let matters =
        stiffness * omega.SquaredLength * omega.SquaredLength > 1e-3 * omega.Dot moment

    if matters then
        let rotation = Matrix3.Rotation(omega.Normalised, atan omega.Length)

        for vertex in vertices do
            let arm = positions[vertex] - centre

            step[vertex] <-
                shift
                + rotation * (step[vertex] - shift - omega.Cross arm)
                + (rotation - Matrix3.Identity) * arm

    matters
