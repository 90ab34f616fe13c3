namespace NoFreeSlide

/// A formula with its exact derivatives, as nodes of one graph.
type internal Derivation =
    {
        Graph: FormulaGraph
        Value: int
        Gradient: int[]
        /// Row i holds the entries up to the diagonal.
        Hessian: int[][]
    }

    member this.Second(row: int, column: int) : int =
        this.Hessian[max row column][min row column]

module internal Calculus =
    /// The chain rule for one node y: given w = ∂E/∂y, hands each operand its share w ∂y/∂operand.
    let private distribute (graph: FormulaGraph) (y: int) (w: int) (give: int -> int -> unit) : unit =
        let number value = graph.Make(Number value)
        let apply kind a = graph.Make(Unary(kind, a))
        let times a b = graph.Make(Binary(Multiply, a, b))
        let over a b = graph.Make(Binary(Divide, a, b))

        match graph[y] with
        | Number _
        | Input _
        | Parameter _ -> ()
        | Unary(Negate, a) -> give a (apply Negate w)
        | Unary(Root, a) -> give a (over w (times (number 2.0) y))
        | Unary(Logarithm, a) ->
            match graph[a] with
            | Binary(Divide, top, bottom) ->
                give top (over w top)
                give bottom (apply Negate (over w bottom))
            | _ -> give a (over w a)
        | Unary(Exponential, a) -> give a (times w y)
        | Unary(Sine, a) -> give a (times w (apply Cosine a))
        | Unary(Cosine, a) -> give a (apply Negate (times w (apply Sine a)))
        | Power(a, n) -> give a (times w (times (number n) (graph.Make(Power(a, n - 1.0)))))
        | Binary(Add, a, b) ->
            give a w
            give b w
        | Binary(Subtract, a, b) ->
            give a w
            give b (apply Negate w)
        | Binary(Multiply, a, b) ->
            give a (times w b)
            give b (times w a)
        | Binary(Divide, a, b) ->
            give a (over w b)
            give b (apply Negate (times (over w b) y))
        | Binary(Angle, a, b) ->
            let share = over w (graph.Make(Binary(Add, times a a, times b b)))
            give a (times share b)
            give b (apply Negate (times share a))
        | IfNegative(test, a, b) ->
            give a (graph.Make(IfNegative(test, w, number 0.0)))
            give b (graph.Make(IfNegative(test, number 0.0, w)))

    /// The derivatives of one node by the first so many inputs, in one pass from the node back to them.
    let private backPropagate (graph: FormulaGraph) (inputs: int) (output: int) : int[] =
        let zero = graph.Make(Number 0.0)
        let shares = Array.create (output + 1) zero
        let result = Array.create inputs zero
        shares[output] <- graph.Make(Number 1.0)

        let give (node: int) (share: int) =
            shares[node] <- graph.Make(Binary(Add, shares[node], share))

        for node in output .. -1 .. 0 do
            match graph[node] with
            | Input index when index < inputs -> result[index] <- shares[node]
            | _ when shares[node] <> zero -> distribute graph node shares[node] give
            | _ -> ()

        result

    /// A formula given piece by piece has derivatives given piece by piece, which read better than the backPropagate's.
    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec private gradient (graph: FormulaGraph) (inputs: int) (output: int) : int[] =
        match graph[output] with
        | IfNegative(test, a, b) ->
            Array.map2
                (fun ofA ofB -> graph.Make(IfNegative(test, ofA, ofB)))
                (gradient graph inputs a)
                (gradient graph inputs b)
        | _ -> backPropagate graph inputs output

    /// Differentiates a formula twice by its first so many inputs. Later inputs are held fixed.
    let derive (inputs: int) (formula: Formula) : Derivation =
        let graph = FormulaGraph()
        let value = graph.Import formula
        let first = gradient graph inputs value

        { Graph = graph
          Value = value
          Gradient = first
          Hessian = first |> Array.mapi (fun row entry -> gradient graph (row + 1) entry) }

    /// Vectors whose first so many axes are consecutive inputs. The other axes are zero.
    let inputVectors (count: int) (axes: int) : VectorFormula[] =
        let entry (vector: int) (axis: int) =
            if axis < axes then
                Formula(Input(vector * axes + axis))
            else
                Formula.Zero

        Array.init count (fun vector -> VectorFormula(entry vector 0, entry vector 1, entry vector 2))
