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
    let gate = Gate stencils
    let contacts = Buffer<struct (float * float * float)>()

    new(dimension: int, vertexCount: int, barrier: Barrier, distance: float) =
        SmoothContact(Lists(), dimension, vertexCount, barrier, distance)

    override _.Clear() =
        stencils.Clear()
        gate.Faces.Clear()
        contacts.Clear()

    /// Starts a stencil. Its samples follow, and then its faces unless its share is 1.
    member _.Open(query: ReadOnlySpan<Anchor>, area: float, side: float, thickness: float) : unit =
        stencils.Open query
        gate.Faces.Open()
        contacts.Add(struct (area, side, thickness))

    member _.AddSample(vertex: int, fan: ReadOnlySpan<Wedge>, radius: float, area: float) : unit =
        stencils.AddSample(vertex, fan, radius, area)

    member _.AddFace(corners: ReadOnlySpan<int>, cone: Cone, isOwn: bool) : unit =
        gate.Faces.Append
            { First = stencils.Place corners[0]
              Second = stencils.Place corners[1]
              Third = if corners.Length = 3 then stencils.Place corners[2] else -1
              Cone = cone
              IsOwn = isOwn }
        |> ignore

    override _.Split(index) = stencils.Anchors(index).Length

    override this.Evaluate(index, x, derivatives) =
        let struct (area, side, thickness) = contacts[index]
        let share = gate.Value(index, x, derivatives)

        let struct (value, gaussNewton) =
            energy.Evaluate(index, x, this.Stiffness * area * share, side, thickness, derivatives)

        // Past a rim the gate is a wall of its own, which the Hessian must see. Within a sheet the shares' slopes
        // cancel between stencils, and must not stiffen sliding.
        let approximate = derivatives.Request = Request.ApproximateHessian
        let pastRim = approximate && gate.IsFading(index, x, derivatives)

        if approximate && not pastRim then
            derivatives.AddOuter(gaussNewton, derivatives.Gradient)

        // With E = p K:  ∇E = p ∇K + K ∇p,  ∇²E = p ∇²K + K ∇²p + ∇K ∇pᵀ + ∇p ∇Kᵀ
        if derivatives.WantsGradient && value > 0.0 && not gate.Faces[index].IsEmpty then
            let ofShare = derivatives.Borrow x.Length
            gate.Differentiate(index, x, ofShare, value / share, derivatives)

            if derivatives.Request = Request.ExactHessian then
                derivatives.AddSymmetricOuter(1.0 / share, derivatives.Gradient, ofShare)

            for a in 0 .. x.Length - 1 do
                derivatives.AddGradient(a, value / share * ofShare[a])

        if pastRim then
            derivatives.AddOuter(gaussNewton, derivatives.Gradient)

        value

    override this.Formula(index, x) =
        let struct (area, side, thickness) = contacts[index]

        Formula.Named("kappa", this.Stiffness)
        * Formula.Named("a", area)
        * gate.Formula(index, x)
        * energy.Formula(index, x, side, thickness)
