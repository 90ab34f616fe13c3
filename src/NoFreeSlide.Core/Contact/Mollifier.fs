/// The distance between two edges has a kink where they are parallel. IPC fades their barrier out there, by
///   m(c) = (c/ε)(2 − c/ε) for c < ε, else 1,     c = ‖u × v‖²,  u = x₁ − x₀,  v = x₃ − x₂
module internal NoFreeSlide.Mollifier

open System

/// ε, from the edges at rest.
let threshold (rest: ReadOnlySpan<Vector3>) : float =
    1e-3 * (rest[1] - rest[0]).SquaredLength * (rest[3] - rest[2]).SquaredLength

/// m with its derivatives by c. A threshold of zero means no mollifier.
let evaluate (threshold: float) (x: ReadOnlySpan<Vector3>) : Jet =
    let ratio =
        if threshold > 0.0 then
            (x[1] - x[0]).Cross(x[3] - x[2]).SquaredLength / threshold
        else
            1.0

    if ratio >= 1.0 then
        Jet.constant 1.0
    else
        { Value = ratio * (2.0 - ratio)
          Slope = 2.0 * (1.0 - ratio) / threshold
          Curvature = -2.0 / (threshold * threshold) }

/// Adds scale · ∇c. With w = u × v:     ∂c/∂u = 2 v × w     ∂c/∂v = 2 w × u
let addGradient (x: ReadOnlySpan<Vector3>) (scale: float) (gradient: Span<Vector3>) : unit =
    let u, v = x[1] - x[0], x[3] - x[2]
    let w = 2.0 * scale * u.Cross v
    gradient[0] <- gradient[0] - v.Cross w
    gradient[1] <- gradient[1] + v.Cross w
    gradient[2] <- gradient[2] - w.Cross u
    gradient[3] <- gradient[3] + w.Cross u

/// Adds scale · ∇²c:
///   ∂²c/∂u² = −2 [v]×²     ∂²c/∂v² = −2 [u]×²     ∂²c/∂u∂v = 2 [v]× [u]× − 2 [w]×
let addHessian (x: ReadOnlySpan<Vector3>) (scale: float) (derivatives: Derivatives) : unit =
    let u, v = Matrix3.Skew(x[1] - x[0]), Matrix3.Skew(x[3] - x[2])
    let twist = Matrix3.Skew(u * (x[3] - x[2]))

    for a in 0..1 do
        for b in 0..1 do
            let signed = if a = b then 2.0 * scale else -2.0 * scale
            derivatives.AddHessian(a, b, -signed * (v * v))
            derivatives.AddHessian(a + 2, b + 2, -signed * (u * u))
            derivatives.AddMirrored(a, b + 2, signed * (v * u - twist))

let formula (threshold: float) (x: VectorFormula[]) : Formula =
    if threshold > 0.0 then
        let ratio =
            (x[1] - x[0]).Cross(x[3] - x[2]).SquaredLength
            / Formula.Named("epsilon", threshold)

        Formula.IfNegative(ratio - 1.0, 2.0 * ratio - ratio ** 2.0, Formula 1.0)
    else
        Formula 1.0
