namespace NoFreeSlide

open System

/// The contact energy of the `smooth` model, a stencil for each query point and each set of samples under it:
///   E = κ a p b(σ ψ − τ) s(W)
/// ψ is the fitted sphere, a the query's area, and p the gate that confines the field to the faces it was fitted for.
[<Sealed>]
type internal SmoothContact
    private (lists: Lists<int>, dimension: int, vertexCount: int, barrier: Barrier, distance: float) =
    inherit ContactTerm("contact", lists)

    let stencils =
        FieldStencils(
            lists,
            { Dimension = dimension
              SphereExact = true },
            vertexCount
        )

    let energy = FieldEnergy(stencils, SphereField(), barrier, distance)
    let gate = PartitionOfUnity stencils
    let contacts = Buffer<struct (float * float * float * float)>()

    new(dimension: int, vertexCount: int, barrier: Barrier, distance: float) =
        SmoothContact(Lists(), dimension, vertexCount, barrier, distance)

    override _.Clear() =
        stencils.Clear()
        gate.Faces.Clear()
        contacts.Clear()

    /// Starts a stencil. Its samples follow, and then its faces unless its share is 1.
    /// The excess is the part of its energy that no neighbouring stencil takes over when its share falls.
    member _.Open(query: ReadOnlySpan<Anchor>, area: float, side: float, thickness: float, excess: float) : unit =
        stencils.Open query
        gate.Faces.Open()
        contacts.Add(struct (area, side, thickness, excess))

    member _.AddSample(vertex: int, fan: ReadOnlySpan<Wedge>, radius: float, area: float) : unit =
        stencils.AddSample(vertex, fan, radius, area)

    member _.AddFace(corners: ReadOnlySpan<int>, cone: FaceSupport, isOwn: bool) : unit =
        gate.Faces.Append
            { First = stencils.Place corners[0]
              Second = stencils.Place corners[1]
              Third = if corners.Length = 3 then stencils.Place corners[2] else -1
              FaceSupport = cone
              IsOwn = isOwn }
        |> ignore

    override _.Split(index) = stencils.Anchors(index).Length

    override this.Evaluate(index, x, derivatives) =
        let struct (area, side, thickness, excess) = contacts[index]
        let share = gate.Value(index, x, derivatives)

        let struct (value, gaussNewton) =
            energy.Evaluate(index, x, this.Stiffness * area * share, side, thickness, derivatives)

        // Where neighbours' fields agree, the shares' slopes cancel between stencils and must not stiffen sliding.
        // Where they differ, or past a rim, the gate is a wall of its own, which the Hessian must see:
        //   H ≈ c u uᵀ,     u = p ∇K + excess · K ∇p
        let approximate = derivatives.Request = Request.ApproximateHessian
        let uphill = derivatives.Borrow(if approximate then x.Length else 0)

        if approximate then
            derivatives.Gradient.CopyTo uphill

        // With E = p K:  ∇E = p ∇K + K ∇p,  ∇²E = p ∇²K + K ∇²p + ∇K ∇pᵀ + ∇p ∇Kᵀ
        if derivatives.WantsGradient && value > 0.0 && not gate.Faces[index].IsEmpty then
            let ofShare = derivatives.Borrow x.Length
            gate.Differentiate(index, x, ofShare, value / share, derivatives)

            if derivatives.Request = Request.ExactHessian then
                derivatives.AddSymmetricOuter(1.0 / share, derivatives.Gradient, ofShare)

            for a in 0 .. x.Length - 1 do
                derivatives.AddGradient(a, value / share * ofShare[a])

            for a in 0 .. uphill.Length - 1 do
                uphill[a] <- uphill[a] + excess * value / share * ofShare[a]

        if approximate then
            derivatives.AddOuter(gaussNewton, Span.op_Implicit uphill)

        value

    override this.Formula(index, x) =
        let struct (area, side, thickness, _) = contacts[index]

        Formula.Named("kappa", this.Stiffness)
        * Formula.Named("a", area)
        * gate.Formula(index, x)
        * energy.Formula(index, x, side, thickness)
