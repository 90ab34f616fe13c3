namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// The layer of the `smooth` model: quadrature points of one surface against a smooth sheet of another. A stencil sums
/// `PointContact` over those points of one element that stand over the same faces. Its points work on four inputs an
/// element, the corners and the bulges, and the chain rule to the vertices is taken once for all of them.
[<Sealed>]
type internal SheetContact(barrier: Barrier) =
    inherit ContactTerm("contact", Lists())

    let layers = Buffer<Layer>()
    let elements = Lists<ElementUse>()
    let places = Lists<int>()
    let points = Lists<SurfacePoint>()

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

    /// Up to so many points, their outer products are cheaper among the vertices than the chain rule for their sum.
    [<Literal>]
    let FewPoints = 12

    override this.Clear() =
        this.Stencils.Clear()
        layers.Clear()
        elements.Clear()
        places.Clear()
        points.Clear()

    /// Starts a stencil with the element that carries its points. The faces and the points follow.
    member this.Open(carrier: ElementUse, layer: Layer) : unit =
        this.Stencils.Open()
        layers.Add layer
        elements.Open()
        points.Open()
        this.AddFace carrier

    /// The carrier's vertices are never merged with a face's, so that friction can tell the two sides apart.
    member this.AddFace(face: ElementUse) : unit =
        let index = this.Count - 1
        let start = if elements.Append face = 0 then 0 else this.Split index
        places.Open()

        for vertex in face.Element.Vertices do
            let known = this.Stencil(index).Slice(start).IndexOf vertex

            places.Append(
                if known >= 0 then
                    start + known
                else
                    this.Stencils.Append vertex
            )
            |> ignore

    member _.AddPoint(point: SurfacePoint) : unit = points.Append point |> ignore

    override _.Split(index) =
        elements[index].[0].Element.Vertices.Length

    /// The approximate Hessian of a point is k b″ ∇g ∇gᵀ. Written as c ∇E ∇Eᵀ, it stiffens the fade at a crease as
    /// well.
    override _.Evaluate(index, x, derivatives) =
        let used = elements[index]
        let layer, side = layers[index], used[1].Side
        let posing = MemoryMarshal.Cast<Vector3, Pose>(derivatives.Borrow(8 * used.Length))

        for e in 0 .. used.Length - 1 do
            posing[e] <-
                { Frame = FaceFrame.ofCorners ((placesOf index e).Slice(0, used[e].Element.Corners)) x
                  Bulge = Bulges.value &used[e] (placesOf index e) x }

        let poses: ReadOnlySpan<Pose> = Span.op_Implicit posing
        let carrier = &poses[0].Frame

        let isLowRank =
            derivatives.Request = Request.ApproximateHessian
            && points[index].Length <= FewPoints

        let inputs =
            derivatives.Inner((if isLowRank then Request.Gradient else derivatives.Request), 4 * used.Length)

        let gradient =
            derivatives.Borrow(if derivatives.WantsGradient then inputs.Size else 0)

        let early =
            if isLowRank then
                linksOf index x inputs derivatives
            else
                Span.Empty

        let ofPoint = derivatives.Borrow(if isLowRank then x.Length else 0)
        let mutable energy = 0.0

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

            if
                derivatives.WantsGradient
                && weight > 0.0
                && b.IsActive
                && (weight * b.Slope * b.Slope > 0.0
                    || derivatives.Request <> Request.ApproximateHessian)
            then
                let gaussNewton = b.Curvature / (weight * b.Slope * b.Slope)
                gradient.Clear()
                PointContact.addGradient used poses &posed (k * PointContact.slopes b side sums) gradient

                if inputs.Request = Request.ExactHessian then
                    let outer = inputs.Inner(Request.ExactHessian, inputs.Size)
                    PointContact.addHessian used poses &posed k b outer
                    addCarrierHessian &carrier point at gradient[1] outer inputs

                pullToCarrier &carrier point at gradient

                for input in 0 .. gradient.Length - 1 do
                    inputs.AddGradient(input, gradient[input])

                if isLowRank then
                    ofPoint.Clear()
                    Chain.addGradient (Span.op_Implicit early) (Span.op_Implicit gradient) ofPoint
                    derivatives.AddOuter(gaussNewton, Span.op_Implicit ofPoint)
                elif inputs.Request = Request.ApproximateHessian then
                    inputs.AddOuter(gaussNewton, Span.op_Implicit gradient)

        if derivatives.WantsGradient then
            let links: ReadOnlySpan<Link> =
                Span.op_Implicit (
                    if isLowRank then
                        early
                    else
                        linksOf index x inputs derivatives
                )

            Chain.addGradient links (Span.op_Implicit inputs.Gradient) derivatives.Gradient

            if inputs.WantsHessian then
                Chain.addHessian links inputs derivatives

        energy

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
