/// The field of the `smooth` model: the algebraic sphere that best fits the samples and their normals (Guennebaud and
/// Gross 2007), evaluated at the query. With ⟨·⟩ the mean under the weights wᵢ = aᵢ φᵢ, aᵢ the sample's area:
///   ψ = ½ (⟨n·d⟩ + P) − ½ C S / V,     P = ⟨n⟩·⟨d⟩,  S = ‖⟨d⟩‖²,  C = ⟨n·d⟩ − P,  V = ⟨d·d⟩ − S
/// −C/V is the curvature. On a sphere of radius r about c, ψ = (‖x − c‖² − r²) / 2r whatever the weights are, so the
/// mesh leaves next to no ripple there, at any height. Nothing is normalised, so normals that cancel do no harm.
module internal NoFreeSlide.SphereFit

open System

/// The means of d, n, n·d and d·d; or four factors, one on each of them.
[<Struct>]
type Moments =
    { D: Vector3
      N: Vector3
      F: float
      Q: float }

[<Struct>]
type Fit =
    { Mean: Moments
      TotalWeight: float
      C: float
      S: float
      V: float }

    member fit.Height: float = fit.Mean.F - 0.5 * fit.C * (1.0 + fit.S / fit.V)

/// A single sample has no spread. This much, in squared support radii, is added to d·d and so to V, which is about 0.1
/// over a surface. It keeps C/V and its derivatives clear of rounding where the support ends.
[<Literal>]
let LeastSpread = 1e-5

let inline private spread (samples: Neighbourhood) (i: int) : float =
    (samples.Offset i).SquaredLength
    + LeastSpread * samples.Radius i * samples.Radius i

let fit (samples: Neighbourhood) : Fit =
    let mutable total, f, q = 0.0, 0.0, 0.0
    let mutable offset, normal = Vector3.Zero, Vector3.Zero

    for i in 0 .. samples.Count - 1 do
        let d, n = samples.Offset i, samples.Normal i
        let w = samples.Area i * (Kernel.weight (samples.Radius i) d).Phi
        total <- total + w
        offset <- offset + w * d
        normal <- normal + w * n
        f <- f + w * n.Dot d
        q <- q + w * spread samples i

    let mean =
        { D = offset / total
          N = normal / total
          F = f / total
          Q = q / total }

    { Mean = mean
      TotalWeight = total
      C = mean.F - mean.N.Dot mean.D
      S = mean.D.SquaredLength
      V = mean.Q - mean.D.SquaredLength }

/// The factors on the means that make up a change of c C + s S + v V + f ⟨n·d⟩.
let private combination (fit: Fit) (c: float) (s: float) (v: float) (f: float) : Moments =
    { D = 2.0 * (s - v) * fit.Mean.D - c * fit.Mean.N
      N = -c * fit.Mean.D
      F = c + f
      Q = v }

/// ∂ψ/∂C, ∂ψ/∂S and ∂ψ/∂V, for ψ = ⟨n·d⟩ − ½ C (1 + S/V).
let inline private slopes (fit: Fit) : struct (float * float * float) =
    struct (-0.5 * (1.0 + fit.S / fit.V), -0.5 * fit.C / fit.V, 0.5 * fit.C * fit.S / (fit.V * fit.V))

/// A sample's deviation e from the means, under some factors.
let inline private residual (samples: Neighbourhood) (fit: Fit) (by: Moments) (i: int) : float =
    let d, n = samples.Offset i, samples.Normal i

    by.D.Dot(d - fit.Mean.D)
    + by.N.Dot(n - fit.Mean.N)
    + by.F * (n.Dot d - fit.Mean.F)
    + by.Q * (spread samples i - fit.Mean.Q)

/// Adds scale times the gradient of a combination of the means, which is ∇ Σ wᵢ eᵢ / Σ wᵢ with the means held.
let private addMeanGradient
    (samples: Neighbourhood)
    (fit: Fit)
    (by: Moments)
    (scale: float)
    (gradient: Span<Vector3>)
    : unit =
    for i in 0 .. samples.Count - 1 do
        let d, n = samples.Offset i, samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let share = scale * samples.Area i / fit.TotalWeight

        let byOffset =
            weight.Phi1 * residual samples fit by i * d
            + weight.Phi * (by.D + by.F * n + 2.0 * by.Q * d)

        gradient[2 * i] <- gradient[2 * i] + share * byOffset
        gradient[2 * i + 1] <- gradient[2 * i + 1] + share * weight.Phi * (by.N + by.F * d)

/// Adds scale · ∇ψ.
let addGradient (samples: Neighbourhood) (fit: Fit) (scale: float) (gradient: Span<Vector3>) : unit =
    let struct (byC, byS, byV) = slopes fit
    addMeanGradient samples fit (combination fit byC byS byV 1.0) scale gradient

/// Adds scale · (∇first ∇secondᵀ + ∇second ∇firstᵀ), for two combinations of the means.
let private addProduct
    (samples: Neighbourhood)
    (fit: Fit)
    (scale: float)
    (first: Moments)
    (second: Moments)
    (derivatives: Derivatives)
    : unit =
    let ofFirst = derivatives.Borrow derivatives.Size
    let ofSecond = derivatives.Borrow derivatives.Size
    addMeanGradient samples fit first 1.0 ofFirst
    addMeanGradient samples fit second 1.0 ofSecond
    derivatives.AddSymmetricOuter(scale, ofFirst, ofSecond)

/// Adds scale · ∇²ψ: a block for each sample, the quotient's coupling, and the curvature of ψ in the means.
let addHessian (samples: Neighbourhood) (fit: Fit) (scale: float) (derivatives: Derivatives) : unit =
    let struct (byC, byS, byV) = slopes fit
    let by = combination fit byC byS byV 1.0
    let ofField = derivatives.Borrow derivatives.Size
    let ofWeight = derivatives.Borrow derivatives.Size
    addMeanGradient samples fit by 1.0 ofField

    for i in 0 .. samples.Count - 1 do
        let d, n = samples.Offset i, samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let share = scale * samples.Area i / fit.TotalWeight

        let byOffsets =
            residual samples fit by i * Kernel.hessian weight d
            + Matrix3.SymmetricOuter(weight.Phi1 * d, by.D + by.F * n + 2.0 * by.Q * d)
            + Matrix3.Diagonal(2.0 * weight.Phi * by.Q)

        derivatives.AddHessian(2 * i, 2 * i, share * byOffsets)

        derivatives.AddMirrored(
            2 * i,
            2 * i + 1,
            share
            * (Matrix3.Outer(weight.Phi1 * d, by.N + by.F * d)
               + Matrix3.Diagonal(weight.Phi * by.F))
        )

        ofWeight[2 * i] <- share * weight.Phi1 * d

    derivatives.AddSymmetricOuter(-1.0, ofField, ofWeight)

    // P and S are quadratic in the means.
    for axis in 0..2 do
        let along = Vector3.Axis axis
        let none = combination fit 0.0 0.0 0.0 0.0

        addProduct
            samples
            fit
            scale
            { none with D = along }
            { none with
                D = (byS - byV) * along
                N = -byC * along }
            derivatives

    // ∇²(−½ C S/V) in C, S and V is −sym((∇C − C/V ∇V)(∇S − S/V ∇V)ᵀ) / 2V.
    addProduct
        samples
        fit
        (-0.5 * scale / fit.V)
        (combination fit 1.0 0.0 (-fit.C / fit.V) 0.0)
        (combination fit 0.0 1.0 (-fit.S / fit.V) 0.0)
        derivatives
