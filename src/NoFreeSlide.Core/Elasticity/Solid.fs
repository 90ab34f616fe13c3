namespace NoFreeSlide

open System

/// The elastic energy of linear tetrahedra, or of triangles in plane strain. With V a cell's rest volume and
/// gₐ the gradients of its shape functions:
///   E = V Ψ(F)     F = Σ xₐ gₐᵀ     ∂E/∂xₐ = V P gₐ
[<Sealed>]
type internal Solid(dimension: int, cells: int[], rest: Vector3[], material: MaterialModel, initial: Lame) =
    inherit ElasticTerm("elasticity")

    let mutable lame = initial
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

    /// Inverse design changes the material between solves.
    member _.Lame
        with get (): Lame = lame
        and set (value: Lame) = lame <- value

    override _.Count = volumes.Length

    override _.Stencil(cell) =
        ReadOnlySpan(cells, cell * corners, corners)

    override _.Evaluate(cell, x, derivatives) =
        let f = deformation cell x
        let g = ReadOnlySpan(shapeGradients, cell * corners, corners)
        let volume = volumes[cell]

        if derivatives.WantsGradient then
            let stress = volume * material.Stress(lame, f)

            for a in 0 .. corners - 1 do
                derivatives.AddGradient(a, stress * g[a])

        if derivatives.WantsHessian then
            // The stiffness is quadratic in g, so the volume goes in with it.
            let scaled = derivatives.Borrow corners

            for a in 0 .. corners - 1 do
                scaled[a] <- sqrt volume * g[a]

            material.Stiffness(lame, f, Span.op_Implicit scaled, derivatives.Hessian)

        volume * material.Energy(lame, f)

    override _.Formula(cell, x) =
        let edgeColumns (p: VectorFormula[]) =
            let third =
                if dimension = 3 then
                    p[3] - p[0]
                else
                    VectorFormula(Vector3.Axis 2)

            MatrixFormula(p[1] - p[0], p[2] - p[0], third).Transpose

        let atRest =
            edgeColumns (Array.init corners (fun corner -> VectorFormula rest[cells[cell * corners + corner]]))

        let volume = atRest.Determinant / (if dimension = 3 then 6.0 else 2.0)
        let f = edgeColumns x * atRest.Inverse

        volume
        * material.Formula(Formula.Named("mu", lame.Mu), Formula.Named("lambda", lame.Lambda), f)

    override _.LimitStep(_, x, step) =
        if material.AllowsInversion then
            1.0
        else
            Inversion.limitStep x step

    //   σ = P Fᵀ / J
    override _.Cauchy(cell, x) =
        let f = deformation cell x
        (1.0 / f.Determinant) * (material.Stress(lame, f) * f.Transpose)
