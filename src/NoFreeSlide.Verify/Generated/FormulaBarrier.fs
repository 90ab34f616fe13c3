namespace NoFreeSlide

open System

/// A barrier given by its formula b(d, g) for gaps g below the distance d. Its derivatives are generated and compiled.
[<Sealed>]
type FormulaBarrier(name: string, below: Func<Formula, Formula, Formula>) =
    inherit Barrier(name)

    let formula (distance: Formula) (gap: Formula) : Formula =
        Formula.IfNegative(gap - distance, below.Invoke(distance, gap), Formula.Zero)

    let code =
        CompiledFormula((fun () -> formula (Formula(Input 1)) (Formula(Input 0))), 1, 1)

    let evaluate (distance: float) (gap: float) : struct (float * float * float) =
        let result =
            code.Run(Request.ExactHessian, ReadOnlySpan<float>(&gap), ReadOnlySpan<float>(&distance))

        if Double.IsFinite result.Value then
            struct (result.Value, result.Slope 0, result.Curvature(0, 0))
        else
            struct (infinity, 0.0, 0.0)

    let allowsOverlap =
        [ 0.0; -1e-3 ]
        |> List.forall (fun gap -> let struct (value, _, _) = evaluate 1e-3 gap in Double.IsFinite value)

    override _.AllowsOverlap = allowsOverlap
    override _.Formula(distance, gap) = formula distance gap

    // Beyond a pole the formula may be finite again, but no path leads there.
    override _.Evaluate(distance, gap) =
        if gap <= 0.0 && not allowsOverlap then
            struct (infinity, 0.0, 0.0)
        else
            evaluate distance gap
