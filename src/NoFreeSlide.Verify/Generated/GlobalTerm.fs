namespace NoFreeSlide

open System

/// An energy that is a function of some sums over many stencils, as a gas's is of the volume that it fills:
///   E = f(S₀, S₁, …)     ∇²E = Σ fₖ ∇²Sₖ + Σ fₖₗ ∇Sₖ ∇Sₗᵀ
/// Each sum is a term. The last part of the Hessian is dense but of low rank, and the solver keeps it out of its
/// matrix.
[<Sealed>]
type GlobalTerm(name: string, sums: EnergyTerm seq, outer: Func<Formula[], Formula>) =
    inherit EnergyTerm(name)

    let parts = Array.ofSeq sums
    let count = parts.Length

    let code =
        CompiledFormula((fun () -> outer.Invoke(Array.init count (fun k -> Formula(Input k)))), count, 0)

    let slopes, curvatures =
        Array.create count 1.0, Array2D.zeroCreate<float> count count

    // What each stencil adds to its share of the tangent to f, so that all add up to f.
    let mutable remainder = 0.0

    let locate (index: int) : struct (int * int) =
        let mutable part, own = 0, index

        while own >= parts[part].Count do
            own <- own - parts[part].Count
            part <- part + 1

        struct (part, own)

    member internal _.Sums: EnergyTerm[] = parts
    member internal _.Outer(values: Formula[]) : Formula = outer.Invoke values
    member internal _.Curvature(first: int, second: int) : float = curvatures[first, second]

    /// Takes the sums at the positions that are about to be evaluated. Its stencils are then those of the tangent to f.
    member internal this.Linearise(values: float[]) : unit =
        let f =
            code.Run(Request.ExactHessian, ReadOnlySpan<float> values, ReadOnlySpan.Empty)

        remainder <- f.Value

        for k in 0 .. count - 1 do
            slopes[k] <- f.Slope k
            remainder <- remainder - slopes[k] * values[k]

            for other in 0 .. count - 1 do
                curvatures[k, other] <- f.Curvature(k, other)

        remainder <- remainder / float this.Count

    override _.Count =
        let mutable total = 0

        for part in parts do
            total <- total + part.Count

        total

    override _.Stencil(index) =
        let struct (part, own) = locate index
        parts[part].Stencil own

    override _.Evaluate(index, x, derivatives) =
        let struct (part, own) = locate index
        let value = parts[part].Evaluate(own, x, derivatives)

        for a in 0 .. (if derivatives.WantsGradient then x.Length else 0) - 1 do
            derivatives.Gradient[a] <- slopes[part] * derivatives.Gradient[a]

        if derivatives.WantsHessian then
            derivatives.ScaleHessian slopes[part]

        remainder + slopes[part] * value

    override _.Formula(index, x) =
        let struct (part, own) = locate index

        remainder
        + Formula.Named($"f{part}", slopes[part]) * parts[part].Formula(own, x)

    override _.LimitStep(index, x, step) =
        let struct (part, own) = locate index
        parts[part].LimitStep(own, x, step)

    override _.BeginStep(scene) =
        parts |> Array.iter (fun part -> part.BeginStep scene)
        code.Refresh()

    override _.MoveTo(scene) =
        for part in parts do
            part.MoveTo scene
