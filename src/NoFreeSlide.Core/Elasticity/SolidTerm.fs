namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// What linear and quadratic cells share: a material, and its part at one quadrature point. With V the point's rest
/// volume and gₐ the gradients of the shape functions there:
///   E = V Ψ(F)     F = Σ xₐ gₐᵀ     ∂E/∂xₐ = V P gₐ
[<AbstractClass>]
type internal SolidTerm(material: MaterialModel, initial: Lame) =
    inherit ElasticTerm("elasticity")

    let axes = Array.init 3 Vector3.Axis
    let mutable lame = initial
    let mutable shear = (MaterialModels.atRest material initial).Mu

    /// A crushed cell has a negative stiffness against turning, as large as its compressive stress. One such cell would
    /// call for a regularisation that stalls the whole mesh. So the approximate Hessian gives back what exceeds a mild
    /// stress: with p that excess in the least principal Kirchhoff stress, and h = F⁻ᵀ g,
    ///   K_ab += p/2 ((hₐ·h_b) I − h_b hₐᵀ)
    let steady (f: Matrix3) (stress: Matrix3) (g: ReadOnlySpan<Vector3>) (derivatives: Derivatives) : unit =
        let kirchhoff = stress * f.Transpose
        let mean = kirchhoff.Trace / 3.0

        let leastPrincipal =
            mean - sqrt (2.0 / 3.0 * (kirchhoff - Matrix3.Diagonal mean).SquaredNorm)

        let excess = (1.0 - derivatives.Exactness) * (-leastPrincipal - 0.5 * shear)

        if excess > 0.0 && not material.AllowsInversion then
            let inverseTranspose = (1.0 / f.Determinant) * f.Cofactor

            for a in 0 .. g.Length - 1 do
                for b in 0 .. g.Length - 1 do
                    let ha, hb = inverseTranspose * g[a], inverseTranspose * g[b]
                    derivatives.AddHessian(a, b, 0.5 * excess * (Matrix3.Diagonal(ha.Dot hb) - Matrix3.Outer(hb, ha)))

    member _.Material: MaterialModel = material

    /// Inverse design changes the material between solves.
    member _.Lame
        with get (): Lame = lame
        and set (value: Lame) =
            lame <- value
            shear <- (MaterialModels.atRest material value).Mu

    /// The energy of a point. Its gradient is added to the derivatives, and its Hessian replaces theirs.
    member _.AtPoint(volume: float, f: Matrix3, g: ReadOnlySpan<Vector3>, derivatives: Derivatives) : float =
        let stress =
            if derivatives.WantsGradient then
                material.Stress(lame, f)
            else
                Matrix3.Zero

        for a in 0 .. (if derivatives.WantsGradient then g.Length else 0) - 1 do
            derivatives.AddGradient(a, volume * (stress * g[a]))

        if derivatives.WantsHessian then
            // The stiffness is quadratic in g, so the volume goes in with it.
            let scaled = derivatives.Borrow g.Length

            for a in 0 .. g.Length - 1 do
                scaled[a] <- sqrt volume * g[a]

            material.Stiffness(lame, f, Span.op_Implicit scaled, derivatives.Hessian)

            if derivatives.Request = Request.ApproximateHessian then
                steady f stress (Span.op_Implicit scaled) derivatives

        volume * material.Energy(lame, f)

    /// The work of a point. With Z = Σ zₐ gₐᵀ it is V P : Z. Moving Xₐ by u changes V by V u·gₐ, and F by −F u gₐᵀ:
    ///   ∂φ/∂Xₐ = V ((P : Z) I − Fᵀ (∂P/∂F : Z) − Zᵀ P) gₐ
    member _.WorkAtPoint
        (volume: float, f: Matrix3, g: ReadOnlySpan<Vector3>, z: ReadOnlySpan<Vector3>, byRest: Derivatives)
        : float =
        let stress, columns = material.Stress(lame, f), Lagrange.tangents g z
        let blocks = MemoryMarshal.Cast<Vector3, Matrix3>(byRest.Borrow 27)
        material.Stiffness(lame, f, ReadOnlySpan axes, blocks)
        let mutable change = Matrix3.Zero

        for place in 0..8 do
            change <- change + Matrix3.Outer(blocks[place] * columns.Row(place % 3), axes[place / 3])

        let work = stress.Dot columns.Transpose
        let eshelby = Matrix3.Diagonal work - f.Transpose * change - columns * stress

        for a in 0 .. g.Length - 1 do
            byRest.AddGradient(a, volume * (eshelby * g[a]))

        volume * work

    member _.Density(f: MatrixFormula) : Formula =
        material.Formula(Formula.Named("mu", lame.Mu), Formula.Named("lambda", lame.Lambda), f)

    ///   σ = P Fᵀ / J
    member _.CauchyOf(f: Matrix3) : Matrix3 =
        (1.0 / f.Determinant) * (material.Stress(lame, f) * f.Transpose)

    override _.BeginStep(_) =
        match box material with
        | :? IRefreshable as generated -> generated.Refresh()
        | _ -> ()
