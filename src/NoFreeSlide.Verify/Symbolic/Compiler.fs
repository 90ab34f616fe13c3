namespace NoFreeSlide

open System
open System.Linq.Expressions
open System.Threading

/// Turns nodes of a graph into machine code.
module internal Compiler =
    let private translate (operand: int -> Expression) (numbers: Expression) (operation: Operation<int>) : Expression =
        let constant (value: float) : Expression = Expression.Constant value
        let zero = constant 0.0

        let call (name: string) (arguments: Expression list) : Expression =
            Expression.Call(typeof<Math>, name, null, Array.ofList arguments)

        let unless (isZero: Expression) (result: Expression) : Expression =
            Expression.Condition(Expression.Equal(isZero, zero), zero, result)

        match Arithmetic.map operand operation with
        | Number value
        | Parameter(_, value) -> constant value
        | Input index -> Expression.ArrayIndex(numbers, Expression.Constant index)
        | Unary(Negate, a) -> Expression.Negate a
        | Unary(Root, a) -> call "Sqrt" [ a ]
        | Unary(Logarithm, a) -> call "Log" [ a ]
        | Unary(Exponential, a) -> call "Exp" [ a ]
        | Unary(Sine, a) -> call "Sin" [ a ]
        | Unary(Cosine, a) -> call "Cos" [ a ]
        | Binary(Add, a, b) -> Expression.Add(a, b)
        | Binary(Subtract, a, b) -> Expression.Subtract(a, b)
        | Binary(Multiply, a, b) -> unless a (unless b (Expression.Multiply(a, b)))
        | Binary(Divide, a, b) -> unless a (Expression.Divide(a, b))
        | Binary(Angle, a, b) -> call "Atan2" [ a; b ]
        | Power(a, 2.0) -> Expression.Multiply(a, a)
        | Power(a, exponent) -> call "Pow" [ a; constant exponent ]
        | IfNegative(test, a, b) -> Expression.Condition(Expression.LessThan(test, zero), a, b)

    /// A method may have at most this many local variables.
    [<Literal>]
    let private MostLocals = 65000

    /// Code that reads the inputs from the start of an array and writes the outputs from the given place on.
    let compile (graph: FormulaGraph) (outputs: int[]) (firstOutput: int) : Action<float[]> =
        let needed =
            graph.Uses outputs
            |> Array.indexed
            |> Array.filter (snd >> (<) 0)
            |> Array.map fst

        if needed.Length > MostLocals then
            invalidOp
                $"The formula's derivatives take {needed.Length} operations, over {MostLocals}. Use smaller stencils."

        let numbers = Expression.Parameter typeof<float[]>

        let locals =
            needed
            |> Array.map (fun node -> node, Expression.Variable typeof<float>)
            |> dict

        let statements: Expression list =
            [ for node in needed do
                  Expression.Assign(locals[node], translate (fun operand -> locals[operand]) numbers graph[node])
              for place, node in Array.indexed outputs do
                  Expression.Assign(
                      Expression.ArrayAccess(numbers, Expression.Constant(firstOutput + place)),
                      locals[node]
                  ) ]

        Expression.Lambda<Action<float[]>>(Expression.Block(locals.Values, statements), numbers).Compile()

/// A formula's value and derivatives by its variables, compiled when first asked for. Each thread has its own array:
/// the variables, the parameters, then the value, the gradient and the Hessian row by row.
[<Sealed>]
type internal CompiledFormula(formula: Formula, variables: int, parameters: int) =
    let start = variables + parameters

    let numbers =
        new ThreadLocal<float[]>(fun () -> Array.zeroCreate (start + 1 + variables + variables * variables))

    let derivation = lazy (Calculus.derive variables formula)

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

    let vectorAt (all: float[]) (place: int) : Vector3 =
        Vector3(all[place], all[place + 1], all[place + 2])

    /// Evaluates the formula, leaving its derivatives for this thread to read.
    member _.Run(request: Request, x: ReadOnlySpan<Vector3>, values: ReadOnlySpan<float>) : float =
        let all = numbers.Value
        Runtime.InteropServices.MemoryMarshal.Cast<Vector3, float>(x).CopyTo(all.AsSpan())
        values.CopyTo(all.AsSpan variables)

        match request with
        | Request.Value -> valueCode.Value.Invoke all
        | Request.Gradient -> gradientCode.Value.Invoke all
        | _ -> hessianCode.Value.Invoke all

        all[start]

    member _.Gradient(a: int) : Vector3 =
        vectorAt numbers.Value (start + 1 + 3 * a)

    member _.Hessian(a: int, b: int) : Matrix3 =
        let all = numbers.Value
        let corner = start + 1 + variables + 3 * (a * variables + b)
        Matrix3(vectorAt all corner, vectorAt all (corner + variables), vectorAt all (corner + 2 * variables))
