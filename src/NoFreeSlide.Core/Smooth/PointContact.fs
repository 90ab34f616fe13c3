namespace NoFreeSlide

open System

/// The scales of one contact.
[<Struct>]
type internal Layer =
    {
        Distance: float
        /// κ, times whatever turns a point's measure into an area.
        Stiffness: float
        /// τ: how much sooner than the smooth surfaces the bodies meet.
        Thickness: float
    }

/// A quadrature point where it is now, and the activation distance.
[<Struct>]
type internal PosedPoint =
    { Foot: Vector3
      At: Vector3
      Distance: float }

/// The energy of one quadrature point, with the foot p and the position q, over some faces of a sheet:
///   E = k A s(W)/W · b(σ Ψ/W − τ),     W = Σ f w,  Ψ = Σ f w ψ,  A = Σ over its own faces of f w γ
/// A face's weight w and its fade γ at creases depend on p and q; its distance ψ and its fade f with height on q alone.
/// Over a sheet s(W) = 1 and A = W.
///
/// Element 0 carries the point, and the others are the faces. The inputs are p and q at places 0 and 1, and from place
/// 4 f the three corners and the bulges of face f.
module internal PointContact =
    /// The arguments of a weight, from the coordinates of the point and of its foot.
    let inline weightAt (side: float) (at: Vector3) (foot: Vector3) : Vector3 = Vector3(at.X, at.Y, side * foot.Z)

    /// (f w γ, f w) for one face. The first is 0 unless the face is the contact's own.
    let weights (used: inref<ElementUse>) (distance: float) (at: Vector3) (foot: Vector3) : struct (float * float) =
        let over = weightAt used.Side at foot

        let w =
            FaceWeight.value &used.Element.Sides over (Jet.unitStep (3.0 - 3.0 * used.Side * at.Z / used.Reach))

        if used.IsOwn && w > 0.0 && used.Element.Creases.Length > 0 then
            let creases = used.Element.Fade distance
            struct (FaceWeight.value &creases over w, w)
        else
            struct ((if used.IsOwn then w else 0.0), w)

    /// (A, W, Ψ)
    let sums (elements: ReadOnlySpan<ElementUse>) (poses: ReadOnlySpan<Pose>) (point: inref<PosedPoint>) : Vector3 =
        let mutable total = Vector3.Zero

        for f in 1 .. elements.Length - 1 do
            let pose = &poses[f]
            let at = pose.Frame.Coordinates point.At

            let struct (own, w) =
                weights &elements[f] point.Distance at (pose.Frame.Coordinates point.Foot)

            total <-
                total
                + Vector3(own, w, w * CurvedFace.value elements[f].Element.Shape pose.Bulge at)

        total

    let gap (thickness: float) (side: float) (sums: Vector3) : float = side * sums.Z / sums.Y - thickness

    /// A s(W)/W
    let share (sums: Vector3) : float =
        sums.X * (Jet.smoothStep FaceWeight.Whole sums.Y).Value / sums.Y

    /// The derivatives of E/k by (A, W, Ψ), given b at the gap.
    let slopes (b: Jet) (side: float) (sums: Vector3) : Vector3 =
        let s = Jet.smoothStep FaceWeight.Whole sums.Y
        let ratio = s.Value / sums.Y
        let byDistance = sums.X * ratio * side * b.Slope / sums.Y
        Vector3(ratio * b.Value, (sums.X * (s.Slope - ratio) * b.Value - byDistance * sums.Z) / sums.Y, byDistance)

    /// The second derivatives likewise.
    let private curvatures (b: Jet) (side: float) (sums: Vector3) : Matrix3 =
        let inline variable (axis: int) =
            Jet3.linear sums[axis] (Vector3.Axis axis)

        let inverse =
            Jet3.compose
                { Value = 1.0 / sums.Y
                  Slope = -pown sums.Y -2
                  Curvature = 2.0 * pown sums.Y -3 }
                (variable 1)

        let coverage = Jet3.compose (Jet.smoothStep FaceWeight.Whole sums.Y) (variable 1)

        let barrier =
            Jet3.compose { b with Slope = side * b.Slope } (Jet3.product (variable 2) inverse)

        (Jet3.product (Jet3.product (variable 0) inverse) (Jet3.product coverage barrier)).Hessian

    /// One face's part of by·(A, W, Ψ) is f u + f w ψ by.Z. This is u = w (γ by.X + by.Y), and w.
    let private weightJets
        (used: inref<ElementUse>)
        (distance: float)
        (by: Vector3)
        (over: Vector3)
        : struct (Jet3 * Jet3) =
        let w = FaceWeight.jet &used.Element.Sides over (Jet3.constant 1.0)
        let creases = used.Element.Fade distance
        struct (Jet3.combine (if used.IsOwn then by.X else 0.0) (FaceWeight.jet &creases over w) by.Y w, w)

    /// Adds the gradient of a function of a weight's arguments.
    let private addWeightGradient
        (frame: inref<FaceFrame>)
        (side: float)
        (at: Vector3)
        (foot: Vector3)
        (slope: Vector3)
        (first: int)
        (gradient: Span<Vector3>)
        : unit =
        if slope.SquaredLength > 0.0 then
            FaceFrame.addGradient &frame at (Vector3(slope.X, slope.Y)) 1 first gradient
            FaceFrame.addGradient &frame foot (Vector3(0.0, 0.0, side * slope.Z)) 0 first gradient

    /// Adds the gradient of by·(A, W, Ψ).
    let addGradient
        (elements: ReadOnlySpan<ElementUse>)
        (poses: ReadOnlySpan<Pose>)
        (point: inref<PosedPoint>)
        (by: Vector3)
        (gradient: Span<Vector3>)
        : unit =
        for face in 1 .. elements.Length - 1 do
            let used = &elements[face]
            let frame = &poses[face].Frame
            let foot, at = frame.Coordinates point.Foot, frame.Coordinates point.At
            let over = weightAt used.Side at foot

            if over.Z > 0.0 then
                let mutable w = 1.0
                let mutable ofWeight = Vector3.Zero
                FaceWeight.multiply &used.Element.Sides over &w &ofWeight
                let mutable faded = w
                let mutable ofFaded = ofWeight

                if used.IsOwn && used.Element.Creases.Length > 0 then
                    let creases = used.Element.Fade point.Distance
                    FaceWeight.multiply &creases over &faded &ofFaded

                let f = FaceWeight.byHeight used.Reach (used.Side * at.Z)
                let struct (psi, ofPsi) = CurvedFace.slopes used.Element.Shape poses[face].Bulge at
                let byFaded = if used.IsOwn then by.X else 0.0
                let byWeight = by.Y + by.Z * psi
                let byPsi = by.Z * f.Value * w
                let byHeight = -used.Side * f.Slope * (byFaded * faded + byWeight * w)
                let slope = f.Value * (byFaded * ofFaded + byWeight * ofWeight)
                let byPoint = byPsi * ofPsi + Vector3(slope.X, slope.Y, byHeight)
                FaceFrame.addGradient &frame at byPoint 1 (4 * face) gradient

                if slope.Z <> 0.0 then
                    FaceFrame.addGradient &frame foot (Vector3(0.0, 0.0, used.Side * slope.Z)) 0 (4 * face) gradient

                gradient[4 * face + 3] <- gradient[4 * face + 3] - byPsi * ofPsi.Z * Bulges.basis at

    /// Adds the Hessian of a product g(λ₁, λ₂, ℓ) r(Y), where Y are the point's coordinates and ℓ is the foot's height.
    let private addProductHessian
        (frame: inref<FaceFrame>)
        (side: float)
        (at: Vector3)
        (foot: Vector3)
        (g: Jet3)
        (r: Jet3)
        (first: int)
        (inputs: Derivatives)
        : unit =
        let flat (v: Vector3) = Vector3(v.X, v.Y)

        let sideways =
            { g with
                Gradient = flat g.Gradient
                Hessian = Matrix3(flat g.Hessian.X, flat g.Hessian.Y, Vector3.Zero) }

        let upward =
            { Value = 0.0
              Slope = r.Value * g.Gradient.Z
              Curvature = r.Value * g.Hessian.Z.Z }

        let up = Vector3(0.0, 0.0, side)
        FaceFrame.addHessian &frame at (Jet3.product sideways r) 1 first inputs
        FaceFrame.addHessian &frame foot (Jet3.compose upward (Jet3.linear 0.0 up)) 0 first inputs
        let ofFoot = inputs.Borrow inputs.Size
        let mixed = inputs.Borrow inputs.Size
        FaceFrame.addGradient &frame foot up 0 first ofFoot
        FaceFrame.addGradient &frame at (r.Value * flat g.Hessian.Z + g.Gradient.Z * r.Gradient) 1 first mixed
        inputs.AddSymmetricOuter(1.0, ofFoot, mixed)

    /// Adds the Hessian of by·(A, W, Ψ) for one face: that at fixed bulges, and then the bulges' rows.
    let private addFaceHessian
        (used: inref<ElementUse>)
        (pose: inref<Pose>)
        (first: int)
        (point: inref<PosedPoint>)
        (by: Vector3)
        (inputs: Derivatives)
        : unit =
        let frame = &pose.Frame
        let foot, at = frame.Coordinates point.Foot, frame.Coordinates point.At
        let struct (u, w) = weightJets &used point.Distance by (weightAt used.Side at foot)

        let f =
            Jet3.compose
                (FaceWeight.byHeight used.Reach (used.Side * at.Z))
                (Jet3.linear 0.0 (Vector3(0.0, 0.0, -used.Side)))

        let psi = CurvedFace.expand used.Element.Shape pose.Bulge at
        addProductHessian &frame used.Side at foot u f first inputs
        addProductHessian &frame used.Side at foot (Jet3.scale by.Z w) (Jet3.product f psi.Distance) first inputs

        let ofDistance = by.Z * f.Value * w.Value
        let ofWeight = inputs.Borrow inputs.Size
        addWeightGradient &frame used.Side at foot (by.Z * f.Value * w.Gradient) first ofWeight
        FaceFrame.addGradient &frame at (by.Z * w.Value * f.Gradient) 1 first ofWeight
        inputs.AddHessian(first + 3, first + 3, ofDistance * psi.ByBulges)

        for input in 0 .. inputs.Size - 1 do
            inputs.AddMirrored(input, first + 3, Matrix3.Outer(ofWeight[input], psi.ByBulge))

        for a in -1 .. frame.Corners - 1 do
            let block = ofDistance * ((FaceFrame.jacobian &frame at a).Transpose * psi.Mixed)
            inputs.AddMirrored((if a < 0 then 1 else first + a), first + 3, block)

    /// Adds ∇²E: the curvature of E in the three sums, and that of the sums themselves.
    let addHessian
        (elements: ReadOnlySpan<ElementUse>)
        (poses: ReadOnlySpan<Pose>)
        (point: inref<PosedPoint>)
        (k: float)
        (b: Jet)
        (inputs: Derivatives)
        : unit =
        let total, side = sums elements poses &point, elements[1].Side
        let second = k * curvatures b side total

        for axis in 0..2 do
            let left = inputs.Borrow inputs.Size
            let right = inputs.Borrow inputs.Size
            addGradient elements poses &point (Vector3.Axis axis) left
            addGradient elements poses &point (second.Row axis) right
            inputs.AddSymmetricOuter(0.5, left, right)

        for f in 1 .. elements.Length - 1 do
            addFaceHessian &elements[f] &poses[f] (4 * f) &point (k * slopes b side total) inputs

    /// E/k, given each face with its vertices.
    let formula
        (barrier: Barrier)
        (layer: Layer)
        (faces: (ElementUse * VectorFormula[])[])
        (p: VectorFormula)
        (q: VectorFormula)
        : Formula =
        let part (used: ElementUse, x: VectorFormula[]) =
            let element = used.Element
            let coordinates = FaceFrame.formula (Array.take element.Corners x)
            let at = coordinates q
            let over = VectorFormula(at.X, at.Y, used.Side * (coordinates p).Z)

            let fade =
                Jet.smoothStepFormula (Formula 1.0) (3.0 * (1.0 - used.Side * at.Z / used.Reach))

            let creases = element.Fade layer.Distance

            let own =
                if used.IsOwn then
                    FaceWeight.formula creases over
                else
                    Formula.Zero

            let distance =
                used.Side
                * CurvedFace.formula element.Shape (Bulges.formula used x at.X at.Y) at

            fade
            * FaceWeight.formula element.Sides over
            * VectorFormula(own, Formula 1.0, distance)

        let total = Array.sumBy part faces

        let share =
            total.X / total.Y * Jet.smoothStepFormula (Formula FaceWeight.Whole) total.Y

        let gap = total.Z / total.Y - layer.Thickness

        share.Called("w", "a quadrature point's weight: 1 over a sheet, and fading beyond it")
        * barrier.Formula(
            Formula.Named("d", layer.Distance),
            gap.Called("g", "its blended distance from the sheet's faces")
        )
