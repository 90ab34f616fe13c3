namespace NoFreeSlide

open System
open System.Globalization
open System.Linq.Expressions

/// Turns nodes of a graph into machine code.
module internal Compiler =
    let private translate (operand: int -> Expression) (numbers: Expression) (operation: Operation<int>) : Expression =
        let constant (value: float) : Expression = Expression.Constant value
        let zero = constant 0.0

        let call (name: string) (arguments: Expression list) : Expression =
            Expression.Call(typeof<Math>, name, null, Array.ofList arguments)

        let invoke (target: Delegate) (arguments: Expression list) : Expression =
            Expression.Invoke(Expression.Constant target, arguments)

        let unless (isZero: Expression) (result: Expression) : Expression =
            Expression.Condition(Expression.Equal(isZero, zero), zero, result)

        match Arithmetic.map operand operation with
        | Number value
        | Parameter(_, value) -> constant value
        | Input index -> Expression.ArrayIndex(numbers, Expression.Constant index)
        | Unary(Negate, a) -> Expression.Negate a
        | Unary(Held, a) -> a
        | Unary(kind, a) -> call (CultureInfo.InvariantCulture.TextInfo.ToTitleCase(Arithmetic.nameOf kind)) [ a ]
        | Frames(isSymmetric, entries) ->
            let make (kind: Type) (parts: Expression list) : Expression =
                Expression.New(kind.GetConstructor [| for part in parts -> part.Type |], parts)

            let rows = entries |> List.chunkBySize 3 |> List.map (make typeof<Vector3>)

            invoke
                (Func<bool, Matrix3, Svd> Arithmetic.frames)
                [ Expression.Constant isSymmetric; make typeof<Matrix3> rows ]
        | FrameEntry(place, frames) ->
            invoke (Func<Svd, int, float> Arithmetic.frameEntry) [ frames; Expression.Constant place ]
        | Principal(index, frames) ->
            invoke (Func<Svd, int, float> Arithmetic.principal) [ frames; Expression.Constant index ]
        | Binary(Raise, a, b) -> call "Pow" [ a; b ]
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
            |> Array.map (fun node ->
                node, Expression.Variable(if graph[node].IsFrames then typeof<Svd> else typeof<float>))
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
