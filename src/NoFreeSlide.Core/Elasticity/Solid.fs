namespace NoFreeSlide

open System

/// The elastic energy of linear tetrahedra, or of triangles in plane strain. Each has one quadrature point.
[<Sealed>]
type internal Solid(dimension: int, cells: int[], rest: Vector3[], material: MaterialModel, lame: Lame) =
    inherit SolidTerm(material, lame)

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

    override _.Count = volumes.Length

    override _.Stencil(cell) =
        ReadOnlySpan(cells, cell * corners, corners)

    override this.Evaluate(cell, x, derivatives) =
        this.AtPoint(
            volumes[cell],
            deformation cell x,
            ReadOnlySpan(shapeGradients, cell * corners, corners),
            derivatives
        )

    override this.Work(cell, x, z, byRest) =
        this.WorkAtPoint(
            volumes[cell],
            deformation cell x,
            ReadOnlySpan(shapeGradients, cell * corners, corners),
            z,
            byRest
        )

    override this.Formula(cell, x) =
        this.FormulaAbout(
            cell,
            x,
            Array.init corners (fun corner -> VectorFormula rest[cells[cell * corners + corner]])
        )

    override this.FormulaAbout(_, x, given) =
        let edgeColumns (p: VectorFormula[]) =
            let third =
                if dimension = 3 then
                    p[3] - p[0]
                else
                    VectorFormula(Vector3.Axis 2)

            MatrixFormula.Columns(p[1] - p[0], p[2] - p[0], third)

        let atRest = edgeColumns given

        let volume = atRest.Determinant / (if dimension = 3 then 6.0 else 2.0)

        let f =
            edgeColumns x
            * atRest.Printed(Described("D", "the same columns at rest")).Inverse

        volume.Called "V" * this.Density(f.Called "F")

    override _.LimitStep(_, x, step) =
        if material.AllowsInversion then
            1.0
        else
            Inversion.limitStep x step

    override this.Cauchy(cell, x) = this.CauchyOf(deformation cell x)
