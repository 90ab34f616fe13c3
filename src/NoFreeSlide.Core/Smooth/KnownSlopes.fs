namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// What each stencil of a term gave at some positions: its energy, its gradient g, and its gradient g̃ and Hessian
/// among its corners. Its remainder is (g gᵀ − g̃ g̃ᵀ) over a compliance.
[<Sealed>]
type internal KnownSlopes() =
    let scalars = Buffer<struct (float * float)>()

    let positions, gradients, compactGradients =
        Lists<Vector3>(), Lists<Vector3>(), Lists<Vector3>()

    let hessians, scales = Lists<Matrix3>(), Buffer<float>()

    let addOuter
        (vertices: ReadOnlySpan<int>)
        (u: ReadOnlySpan<Vector3>)
        (scale: float)
        (vector: Vector3[])
        (product: Vector3[])
        : unit =
        let mutable along = 0.0

        for a in 0 .. u.Length - 1 do
            along <- along + u[a].Dot vector[vertices[a]]

        for a in 0 .. u.Length - 1 do
            let row = &product[vertices[a]]
            row <- row + scale * along * u[a]

    member _.Count: int = scalars.Count

    member _.Clear() : unit =
        scalars.Clear()
        positions.Clear()
        gradients.Clear()
        compactGradients.Clear()
        hessians.Clear()
        scales.Clear()

    member _.Add
        (x: ReadOnlySpan<Vector3>, energy: float, compliance: float, whole: Derivatives, compact: Derivatives)
        : unit =
        scalars.Add(struct (energy, compliance))
        scales.Add 1.0
        positions.Add x
        gradients.Add(Span.op_Implicit whole.Gradient)
        compactGradients.Add(Span.op_Implicit compact.Gradient)
        hessians.Add(Span.op_Implicit compact.Hessian)

    member _.IsAt(index: int, x: ReadOnlySpan<Vector3>) : bool =
        index < scalars.Count
        && MemoryExtensions.SequenceEqual(MemoryMarshal.AsBytes x, MemoryMarshal.AsBytes positions[index])

    member _.Energy(index: int) : float =
        let struct (energy, _) = scalars[index]
        energy

    member _.Gradient(index: int) : ReadOnlySpan<Vector3> = gradients[index]
    member _.CompactGradient(index: int) : ReadOnlySpan<Vector3> = compactGradients[index]
    member _.CompactHessian(index: int) : ReadOnlySpan<Matrix3> = hessians[index]

    /// Returns the energy, and adds what is wanted of the gradient and of the compact part with its remainder.
    member _.AddTo(index: int, places: ReadOnlySpan<int>, derivatives: Derivatives) : float =
        let struct (energy, compliance) = scalars[index]
        derivatives.Add gradients[index]

        if derivatives.WantsHessian && compliance > 0.0 then
            let compact = hessians[index]
            let byCorners = compactGradients[index]
            let hessian = derivatives.Hessian
            derivatives.AddOuter(1.0 / compliance, gradients[index])

            for a in 0 .. places.Length - 1 do
                for b in 0 .. places.Length - 1 do
                    let entry = &hessian[places[a] * derivatives.Size + places[b]]

                    entry <-
                        entry + compact[a * places.Length + b]
                        - Matrix3.Outer(byCorners[a] / compliance, byCorners[b])

        energy

    member _.ScaleRemainder(index: int, scale: float) : unit = scales[index] <- scale

    member _.AddRemainder
        (index: int, stencil: ReadOnlySpan<int>, corners: ReadOnlySpan<int>, vector: Vector3[], product: Vector3[])
        : unit =
        let struct (_, compliance) = scalars[index]

        if compliance > 0.0 then
            addOuter stencil gradients[index] (scales[index] / compliance) vector product
            addOuter corners compactGradients[index] (-scales[index] / compliance) vector product
