namespace NoFreeSlide

open System

/// The energy of one query in a field ψ, on the side σ = ±1 of a surface:
///   E = k b(σ ψ) s(W)
/// The fade s takes the energy smoothly to zero with the coverage W, where the field ends. Over a surface it is 1.
[<Sealed>]
type internal FieldEnergy(stencils: FieldStencils, field: Field, barrier: Barrier, distance: float) =
    /// The coverage from which the fade is 1: that of a single sample at 0.83 of its support radius.
    static member FullCoverage: float = 0.01

    /// Adds the derivatives that are wanted. Returns k s(W), and the gap σ ψ.
    member _.Evaluate
        (index: int, x: ReadOnlySpan<Vector3>, k: float, side: float, derivatives: Derivatives)
        : struct (float * float) =
        let samples = stencils.Samples(index, x, derivatives)
        let fade = Jet.smoothStep FieldEnergy.FullCoverage (Coverage.value samples)

        let gap =
            if k * fade.Value > 0.0 then
                side * field.Value samples
            else
                distance

        let b = barrier.Jet(distance, gap)

        if derivatives.WantsGradient && b.IsActive then
            let exact = derivatives.WantsHessian

            let outer =
                derivatives.Inner((if exact then Request.ExactHessian else Request.Gradient), 2 * samples.Count)

            field.AddGradient(samples, k * side * b.Slope * fade.Value, outer.Gradient)
            Coverage.addGradient samples (k * b.Value * fade.Slope) outer.Gradient

            if exact then
                let ofGap = outer.Borrow outer.Size
                let ofCoverage = outer.Borrow outer.Size
                field.AddGradient(samples, side, ofGap)
                Coverage.addGradient samples 1.0 ofCoverage
                field.AddHessian(samples, k * side * b.Slope * fade.Value, outer)
                Coverage.addHessian samples (k * b.Value * fade.Slope) outer
                outer.AddOuter(k * b.Curvature * fade.Value, ofGap)
                outer.AddOuter(k * b.Value * fade.Curvature, ofCoverage)
                outer.AddSymmetricOuter(k * b.Slope * fade.Slope, ofGap, ofCoverage)

            stencils.PullBack(index, x, outer, derivatives)

        struct (k * fade.Value, gap)

    member _.Formula(index: int, x: VectorFormula[], side: float) : Formula =
        let samples = stencils.SampleFormulas(index, x)

        barrier.Formula(
            Formula.Named("d", distance),
            (side * field.Formula samples).Called("g", "the field at the query, on its side")
        )
        * Jet.smoothStepFormula
            (Formula FieldEnergy.FullCoverage)
            ((FieldFormulas.coverage samples).Called("W", "the sum of the samples' weights"))
