namespace NoFreeSlide

open System

/// The energy of one stencil from its positions and parameters, adding the derivatives that are wanted.
type HandDerived =
    delegate of x: ReadOnlySpan<Vector3> * parameters: ReadOnlySpan<float> * derivatives: Derivatives -> float

/// What the formula of one stencil may read.
[<Sealed>]
type StencilFormula internal (x: VectorFormula[], parameters: Formula[], state: Formula[]) =
    let vectors (name: string) (first: int) : VectorFormula[] =
        Array.init x.Length (fun a ->
            let place = 2 + 3 * (first + a)
            VectorFormula(state[place], state[place + 1], state[place + 2], Symbol $"{name}{a}"))

    /// The positions of its vertices.
    member _.X: VectorFormula[] = x

    member _.Parameters: Formula[] = parameters

    /// The time at which the step ends.
    member _.Time: Formula = state[0]

    /// The length of the step.
    member _.Step: Formula = state[1]

    member _.Rest: VectorFormula[] = vectors "rest" 0

    /// The positions from which the step starts.
    member _.Previous: VectorFormula[] = vectors "previous" x.Length

/// An energy given by a formula in a stencil's positions and parameters. Its derivatives are generated and compiled,
/// unless hand-derived ones are supplied; Verify holds those to the formula. The formula is built again before each
/// step, so it may read values that change.
[<Sealed>]
type FormulaTerm
    private (name: string, formula: Func<StencilFormula, Formula>, handDerived: HandDerived, readsState: bool) =
    inherit EnergyTerm(name)

    let stencils = Lists<int>()

    // By stencil, its parameters and then its state: the time, the step, and its rest and previous positions.
    let values = ResizeArray<float[]>()
    let mutable shape: (int * int) option = None
    let mutable compiled: CompiledFormula option = None
    let mutable work: CompiledWork option = None
    let mutable scene: SceneView = null
    let mutable isFollowed = false

    let build (x: VectorFormula[]) (count: int) (value: int -> Formula) : Formula =
        let state =
            Array.init (if readsState then 2 + 6 * x.Length else 0) (fun place -> value (count + place))

        formula.Invoke(StencilFormula(x, Array.init count value, state))

    let valuesOf (vertices: int[]) (parameters: float[]) : float[] =
        [| yield! parameters
           if readsState && isNull scene then
               yield! Array.zeroCreate (2 + 6 * vertices.Length)
           elif readsState then
               scene.Time
               scene.Step

               for positions in [ scene.Rest; (if isFollowed then scene.Start else scene.Previous) ] do
                   for vertex in vertices do
                       yield! [ positions[vertex].X; positions[vertex].Y; positions[vertex].Z ] |]

    let requireShape (size: int) (count: int) : unit =
        match shape with
        | Some(known, knownCount) when (known, knownCount) <> (size, count) ->
            invalidArg
                "vertices"
                $"Each stencil of '{name}' needs {known} vertices and {knownCount} parameters, as the first has."
        | Some _ -> ()
        | None ->
            let inputs = if readsState then count + 2 + 6 * size else count

            let whole () =
                build (Calculus.inputVectors size 3) count (fun place -> Formula(Input(3 * size + place)))

            compiled <-
                if isNull handDerived then
                    Some(CompiledFormula(whole, 3 * size, inputs))
                else
                    None

            shape <- Some(size, count)

    new(name: string, formula: Func<VectorFormula[], Formula[], Formula>, handDerived: HandDerived) =
        FormulaTerm(
            name,
            Func<StencilFormula, Formula>(fun stencil -> formula.Invoke(stencil.X, stencil.Parameters)),
            handDerived,
            false
        )

    /// A term with generated derivatives.
    new(name: string, formula: Func<VectorFormula[], Formula[], Formula>) = FormulaTerm(name, formula, null)

    /// A term with generated derivatives, whose formula may also read the time, the last positions and the rest shape.
    static member Of(name: string, formula: Func<StencilFormula, Formula>) : FormulaTerm =
        FormulaTerm(name, formula, null, true)

    /// Called before each step. It may change the parameters and the stencils.
    member val OnStep: Action<SceneView> = null with get, set

    /// Called at all positions that the solver tries. It may rebuild the stencils.
    member val OnMove: Action<SceneView> = null with get, set

    member internal _.IsGenerated: bool = isNull handDerived

    /// Adds a stencil. All stencils of a term have the same number of vertices and of parameters.
    member _.Add(vertices: int seq, [<ParamArray>] parameters: float[]) : unit =
        let stencil = Array.ofSeq vertices
        requireShape stencil.Length parameters.Length
        values.Add(valuesOf stencil parameters)
        stencils.Add(ReadOnlySpan stencil)

    /// Gives a stencil other parameters.
    member _.SetParameters(index: int, [<ParamArray>] parameters: float[]) : unit =
        requireShape stencils[index].Length parameters.Length
        parameters.CopyTo(values[index], 0)

    /// Tells it that an adjoint would follow its dependence on the previous positions.
    member internal _.Follow() : unit = isFollowed <- true

    member internal _.ParameterCount: int =
        shape |> Option.map snd |> Option.defaultValue 0

    /// The derivatives of the work z·∇E of a stencil by its parameters and its state, generated from its formula.
    member internal _.WorkSlopes(index: int, x: ReadOnlySpan<Vector3>, z: ReadOnlySpan<Vector3>) : ReadOnlySpan<float> =
        let size, count = shape.Value

        if work.IsNone then
            let whole (at: VectorFormula[]) (inputs: Formula[]) = build at count (Array.get inputs)
            work <- Some(CompiledWork(whole, size, values[index].Length))

        work.Value.Slopes(x, z, ReadOnlySpan values[index])

    /// Removes all stencils.
    member _.Clear() : unit =
        stencils.Clear()
        values.Clear()

    /// Takes up the values that the formula reads. Outside a simulation, the given positions stand for its state.
    member internal _.Refresh(fallback: Func<SceneView>) : unit =
        scene <- if isNull scene then fallback.Invoke() else scene
        compiled |> Option.iter _.Refresh()
        work |> Option.iter _.Refresh()

        for index in 0 .. (if readsState then values.Count else 0) - 1 do
            values[index] <- valuesOf (stencils[index].ToArray()) (Array.take (snd shape.Value) values[index])

    override this.BeginStep(view) =
        scene <- view

        if not (isNull this.OnStep) then
            this.OnStep.Invoke view

        this.Refresh null

    override this.MoveTo(view) =
        if not (isNull this.OnMove) then
            this.OnMove.Invoke view

    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]

    override _.Formula(index, x) =
        let count = snd shape.Value

        let nameOf (place: int) =
            if place < count then $"p{place}"
            elif place < count + 2 then [| "t"; "h" |][place - count]
            else $"state{place - count - 2}"

        build x count (fun place -> Formula.Named(nameOf place, values[index][place]))

    override _.Evaluate(index, x, derivatives) =
        match compiled with
        | Some code ->
            let result = code.Run(derivatives.Request, x, ReadOnlySpan values[index])

            for a in 0 .. (if derivatives.WantsGradient then x.Length else 0) - 1 do
                derivatives.AddGradient(a, result.Gradient a)

                for b in 0 .. (if derivatives.WantsHessian then x.Length else 0) - 1 do
                    derivatives.AddHessian(a, b, result.Hessian(a, b))

            result.Value
        | None -> handDerived.Invoke(x, ReadOnlySpan values[index], derivatives)
