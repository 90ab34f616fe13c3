namespace NoFreeSlide

open System

/// A pressure p that follows some faces. It has no potential unless they close a volume, so its energy is the work
/// along the straight path from an anchor x̄, which the solver moves up to x. There the force is exactly −p n dA.
/// At a quadrature point of weight w, let m be the move from the anchor, eᵢ the tangents there and dᵢ their changes:
///   E = p w m·S     S = e₁ × e₂ + (e₁ × d₂ + d₁ × e₂)/2 + d₁ × d₂/3
/// With cᵢ = eᵢ/2 + dᵢ/3, a node's shape function N, its slopes (α, β), and q = β c₁ − α c₂:
///   ∂E/∂xₐ = p w (Nₐ S + m × qₐ)     ∂²E/∂xₐ∂x_b = p w [Nₐ q_b − N_b qₐ + (βₐ α_b − αₐ β_b) m/3]×
/// In 2D e₂ is the unit Z. The work from rest to the anchor is added, so on a closed surface E is p (V − V₀).
[<Sealed>]
type internal Pressure(dimension: int, order: int, faces: int[], rest: Vector3[]) =
    inherit EnergyTerm("load")

    let rule = Lagrange.rule dimension order
    let nodes = rule[0].Values.Length
    let atRest = Array.map (Array.get rest) faces
    let anchors = Array.copy atRest
    let swept = Array.zeroCreate<float>(faces.Length / nodes)
    let valueAlone = Derivatives()

    let work
        (pressure: float)
        (start: ReadOnlySpan<Vector3>)
        (x: ReadOnlySpan<Vector3>)
        (derivatives: Derivatives)
        : float =
        let mutable sum = 0.0

        for point in rule do
            let e = Lagrange.tangents (ReadOnlySpan point.Slopes) start
            let d = Lagrange.tangents (ReadOnlySpan point.Slopes) x - e
            let across = if dimension = 3 then e.Y else Vector3.Axis 2
            let c1, c2 = e.X / 2.0 + d.X / 3.0, across / 2.0 + d.Y / 3.0
            let s = e.X.Cross(across + d.Y / 2.0) + d.X.Cross c2
            let scale, n, slopes = pressure * point.Weight, point.Values, point.Slopes
            let mutable m = Vector3.Zero

            for a in 0 .. nodes - 1 do
                m <- m + n[a] * (x[a] - start[a])

            sum <- sum + scale * m.Dot s

            for a in 0 .. (if derivatives.WantsGradient then nodes else 0) - 1 do
                let qa = slopes[a].Y * c1 - slopes[a].X * c2
                derivatives.AddGradient(a, scale * (n[a] * s + m.Cross qa))

                for b in 0 .. (if derivatives.WantsHessian then nodes else 0) - 1 do
                    let qb = slopes[b].Y * c1 - slopes[b].X * c2
                    let turn = slopes[a].Y * slopes[b].X - slopes[a].X * slopes[b].Y
                    derivatives.AddHessian(a, b, Matrix3.Skew(scale * (n[a] * qb - n[b] * qa + turn / 3.0 * m)))

        sum

    /// In pascals.
    member val Value: float = 0.0 with get, set

    member _.Anchor(positions: Vector3[]) : unit =
        for place in 0 .. faces.Length - 1 do
            anchors[place] <- positions[faces[place]]

        for face in 0 .. swept.Length - 1 do
            swept[face] <-
                work
                    1.0
                    (ReadOnlySpan(atRest, face * nodes, nodes))
                    (ReadOnlySpan(anchors, face * nodes, nodes))
                    valueAlone

    /// On an open patch the force's Jacobian J is not its energy's Hessian H. At the anchor, this adds (Jᵀ − H) z:
    ///   (Jᵀ − H)_ab = −p w [Nₐ q_b + N_b qₐ]×
    member this.AddSkewProduct(z: Vector3[], product: Vector3[]) : unit =
        for first in 0..nodes .. faces.Length - 1 do
            for point in rule do
                let e =
                    Lagrange.tangents (ReadOnlySpan point.Slopes) (ReadOnlySpan(anchors, first, nodes))

                let across = if dimension = 3 then e.Y else Vector3.Axis 2

                let inline q (a: int) =
                    0.5 * (point.Slopes[a].Y * e.X - point.Slopes[a].X * across)

                for a in 0 .. nodes - 1 do
                    for b in 0 .. nodes - 1 do
                        let axis = point.Values[a] * q b + point.Values[b] * q a
                        let row = &product[faces[first + a]]
                        row <- row - this.Value * point.Weight * axis.Cross z[faces[first + b]]

    override _.Count = swept.Length

    override _.Stencil(face) =
        ReadOnlySpan(faces, face * nodes, nodes)

    override this.Evaluate(face, x, derivatives) =
        this.Value * swept[face]
        + work this.Value (ReadOnlySpan(anchors, face * nodes, nodes)) x derivatives

    // The area is quadratic along the path, so Simpson's rule gives its mean.
    override this.Formula(face, x) =
        let start =
            Array.init nodes (fun a -> VectorFormula.Named($"anchor{a}", anchors[face * nodes + a]))

        let halfway = Array.map2 (fun (a: VectorFormula) b -> 0.5 * (a + b)) start x

        let blend (weights: float[]) (points: VectorFormula[]) : VectorFormula =
            Array.map2 (*) weights points |> Array.reduce (+)

        let volume (point: QuadraturePoint) =
            let area (points: VectorFormula[]) =
                let along (axis: int) =
                    blend (point.Slopes |> Array.map (fun slope -> slope[axis])) points

                (along 0)
                    .Cross(
                        if dimension = 3 then
                            along 1
                        else
                            VectorFormula(Vector3.Axis 2)
                    )

            point.Weight / 6.0
            * (blend point.Values x - blend point.Values start).Dot(area start + 4.0 * area halfway + area x)

        Formula.Named("p", this.Value)
        * (Formula.Named("V0", swept[face]) + (Array.sumBy volume rule).Called "V")
