/// The robust IMLS field of Öztireli et al., after one pass of re-weighting:
///   ψ = Σ wᵢ fᵢ / V     V = Σ wᵢ     wᵢ = φᵢ kᵢ     kᵢ = exp(−α (fᵢ − f⁰)² − β ‖nᵢ − g‖²)
/// with g = ∇f⁰, α = 1/(σ_r R)² and β = 1/σ_n². The paper gives σ_r no unit; it is taken relative to R, or the
/// surface would change with the unit of length.
///
/// The derivatives come from L = Σ φᵢ hᵢ / V, h = k (f − ψ), in which ψ and V are held fixed and θ = (f⁰, g):
///   ∇ψ = L_z + L_θ ∇θ
///   ∇²ψ = L_zz + sym(L_zθ ∇θ) + ∇θᵀ L_θθ ∇θ + L_θ ∇²θ − sym(∇ψ ∇Vᵀ) / V,     sym A = A + Aᵀ
module internal NoFreeSlide.RobustImls

open System

[<Literal>]
let ResidualWidth = 0.5

[<Literal>]
let NormalWidth = 1.0

[<Literal>]
let private Beta = 1.0 / (NormalWidth * NormalWidth)

/// The sums that the field and its derivatives share.
[<Struct>]
type Fit =
    {
        Plain: Imls.Mean
        Slope: Vector3
        /// The largest ln k. Between two sheets g can be so long that every k underflows, so they are all divided by
        /// this.
        Peak: float
        Height: float
        TotalWeight: float
    }

/// A sample's factor k, with c = ∂(ln k)/∂f and μ = ∂(ln k)/∂(n − g).
[<Struct>]
type private Factor =
    { K: float
      Alpha: float
      C: float
      Mu: Vector3 }

/// The factor with ln k in the place of k.
let inline private logFactor (samples: Neighbourhood) (plain: Imls.Mean) (slope: Vector3) (i: int) : Factor =
    let width = ResidualWidth * samples.Radius i
    let alpha = 1.0 / (width * width)
    let e = (samples.Normal i).Dot(samples.Offset i) - plain.Height
    let m = samples.Normal i - slope

    { K = -alpha * e * e - Beta * m.SquaredLength
      Alpha = alpha
      C = -2.0 * alpha * e
      Mu = -2.0 * Beta * m }

let private factor (samples: Neighbourhood) (fit: Fit) (i: int) : Factor =
    let logarithmic = logFactor samples fit.Plain fit.Slope i

    { logarithmic with
        K = exp (logarithmic.K - fit.Peak) }

let fit (samples: Neighbourhood) : Fit =
    let plain = Imls.mean samples
    let slope = ImlsSlope.value samples plain
    let mutable peak = Double.NegativeInfinity
    let mutable total = 0.0
    let mutable moment = 0.0

    for i in 0 .. samples.Count - 1 do
        peak <- max peak (logFactor samples plain slope i).K

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i

        let w =
            (Kernel.weight (samples.Radius i) d).Phi
            * exp ((logFactor samples plain slope i).K - peak)

        total <- total + w
        moment <- moment + w * (samples.Normal i).Dot d

    { Plain = plain
      Slope = slope
      Peak = peak
      Height = moment / total
      TotalWeight = total }

/// Adds ∇ Σ wᵢ qᵢ for qᵢ = level + tilt · fᵢ, through the samples and through θ.
let private addSumGradient (samples: Neighbourhood) (fit: Fit) (level: float) (tilt: float) (gradient: Span<Vector3>) =
    let mutable byHeight = 0.0
    let mutable bySlope = Vector3.Zero

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let factor = factor samples fit i
        let h = factor.K * (level + tilt * n.Dot d)
        let hf = factor.K * tilt + h * factor.C
        gradient[2 * i] <- gradient[2 * i] + h * weight.Phi1 * d + weight.Phi * hf * n
        gradient[2 * i + 1] <- gradient[2 * i + 1] + weight.Phi * (hf * d + h * factor.Mu)
        byHeight <- byHeight - weight.Phi * h * factor.C
        bySlope <- bySlope - weight.Phi * h * factor.Mu

    Imls.addGradient samples fit.Plain byHeight gradient
    ImlsSlope.addGradient samples fit.Plain fit.Slope bySlope gradient

/// Adds scale · ∇ψ.
let addGradient (samples: Neighbourhood) (fit: Fit) (scale: float) (gradient: Span<Vector3>) : unit =
    let share = scale / fit.TotalWeight
    addSumGradient samples fit (-share * fit.Height) share gradient

/// Adds scale · ∇²ψ.
let addHessian (samples: Neighbourhood) (fit: Fit) (scale: float) (derivatives: Derivatives) : unit =
    let size = derivatives.Size
    let share = scale / fit.TotalWeight

    // Row 0 belongs to f⁰, rows 1 to 3 to the axes of g.
    let ofTheta = derivatives.Borrow(4 * size)
    Imls.addGradient samples fit.Plain 1.0 (ofTheta.Slice(0, size))

    for axis in 0..2 do
        ImlsSlope.addGradient samples fit.Plain fit.Slope (Vector3.Axis axis) (ofTheta.Slice((axis + 1) * size, size))

    let mixedWithTheta = derivatives.Borrow(4 * size)
    let mutable byHeight = 0.0
    let mutable bySlope = Vector3.Zero
    let mutable byHeights = 0.0
    let mutable byHeightAndSlope = Vector3.Zero
    let mutable bySlopes = Matrix3.Zero

    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        let n = samples.Normal i
        let weight = Kernel.weight (samples.Radius i) d
        let phi = weight.Phi
        let factor = factor samples fit i
        let k = share * factor.K
        let c = factor.C
        let mu = factor.Mu

        // h and its derivatives by f, by f⁰ (written 0) and by m = n − g.
        let h = k * (n.Dot d - fit.Height)
        let hf = k + h * c
        let h0 = -h * c
        let h00 = h * (c * c - 2.0 * factor.Alpha)
        let hf0 = -k * c - h00
        let hff = 2.0 * k * c + h00
        let hmm = h * (Matrix3.Outer(mu, mu) - Matrix3.Diagonal(2.0 * Beta))
        let byOffset = h * weight.Phi1 * d + phi * hf * n
        let byNormal = phi * (hf * d + h * mu)

        let byOffsets =
            h * Kernel.hessian weight d
            + Matrix3.SymmetricOuter(weight.Phi1 * hf * d, n)
            + Matrix3.Outer(phi * hff * n, n)

        let mixed =
            Matrix3.Outer(weight.Phi1 * d, hf * d + h * mu)
            + phi * (Matrix3.Outer(n, hff * d + hf * mu) + Matrix3.Diagonal hf)

        let byNormals =
            phi * (Matrix3.Outer(hff * d, d) + Matrix3.SymmetricOuter(hf * d, mu) + hmm)

        derivatives.AddHessian(2 * i, 2 * i, byOffsets)
        derivatives.AddMirrored(2 * i, 2 * i + 1, mixed)
        derivatives.AddHessian(2 * i + 1, 2 * i + 1, byNormals)
        mixedWithTheta[2 * i] <- h0 * weight.Phi1 * d + phi * hf0 * n
        mixedWithTheta[2 * i + 1] <- phi * (hf0 * d + h0 * mu)

        for axis in 0..2 do
            let place = (axis + 1) * size + 2 * i
            mixedWithTheta[place] <- -mu[axis] * byOffset
            mixedWithTheta[place + 1] <- -mu[axis] * byNormal + 2.0 * Beta * phi * h * Vector3.Axis axis

        byHeight <- byHeight + phi * h0
        bySlope <- bySlope - phi * h * mu
        byHeights <- byHeights + phi * h00
        byHeightAndSlope <- byHeightAndSlope - phi * h0 * mu
        bySlopes <- bySlopes + phi * hmm

    // sym(L_zθ ∇θ) + ∇θᵀ L_θθ ∇θ = sym((L_zθ + ½ ∇θᵀ L_θθ) ∇θ)
    for row in 0..3 do
        let left = mixedWithTheta.Slice(row * size, size)

        for column in 0..3 do
            let curvature =
                if row = 0 && column = 0 then
                    byHeights
                elif row = 0 || column = 0 then
                    byHeightAndSlope[row + column - 1]
                else
                    bySlopes[row - 1, column - 1]

            for input in 0 .. size - 1 do
                left[input] <- left[input] + 0.5 * curvature * ofTheta[column * size + input]

        derivatives.AddSymmetricOuter(1.0, left, ofTheta.Slice(row * size, size))

    Imls.addHessian samples fit.Plain byHeight derivatives
    ImlsSlope.addHessian samples fit.Plain fit.Slope bySlope derivatives

    let ofField = derivatives.Borrow size
    let ofTotalWeight = derivatives.Borrow size
    addGradient samples fit 1.0 ofField
    addSumGradient samples fit 1.0 0.0 ofTotalWeight
    derivatives.AddSymmetricOuter(-share, ofField, ofTotalWeight)
