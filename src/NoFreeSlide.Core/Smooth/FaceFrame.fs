namespace NoFreeSlide

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// The coordinates Y = (λ₁, λ₂, h) that a triangle gives to space:  y = x₀ + λ₁ e₁ + λ₂ e₂ + h n
/// A segment has no e₂, and a vertex has neither edge. Below, gₐ is the gradient of the barycentric coordinate λₐ.
[<Struct; IsReadOnly>]
type internal FaceFrame =
    {
        Corners: int
        Origin: Vector3
        First: Vector3
        Second: Vector3
        /// The rows g₁, g₂ and n.
        Dual: Matrix3
    }

    member frame.Normal: Vector3 = frame.Dual.Z

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member frame.Coordinates(y: Vector3) : Vector3 = frame.Dual * (y - frame.Origin)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member frame.Point(at: Vector3) : Vector3 =
        frame.Origin + (at.X * frame.First + at.Y * frame.Second + at.Z * frame.Dual.Z)

    member frame.Slope(corner: int) : Vector3 =
        if corner = 0 then
            -(frame.Dual.X + frame.Dual.Y)
        else
            frame.Dual.Row(corner - 1)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal FaceFrame =
    let ofEdges (corners: int) (origin: Vector3) (first: Vector3) (second: Vector3) : FaceFrame =
        let dual =
            if corners = 3 then
                let normal = first.Cross second
                let scaled = (1.0 / normal.SquaredLength) * normal
                Matrix3(second.Cross scaled, scaled.Cross first, normal.Length * scaled)
            elif corners = 2 then
                Matrix3(first / first.SquaredLength, Vector3.Zero, (Simplex.perpendicular first).Normalised)
            else
                Matrix3.Zero

        { Corners = corners
          Origin = origin
          First = first
          Second = second
          Dual = dual }

    /// The point of a face under some coordinates:  x₀ + λ₁ (x₁ − x₀) + λ₂ (x₂ − x₀)
    let foot (first: Vector3, second: Vector3, third: Vector3) (at: Vector3) : Vector3 =
        first + at.X * (second - first) + at.Y * (third - first)

    let ofCorners (corners: ReadOnlySpan<int>) (x: ReadOnlySpan<Vector3>) : FaceFrame =
        let origin = x[corners[0]]

        let first =
            if corners.Length > 1 then
                x[corners[1]] - origin
            else
                Vector3.Zero

        let second =
            if corners.Length > 2 then
                x[corners[2]] - origin
            else
                Vector3.Zero

        ofEdges corners.Length origin first second

    /// λₐ
    let inline barycentric (at: Vector3) (corner: int) : float =
        if corner = 0 then 1.0 - at.X - at.Y else at[corner - 1]

    /// The coordinates of a corner.
    let corner (index: int) : Vector3 =
        if index = 0 then Vector3.Zero else Vector3.Axis(index - 1)

    let nearestCorner (at: Vector3) : int =
        if barycentric at 0 >= max at.X at.Y then 0
        elif at.X >= at.Y then 1
        else 2

    /// For the point at fixed coordinates:  ∂y/∂xₐ = λₐ I − h gₐ nᵀ
    let pointJacobian (frame: inref<FaceFrame>) (at: Vector3) (a: int) : Matrix3 =
        Matrix3.Diagonal(barycentric at a)
        - Matrix3.Outer(at.Z * frame.Slope a, frame.Normal)

    /// Adds ∇(v·y) for the point at fixed coordinates to the corners' gradients.
    let addPointGradient (frame: inref<FaceFrame>) (at: Vector3) (v: Vector3) (corners: Span<Vector3>) : unit =
        let tilt = at.Z * frame.Normal
        let first = at.X * v - v.Dot frame.Dual.X * tilt
        let second = at.Y * v - v.Dot frame.Dual.Y * tilt
        corners[0] <- corners[0] + (v - first - second)

        if frame.Corners > 1 then
            corners[1] <- corners[1] + first

        if frame.Corners > 2 then
            corners[2] <- corners[2] + second

    /// Adds ∇²(v·n) for corners that start at some place:  (v·gₐ) g_b nᵀ + (v·g_b) n gₐᵀ − (v·n)(gₐ·g_b) n nᵀ
    let addNormalHessian (frame: inref<FaceFrame>) (v: Vector3) (first: int) (derivatives: Derivatives) : unit =
        let n = frame.Normal

        for a in 0 .. frame.Corners - 1 do
            for b in 0 .. frame.Corners - 1 do
                let ga, gb = frame.Slope a, frame.Slope b

                derivatives.AddHessian(
                    first + a,
                    first + b,
                    Matrix3.Outer(v.Dot ga * gb, n)
                    + Matrix3.Outer(n, v.Dot gb * ga - v.Dot n * ga.Dot gb * n)
                )

    /// Adds the gradient of F(Y) for a free point y and for the corners. With v = Dualᵀ F′, moving a corner is as
    /// moving the point the other way.
    let addGradient
        (frame: inref<FaceFrame>)
        (at: Vector3)
        (slope: Vector3)
        (point: int)
        (first: int)
        (gradient: Span<Vector3>)
        : unit =
        let v = frame.Dual.TransposeTimes slope
        gradient[point] <- gradient[point] + v
        addPointGradient &frame at -v (gradient.Slice first)

    /// ∂Y/∂xₐ = −Dual ∂y/∂xₐ, and for a = −1, ∂Y/∂y = Dual.
    let jacobian (frame: inref<FaceFrame>) (at: Vector3) (a: int) : Matrix3 =
        if a < 0 then
            frame.Dual
        else
            -(frame.Dual * pointJacobian &frame at a)

    /// Adds the Hessian of F(Y). Differentiating y = y(Y, x) twice gives
    ///   ∇Yᵀ F″ ∇Y − h ∇²(v·n) − sym(M ∇Y),     Mₐ = ∂²(v·y)/∂xₐ∂Y = v (∂λₐ/∂Y)ᵀ − (v·gₐ) n (∂h/∂Y)ᵀ
    let addHessian
        (frame: inref<FaceFrame>)
        (at: Vector3)
        (f: Jet3)
        (point: int)
        (first: int)
        (derivatives: Derivatives)
        : unit =
        let v = frame.Dual.TransposeTimes f.Gradient
        let inline place (a: int) = if a < 0 then point else first + a
        addNormalHessian &frame (-at.Z * v) first derivatives

        let jacobians = MemoryMarshal.Cast<Vector3, Matrix3>(derivatives.Borrow 12)

        for b in -1 .. frame.Corners - 1 do
            let right = jacobian &frame at b
            let bent = (f.Hessian * right).Transpose
            jacobians[b + 1] <- right
            derivatives.AddHessian(place b, place b, bent * right)

            for a in -1 .. b - 1 do
                derivatives.AddMirrored(place b, place a, bent * jacobians[a + 1])

            for a in 0 .. frame.Corners - 1 do
                let ofShare = if a = 0 then -(right.X + right.Y) else right.Row(a - 1)
                let tilt = Matrix3.Outer(v.Dot(frame.Slope a) * frame.Normal, right.Z)
                derivatives.AddMirrored(place a, place b, tilt - Matrix3.Outer(v, ofShare))

    /// A segment is the foot of a wall along Z.
    let private edgesFormula (x: VectorFormula[]) : VectorFormula * VectorFormula =
        x[1] - x[0],
        (if x.Length = 3 then
             x[2] - x[0]
         else
             VectorFormula(Vector3.Axis 2))

    /// The coordinates of a point, by Cramer's rule.
    let formula (x: VectorFormula[]) (y: VectorFormula) : VectorFormula =
        let first, second = edgesFormula x
        let normal, r = first.Cross second, y - x[0]

        VectorFormula(
            r.Cross(second).Dot normal / normal.SquaredLength,
            first.Cross(r).Dot normal / normal.SquaredLength,
            r.Dot normal / normal.Length
        )

    /// The point with the barycentric coordinates of `at`, and a height if it has one.
    let pointFormula (x: VectorFormula[]) (at: Vector3) (height: Formula option) : VectorFormula =
        let foot = x |> Array.mapi (fun a vertex -> barycentric at a * vertex) |> Array.sum

        match height with
        | None -> foot
        | Some h ->
            let first, second = edgesFormula x
            foot + h * first.Cross(second).Normalised
