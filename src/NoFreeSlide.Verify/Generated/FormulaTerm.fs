namespace NoFreeSlide

open System

/// The energy of one stencil from its positions and parameters, adding the derivatives that are wanted.
type HandDerived =
    delegate of x: ReadOnlySpan<Vector3> * parameters: ReadOnlySpan<float> * derivatives: Derivatives -> float

/// An energy given by a formula in a stencil's positions and parameters. Its derivatives are generated and compiled,
/// unless hand-derived ones are supplied; Verify holds those to the formula.
[<Sealed>]
type FormulaTerm(name: string, formula: Func<VectorFormula[], Formula[], Formula>, handDerived: HandDerived) =
    inherit EnergyTerm(name)

    let stencils = ResizeArray<int[]>()
    let values = ResizeArray<float[]>()

    let compiled =
        lazy
            (let variables = 3 * stencils[0].Length

             let parameters =
                 Array.init values[0].Length (fun index -> Formula(Input(variables + index)))

             CompiledFormula(
                 formula.Invoke(Calculus.inputVectors stencils[0].Length 3, parameters),
                 variables,
                 parameters.Length
             ))

    /// A term with generated derivatives.
    new(name: string, formula: Func<VectorFormula[], Formula[], Formula>) = FormulaTerm(name, formula, null)

    /// Adds a stencil. All stencils of a term have the same number of vertices and of parameters.
    member _.Add(vertices: int seq, [<ParamArray>] parameters: float[]) : unit =
        let stencil = Array.ofSeq vertices

        if
            stencils.Count > 0
            && (stencil.Length <> stencils[0].Length || parameters.Length <> values[0].Length)
        then
            invalidArg
                (nameof vertices)
                $"Each stencil of '{name}' needs {stencils[0].Length} vertices and {values[0].Length} parameters, as the first has."

        stencils.Add stencil
        values.Add(Array.copy parameters)

    override _.Count = stencils.Count
    override _.Stencil(index) = ReadOnlySpan stencils[index]

    override _.Formula(index, x) =
        formula.Invoke(
            x,
            values[index]
            |> Array.mapi (fun place value -> Formula.Named($"p{place}", value))
        )

    override _.Evaluate(index, x, derivatives) =
        if isNull handDerived then
            let code = compiled.Value
            let energy = code.Run(derivatives.Request, x, ReadOnlySpan values[index])

            for a in 0 .. (if derivatives.WantsGradient then x.Length else 0) - 1 do
                derivatives.AddGradient(a, code.Gradient a)

                for b in 0 .. (if derivatives.WantsHessian then x.Length else 0) - 1 do
                    derivatives.AddHessian(a, b, code.Hessian(a, b))

            energy
        else
            handDerived.Invoke(x, ReadOnlySpan values[index], derivatives)
