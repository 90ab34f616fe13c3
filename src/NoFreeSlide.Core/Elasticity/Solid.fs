namespace NoFreeSlide

open System

/// The elastic energy of linear tetrahedra, or of triangles in plane strain. With V a cell's rest volume and
/// gₐ the gradients of its shape functions:
///   E = V Ψ(F)     F = Σ xₐ gₐᵀ     ∂E/∂xₐ = V P gₐ
[<Sealed>]
type internal Solid(dimension: int, cells: int[], rest: Vector3[], material: MaterialModel, initial: Lame) =
    inherit ElasticTerm("elasticity")

    let mutable lame = initial
    let mutable shear = (MaterialModels.atRest material initial).Mu
    let corners = dimension + 1
    let volumes = Array.zeroCreate<float>(cells.Length / corners)
    let shapeGradients = Array.zeroCreate<Vector3> cells.Length

    do
        for cell in 0 .. volumes.Length - 1 do
            let first = cell * corners
            let x = Array.init corners (fun corner -> rest[cells[first + corner]])
            let edges = Simplex.edges (ReadOnlySpan x)
            let dual = (1.0 / edges.Determinant) * edges.Cofactor
            volumes[cell] <- Simplex.signedVolume (ReadOnlySpan x)

            for corner in 1..dimension do
                let gradient = dual.Row(corner - 1)
                shapeGradients[first + corner] <- gradient
                shapeGradients[first] <- shapeGradients[first] - gradient

    // Edges, rather than positions, keep F accurate far from the origin.
    let deformation (cell: int) (x: ReadOnlySpan<Vector3>) : Matrix3 =
        let first = cell * corners
        let edges = Simplex.edges x
        let third = if dimension = 3 then shapeGradients[first + 3] else edges.Z

        Matrix3.Outer(edges.X, shapeGradients[first + 1])
        + Matrix3.Outer(edges.Y, shapeGradients[first + 2])
        + Matrix3.Outer(edges.Z, third)

    /// A crushed cell has a negative stiffness against turning, as large as its compressive stress. One such cell would
    /// call for a regularisation that stalls the whole mesh. So the approximate Hessian gives back what exceeds a mild
    /// stress: with p that excess in the least principal Kirchhoff stress, and h = F⁻ᵀ g,
    ///   K_ab += p/2 ((hₐ·h_b) I − h_b hₐᵀ)
    let steady (f: Matrix3) (stress: Matrix3) (g: ReadOnlySpan<Vector3>) (derivatives: Derivatives) : unit =
        let kirchhoff = stress * f.Transpose
        let mean = kirchhoff.Trace / 3.0

        let leastPrincipal =
            mean - sqrt (2.0 / 3.0 * (kirchhoff - Matrix3.Diagonal mean).SquaredNorm)

        let excess = -leastPrincipal - 0.5 * shear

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

    override _.Count = volumes.Length

    override _.Stencil(cell) =
        ReadOnlySpan(cells, cell * corners, corners)

    override _.Evaluate(cell, x, derivatives) =
        let f = deformation cell x
        let g = ReadOnlySpan(shapeGradients, cell * corners, corners)
        let volume = volumes[cell]

        let stress =
            if derivatives.WantsGradient then
                material.Stress(lame, f)
            else
                Matrix3.Zero

        for a in 0 .. (if derivatives.WantsGradient then corners else 0) - 1 do
            derivatives.AddGradient(a, volume * (stress * g[a]))

        if derivatives.WantsHessian then
            // The stiffness is quadratic in g, so the volume goes in with it.
            let scaled = derivatives.Borrow corners

            for a in 0 .. corners - 1 do
                scaled[a] <- sqrt volume * g[a]

            material.Stiffness(lame, f, Span.op_Implicit scaled, derivatives.Hessian)

            if derivatives.Request = Request.ApproximateHessian then
                steady f stress (Span.op_Implicit scaled) derivatives

        volume * material.Energy(lame, f)

    override _.Formula(cell, x) =
        let edgeColumns (p: VectorFormula[]) =
            let third =
                if dimension = 3 then
                    p[3] - p[0]
                else
                    VectorFormula(Vector3.Axis 2)

            MatrixFormula.Columns(p[1] - p[0], p[2] - p[0], third)

        let atRest =
            edgeColumns (Array.init corners (fun corner -> VectorFormula rest[cells[cell * corners + corner]]))

        let volume = atRest.Determinant / (if dimension = 3 then 6.0 else 2.0)

        let f =
            edgeColumns x
            * atRest.Printed(Described("D", "the same columns at rest")).Inverse

        volume.Called "V"
        * material.Formula(Formula.Named("mu", lame.Mu), Formula.Named("lambda", lame.Lambda), f.Called "F")

    override _.BeginStep(_) =
        match box material with
        | :? IRefreshable as generated -> generated.Refresh()
        | _ -> ()

    override _.LimitStep(_, x, step) =
        if material.AllowsInversion then
            1.0
        else
            Inversion.limitStep x step

    //   σ = P Fᵀ / J
    override _.Cauchy(cell, x) =
        let f = deformation cell x
        (1.0 / f.Determinant) * (material.Stress(lame, f) * f.Transpose)
