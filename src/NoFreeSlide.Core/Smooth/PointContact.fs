namespace NoFreeSlide

open System

/// The scales of one contact.
[<Struct>]
type internal Layer =
    {
        Law: ContactLaw
        /// κ, times whatever turns a point's measure into an area.
        Stiffness: float
        /// τ: the distance between the smooth surfaces at which the gap is 0.
        Thickness: float
        /// How far apart the bodies, as they are drawn, are when the law begins to push.
        Standoff: float
        /// How far from a crease its rounding begins.
        Rounding: float
        /// The length over which the pieces of a crease hand over to each other.
        Handover: float
        /// Whether the points are on a face that lies against the sheet.
        IsFacing: bool
    }

    /// The distance between the smooth surfaces at which the law begins to push.
    member layer.Activation: float = layer.Law.Distance + layer.Thickness

    member layer.Round(creases: CreaseLine[]) : Rounding =
        { Creases = creases
          Length = layer.Rounding
          Activation = layer.Activation
          Toe = layer.Law.Distance
          Lean = if layer.IsFacing then 0.0 else 1.0 }

/// The sums of one point over the faces under it.
[<Struct>]
type internal Blend =
    {
        /// W
        Weight: float
        /// g = σ Ψ/W − τ
        Gap: float
        /// A, and its derivative by g.
        Own: float
        OwnSlope: float
    }

/// The energy of one quadrature point q over some faces of a sheet:
///   E = k A c(W) b(g),     g = σ Ψ/W − τ,  W = Σ w,  Ψ = Σ w ψ,  A = Σ over its own faces of w γ,  c = s(W)/W
/// A face's weight w and its distance ψ, which takes in the rounding of its creases, depend on q's coordinates. Its
/// fade γ at creases depends on the gap too. Over a sheet s(W) = 1 and A = W.
///
/// Element 0 carries the point, and the others are the faces. The inputs are q at place 0, and from place 4 f the three
/// corners and the bulges of face f.
module internal PointContact =
    /// w
    let weight (used: inref<ElementUse>) (at: Vector3) : float =
        let byHeight = Jet.unitStep (3.0 - 3.0 * used.Side * at.Z / used.Reach)
        FaceWeight.value &used.Element.Sides used.Blending at byHeight

    /// σ ψ
    let height (used: inref<ElementUse>) (layer: inref<Layer>) (bulge: Vector3) (at: Vector3) : float =
        let sharp = used.Side * CurvedFace.value used.Element.Shape bulge at

        if used.Creases.Length = 0 then
            sharp
        else
            let rounding = layer.Round used.Creases
            sharp + CreaseRounding.drop &rounding at

    /// γ, by (λ₁, λ₂, g).
    let fade (used: inref<ElementUse>) (layer: inref<Layer>) (gap: float) (at: Vector3) : Jet3 =
        let rounding = layer.Round used.Creases
        CreaseRounding.fade &rounding at gap

    let blend
        (elements: ReadOnlySpan<ElementUse>)
        (poses: ReadOnlySpan<Pose>)
        (layer: inref<Layer>)
        (q: Vector3)
        : Blend =
        let mutable total, distance, own, ownSlope = 0.0, 0.0, 0.0, 0.0
        let mutable hasCreases = false

        for face in 1 .. elements.Length - 1 do
            let used = &elements[face]
            let at = poses[face].Frame.Coordinates q
            let w = weight &used at
            total <- total + w
            distance <- distance + w * height &used &layer poses[face].Bulge at
            own <- own + (if used.IsOwn && used.Creases.Length = 0 then w else 0.0)
            hasCreases <- hasCreases || used.Creases.Length > 0

        let gap = distance / total - layer.Thickness

        for face in 1 .. (if hasCreases && total > 0.0 then elements.Length - 1 else 0) do
            let used = &elements[face]

            if used.IsOwn && used.Creases.Length > 0 then
                let at = poses[face].Frame.Coordinates q
                let w, faded = weight &used at, fade &used &layer gap at
                own <- own + w * faded.Value
                ownSlope <- ownSlope + w * faded.Gradient.Z

        { Weight = total
          Gap = gap
          Own = own
          OwnSlope = ownSlope }

    /// c = s/W     c′ = (s′ − c)/W     c″ = (s″ − 2c′)/W
    let coverage (total: float) : Jet =
        let s = Jet.smoothStep FaceWeight.Whole total
        let slope = (s.Slope - s.Value / total) / total

        { Value = s.Value / total
          Slope = slope
          Curvature = (s.Curvature - 2.0 * slope) / total }

    /// A c(W)
    let share (sums: inref<Blend>) : float =
        if sums.Own > 0.0 then
            sums.Own * (coverage sums.Weight).Value
        else
            0.0

    /// The derivatives of g by (A, W, Ψ).
    let private ofGap (layer: inref<Layer>) (side: float) (sums: inref<Blend>) : Vector3 =
        Vector3(0.0, -(sums.Gap + layer.Thickness) / sums.Weight, side / sums.Weight)

    /// The slopes of a row by (A, W, Ψ), with A at a fixed gap. They make k A c b′ j the gradient of E:
    ///   j = ∇g + (b/b′) ∇ln(A c)
    /// So a row is as stiff across the fade at a crease as the energy is, and off it j is ∇g.
    let rowSlopes (layer: inref<Layer>) (side: float) (sums: inref<Blend>) (b: Jet) : Vector3 =
        let ratio = if b.Slope <> 0.0 then b.Value / b.Slope else 0.0
        let c = coverage sums.Weight

        (1.0 + ratio * sums.OwnSlope / sums.Own) * ofGap &layer side &sums
        + Vector3(ratio / sums.Own, ratio * c.Slope / c.Value)

    /// The derivatives of E/k likewise.
    let slopes (layer: inref<Layer>) (side: float) (sums: inref<Blend>) (b: Jet) : Vector3 =
        let c = coverage sums.Weight

        c.Value
        * (sums.Own * b.Slope + sums.OwnSlope * b.Value)
        * ofGap &layer side &sums
        + b.Value * Vector3(c.Value, sums.Own * c.Slope)

    /// Adds the gradient of by·(A, W, Ψ), with the fades at a fixed gap.
    let addGradient
        (elements: ReadOnlySpan<ElementUse>, poses: ReadOnlySpan<Pose>, layer: inref<Layer>)
        (q: Vector3, gap: float)
        (by: Vector3)
        (gradient: Span<Vector3>)
        : unit =
        for face in 1 .. elements.Length - 1 do
            let used = &elements[face]
            let frame = &poses[face].Frame
            let at = frame.Coordinates q
            let struct (w, ofWeight) = FaceWeight.slopes &used.Element.Sides used.Blending at

            let struct (sharp, ofSharp) =
                CurvedFace.slopes used.Element.Shape poses[face].Bulge at

            let mutable faded, ofFaded, psi, ofPsi = w, ofWeight, sharp, ofSharp

            if used.Creases.Length > 0 then
                let rounding = layer.Round used.Creases

                let drop, gamma =
                    CreaseRounding.dropJet &rounding at, CreaseRounding.fade &rounding at gap

                psi <- psi + used.Side * drop.Value
                ofPsi <- ofPsi + used.Side * drop.Gradient
                faded <- w * gamma.Value
                ofFaded <- gamma.Value * ofWeight + w * gamma.Gradient

            let f = FaceWeight.byHeight used.Reach (used.Side * at.Z)
            let byFaded = if used.IsOwn then by.X else 0.0
            let byWeight, byPsi = by.Y + by.Z * psi, by.Z * f.Value * w
            let byHeight = -used.Side * f.Slope * (byFaded * faded + byWeight * w)
            let slope = f.Value * (byFaded * ofFaded + byWeight * ofWeight)
            FaceFrame.addGradient &frame at (byPsi * ofPsi + Vector3(slope.X, slope.Y, byHeight)) 0 (4 * face) gradient
            gradient[4 * face + 3] <- gradient[4 * face + 3] - byPsi * ofPsi.Z * Bulges.basis at

    /// A function of (λ₁, λ₂) and of something else that is held, as one of the coordinates.
    let private sideways (f: Jet3) : Jet3 =
        let flat (v: Vector3) = Vector3(v.X, v.Y)

        { f with
            Gradient = flat f.Gradient
            Hessian = Matrix3(flat f.Hessian.X, flat f.Hessian.Y, Vector3.Zero) }

    /// Adds the Hessian of by·(A, W, Ψ) for one face at a fixed gap, and the gradient of its part of ∂A/∂g. Returns
    /// its part of ∂²A/∂g².
    let private addFaceHessian
        (used: inref<ElementUse>, pose: inref<Pose>, layer: inref<Layer>, first: int)
        (q: Vector3, gap: float)
        (by: Vector3)
        (mixed: Span<Vector3>)
        (inputs: Derivatives)
        : float =
        let frame = &pose.Frame
        let at, rounding = frame.Coordinates q, layer.Round used.Creases

        let w =
            Jet3.product
                (FaceWeight.jet &used.Element.Sides used.Blending at)
                (Jet3.compose
                    (FaceWeight.byHeight used.Reach (used.Side * at.Z))
                    (Jet3.linear 0.0 (Vector3(0.0, 0.0, -used.Side))))

        let faded =
            Jet3.scale (if used.IsOwn then 1.0 else 0.0) (CreaseRounding.fade &rounding at gap)

        let psi = CurvedFace.expand used.Element.Shape pose.Bulge at

        let rounded =
            Jet3.combine 1.0 psi.Distance used.Side (CreaseRounding.dropJet &rounding at)

        let factor = Jet3.combine by.X (sideways faded) by.Z rounded

        FaceFrame.addHessian
            &frame
            at
            (Jet3.product
                w
                { factor with
                    Value = factor.Value + by.Y })
            0
            first
            inputs

        let byGap = faded.Hessian.Z

        let ofSlope = faded.Gradient.Z * w.Gradient + w.Value * Vector3(byGap.X, byGap.Y)

        FaceFrame.addGradient &frame at ofSlope 0 first mixed

        let ofWeight = inputs.Borrow inputs.Size
        FaceFrame.addGradient &frame at (by.Z * w.Gradient) 0 first ofWeight
        inputs.AddHessian(first + 3, first + 3, by.Z * w.Value * psi.ByBulges)

        for input in 0 .. inputs.Size - 1 do
            inputs.AddMirrored(input, first + 3, Matrix3.Outer(ofWeight[input], psi.ByBulge))

        for a in -1 .. frame.Corners - 1 do
            let block =
                by.Z * w.Value * ((FaceFrame.jacobian &frame at a).Transpose * psi.Mixed)

            inputs.AddMirrored((if a < 0 then 0 else first + a), first + 3, block)

        w.Value * byGap.Z

    /// Adds ∇²E. With G = ∇g, the whole gradient D = ∇A + A_g G, M = ∇A_g, and (u, v) = u vᵀ + v uᵀ, it is k times
    ///   ∇²(slopes·(A, W, Ψ)) + (G, c b M + c b′ D + (A c′ b′ − c (A b′ + A_g b)/W) ∇W + c (A b″ + A_gg b) G/2)
    ///   + (∇W, c′ b D + A c″ b ∇W/2)
    let addHessian
        (elements: ReadOnlySpan<ElementUse>, poses: ReadOnlySpan<Pose>, layer: inref<Layer>)
        (q: Vector3)
        (k: float)
        (b: Jet)
        (inputs: Derivatives)
        : unit =
        let sums, side = blend elements poses &layer q, elements[1].Side

        let c, by, byGap =
            coverage sums.Weight, k * slopes &layer side &sums b, ofGap &layer side &sums

        let mixed = inputs.Borrow inputs.Size
        let mutable curvature = 0.0

        for f in 1 .. elements.Length - 1 do
            curvature <-
                curvature
                + addFaceHessian (&elements[f], &poses[f], &layer, 4 * f) (q, sums.Gap) by mixed inputs

        let byOwn, byWeight = Vector3.Axis 0 + sums.OwnSlope * byGap, Vector3.Axis 1

        let besideGap =
            c.Value * b.Slope * byOwn
            + (sums.Own * c.Slope * b.Slope
               - c.Value * (sums.Own * b.Slope + sums.OwnSlope * b.Value) / sums.Weight)
              * byWeight
            + 0.5 * c.Value * (sums.Own * b.Curvature + curvature * b.Value) * byGap

        let besideWeight =
            b.Value * (c.Slope * byOwn + 0.5 * sums.Own * c.Curvature * byWeight)

        for place in 0 .. mixed.Length - 1 do
            mixed[place] <- c.Value * b.Value * mixed[place]

        for part in 0..1 do
            let left = inputs.Borrow inputs.Size
            let right = if part = 0 then mixed else inputs.Borrow inputs.Size
            addGradient (elements, poses, &layer) (q, sums.Gap) (if part = 0 then byGap else byWeight) left
            addGradient (elements, poses, &layer) (q, sums.Gap) (if part = 0 then besideGap else besideWeight) right
            inputs.AddSymmetricOuter(k, left, right)

    /// E/k, given each face with its vertices.
    let formula (layer: Layer) (faces: (ElementUse * VectorFormula[])[]) (q: VectorFormula) : Formula =
        let parts =
            [| for used, x in faces do
                   let at = FaceFrame.formula (Array.take used.Element.Corners x) q

                   let w =
                       Jet.smoothStepFormula (Formula 1.0) (3.0 * (1.0 - used.Side * at.Z / used.Reach))
                       * FaceWeight.formula used.Element.Sides used.Blending at

                   used,
                   at,
                   w,
                   used.Side
                   * CurvedFace.formula used.Element.Shape (Bulges.formula used x at.X at.Y) at
                   + CreaseRounding.dropFormula (layer.Round used.Creases) at |]

        let total = parts |> Array.sumBy (fun (_, _, w, _) -> w)

        let gap =
            (Array.sumBy (fun (_, _, w: Formula, psi: Formula) -> w * psi) parts / total
             - layer.Thickness)
                .Called("g", "a quadrature point's blended distance from the sheet's faces")

        let own (used: ElementUse, at: VectorFormula, w: Formula, _: Formula) =
            if used.IsOwn then
                w * CreaseRounding.fadeFormula (layer.Round used.Creases) at gap
            else
                Formula.Zero

        (Array.sumBy own parts / total
         * Jet.smoothStepFormula (Formula FaceWeight.Whole) total)
            .Called("w", "its weight: 1 over a sheet, and fading toward a crease")
        * layer.Law.Barrier.Formula(Formula.Named("d", layer.Law.Distance), gap)
