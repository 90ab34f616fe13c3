namespace NoFreeSlide

/// A face at rest, with its smooth shape.
[<Struct>]
type internal RestFace =
    { Frame: FaceFrame
      Shape: FacePolynomial }

/// The smooth curve of a crease or a rim at rest.
module internal CreaseCurve =
    /// The point nearest to a start that lies on all the sheets, by damped Gauss–Newton steps. Sheets that meet at
    /// under 2° hardly fix their curve; the damping leaves the point where it is along them.
    let project (sheets: RestFace[]) (start: Vector3) : Vector3 =
        let improve (point: Vector3) (_: int) =
            let mutable matrix, right = Matrix3.Diagonal 1e-3, Vector3.Zero

            for sheet in sheets do
                let struct (distance, normal) = FaceFit.distance sheet.Frame sheet.Shape point
                matrix <- matrix + Matrix3.Outer(normal, normal)
                right <- right - distance * normal

            point + matrix.Cofactor * right / matrix.Determinant

        let point = Seq.fold improve start (seq { 1..5 })
        let moved = (point - start).Length

        let size =
            sheets
            |> Array.map (fun sheet -> max sheet.Frame.First.Length sheet.Frame.Second.Length)
            |> Array.fold min infinity

        // A move of rounding would only widen stencils. One of half a face means that the sheets do not meet.
        if moved > LayerScales.Rounding * size && moved < 0.5 * size then
            point
        else
            start

    /// At a share t of the way from a to b, how far the circle through a, b and a third point stands off the chord:
    ///   √(R² − x²) − √(R² − L²/4), written so that it holds as R → ∞
    let private arc (a: Vector3) (b: Vector3) (third: Vector3) (t: float) : Vector3 =
        let chord = b - a
        let aside = (third - a) - (third - a).Dot chord / chord.SquaredLength * chord
        let curvature = 2.0 * aside.Length / ((third - a).Length * (third - b).Length)

        let cosine (x: float) =
            sqrt (max 0.0 (1.0 - curvature * curvature * x * x * chord.SquaredLength))

        -(t * (1.0 - t) * chord.SquaredLength * curvature
          / (cosine (t - 0.5) + cosine 0.5))
        * aside.Normalised

    /// How far a rim stands off its edge from a to b: a blend of the circles through the vertices before and after,
    /// where the rim goes on smoothly. It is exact on circles, and an edge that continues a straight one is straight.
    let rimOffset (before: Vector3[]) (a: Vector3) (b: Vector3) (after: Vector3[]) (t: float) : Vector3 =
        match Array.append before after |> Array.map (fun third -> arc a b third t) with
        | [| only |] -> only
        | [| first; second |] when min first.Length second.Length > LayerScales.Rounding * (b - a).Length ->
            (1.0 - t) * first + t * second
        | _ -> Vector3.Zero

    /// The curvature of an arc whose middle stands some way off its chord:  κ = 8 s / L²
    let curvature (sag: float) (length: float) : float = 8.0 * sag / (length * length)

    /// How ill a face would carry the curve of its crease, given the coordinates of the curve's middle. Friction acts
    /// in the carrier's plane, so a rim that stands off it would roll on a smaller radius than the sheet beside it, and
    /// rub. That counts a hundred times as much as lying far outside a sliver, whose weights would be large.
    let awkwardness (middle: Vector3) (length: float) : float =
        100.0 * abs middle.Z / length
        + max 0.0 -(min (min middle.X middle.Y) (1.0 - middle.X - middle.Y))
