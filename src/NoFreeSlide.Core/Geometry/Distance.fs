/// The derivatives of the squared distance between two primitives. For every kind of closest features it is
///   s = min over t of ‖r‖²,     r = Σ cₐ(t) xₐ,
/// with up to two parameters t that slide the closest points along the tangents Tₖ = ∂r/∂tₖ. So one rule serves all.
module internal NoFreeSlide.Distance

open System

/// Adds scale · ∇s:     ∂s/∂xₐ = 2 cₐ r
let addGradient (closest: Closest) (x: ReadOnlySpan<Vector3>) (scale: float) (gradient: Span<Vector3>) : unit =
    let r = closest.Separation x

    for a in 0 .. x.Length - 1 do
        gradient[a] <- gradient[a] + 2.0 * scale * closest[a] * r

/// Adds scale · ∇²s. Eliminating the parameters, with tangents made orthogonal to each other:
///   ∂²s/∂xₐ∂x_b = 2 cₐ c_b I − 2 Σₖ Bₖₐ Bₖ_bᵀ / ‖Tₖ‖²,     Bₖₐ = cₐ Tₖ + (∂cₐ/∂tₖ) r
let addHessian
    (kind: PairKind)
    (closest: Closest)
    (x: ReadOnlySpan<Vector3>)
    (scale: float)
    (derivatives: Derivatives)
    : unit =
    let r = closest.Separation x
    let coupling = derivatives.Borrow x.Length
    let earlier = derivatives.Borrow x.Length
    let mutable earlierTangent = Vector3.Zero
    let mutable anchor = -1

    for a in 0 .. x.Length - 1 do
        for b in 0 .. x.Length - 1 do
            derivatives.AddHessian(a, b, Matrix3.Diagonal(2.0 * scale * closest[a] * closest[b]))

        // Each further corner of a closest feature brings a parameter, which shifts weight to it from the first.
        if a = Proximity.split kind then
            anchor <- -1

        if closest[a] <> 0.0 && anchor < 0 then
            anchor <- a
        elif closest[a] <> 0.0 then
            let tangent = x[a] - x[anchor]

            let overlap =
                if earlierTangent.SquaredLength > 0.0 then
                    tangent.Dot earlierTangent / earlierTangent.SquaredLength
                else
                    0.0

            for b in 0 .. x.Length - 1 do
                let shift =
                    if b = a then r
                    elif b = anchor then -r
                    else Vector3.Zero

                coupling[b] <- closest[b] * tangent + shift - overlap * earlier[b]

            earlierTangent <- tangent - overlap * earlierTangent
            coupling.CopyTo earlier
            derivatives.AddOuter(-2.0 * scale / earlierTangent.SquaredLength, coupling)

let private pointEdgeFormula (point: VectorFormula) (a: VectorFormula) (b: VectorFormula) : Formula =
    let toLine = (a - point).Cross(b - point).SquaredLength / (b - a).SquaredLength

    let toRest =
        Formula.IfNegative((point - b).Dot(a - b), (point - b).SquaredLength, toLine)

    Formula.IfNegative((point - a).Dot(b - a), (point - a).SquaredLength, toRest)

/// The squared distance by the closed forms for lines and planes, where the closest points lie inside.
let formula (kind: PairKind) (x: VectorFormula[]) : Formula =
    let least (values: Formula list) =
        List.reduce (fun a b -> Formula.Min(a, b)) values

    let toEdge (point: int, a: int, b: int) = pointEdgeFormula x[point] x[a] x[b]

    let along (normal: VectorFormula) =
        (x[0] - x[2]).Dot normal ** 2.0 / normal.SquaredLength

    match kind with
    | PairKind.PointPoint -> (x[0] - x[1]).SquaredLength
    | PairKind.PointEdge -> toEdge (0, 1, 2)
    | PairKind.PointTriangle ->
        let normal = (x[2] - x[1]).Cross(x[3] - x[1])
        let sides = [ 1, 2; 2, 3; 3, 1 ]

        let inside =
            least [ for a, b in sides -> (x[a] - x[0]).Cross(x[b] - x[0]).Dot normal ]

        Formula.IfNegative(inside, least [ for a, b in sides -> toEdge (0, a, b) ], along normal)
    | PairKind.EdgeEdge ->
        let normal = (x[1] - x[0]).Cross(x[3] - x[2])

        let straddles (a: int, b: int, c: int, d: int) =
            let across = (x[d] - x[c]).Cross normal
            -(x[a] - x[c]).Dot across * (x[b] - x[c]).Dot across

        let inside = least [ straddles (0, 1, 2, 3); straddles (2, 3, 0, 1) ]
        Formula.IfNegative(-inside, along normal, least (List.map toEdge [ 0, 2, 3; 1, 2, 3; 2, 0, 1; 3, 0, 1 ]))
    | _ -> toEdge (2, 0, 1)
