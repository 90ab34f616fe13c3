/// The spatial gradient of the IMLS field, which the robust field's weights depend on:
///   g = ∇f⁰ = Σ (φ₁ᵢ eᵢ dᵢ + φᵢ nᵢ) / W
/// Its derivatives are those of γ·g for a fixed vector γ. They come from the sum
///   K = Σ κᵢ / W     κ = φ₁ e s + φ p     s = γ·d     p = γ·(n − g)
/// in which g and W are held fixed, while f⁰ inside e still varies.
module internal NoFreeSlide.ImlsSlope

open System

let value (samples: Neighbourhood) (mean: Imls.Mean) : Vector3 =
    let mutable total = Vector3.Zero

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        total <- total + weight.Phi1 * (n.Dot d - mean.Height) * d + weight.Phi * n

    total / mean.Coverage

/// Adds ∇(γ·g) = ∇K + (∂K/∂f⁰) ∇f⁰:
///   ∂κ/∂d = φ₂ e s d + φ₁ (s n + e γ + p d)     ∂κ/∂n = φ₁ s d + φ γ     ∂κ/∂f⁰ = −φ₁ s
let addGradient
    (samples: Neighbourhood)
    (mean: Imls.Mean)
    (slope: Vector3)
    (gamma: Vector3)
    (gradient: Span<Vector3>)
    : unit =
    let share = 1.0 / mean.Coverage
    let mutable byHeight = 0.0

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let e = n.Dot d - mean.Height
        let s = gamma.Dot d
        let p = gamma.Dot(n - slope)
        let byOffset = weight.Phi2 * e * s * d + weight.Phi1 * (s * n + e * gamma + p * d)
        gradient[2 * i] <- gradient[2 * i] + share * byOffset
        gradient[2 * i + 1] <- gradient[2 * i + 1] + share * (weight.Phi1 * s * d + weight.Phi * gamma)
        byHeight <- byHeight - share * weight.Phi1 * s

    Imls.addGradient samples mean byHeight gradient

/// Adds ∇²(γ·g) = ∇²K + sym(∇(∂K/∂f⁰) ∇f⁰ᵀ) + (∂K/∂f⁰) ∇²f⁰ − sym(∇(γ·g) ∇Wᵀ) / W, with sym A = A + Aᵀ.
let addHessian
    (samples: Neighbourhood)
    (mean: Imls.Mean)
    (slope: Vector3)
    (gamma: Vector3)
    (derivatives: Derivatives)
    : unit =
    let share = 1.0 / mean.Coverage
    let mixedWithHeight = derivatives.Borrow derivatives.Size
    let mutable byHeight = 0.0

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let e = n.Dot d - mean.Height
        let s = gamma.Dot d
        let p = gamma.Dot(n - slope)

        let byOffsets =
            Matrix3.Diagonal(weight.Phi2 * e * s + weight.Phi1 * p)
            + Matrix3.Outer((weight.Phi3 * e * s + weight.Phi2 * p) * d, d)
            + Matrix3.SymmetricOuter(weight.Phi2 * d, s * n + e * gamma)
            + Matrix3.SymmetricOuter(weight.Phi1 * n, gamma)

        let mixed =
            s * Kernel.hessian weight d + Matrix3.SymmetricOuter(weight.Phi1 * d, gamma)

        derivatives.AddHessian(2 * i, 2 * i, share * byOffsets)
        derivatives.AddMirrored(2 * i, 2 * i + 1, share * mixed)
        mixedWithHeight[2 * i] <- -share * (weight.Phi2 * s * d + weight.Phi1 * gamma)
        byHeight <- byHeight - share * weight.Phi1 * s

    let ofHeight = derivatives.Borrow derivatives.Size
    let ofSlope = derivatives.Borrow derivatives.Size
    let ofCoverage = derivatives.Borrow derivatives.Size
    Imls.addGradient samples mean 1.0 ofHeight
    addGradient samples mean slope gamma ofSlope
    Coverage.addGradient samples 1.0 ofCoverage
    derivatives.AddSymmetricOuter(1.0, mixedWithHeight, ofHeight)
    derivatives.AddSymmetricOuter(-share, ofSlope, ofCoverage)
    Imls.addHessian samples mean byHeight derivatives
