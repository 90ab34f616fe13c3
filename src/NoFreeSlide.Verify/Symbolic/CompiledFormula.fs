namespace NoFreeSlide

open System
open System.Runtime.InteropServices
open System.Threading

/// The code for one shape of formula, compiled when first asked for. Each thread has its own array: the variables, the
/// parameters, the named constants, then the value, the gradient and the Hessian row by row.
[<Sealed>]
type internal FormulaCode(graph: FormulaGraph, output: int, variables: int, start: int) =
    let shape = Array.init graph.Count (fun node -> graph[node])

    let numbers =
        new ThreadLocal<float[]>(fun () -> Array.zeroCreate (start + 1 + variables + variables * variables))

    let derivation = lazy (Calculus.ofNode graph variables output)

    let code (count: int) : Lazy<Action<float[]>> =
        lazy
            (let derived = derivation.Value

             let second =
                 Array.init (variables * variables) (fun place -> derived.Second(place / variables, place % variables))

             let outputs = Array.concat [ [| derived.Value |]; derived.Gradient; second ]
             Compiler.compile derived.Graph (Array.take count outputs) start)

    let valueCode = code 1
    let gradientCode = code (1 + variables)
    let hessianCode = code (1 + variables + variables * variables)

    member _.Numbers: float[] = numbers.Value
    member _.Start: int = start

    member _.Serves(other: FormulaGraph, otherOutput: int) : bool =
        otherOutput = output && Array.init other.Count (fun node -> other[node]) = shape

    member _.For(request: Request) : Action<float[]> =
        match request with
        | Request.Value -> valueCode.Value
        | Request.Gradient -> gradientCode.Value
        | _ -> hessianCode.Value

/// The derivatives that a compiled formula has just found. They last until this thread runs it again.
[<Struct>]
type internal FormulaResult(numbers: float[], start: int, variables: int) =
    member _.Value: float = numbers[start]
    member _.Slope(variable: int) : float = numbers[start + 1 + variable]

    member _.Curvature(first: int, second: int) : float =
        numbers[start + 1 + variables * (1 + first) + second]

    member private _.VectorAt(place: int) : Vector3 =
        Vector3(numbers[place], numbers[place + 1], numbers[place + 2])

    /// By the variables 3a to 3a + 2.
    member result.Gradient(a: int) : Vector3 = result.VectorAt(start + 1 + 3 * a)

    member result.Hessian(a: int, b: int) : Matrix3 =
        let corner = start + 1 + variables + 3 * (a * variables + b)
        Matrix3(result.VectorAt corner, result.VectorAt(corner + variables), result.VectorAt(corner + 2 * variables))

/// A formula's value and derivatives by its variables. The function that builds it may read values that change, so it
/// can be built anew. Named constants are inputs of the code, and only another change calls for compiling again.
[<Sealed>]
type internal CompiledFormula(build: unit -> Formula, variables: int, parameters: int) =
    let translate (known: FormulaCode option) : FormulaCode * float[] =
        let source, graph, constants = FormulaGraph(), FormulaGraph(), ResizeArray<float>()
        let root = source.Import(build ())
        let copies = Array.zeroCreate source.Count

        for node in 0 .. source.Count - 1 do
            copies[node] <-
                match source[node] with
                | Parameter(_, value) ->
                    constants.Add value
                    graph.Make(Input(variables + parameters + constants.Count - 1))
                | operation -> graph.Make(Arithmetic.map (Array.get copies) operation)

        match known with
        | Some code when code.Serves(graph, copies[root]) -> code, constants.ToArray()
        | _ ->
            FormulaCode(graph, copies[root], variables, variables + parameters + constants.Count), constants.ToArray()

    let mutable current = translate None

    member _.Refresh() : unit =
        current <- translate (Some(fst current))

    member _.Run(request: Request, x: ReadOnlySpan<float>, values: ReadOnlySpan<float>) : FormulaResult =
        let code, constants = current
        let all = code.Numbers
        x.CopyTo(all.AsSpan())
        values.CopyTo(all.AsSpan variables)
        constants.AsSpan().CopyTo(all.AsSpan(variables + parameters))
        code.For(request).Invoke all
        FormulaResult(all, code.Start, variables)

    member this.Run(request: Request, x: ReadOnlySpan<Vector3>, values: ReadOnlySpan<float>) : FormulaResult =
        this.Run(request, MemoryMarshal.Cast<Vector3, float> x, values)
