namespace NoFreeSlide

open System

/// A point that moves with up to three vertices.
[<Struct>]
type internal Anchor = { Vertex: int; Weight: float }

/// The stencils of a field's contacts, and the chain rule from a field's inputs (dᵢ, nᵢ) to their vertices.
/// A stencil holds the query's vertices, the samples, and the ring that the samples' normals depend on.
[<Sealed>]
type internal FieldStencils(stencils: Lists<int>, rule: NormalRule, vertexCount: int) =
    let queries = Lists<Anchor>()
    let centres = Lists<int>()
    let radii = Lists<float>()
    let areas = Lists<float>()
    let wedges = Lists<Wedge>()
    let placeInStencil = Array.create vertexCount -1

    let fan (index: int) (sample: int) : ReadOnlySpan<Wedge> = wedges[centres.Start index + sample]

    member _.Clear() : unit =
        stencils.Clear()
        queries.Clear()
        centres.Clear()
        radii.Clear()
        areas.Clear()
        wedges.Clear()

    /// A vertex's place in the last stencil, which it joins if it is new.
    member _.Place(vertex: int) : int =
        let place = placeInStencil[vertex]
        let current = stencils[stencils.Count - 1]

        if place < 0 || place >= current.Length || current[place] <> vertex then
            placeInStencil[vertex] <- stencils.Append vertex

        placeInStencil[vertex]

    /// Starts a stencil.
    member this.Open(query: ReadOnlySpan<Anchor>) : unit =
        stencils.Open()
        queries.Add query
        centres.Open()
        radii.Open()
        areas.Open()

        for anchor in query do
            this.Place anchor.Vertex |> ignore

    member this.AddSample(vertex: int, fan: ReadOnlySpan<Wedge>, radius: float, area: float) : unit =
        centres.Append(this.Place vertex) |> ignore
        radii.Append radius |> ignore
        areas.Append area |> ignore
        wedges.Open()

        for wedge in fan do
            wedges.Append
                { Next = this.Place wedge.Next
                  Previous = this.Place wedge.Previous }
            |> ignore

    /// The query's vertices lead the stencil, in this order.
    member _.Anchors(index: int) : ReadOnlySpan<Anchor> = queries[index]

    member _.Query(index: int, x: ReadOnlySpan<Vector3>) : Vector3 =
        let anchors = queries[index]
        let mutable point = x[0]

        for a in 1 .. anchors.Length - 1 do
            point <- point + anchors[a].Weight * (x[a] - x[0])

        point

    member this.Samples(index: int, x: ReadOnlySpan<Vector3>, derivatives: Derivatives) : Neighbourhood =
        let own = centres[index]
        let inputs = derivatives.Borrow(2 * own.Length)
        let query = this.Query(index, x)

        for i in 0 .. own.Length - 1 do
            inputs[2 * i] <- query - x[own[i]]
            inputs[2 * i + 1] <- VertexNormal.value rule own[i] (fan index i) x

        Neighbourhood(Span.op_Implicit inputs, radii[index], areas[index])

    /// Writes the Jacobian of the query, as that of one input, and returns the number of links.
    member _.LinkQuery(index: int, input: int, links: Span<Link>) : int =
        let anchors = queries[index]

        for a in 0 .. anchors.Length - 1 do
            links[a] <-
                { Input = input
                  Vertex = a
                  Block = Matrix3.Diagonal anchors[a].Weight }

        anchors.Length

    /// Adds the derivatives by the vertices that follow from those by the inputs.
    member this.PullBack(index: int, x: ReadOnlySpan<Vector3>, inputs: Derivatives, derivatives: Derivatives) : unit =
        let own = centres[index]
        let anchors = queries[index]
        let gradient = inputs.Gradient
        let mutable byQuery = Vector3.Zero
        let mutable linkCount = 0

        for i in 0 .. own.Length - 1 do
            byQuery <- byQuery + gradient[2 * i]
            derivatives.AddGradient(own[i], -gradient[2 * i])
            VertexNormal.addGradient rule own[i] (fan index i) x gradient[2 * i + 1] derivatives.Gradient
            linkCount <- linkCount + anchors.Length + 1 + VertexNormal.linkCount (fan index i)

        for a in 0 .. anchors.Length - 1 do
            derivatives.AddGradient(a, anchors[a].Weight * byQuery)

        if inputs.WantsHessian then
            let links = Chain.borrowLinks linkCount derivatives
            let mutable filled = 0

            for i in 0 .. own.Length - 1 do
                filled <- filled + this.LinkQuery(index, 2 * i, links.Slice filled)

                links[filled] <-
                    { Input = 2 * i
                      Vertex = own[i]
                      Block = -Matrix3.Identity }

                let ofNormal = links.Slice(filled + 1, VertexNormal.linkCount (fan index i))
                VertexNormal.addHessian rule own[i] (fan index i) x gradient[2 * i + 1] (2 * i + 1) ofNormal derivatives
                filled <- filled + 1 + ofNormal.Length

            Chain.addHessian (Span.op_Implicit links) inputs derivatives

    member _.QueryFormula(index: int, x: VectorFormula[]) : VectorFormula =
        let anchors = queries[index].ToArray()
        anchors |> Array.mapi (fun a anchor -> anchor.Weight * x[a]) |> Array.sum

    member this.SampleFormulas(index: int, x: VectorFormula[]) : FieldFormulas.Sample[] =
        let query = this.QueryFormula(index, x)

        centres[index].ToArray()
        |> Array.mapi (fun i centre ->
            { Offset = query - x[centre]
              Normal = VertexNormal.formula rule centre ((fan index i).ToArray()) x
              Radius = Formula.Named($"R{i}", radii[index][i])
              Area = Formula(areas[index][i]) })
