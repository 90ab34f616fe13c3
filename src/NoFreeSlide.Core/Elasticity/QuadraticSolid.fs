namespace NoFreeSlide

open System

/// The elastic energy of tetrahedra with ten nodes, or of triangles with six. Their edges may be curved at rest.
[<Sealed>]
type internal QuadraticSolid(dimension: int, cells: int[], rest: Vector3[], material: MaterialModel, lame: Lame) =
    inherit SolidTerm(material, lame)

    let rule = Lagrange.rule (dimension + 1) 2
    let nodes = rule[0].Values.Length

    let restOf (cell: int) =
        Array.init nodes (fun node -> rest[cells[cell * nodes + node]])

    // By cell and point, with J = ∂X/∂ξ as rows:  V = w det J     gₐ = J⁻¹ ∇Nₐ
    let volumes = Array.zeroCreate<float>(cells.Length / nodes * rule.Length)
    let shapeGradients = Array.zeroCreate<Vector3>(volumes.Length * nodes)

    do
        for place in 0 .. volumes.Length - 1 do
            let point = rule[place % rule.Length]

            let jacobian =
                Lagrange.jacobian dimension point (ReadOnlySpan(restOf (place / rule.Length)))

            volumes[place] <- point.Weight * jacobian.Determinant

            for node in 0 .. nodes - 1 do
                shapeGradients[place * nodes + node] <-
                    jacobian.Cofactor.TransposeTimes point.Slopes[node] / jacobian.Determinant

    let deformation (place: int) (x: ReadOnlySpan<Vector3>) : Matrix3 =
        let f =
            (Lagrange.tangents (ReadOnlySpan(shapeGradients, place * nodes, nodes)) x).Transpose

        if dimension = 3 then
            f
        else
            Matrix3(f.X, f.Y, Vector3.Axis 2)

    override _.Count = cells.Length / nodes

    override _.Stencil(cell) =
        ReadOnlySpan(cells, cell * nodes, nodes)

    override this.Evaluate(cell, x, derivatives) =
        let mutable energy = 0.0

        for place in cell * rule.Length .. (cell + 1) * rule.Length - 1 do
            let own = derivatives.Inner(derivatives.Request, nodes)

            energy <-
                energy
                + this.AtPoint(
                    volumes[place],
                    deformation place x,
                    ReadOnlySpan(shapeGradients, place * nodes, nodes),
                    own
                )

            derivatives.Add own

        energy

    override this.Work(cell, x, z, byRest) =
        let mutable work = 0.0

        for place in cell * rule.Length .. (cell + 1) * rule.Length - 1 do
            let g = ReadOnlySpan(shapeGradients, place * nodes, nodes)
            work <- work + this.WorkAtPoint(volumes[place], deformation place x, g, z, byRest)

        work

    override this.Formula(cell, x) =
        this.FormulaAbout(cell, x, restOf cell |> Array.map VectorFormula)

    override this.FormulaAbout(_, x, atRest) =
        let atPoint (index: int) (point: QuadraturePoint) =
            let tangents (p: VectorFormula[]) =
                let along (axis: int) =
                    Array.map2 (fun (slope: Vector3) (at: VectorFormula) -> slope[axis] * (at - p[0])) point.Slopes p
                    |> Array.reduce (+)

                MatrixFormula.Columns(
                    along 0,
                    along 1,
                    (if dimension = 3 then
                         along 2
                     else
                         VectorFormula(Vector3.Axis 2))
                )

            let given =
                (tangents atRest).Printed(Described($"D{index}", $"dX/dxi at point {index}"))

            let now = (tangents x).Printed(Described($"A{index}", $"dx/dxi at point {index}"))

            (point.Weight * given.Determinant).Called $"V{index}"
            * this.Density((now * given.Inverse).Called $"F{index}")

        Array.sum (Array.mapi atPoint rule)

    override _.LimitStep(_, x, step) =
        let mutable least = 1.0

        if not material.AllowsInversion then
            for point in rule do
                let change = Lagrange.tangents (ReadOnlySpan point.Slopes) step
                least <- min least (Inversion.limit (Lagrange.jacobian dimension point x) change)

        least

    // The mean over the cell.
    override this.Cauchy(cell, x) =
        let mutable sum, volume = Matrix3.Zero, 0.0

        for place in cell * rule.Length .. (cell + 1) * rule.Length - 1 do
            sum <- sum + volumes[place] * this.CauchyOf(deformation place x)
            volume <- volume + volumes[place]

        (1.0 / volume) * sum
