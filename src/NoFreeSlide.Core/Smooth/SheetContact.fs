namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// The layer of the `smooth` model: quadrature points of one surface against a smooth sheet of another. A stencil sums
/// `PointContact` over those points of one element that stand over the same faces. Its points work on four inputs an
/// element, the corners and the bulges, and the chain rule to the vertices is taken once for all of them.
[<Sealed>]
type internal SheetContact(barrier: Barrier) =
    inherit WideTerm("contact")

    let layers = Buffer<Layer>()
    let elements = Lists<ElementUse>()
    let places = Lists<int>()
    let points = Lists<SurfacePoint>()

    // By element and corner, its place in the compact part; and by that place, the one in the stencil.
    let compactPlaces, widePlaces = Lists<int>(), Lists<int>()

    // What was found where the stencils were made, since the solver asks for it again and again.
    let known = KnownSlopes()

    let placesOf (index: int) (element: int) : ReadOnlySpan<int> = places[elements.Start index + element]

    /// Replaces the gradients by p and q with those by the carrier's inputs.
    let pullToCarrier (carrier: inref<FaceFrame>) (point: SurfacePoint) (at: Vector3) (gradient: Span<Vector3>) : unit =
        let byFoot, byPoint = gradient[0], gradient[1]
        gradient.Slice(0, 3).Clear()
        FaceFrame.addPointGradient &carrier point.Foot byFoot gradient
        FaceFrame.addPointGradient &carrier at byPoint gradient
        gradient[3] <- byPoint.Dot carrier.Normal * Bulges.basis point.Foot

    /// The same for a Hessian. With v = ∂E/∂q, the curvature of q = … + (H + N·b) n is h ∇²(v·n) + sym(∇(v·n) Nᵀ).
    let addCarrierHessian
        (carrier: inref<FaceFrame>)
        (point: SurfacePoint)
        (at: Vector3)
        (v: Vector3)
        (outer: Derivatives)
        (inputs: Derivatives)
        : unit =
        let basis, corners = Bulges.basis point.Foot, carrier.Corners
        let links = Chain.borrowLinks (outer.Size - 3 + 2 * corners) outer
        links[2 * corners] <- Chain.link 1 3 (Matrix3.Outer(carrier.Normal, basis))

        for a in 0 .. corners - 1 do
            links[2 * a] <- Chain.link 0 a (FaceFrame.pointJacobian &carrier point.Foot a)
            links[2 * a + 1] <- Chain.link 1 a (FaceFrame.pointJacobian &carrier at a)
            inputs.AddMirrored(a, 3, Matrix3.Outer(-v.Dot(carrier.Slope a) * carrier.Normal, basis))

        for input in 4 .. outer.Size - 1 do
            links[2 * corners + input - 3] <- Chain.link input input Matrix3.Identity

        Chain.addHessian (Span.op_Implicit links) outer inputs
        FaceFrame.addNormalHessian &carrier (at.Z * v) 0 inputs

    /// The Jacobian of the inputs by the vertices. Given the gradient by the inputs, it adds the bulges' own curvature.
    let linksOf (index: int) (x: ReadOnlySpan<Vector3>) (inputs: Derivatives) (derivatives: Derivatives) : Span<Link> =
        let used = elements[index]
        let mutable most = 0

        for element in used do
            most <- most + element.Element.Corners + element.Element.Vertices.Length

        let links = Chain.borrowLinks most derivatives
        let mutable count = 0

        for e in 0 .. used.Length - 1 do
            let own = placesOf index e

            for a in 0 .. used[e].Element.Corners - 1 do
                links[count] <- Chain.link (4 * e + a) own[a] Matrix3.Identity
                count <- count + 1

            if used[e].Element.Bulges.Length > 0 then
                for j in 0 .. own.Length - 1 do
                    links[count + j] <- Chain.link (4 * e + 3) own[j] Matrix3.Zero

                Bulges.differentiate &used[e] own x inputs.Gradient[4 * e + 3] (links.Slice count) derivatives
                count <- count + own.Length

        links.Slice(0, count)

    /// Adds the gradient by the corners, which is that at fixed bulges, at some places.
    let addCorners (index: int) (by: Lists<int>) (inputs: ReadOnlySpan<Vector3>) (gradient: Span<Vector3>) : unit =
        let used = elements[index]

        for e in 0 .. used.Length - 1 do
            let own = by[elements.Start index + e]

            for a in 0 .. used[e].Element.Corners - 1 do
                gradient[own[a]] <- gradient[own[a]] + inputs[4 * e + a]

    /// The energy with the gradient, and the exact Hessian if that is wanted. A second receiver, if there is one, gets
    /// the gradient g̃ by the corners and the compact part Σ cᵢ g̃ᵢ g̃ᵢᵀ, where a point's c ∇E ∇Eᵀ is its k b″ ∇g ∇gᵀ.
    /// That stiffens the fade at a crease as well. The remainder is γ (g gᵀ − g̃ g̃ᵀ), and 1/γ = Σ 1/cᵢ is returned
    /// too: by Cauchy and Schwarz the sum is then positive semi-definite.
    let expand
        (index: int)
        (x: ReadOnlySpan<Vector3>)
        (derivatives: Derivatives)
        (compact: Derivatives)
        : struct (float * float) =
        let used = elements[index]
        let layer, side = layers[index], used[1].Side
        let posing = MemoryMarshal.Cast<Vector3, Pose>(derivatives.Borrow(8 * used.Length))

        for e in 0 .. used.Length - 1 do
            posing[e] <-
                { Frame = FaceFrame.ofCorners ((placesOf index e).Slice(0, used[e].Element.Corners)) x
                  Bulge = Bulges.value &used[e] (placesOf index e) x }

        let poses: ReadOnlySpan<Pose> = Span.op_Implicit posing
        let carrier = &poses[0].Frame
        let isExact = derivatives.Request = Request.ExactHessian

        let inputs =
            derivatives.Inner((if isExact then Request.ExactHessian else Request.Gradient), 4 * used.Length)

        let gradient = derivatives.Borrow inputs.Size
        let byCorners = derivatives.Borrow(if isNull compact then 0 else compact.Size)
        let mutable energy, compliance = 0.0, 0.0

        for point in points[index] do
            let at = Lattice.bent point poses[0].Bulge

            let posed =
                { Foot = carrier.Point point.Foot
                  At = carrier.Point at
                  Distance = layer.Distance }

            let sums = PointContact.sums used poses &posed
            let k = layer.Stiffness * point.Measure

            let gap =
                if sums.X > 0.0 then
                    PointContact.gap layer.Thickness side sums
                else
                    layer.Distance

            let b = barrier.Jet(layer.Distance, gap)
            let weight = if b.IsActive then k * PointContact.share sums else 0.0
            energy <- energy + weight * b.Value

            if derivatives.WantsGradient && weight > 0.0 then
                gradient.Clear()
                PointContact.addGradient used poses &posed (k * PointContact.slopes b side sums) gradient

                if isExact then
                    let outer = inputs.Inner(Request.ExactHessian, inputs.Size)
                    PointContact.addHessian used poses &posed k b outer
                    addCarrierHessian &carrier point at gradient[1] outer inputs

                pullToCarrier &carrier point at gradient
                inputs.Add(Span.op_Implicit gradient: ReadOnlySpan<Vector3>)
                let own = weight * b.Slope * b.Slope / b.Curvature

                if not (isNull compact) && own > 1e-300 && own < infinity then
                    byCorners.Clear()
                    addCorners index compactPlaces (Span.op_Implicit gradient) byCorners
                    compact.AddOuter(1.0 / own, Span.op_Implicit byCorners)
                    compliance <- compliance + own

        if derivatives.WantsGradient then
            addCorners index places (Span.op_Implicit inputs.Gradient) derivatives.Gradient

            for e in 0 .. used.Length - 1 do
                Bulges.addGradient &used[e] (placesOf index e) x inputs.Gradient[4 * e + 3] derivatives.Gradient

        if not (isNull compact) then
            addCorners index compactPlaces (Span.op_Implicit inputs.Gradient) compact.Gradient

        if isExact then
            Chain.addHessian (Span.op_Implicit (linksOf index x inputs derivatives)) inputs derivatives

        struct (energy, compliance)

    let addKnown (index: int) (x: ReadOnlySpan<Vector3>) (scratch: Derivatives) (into: KnownSlopes) : unit =
        let compact = scratch.Inner(Request.ApproximateHessian, widePlaces[index].Length)
        let whole = compact.Inner(Request.Gradient, x.Length)
        let struct (energy, compliance) = expand index x whole compact
        into.Add(x, energy, compliance, whole, compact)

    override this.Clear() =
        this.Stencils.Clear()
        layers.Clear()
        elements.Clear()
        places.Clear()
        points.Clear()
        this.Corners.Clear()
        compactPlaces.Clear()
        widePlaces.Clear()
        known.Clear()

    /// Starts a stencil with the element that carries its points. The faces and the points follow.
    member this.Open(carrier: ElementUse, layer: Layer) : unit =
        this.Stencils.Open()
        layers.Add layer
        elements.Open()
        points.Open()
        this.Corners.Open()
        widePlaces.Open()
        this.AddFace carrier

    /// The carrier's vertices are never merged with a face's, so that friction can tell the two sides apart.
    member this.AddFace(face: ElementUse) : unit =
        let index = this.Count - 1
        let start = if elements.Append face = 0 then 0 else this.Split index
        places.Open()

        for vertex in face.Element.Vertices do
            let found = this.Stencil(index).Slice(start).IndexOf vertex

            places.Append(
                if found >= 0 then
                    start + found
                else
                    this.Stencils.Append vertex
            )
            |> ignore

        compactPlaces.Open()

        for place in places[places.Count - 1].Slice(0, face.Element.Corners) do
            if not (widePlaces[index].Contains place) then
                widePlaces.Append place |> ignore
                this.Corners.Append(this.Stencil(index).[place]) |> ignore

            compactPlaces.Append(widePlaces[index].IndexOf place) |> ignore

    member _.AddPoint(point: SurfacePoint) : unit = points.Append point |> ignore

    override _.Split(index) =
        elements[index].[0].Element.Vertices.Length

    /// Evaluates the stencils that are new since the last call, and keeps what it finds.
    member this.Remember(positions: Vector3[], derivatives: Derivatives) : unit =
        for index in known.Count .. this.Count - 1 do
            let stencil = this.Stencil index
            derivatives.Reset(Request.Value, stencil.Length)
            let x = derivatives.Borrow stencil.Length

            for a in 0 .. x.Length - 1 do
                x[a] <- positions[stencil[a]]

            addKnown index (Span.op_Implicit x) derivatives known

    /// The gradient at fixed bulges where the stencil was made, by its corners.
    member _.CompactGradient(index: int) : ReadOnlySpan<Vector3> = known.CompactGradient index

    override _.Evaluate(index, x, derivatives) =
        if derivatives.Request <> Request.ExactHessian && known.IsAt(index, x) then
            known.AddTo(index, widePlaces[index], derivatives)
        elif derivatives.Request = Request.ApproximateHessian then
            let here = KnownSlopes()
            addKnown index x derivatives here
            here.AddTo(0, widePlaces[index], derivatives)
        else
            let struct (energy, _) = expand index x derivatives null
            energy

    override _.EvaluateCompact(index, x, whole, compact) =
        if not (known.IsAt(index, x)) then
            invalidOp "A stencil's compact part is known only where it was made."

        whole.Add(known.Gradient index)
        (known.CompactHessian index).CopyTo compact.Hessian
        known.Energy index

    override _.IsCubic = barrier :? CubicPenalty
    override _.ScaleRemainder(index, scale) = known.ScaleRemainder(index, scale)

    override this.AddRemainder(index, vector, product) =
        known.AddRemainder(index, this.Stencil index, this.Corners[index], vector, product)

    override _.Formula(index, x) =
        let all =
            elements[index].ToArray()
            |> Array.mapi (fun e used -> used, (placesOf index e).ToArray() |> Array.map (Array.get x))

        let carrier, vertices = all[0]
        let corners = Array.take carrier.Element.Corners vertices

        let energy (point: SurfacePoint) =
            let height =
                if point.At.Z = 0.0 && carrier.Element.Bulges.Length = 0 then
                    None
                else
                    Some(
                        point.At.Z
                        + Bulges.formula carrier vertices (Formula point.Foot.X) (Formula point.Foot.Y)
                    )

            let p, q =
                FaceFrame.pointFormula corners point.Foot None, FaceFrame.pointFormula corners point.At height

            Formula.Named("area", point.Measure)
            * PointContact.formula barrier layers[index] (Array.tail all) p q

        Formula.Named("kappa", layers[index].Stiffness)
        * Array.sumBy energy (points[index].ToArray())
