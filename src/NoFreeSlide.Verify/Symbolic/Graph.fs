namespace NoFreeSlide

open System
open System.Collections.Generic

/// Formulas as numbered nodes, each after its operands. Nodes are simplified as they are made, and equal ones are
/// shared, so derivatives grow with the size of a formula and not with the number of paths through it.
[<Sealed>]
type internal FormulaGraph() =
    let nodes = List<Operation<int>>()
    let numbers = Dictionary<struct (int * int * int * int), int>()
    let leaves = Dictionary<Operation<int>, int>(HashIdentity.Structural)
    let imported = Dictionary<Formula, int>(HashIdentity.Reference)

    let intern (table: Dictionary<'Key, int>) (key: 'Key) (operation: Operation<int>) : int =
        match table.TryGetValue key with
        | true, node -> node
        | _ ->
            nodes.Add operation
            table[key] <- nodes.Count - 1
            nodes.Count - 1

    // Most nodes are sums and products, which a tuple of integers finds faster than structural equality does.
    let share (operation: Operation<int>) : int =
        match operation with
        | Binary(Add, a, b) -> intern numbers (struct (0, min a b, max a b, 0)) operation
        | Binary(Multiply, a, b) -> intern numbers (struct (1, min a b, max a b, 0)) operation
        | Binary(Subtract, a, b) -> intern numbers (struct (2, a, b, 0)) operation
        | IfNegative(test, a, b) -> intern numbers (struct (3, test, a, b)) operation
        | _ -> intern leaves operation operation

    [<return: Struct>]
    let (|Constant|_|) (node: int) : float voption =
        match nodes[node] with
        | Number value -> ValueSome value
        | _ -> ValueNone

    [<return: Struct>]
    let (|Negated|_|) (node: int) : int voption =
        match nodes[node] with
        | Unary(Negate, a) -> ValueSome a
        | _ -> ValueNone

    [<return: Struct>]
    let (|Scaled|_|) (node: int) : (float * int) voption =
        match nodes[node] with
        | Binary(Multiply, Constant factor, a) -> ValueSome(factor, a)
        | _ -> ValueNone

    let rec make (operation: Operation<int>) : int =
        match operation with
        | Unary(kind, Constant a) -> share (Number(Arithmetic.unary kind a))
        | Binary(kind, Constant a, Constant b) -> share (Number(Arithmetic.binary kind a b))
        | Binary(Raise, a, Constant exponent) -> make (Power(a, exponent))
        | Power(Constant a, exponent) -> share (Number(a ** exponent))
        | IfNegative(Constant test, a, b) -> if test < 0.0 then a else b
        | IfNegative(_, a, b) when a = b -> a
        | Unary(Negate, Negated a)
        | Binary((Add | Subtract), a, Constant 0.0)
        | Binary(Add, Constant 0.0, a)
        | Binary((Multiply | Divide), a, Constant 1.0)
        | Binary(Multiply, Constant 1.0, a)
        | Power(a, 1.0) -> a
        | Binary((Multiply | Divide), Constant 0.0, _)
        | Binary(Multiply, _, Constant 0.0) -> share (Number 0.0)
        | Binary(Subtract, a, b) when a = b -> share (Number 0.0)
        | Power(_, 0.0) -> share (Number 1.0)
        | Binary(Subtract, Constant 0.0, a)
        | Binary(Multiply, Constant -1.0, a)
        | Binary(Multiply, a, Constant -1.0) -> make (Unary(Negate, a))
        | Binary(Add, a, Negated b)
        | Binary(Add, Negated b, a) -> make (Binary(Subtract, a, b))
        | Binary(Subtract, a, Negated b) -> make (Binary(Add, a, b))
        | Binary((Multiply | Divide) as kind, Negated a, b)
        | Binary((Multiply | Divide) as kind, a, Negated b) -> make (Unary(Negate, make (Binary(kind, a, b))))
        | Binary(Multiply, a, (Constant _ as factor)) -> make (Binary(Multiply, factor, a))
        | Binary(Multiply, Constant outer, Scaled(inner, a)) ->
            make (Binary(Multiply, share (Number(outer * inner)), a))
        | Binary(Multiply, Constant factor, a) when factor < 0.0 ->
            make (Unary(Negate, make (Binary(Multiply, share (Number -factor), a))))
        | Binary(Multiply, a, b) when a = b -> share (Power(a, 2.0))
        | _ -> share operation

    let rec import (formula: Formula) : int =
        match imported.TryGetValue formula with
        | true, node -> node
        | _ ->
            let node = make (Arithmetic.map import formula.Operation)
            imported[formula] <- node
            node

    member _.Count: int = nodes.Count

    member _.Item
        with get (node: int): Operation<int> = nodes[node]

    member _.Make(operation: Operation<int>) : int = make operation
    member _.Import(formula: Formula) : int = import formula

    /// For each node, how often the outputs and the nodes that they need refer to it.
    member _.Uses(outputs: int seq) : int[] =
        let uses = Array.zeroCreate nodes.Count

        for output in outputs do
            uses[output] <- uses[output] + 1

        for node in nodes.Count - 1 .. -1 .. 0 do
            if uses[node] > 0 then
                for operand in Arithmetic.operands nodes[node] do
                    uses[operand] <- uses[operand] + 1

        uses

    /// The value of every node.
    member _.Evaluate(inputs: float[]) : float[] =
        let values = Array.zeroCreate nodes.Count
        let frames = Dictionary<int, Svd>()

        for node in 0 .. nodes.Count - 1 do
            values[node] <-
                match nodes[node] with
                | Number value
                | Parameter(_, value) -> value
                | Input index -> inputs[index]
                | Unary(kind, a) -> Arithmetic.unary kind values[a]
                | Binary(kind, a, b) -> Arithmetic.binary kind values[a] values[b]
                | Power(a, exponent) -> Math.Pow(values[a], exponent)
                | IfNegative(test, a, b) -> if values[test] < 0.0 then values[a] else values[b]
                | FrameEntry(place, source) -> Arithmetic.frameEntry frames[source] place
                | Principal(index, source) -> Arithmetic.principal frames[source] index
                | Frames(isSymmetric, entries) ->
                    let row (i: int) =
                        Vector3(values[entries[3 * i]], values[entries[3 * i + 1]], values[entries[3 * i + 2]])

                    frames[node] <- Arithmetic.frames isSymmetric (Matrix3(row 0, row 1, row 2))
                    0.0

        values

    /// Whether each node has a part in an output, along the branches that some values take.
    member _.Live(output: int, values: float[]) : bool[] =
        let live = Array.init nodes.Count ((=) output)

        for node in output .. -1 .. 0 do
            if live[node] then
                match nodes[node] with
                | IfNegative(test, a, b) ->
                    live[test] <- true
                    live[if values[test] < 0.0 then a else b] <- true
                | operation ->
                    Arithmetic.operands operation
                    |> List.iter (fun operand -> live[operand] <- true)

        live

    /// Whether each node changes with the inputs, along the branches that some values take.
    member _.Varying(values: float[]) : bool[] =
        let varies = Array.create nodes.Count false

        for node in 0 .. nodes.Count - 1 do
            varies[node] <-
                match nodes[node] with
                | Input _ -> true
                | Unary(Held, _)
                | FrameEntry _ -> false
                | IfNegative(test, a, b) -> varies[if values[test] < 0.0 then a else b]
                | operation -> Arithmetic.operands operation |> List.exists (Array.get varies)

        varies
