namespace NoFreeSlide

open System

/// Two triangles on an edge, by their places in a stencil: (From, To, Own) and (To, From, Other).
[<Struct>]
type internal Hinge =
    { From: int
      To: int
      Own: int
      Other: int }

/// The angle θ by which a hinge is folded toward its normals; zero when flat.
/// Each face adds its own turn about the edge. With n its normal, e the unit edge, m = n × e, and gₐ the gradients of
/// its barycentric coordinates:
///   ∂θ/∂xₐ = (m·gₐ) n     ∂²θ/∂xₐ∂x_b = −(m·gₐ) g_b nᵀ − (m·g_b) n gₐᵀ − (e·gₐ)(e·g_b) n mᵀ
module internal Dihedral =
    let value (hinge: Hinge) (x: ReadOnlySpan<Vector3>) : float =
        let edge = x[hinge.To] - x[hinge.From]
        let own = edge.Cross(x[hinge.Own] - x[hinge.From])
        let other = (x[hinge.Other] - x[hinge.From]).Cross edge
        atan2 (other.Cross(own).Dot edge) (edge.Length * own.Dot other)

    let private addFaceGradient
        (first: int)
        (second: int)
        (apex: int)
        (x: ReadOnlySpan<Vector3>)
        (gradient: Span<Vector3>)
        : unit =
        let edge, side = x[second] - x[first], x[apex] - x[first]
        let normal = edge.Cross side
        let turn = edge.Length / normal.SquaredLength * normal
        let along = side.Dot edge / edge.SquaredLength
        gradient[apex] <- gradient[apex] + turn
        gradient[second] <- gradient[second] - along * turn
        gradient[first] <- gradient[first] - (1.0 - along) * turn

    /// Adds ∇θ.
    let addGradient (hinge: Hinge) (x: ReadOnlySpan<Vector3>) (gradient: Span<Vector3>) : unit =
        addFaceGradient hinge.From hinge.To hinge.Own x gradient
        addFaceGradient hinge.To hinge.From hinge.Other x gradient

    let private addFaceHessian
        (first: int)
        (second: int)
        (apex: int)
        (x: ReadOnlySpan<Vector3>)
        (scale: float)
        (derivatives: Derivatives)
        : unit =
        let inline place (corner: int) =
            if corner = 0 then first
            elif corner = 1 then second
            else apex

        let face = derivatives.Borrow 3

        for corner in 0..2 do
            face[corner] <- x[place corner]

        let g = Simplex.slopes (Span.op_Implicit face)

        let n, e =
            (Simplex.areaVector (Span.op_Implicit face)).Normalised, (face[1] - face[0]).Normalised

        let m = n.Cross e

        for a in 0..2 do
            for b in 0..2 do
                let ga, gb = g.Row a, g.Row b

                let block =
                    Matrix3.Outer(m.Dot ga * gb, n)
                    + Matrix3.Outer(n, m.Dot gb * ga + e.Dot ga * e.Dot gb * m)

                derivatives.AddHessian(place a, place b, -scale * block)

    /// Adds scale · ∇²θ.
    let addHessian (hinge: Hinge) (x: ReadOnlySpan<Vector3>) (scale: float) (derivatives: Derivatives) : unit =
        addFaceHessian hinge.From hinge.To hinge.Own x scale derivatives
        addFaceHessian hinge.To hinge.From hinge.Other x scale derivatives

    let formula (hinge: Hinge) (x: VectorFormula[]) : Formula =
        let normal (a: int, b: int, c: int) =
            (x[b] - x[a]).Cross(x[c] - x[a]).Normalised

        let own, other =
            normal (hinge.From, hinge.To, hinge.Own), normal (hinge.To, hinge.From, hinge.Other)

        atan2 (other.Cross(own).Dot((x[hinge.To] - x[hinge.From]).Normalised)) (own.Dot other)
