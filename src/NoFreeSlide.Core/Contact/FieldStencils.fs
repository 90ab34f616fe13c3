namespace NoFreeSlide

open System

/// The stencils of a field's contacts, and the chain rule from a field's inputs (dᵢ, nᵢ) to their vertices.
/// A stencil holds the query, the samples, and the ring that the samples' normals depend on.
[<Sealed>]
type internal FieldStencils(stencils: Lists<int>, dimension: int, vertexCount: int) =
    let centres = Lists<int>()
    let radii = Lists<float>()
    let wedges = Lists<Wedge>()
    let placeInStencil = Array.create vertexCount -1

    let fan (index: int) (sample: int) : ReadOnlySpan<Wedge> = wedges[centres.Start index + sample]

    member _.Clear() : unit =
        stencils.Clear()
        centres.Clear()
        radii.Clear()
        wedges.Clear()

    /// A vertex's place in the last stencil, which it joins if it is new.
    member _.Place(vertex: int) : int =
        let place = placeInStencil[vertex]
        let current = stencils[stencils.Count - 1]

        if place < 0 || place >= current.Length || current[place] <> vertex then
            placeInStencil[vertex] <- stencils.Append vertex

        placeInStencil[vertex]

    /// Starts a stencil.
    member this.Open(query: int) : unit =
        stencils.Open()
        centres.Open()
        radii.Open()
        this.Place query |> ignore

    member this.AddSample(vertex: int, fan: ReadOnlySpan<Wedge>, radius: float) : unit =
        centres.Append(this.Place vertex) |> ignore
        radii.Append radius |> ignore
        wedges.Open()

        for wedge in fan do
            wedges.Append
                { Next = this.Place wedge.Next
                  Previous = this.Place wedge.Previous }
            |> ignore

    member _.Samples(index: int, x: ReadOnlySpan<Vector3>, derivatives: Derivatives) : Neighbourhood =
        let own = centres[index]
        let inputs = derivatives.Borrow(2 * own.Length)

        for i in 0 .. own.Length - 1 do
            inputs[2 * i] <- x[0] - x[own[i]]
            inputs[2 * i + 1] <- VertexNormal.value dimension own[i] (fan index i) x

        Neighbourhood(Span.op_Implicit inputs, radii[index])

    /// Adds the derivatives by the vertices that follow from those by the inputs.
    member _.PullBack(index: int, x: ReadOnlySpan<Vector3>, inputs: Derivatives, derivatives: Derivatives) : unit =
        let own = centres[index]
        let gradient = inputs.Gradient
        let mutable byQuery = Vector3.Zero
        let mutable linkCount = 0

        for i in 0 .. own.Length - 1 do
            byQuery <- byQuery + gradient[2 * i]
            derivatives.AddGradient(own[i], -gradient[2 * i])
            VertexNormal.addGradient dimension own[i] (fan index i) x gradient[2 * i + 1] derivatives.Gradient
            linkCount <- linkCount + 2 + VertexNormal.linkCount (fan index i)

        derivatives.AddGradient(0, byQuery)

        if inputs.WantsHessian then
            let links = Chain.borrowLinks linkCount derivatives
            let mutable filled = 0

            for i in 0 .. own.Length - 1 do
                links[filled] <- Chain.link (2 * i) 0 Matrix3.Identity
                links[filled + 1] <- Chain.link (2 * i) own[i] -Matrix3.Identity
                let ofNormal = links.Slice(filled + 2, VertexNormal.linkCount (fan index i))

                VertexNormal.addHessian
                    dimension
                    own[i]
                    (fan index i)
                    x
                    gradient[2 * i + 1]
                    (2 * i + 1)
                    ofNormal
                    derivatives

                filled <- filled + 2 + ofNormal.Length

            Chain.addHessian (Span.op_Implicit links) inputs derivatives

    member _.SampleFormulas(index: int, x: VectorFormula[]) : SampleFormula[] =
        centres[index].ToArray()
        |> Array.mapi (fun i centre ->
            SampleFormula(
                x[0] - x[centre],
                VertexNormal.formula dimension centre ((fan index i).ToArray()) x,
                Formula.Named($"R{i}", radii[index][i])
            ))
