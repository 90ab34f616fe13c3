namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// A field given as a function of some sums over its samples, as a weighted fit is:  ψ = f(Σᵢ m(dᵢ, nᵢ))
/// `summands` gives each sample's m, which must fall smoothly to zero at its radius. The derivatives are generated.
[<Sealed>]
type FormulaField(name: string, summands: Func<SampleFormula, Formula[]>, combine: Func<Formula[], Formula>) =
    inherit Field(name)

    let inner =
        let vectors = Calculus.inputVectors 2 3

        summands.Invoke(SampleFormula(vectors[0], vectors[1], Formula(Input 6)))
        |> Array.map (fun summand -> CompiledFormula((fun () -> summand), 6, 1))

    let outer =
        CompiledFormula(
            (fun () -> combine.Invoke(Array.init inner.Length (fun k -> Formula(Input k)))),
            inner.Length,
            0
        )

    let sums =
        new Threading.ThreadLocal<float[]>(fun () -> Array.zeroCreate inner.Length)

    let summand (request: Request) (samples: Neighbourhood) (k: int) (i: int) : FormulaResult =
        let pair, radius =
            Matrix3(samples.Offset i, samples.Normal i, Vector3.Zero), samples.Radius i

        inner[k]
            .Run(
                request,
                MemoryMarshal.Cast<Matrix3, float>(ReadOnlySpan(&pair)).Slice(0, 6),
                ReadOnlySpan<float>(&radius)
            )

    let combined (request: Request) (samples: Neighbourhood) : FormulaResult =
        let totals = sums.Value
        Array.Clear totals

        for k in 0 .. inner.Length - 1 do
            for i in 0 .. samples.Count - 1 do
                totals[k] <- totals[k] + (summand Request.Value samples k i).Value

        outer.Run(request, ReadOnlySpan<float> totals, ReadOnlySpan.Empty)

    let addSumGradient (samples: Neighbourhood) (k: int) (scale: float) (gradient: Span<Vector3>) : unit =
        for i in 0 .. samples.Count - 1 do
            let own = summand Request.Gradient samples k i
            gradient[2 * i] <- gradient[2 * i] + scale * own.Gradient 0
            gradient[2 * i + 1] <- gradient[2 * i + 1] + scale * own.Gradient 1

    override _.Value(samples) = (combined Request.Value samples).Value

    override _.AddGradient(samples, scale, gradient) =
        let f = combined Request.Gradient samples

        for k in 0 .. inner.Length - 1 do
            addSumGradient samples k (scale * f.Slope k) gradient

    //   ∇²ψ = Σₖ fₖ ∇²Sₖ + Σₖₗ fₖₗ ∇Sₖ ∇Sₗᵀ
    override _.AddHessian(samples, scale, derivatives) =
        let f, size = combined Request.ExactHessian samples, derivatives.Size
        let ofSums = derivatives.Borrow(inner.Length * size)
        let mixed = derivatives.Borrow size

        for k in 0 .. inner.Length - 1 do
            addSumGradient samples k 1.0 (ofSums.Slice(k * size))

        for k in 0 .. inner.Length - 1 do
            mixed.Clear()

            for place in 0 .. ofSums.Length - 1 do
                mixed[place % size] <- mixed[place % size] + f.Curvature(k, place / size) * ofSums[place]

            derivatives.AddSymmetricOuter(0.5 * scale, ofSums.Slice(k * size, size), mixed)

            for i in 0 .. samples.Count - 1 do
                let own = summand Request.ExactHessian samples k i

                for place in 0..3 do
                    derivatives.AddHessian(
                        2 * i + place / 2,
                        2 * i + place % 2,
                        scale * f.Slope k * own.Hessian(place / 2, place % 2)
                    )

    override _.Formula(samples) =
        samples
        |> Array.map summands.Invoke
        |> Array.transpose
        |> Array.mapi (fun k terms -> (Array.sum terms).Called $"S{k}")
        |> combine.Invoke
