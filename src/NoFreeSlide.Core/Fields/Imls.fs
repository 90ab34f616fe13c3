/// The implicit moving least squares field, positive outside:
///   f⁰ = Σ φᵢ fᵢ / W     fᵢ = nᵢ·dᵢ     W = Σ φᵢ
/// Below, eᵢ = fᵢ − f⁰ is a sample's residual.
module internal NoFreeSlide.Imls

open System

/// The field f⁰ and the coverage W at one query.
[<Struct>]
type Mean = { Height: float; Coverage: float }

let mean (samples: Neighbourhood) : Mean =
    let mutable coverage = 0.0
    let mutable moment = 0.0

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let phi = (Kernel.weight (samples.Radius i) d).Phi
        coverage <- coverage + phi
        moment <- moment + phi * (samples.Normal i).Dot d

    { Height = moment / coverage
      Coverage = coverage }

/// Adds scale · ∇f⁰:     ∂f⁰/∂d = (φ₁ e d + φ n) / W     ∂f⁰/∂n = φ d / W
let addGradient (samples: Neighbourhood) (mean: Mean) (scale: float) (gradient: Span<Vector3>) : unit =
    let share = scale / mean.Coverage

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let e = n.Dot d - mean.Height
        gradient[2 * i] <- gradient[2 * i] + share * (weight.Phi1 * e * d + weight.Phi * n)
        gradient[2 * i + 1] <- gradient[2 * i + 1] + share * weight.Phi * d

/// Adds scale · ∇²f⁰. Each sample has a block of its own, and the quotient couples them:
///   W ∇²f⁰ = Σ ∇²(φᵢ eᵢ) at fixed f⁰ − ∇f⁰ ∇Wᵀ − ∇W ∇f⁰ᵀ
let addHessian (samples: Neighbourhood) (mean: Mean) (scale: float) (derivatives: Derivatives) : unit =
    let share = scale / mean.Coverage

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let e = n.Dot d - mean.Height

        let byOffsets =
            e * Kernel.hessian weight d + Matrix3.SymmetricOuter(weight.Phi1 * d, n)

        let mixed = Matrix3.Outer(weight.Phi1 * d, d) + Matrix3.Diagonal weight.Phi
        derivatives.AddHessian(2 * i, 2 * i, share * byOffsets)
        derivatives.AddMirrored(2 * i, 2 * i + 1, share * mixed)

    let ofHeight = derivatives.Borrow derivatives.Size
    let ofCoverage = derivatives.Borrow derivatives.Size
    addGradient samples mean 1.0 ofHeight
    Coverage.addGradient samples 1.0 ofCoverage
    derivatives.AddSymmetricOuter(-share, ofHeight, ofCoverage)
