namespace NoFreeSlide

open System

/// Points that are fixed affine combinations of vertices:  c = x₀ + Σ wₖ (xₖ − x₀)
[<Sealed>]
type internal VertexMap() =
    let vertices, weights = Lists<int>(), Lists<float>()

    member _.Count: int = vertices.Count

    member _.Vertices(point: int) : ReadOnlySpan<int> = vertices[point]

    /// They add up to 1.
    member _.Weights(point: int) : ReadOnlySpan<float> = weights[point]

    /// Adds a point, with the weights of all its vertices but the first.
    member _.Add(first: int, others: int[], shares: float[]) : unit =
        let used = Array.zip others shares |> Array.filter (fun (_, share) -> share <> 0.0)
        vertices.Add(ReadOnlySpan(Array.append [| first |] (Array.map fst used)))
        weights.Add(ReadOnlySpan(Array.append [| 1.0 - Array.sum shares |] (Array.map snd used)))

    /// It serves positions and moves alike.
    member _.At(point: int, x: Vector3[]) : Vector3 =
        let own = vertices[point]
        let w = weights[point]
        let mutable offset = Vector3.Zero

        for k in 1 .. own.Length - 1 do
            offset <- offset + w[k] * (x[own[k]] - x[own[0]])

        x[own[0]] + offset

/// A barrier between such points, as a term of the vertices.
///   ∂E/∂xₖ = Σ wₐₖ ∂E/∂cₐ     ∂²E/∂xₖ∂xₗ = Σ wₐₖ w_bₗ ∂²E/∂cₐ∂c_b
[<Sealed>]
type internal MappedContact(inner: PairBarrier, map: VertexMap) =
    inherit RowTerm(inner.Name)

    let splits = Buffer<int>()

    // By stencil, point and vertex, end to end: the vertex's place in the stencil.
    let places = Lists<int>()

    /// Writes a stencil's points, and returns their links to its vertices.
    let place (index: int) (x: ReadOnlySpan<Vector3>) (at: Span<Vector3>) (scratch: Derivatives) : Span<Link> =
        let points = inner.Stencil index
        let own = places[index]
        let links = Chain.borrowLinks own.Length scratch
        let mutable next = 0

        for a in 0 .. points.Length - 1 do
            let origin = x[own[next]]
            let mutable offset = Vector3.Zero

            for weight in map.Weights points[a] do
                offset <- offset + weight * (x[own[next]] - origin)
                links[next] <- Chain.link a own[next] (Matrix3.Diagonal weight)
                next <- next + 1

            at[a] <- origin + offset

        links

    override this.Clear() =
        this.Rows.Clear()
        this.Stencils.Clear()
        splits.Clear()
        places.Clear()

    /// Follows the inner term's stencils. The vertices of the two sides are never merged, so friction can tell them.
    member this.Follow() : unit =
        this.Clear()

        for index in 0 .. inner.Count - 1 do
            this.Stencils.Open()
            places.Open()
            let points = inner.Stencil index
            let mutable start = 0

            for a in 0 .. points.Length - 1 do
                if a = inner.Split index then
                    start <- this.Stencil(index).Length
                    splits.Add start

                for vertex in map.Vertices points[a] do
                    let found = this.Stencil(index).Slice(start).IndexOf vertex

                    places.Append(
                        if found >= 0 then
                            start + found
                        else
                            this.Stencils.Append vertex
                    )
                    |> ignore

    override _.Split(index) = splits[index]

    override this.Linearise(index, x, scratch, rows) =
        let at = scratch.Borrow(inner.Stencil(index).Length)
        let links = place index x at scratch
        let byPoints = scratch.Borrow at.Length
        let j = scratch.Borrow x.Length
        let struct (weight, gap, distance) = inner.Row(index, Span.op_Implicit at, byPoints)
        Chain.addGradient (Span.op_Implicit links) (Span.op_Implicit byPoints) j

        this.AddOnlyRow(
            index,
            x,
            rows,
            { Barrier = inner.Law
              Distance = distance },
            weight,
            gap,
            0.0,
            j
        )

    override _.Expand(index, x, derivatives) =
        let at = derivatives.Borrow(inner.Stencil(index).Length)
        let links = place index x at derivatives
        let byPoints = derivatives.Inner(derivatives.Request, at.Length)
        let energy = inner.Expand(index, Span.op_Implicit at, byPoints)

        if derivatives.WantsGradient then
            Chain.addGradient (Span.op_Implicit links) (Span.op_Implicit byPoints.Gradient) derivatives.Gradient

        if derivatives.WantsHessian then
            Chain.addHessian (Span.op_Implicit links) byPoints derivatives

        energy

    override _.Formula(index, x) =
        let combine (rest: int list) (point: int) =
            let weights = map.Weights(point).ToArray()
            let own, later = List.splitAt weights.Length rest

            Array.map2 (fun (weight: float) place -> weight * x[place]) weights (Array.ofList own)
            |> Array.sum,
            later

        let points, _ =
            Array.mapFold combine (List.ofArray (places[index].ToArray())) (inner.Stencil(index).ToArray())

        inner.Formula(index, points)
