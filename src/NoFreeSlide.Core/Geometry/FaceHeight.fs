/// The signed height of a point x₀ over the plane of a triangle, or the line of a segment, x₁ …:  h = n·(x₀ − x₁)
module internal NoFreeSlide.FaceHeight

open System

let value (x: ReadOnlySpan<Vector3>) : float =
    (Simplex.areaVector (x.Slice 1)).Normalised.Dot(x[0] - x[1])

/// The gradient, within the face, of the barycentric coordinate of corner k, counted from 1; zero for k = 0.
let slope (x: ReadOnlySpan<Vector3>) (k: int) : Vector3 =
    if k = 0 then
        Vector3.Zero
    elif x.Length = 4 then
        (Simplex.slopes (x.Slice 1)).Row(k - 1)
    else
        (x[k] - x[3 - k]) / (x[2] - x[1]).SquaredLength

/// The barycentric coordinate λₖ of the point's projection.
let coordinate (x: ReadOnlySpan<Vector3>) (k: int) : float = 1.0 + (slope x k).Dot(x[0] - x[k])

/// The weight c with which a vertex enters x₀ − Σ λₖ xₖ = h n.
let weight (x: ReadOnlySpan<Vector3>) (vertex: int) : float =
    if vertex = 0 then 1.0 else -coordinate x vertex

/// Adds scale · ∇h:     ∂h/∂xₐ = cₐ n
let addGradient (x: ReadOnlySpan<Vector3>) (scale: float) (gradient: Span<Vector3>) : unit =
    let normal = (Simplex.areaVector (x.Slice 1)).Normalised

    for a in 0 .. x.Length - 1 do
        gradient[a] <- gradient[a] + scale * weight x a * normal

/// Adds scale · ∇²h. With gₖ the slopes:
///   ∂²h/∂xₐ∂x_b = −cₐ g_b nᵀ − c_b n gₐᵀ − h (gₐ·g_b) n nᵀ
let addHessian (x: ReadOnlySpan<Vector3>) (scale: float) (derivatives: Derivatives) : unit =
    let normal = (Simplex.areaVector (x.Slice 1)).Normalised
    let height = value x

    for b in 1 .. x.Length - 1 do
        for a in 0 .. x.Length - 1 do
            derivatives.AddMirrored(a, b, Matrix3.Outer(-scale * weight x a * slope x b, normal))

            if a > 0 then
                derivatives.AddHessian(
                    a,
                    b,
                    Matrix3.Outer(-scale * height * (slope x a).Dot(slope x b) * normal, normal)
                )

let formula (x: VectorFormula[]) : Formula =
    let across =
        if x.Length = 4 then
            x[3] - x[1]
        else
            VectorFormula(Vector3.Axis 2)

    (x[2] - x[1]).Cross(across).Normalised.Dot(x[0] - x[1])
