namespace NoFreeSlide

open System

/// A stencil for each crossing: the corners of the two elements that carry its pieces.
[<Sealed>]
type internal CreaseContact() =
    inherit RowTerm("contact")

    let crossings = Buffer<Crossing>()
    let inOrder = [| 0..5 |]

    /// Adds the Hessian of m F by the inputs a₀ and the triangle's corners. With gₐ and n the triangle's:
    ///   ∂ ln‖N‖/∂xₐ = gₐ     ∂² ln‖N‖/∂xₐ∂x_b = (gₐ·g_b) n nᵀ − g_b gₐᵀ
    let addHessian (triangle: inref<FaceFrame>) (at: Vector3) (m: Jet) (f: Jet3) (inputs: Derivatives) : unit =
        let ofRest = inputs.Borrow 4
        let ofArea = inputs.Borrow 4
        FaceFrame.addGradient &triangle at f.Gradient 0 1 ofRest
        FaceFrame.addHessian &triangle at (Jet3.scale m.Value f) 0 1 inputs

        for a in 0..2 do
            ofArea[a + 1] <- triangle.Slope a

            for b in 0..2 do
                let ga, gb, n = triangle.Slope a, triangle.Slope b, triangle.Normal

                inputs.AddHessian(
                    a + 1,
                    b + 1,
                    f.Value * m.Slope * (Matrix3.Outer(ga.Dot gb * n, n) - Matrix3.Outer(gb, ga))
                )

        inputs.AddOuter(f.Value * m.Curvature, ofArea)
        inputs.AddSymmetricOuter(m.Slope, ofArea, ofRest)

    /// Writes the links of one piece's ends to those inputs, and adds the curvature of the ends themselves.
    /// The input `start` is its start; the last corner, b₀ + a₀ − a₁, has that start too.
    let linkPiece
        (piece: CreasePiece)
        (frame: inref<FaceFrame>)
        (first: int)
        (inputs: Derivatives)
        (links: Span<Link>)
        (derivatives: Derivatives)
        : unit =
        let start, finish, sign = if first = 0 then 0, 3, -1.0 else 1, 2, 1.0

        for a in 0 .. piece.Corners - 1 do
            let ofStart = FaceFrame.pointJacobian &frame piece.Start a
            links[3 * (first + a)] <- Chain.link start (first + a) ofStart
            links[3 * (first + a) + 1] <- Chain.link 3 (first + a) ofStart

            links[3 * (first + a) + 2] <-
                Chain.link finish (first + a) (sign * FaceFrame.pointJacobian &frame piece.End a)

        if inputs.WantsHessian then
            let by = inputs.Gradient
            let v = piece.Start.Z * (by[start] + by[3]) + sign * piece.End.Z * by[finish]
            FaceFrame.addNormalHessian &frame v first derivatives

    /// Adds the derivatives of the energy, or the slopes of its row. Returns k m w w and the gap.
    let differentiate (index: int) (x: ReadOnlySpan<Vector3>) (isRow: bool) (derivatives: Derivatives) =
        let crossing = crossings[index]
        let split, law = crossing.First.Corners, crossing.Layer.Law
        let first = FaceFrame.ofCorners (ReadOnlySpan(inOrder, 0, split)) x

        let second =
            FaceFrame.ofCorners (ReadOnlySpan(inOrder, split, crossing.Second.Corners)) x

        let ends = derivatives.Borrow 4
        ends[0] <- first.Point crossing.First.Start
        ends[1] <- first.Point crossing.First.End
        ends[2] <- second.Point crossing.Second.Start
        ends[3] <- second.Point crossing.Second.End
        let triangle = CreaseCrossing.frame (Span.op_Implicit ends)

        let at, m =
            triangle.Coordinates ends[0], CreaseCrossing.mollifier &crossing &triangle

        let gap, w = CreaseCrossing.gap &crossing at, CreaseCrossing.weight &crossing at
        let b = law.Barrier.Jet(law.Distance, gap)
        let weight = crossing.Layer.Stiffness * m.Value * w.Value

        if derivatives.WantsGradient && weight > 0.0 && (isRow || b.IsActive) then
            // A row's slopes are the gradient over k m w w b′.
            let scaled =
                if isRow then
                    { Value = (if b.Slope <> 0.0 then b.Value / b.Slope else 0.0) / weight
                      Slope = 1.0 / weight
                      Curvature = 0.0 }
                else
                    b

            let inputs = derivatives.Inner(derivatives.Request, 4)
            let ofGap = Jet3.compose scaled (Jet3.linear 0.0 (Vector3(0.0, 0.0, crossing.Side)))
            let f = Jet3.product (Jet3.scale crossing.Layer.Stiffness w) ofGap
            FaceFrame.addGradient &triangle at (m.Value * f.Gradient) 0 1 inputs.Gradient

            for a in 0..2 do
                inputs.AddGradient(a + 1, f.Value * m.Slope * triangle.Slope a)

            let links = Chain.borrowLinks (3 * x.Length) derivatives
            linkPiece crossing.First &first 0 inputs links derivatives
            linkPiece crossing.Second &second split inputs links derivatives
            Chain.addGradient (Span.op_Implicit links) (Span.op_Implicit inputs.Gradient) derivatives.Gradient

            if derivatives.WantsHessian then
                addHessian &triangle at m f inputs
                Chain.addHessian (Span.op_Implicit links) inputs derivatives

        struct (weight, gap)

    override this.Clear() =
        this.Rows.Clear()
        this.Stencils.Clear()
        crossings.Clear()

    member this.Add(first: ReadOnlySpan<int>, second: ReadOnlySpan<int>, crossing: Crossing) : unit =
        this.Stencils.Add first
        crossings.Add crossing

        for vertex in second do
            this.Stencils.Append vertex |> ignore

    override _.Split(index) = crossings[index].First.Corners

    override this.Linearise(index, x, scratch, rows) =
        let layer, slopes =
            crossings[index].Layer, scratch.Inner(Request.Gradient, x.Length)

        let struct (weight, gap) = differentiate index x true slopes
        let clearance = gap - layer.Law.Distance + layer.Standoff
        this.AddOnlyRow(index, x, rows, layer.Law, weight, gap, clearance, slopes.Gradient)

    override _.Expand(index, x, derivatives) =
        let law = crossings[index].Layer.Law
        let struct (weight, gap) = differentiate index x false derivatives

        if weight > 0.0 then
            weight * law.Barrier.Jet(law.Distance, gap).Value
        else
            0.0

    override _.Formula(index, x) =
        let crossing = crossings[index]

        let ends (piece: CreasePiece) (corners: VectorFormula[]) =
            [| for at in [ piece.Start; piece.End ] ->
                   FaceFrame.pointFormula corners at (if at.Z = 0.0 then None else Some(Formula at.Z)) |]

        let first, second = Array.splitAt crossing.First.Corners x
        CreaseCrossing.formula crossing (ends crossing.First first) (ends crossing.Second second)
