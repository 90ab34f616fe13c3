/// A steady turn ω, in radians a second, of a point at the arm r from the axis.
module internal NoFreeSlide.Spin

/// The point's move and its velocity at a time:  (R(ω t) − I) r  and  ω × R(ω t) r
let at (omega: Vector3) (arm: Vector3) (time: float) : struct (Vector3 * Vector3) =
    let turned = Matrix3.Rotation(omega.Normalised, omega.Length * time) * arm
    struct (turned - arm, omega.Cross turned)
