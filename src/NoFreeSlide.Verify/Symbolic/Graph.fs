namespace NoFreeSlide

open System
open System.Collections.Generic

/// What the operations mean on numbers.
module internal Arithmetic =
    let unary (operation: Unary) (a: float) : float =
        match operation with
        | Negate -> -a
        | Root -> sqrt a
        | Logarithm -> log a
        | Exponential -> exp a
        | Sine -> sin a
        | Cosine -> cos a

    /// Zero times anything is zero here. A branch that is not taken then passes no NaN into a derivative.
    let binary (operation: Binary) (a: float) (b: float) : float =
        match operation with
        | Add -> a + b
        | Subtract -> a - b
        | Multiply -> if a = 0.0 || b = 0.0 then 0.0 else a * b
        | Divide -> if a = 0.0 then 0.0 else a / b
        | Angle -> atan2 a b

    let operands (operation: Operation<'Operand>) : 'Operand list =
        match operation with
        | Number _
        | Input _
        | Parameter _ -> []
        | Unary(_, a)
        | Power(a, _) -> [ a ]
        | Binary(_, a, b) -> [ a; b ]
        | IfNegative(test, a, b) -> [ test; a; b ]

    let map (change: 'Operand -> 'Other) (operation: Operation<'Operand>) : Operation<'Other> =
        match operation with
        | Number value -> Number value
        | Input index -> Input index
        | Parameter(name, value) -> Parameter(name, value)
        | Unary(kind, a) -> Unary(kind, change a)
        | Binary(kind, a, b) -> Binary(kind, change a, change b)
        | Power(a, exponent) -> Power(change a, exponent)
        | IfNegative(test, a, b) -> IfNegative(change test, change a, change b)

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

        values
