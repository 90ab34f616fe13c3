namespace NoFreeSlide

open System.Runtime.Intrinsics

/// Three functions of a face's barycentric coordinates, with their derivatives by λ₁ and λ₂.
[<Struct>]
type internal FaceExpansion =
    { Values: Vector3
      By1: Vector3
      By2: Vector3
      By11: Vector3
      By12: Vector3
      By22: Vector3 }

    /// One of them, as a function of the coordinates (λ₁, λ₂, h).
    member e.Jet(axis: int) : Jet3 =
        { Value = e.Values[axis]
          Gradient = Vector3(e.By1[axis], e.By2[axis])
          Hessian = Matrix3(Vector3(e.By11[axis], e.By12[axis]), Vector3(e.By12[axis], e.By22[axis]), Vector3.Zero) }

/// Three polynomials Σ cᵢⱼ sⁱ tʲ of one degree, in s = λ₁ − ⅓ and t = λ₂ − ⅓. On a segment j is 0.
/// The coefficients run from the highest i and j down, as Horner's rule takes them.
[<Sealed>]
type internal FacePolynomial(degree: int, isSegment: bool, coefficients: Vector3[]) =
    // The three are summed side by side, in the lanes of one register.
    let packed =
        coefficients |> Array.map (fun c -> Vector256.Create(c.X, c.Y, c.Z, 0.0))

    let value (at: Vector3) : Vector3 =
        let s, t = Vector256.Create(at.X - 1.0 / 3.0), Vector256.Create(at.Y - 1.0 / 3.0)
        let mutable total, next = Vector256<float>.Zero, 0

        for row in 0..degree do
            let mutable inner = packed[next]
            next <- next + 1

            for _ in 1 .. (if isSegment then 0 else row) do
                inner <- Vector256.MultiplyAddEstimate(t, inner, packed[next])
                next <- next + 1

            total <- Vector256.MultiplyAddEstimate(s, total, inner)

        Vector3(total[0], total[1], total[2])

    let middleHeights =
        Vector3((value (Vector3(0.5, 0.5))).X, (value (Vector3(0.0, 0.5))).X, (value (Vector3(0.5, 0.0))).X)

    static member Powers(degree: int, isSegment: bool) : (int * int)[] =
        [| for i in degree .. -1 .. 0 do
               for j in (if isSegment then 0 else degree - i) .. -1 .. 0 -> i, j |]

    member _.Degree: int = degree

    member private _.Coefficient(index: int) : Vector3 =
        Vector3(packed[index].[0], packed[index].[1], packed[index].[2])

    member _.Value(at: Vector3) : Vector3 = value at

    /// The first polynomial in the middle of each edge, by the opposite corner.
    member _.MiddleHeights: Vector3 = middleHeights

    /// The rows are the values, and the derivatives by λ₁ and by λ₂.
    member _.Slopes(at: Vector3) : Matrix3 =
        let inline vector (v: Vector256<float>) = Vector3(v[0], v[1], v[2])
        let s, t = Vector256.Create(at.X - 1.0 / 3.0), Vector256.Create(at.Y - 1.0 / 3.0)
        let mutable total, next = Vector256<float>.Zero, 0
        let mutable by1, by2 = Vector256<float>.Zero, Vector256<float>.Zero

        for row in 0..degree do
            let mutable inner, slope = packed[next], Vector256<float>.Zero
            next <- next + 1

            for _ in 1 .. (if isSegment then 0 else row) do
                slope <- Vector256.MultiplyAddEstimate(t, slope, inner)
                inner <- Vector256.MultiplyAddEstimate(t, inner, packed[next])
                next <- next + 1

            by1 <- Vector256.MultiplyAddEstimate(s, by1, total)
            by2 <- Vector256.MultiplyAddEstimate(s, by2, slope)
            total <- Vector256.MultiplyAddEstimate(s, total, inner)

        Matrix3(vector total, vector by1, vector by2)

    /// Horner's rule for p ← s p + c carries p′ ← s p′ + p and p″ ← s p″ + 2 p′ along.
    member this.Expand(at: Vector3) : FaceExpansion =
        let s, t = at.X - 1.0 / 3.0, at.Y - 1.0 / 3.0
        let mutable e = Unchecked.defaultof<FaceExpansion>
        let mutable next = 0

        for row in 0..degree do
            let mutable inner, slope, curvature = Vector3.Zero, Vector3.Zero, Vector3.Zero

            for _ in 0 .. (if isSegment then 0 else row) do
                curvature <- t * curvature + 2.0 * slope
                slope <- t * slope + inner
                inner <- t * inner + this.Coefficient next
                next <- next + 1

            e <-
                { Values = s * e.Values + inner
                  By1 = s * e.By1 + e.Values
                  By2 = s * e.By2 + slope
                  By11 = s * e.By11 + 2.0 * e.By1
                  By12 = s * e.By12 + e.By2
                  By22 = s * e.By22 + curvature }

        e

    member this.Formula(at: VectorFormula) : VectorFormula =
        let powers (variable: Formula) =
            Array.scan (fun (power: Formula) _ -> power * (variable - 1.0 / 3.0)) (Formula 1.0) [| 1..degree |]

        let s, t = powers at.X, powers at.Y

        Array.map2
            (fun (i, j) (c: Vector3) -> s[i] * t[j] * VectorFormula c)
            (FacePolynomial.Powers(degree, isSegment))
            (Array.init packed.Length this.Coefficient)
        |> Array.sum
