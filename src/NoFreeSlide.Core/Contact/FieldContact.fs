namespace NoFreeSlide

open System

/// The contact energy of the paper, a stencil for each query vertex x near another body's field ψ:
///   E = κ b(σ ψ) s(W)
/// σ = ±1 is the side of the surface that the query is on. The fade s is ours: it takes the energy smoothly to zero
/// with the coverage W, where the field ends, and is exactly 1 over a surface.
/// A stencil holds the query, its samples, and the ring of vertices that the samples' normals depend on.
[<Sealed>]
type internal FieldContact(field: Field, barrier: Barrier, fans: Fans, supportRadii: float[], distance: float) =
    inherit ContactTerm("contact")

    let sides = Buffer<float>()
    let radii = Lists<float>()
    let wedges = Lists<Wedge>()
    let placeInStencil = Array.create fans.VertexCount -1

    let place (stencils: Lists<int>) (vertex: int) : int =
        if placeInStencil[vertex] < 0 then
            placeInStencil[vertex] <- stencils.Append vertex

        placeInStencil[vertex]

    let fan (index: int) (sample: int) : ReadOnlySpan<Wedge> = wedges[radii.Start index + sample]

    /// The chain rule from the inputs (dᵢ, nᵢ) to the vertices. The query is vertex 0 and sample i is vertex i + 1.
    let pullBack (index: int) (x: ReadOnlySpan<Vector3>) (inputs: Derivatives) (derivatives: Derivatives) : unit =
        let gradient = inputs.Gradient
        let count = inputs.Size / 2
        let mutable linkCount = 0

        for i in 0 .. count - 1 do
            derivatives.AddGradient(0, gradient[2 * i])
            derivatives.AddGradient(i + 1, -gradient[2 * i])
            VertexNormal.addGradient fans.Dimension (i + 1) (fan index i) x gradient[2 * i + 1] derivatives
            linkCount <- linkCount + 2 + VertexNormal.linkCount (fan index i)

        if inputs.WantsHessian then
            let links = Chain.borrowLinks linkCount derivatives
            let mutable filled = 0

            for i in 0 .. count - 1 do
                links[filled] <- { Input = 2 * i; Vertex = 0; Block = Matrix3.Identity }
                links[filled + 1] <- { Input = 2 * i; Vertex = i + 1; Block = -Matrix3.Identity }
                let ofNormal = links.Slice(filled + 2, VertexNormal.linkCount (fan index i))
                let adjoint = gradient[2 * i + 1]
                VertexNormal.addHessian fans.Dimension (i + 1) (fan index i) x adjoint (2 * i + 1) ofNormal derivatives
                filled <- filled + 2 + ofNormal.Length

            Chain.addHessian (Span.op_Implicit links) inputs derivatives

    /// The coverage from which the fade is 1: that of a single sample at 0.83 of its support radius.
    static member FullCoverage: float = 0.01

    override this.Clear() =
        this.Stencils.Clear()
        sides.Clear()
        radii.Clear()
        wedges.Clear()

    member this.Add(query: int, samples: ReadOnlySpan<int>, side: float) : unit =
        let stencils = this.Stencils
        sides.Add side
        stencils.Open()
        radii.Open()
        place stencils query |> ignore

        for sample in samples do
            place stencils sample |> ignore
            radii.Append supportRadii[sample] |> ignore

        for sample in samples do
            wedges.Open()

            for wedge in fans.Around sample do
                wedges.Append { Next = place stencils wedge.Next; Previous = place stencils wedge.Previous } |> ignore

        for vertex in stencils[stencils.Count - 1] do
            placeInStencil[vertex] <- -1

    override this.Evaluate(index, x, derivatives) =
        let sampleRadii = radii[index]
        let inputs = derivatives.Borrow(2 * sampleRadii.Length)

        for i in 0 .. sampleRadii.Length - 1 do
            inputs[2 * i] <- x[0] - x[i + 1]
            inputs[2 * i + 1] <- VertexNormal.value fans.Dimension (i + 1) (fan index i) x

        let samples = Neighbourhood(Span.op_Implicit inputs, sampleRadii)
        let fade = Jet.smoothStep FieldContact.FullCoverage (Coverage.value samples)
        let side = sides[index]
        let b = barrier.Evaluate(distance, (if fade.Value > 0.0 then side * field.Value samples else distance))
        let kappa = this.Stiffness

        if derivatives.WantsGradient && b.Value > 0.0 then
            let exact = derivatives.Request = Request.ExactHessian
            let outer = derivatives.Inner((if exact then Request.ExactHessian else Request.Gradient), inputs.Length)
            field.AddGradient(samples, kappa * side * b.Slope * fade.Value, outer.Gradient)
            Coverage.addGradient samples (kappa * b.Value * fade.Slope) outer.Gradient

            if exact then
                let ofGap = outer.Borrow inputs.Length
                let ofCoverage = outer.Borrow inputs.Length
                field.AddGradient(samples, side, ofGap)
                Coverage.addGradient samples 1.0 ofCoverage
                field.AddHessian(samples, kappa * side * b.Slope * fade.Value, outer)
                Coverage.addHessian samples (kappa * b.Value * fade.Slope) outer
                outer.AddOuter(kappa * b.Curvature * fade.Value, ofGap)
                outer.AddOuter(kappa * b.Value * fade.Curvature, ofCoverage)
                outer.AddSymmetricOuter(kappa * b.Slope * fade.Slope, ofGap, ofCoverage)

            pullBack index x outer derivatives

            // Gauss–Newton: κ b″ ∇ψ ∇ψᵀ, written with ∇E = κ b′ ∇ψ so that it stiffens the fade as well.
            if derivatives.Request = Request.ApproximateHessian then
                derivatives.AddOuter(b.Curvature / (kappa * fade.Value * b.Slope * b.Slope), derivatives.Gradient)

        kappa * b.Value * fade.Value

    override this.Formula(index, x) =
        let sample (i: int) (radius: float) : FieldFormulas.Sample =
            { Offset = x[0] - x[i + 1]
              Normal = VertexNormal.formula fans.Dimension (i + 1) ((fan index i).ToArray()) x
              Radius = Formula.Named($"R{i}", radius) }

        let samples = radii[index].ToArray() |> Array.mapi sample

        Formula.Named("kappa", this.Stiffness)
        * barrier.Formula(Formula.Named("d", distance), sides[index] * field.Formula samples)
        * Jet.smoothStepFormula (Formula FieldContact.FullCoverage) (FieldFormulas.coverage samples)
