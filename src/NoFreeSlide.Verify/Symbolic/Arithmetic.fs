namespace NoFreeSlide

/// What the operations mean on numbers.
module internal Arithmetic =
    /// The elementary functions by the names that they are typed and printed with.
    let functions: (string * Unary) list =
        [ "sqrt", Root
          "exp", Exponential
          "log", Logarithm
          "sin", Sine
          "cos", Cosine
          "tan", Tangent
          "asin", ArcSine
          "acos", ArcCosine
          "atan", ArcTangent
          "sinh", HyperbolicSine
          "cosh", HyperbolicCosine
          "tanh", HyperbolicTangent ]

    let nameOf (operation: Unary) : string =
        functions |> List.find (snd >> (=) operation) |> fst

    let frames (isSymmetric: bool) (matrix: Matrix3) : Svd =
        if isSymmetric then
            Decompose.SymmetricEigen(matrix).AsSvd
        else
            Decompose.Svd matrix

    let frameEntry (frames: Svd) (place: int) : float =
        (if place < 9 then frames.U else frames.V)[place % 9 / 3, place % 3]

    let principal (frames: Svd) (index: int) : float = frames.Values[index]

    let unary (operation: Unary) (a: float) : float =
        match operation with
        | Negate -> -a
        | Root -> sqrt a
        | Logarithm -> log a
        | Exponential -> exp a
        | Sine -> sin a
        | Cosine -> cos a
        | Tangent -> tan a
        | ArcSine -> asin a
        | ArcCosine -> acos a
        | ArcTangent -> atan a
        | HyperbolicSine -> sinh a
        | HyperbolicCosine -> cosh a
        | HyperbolicTangent -> tanh a
        | Held -> a

    /// Zero times anything is zero here. A branch that is not taken then passes no NaN into a derivative.
    let binary (operation: Binary) (a: float) (b: float) : float =
        match operation with
        | Add -> a + b
        | Subtract -> a - b
        | Multiply -> if a = 0.0 || b = 0.0 then 0.0 else a * b
        | Divide -> if a = 0.0 then 0.0 else a / b
        | Angle -> atan2 a b
        | Raise -> a ** b

    let operands (operation: Operation<'Operand>) : 'Operand list =
        match operation with
        | Number _
        | Input _
        | Parameter _ -> []
        | Unary(_, a)
        | Power(a, _)
        | FrameEntry(_, a)
        | Principal(_, a) -> [ a ]
        | Frames(_, entries) -> entries
        | Binary(_, a, b) -> [ a; b ]
        | IfNegative(test, a, b) -> [ test; a; b ]

    let map (change: 'Operand -> 'Other) (operation: Operation<'Operand>) : Operation<'Other> =
        match operation with
        | Number value -> Number value
        | Input index -> Input index
        | Parameter(name, value) -> Parameter(name, value)
        | Unary(kind, a) -> Unary(kind, change a)
        | Binary(kind, a, b) -> Binary(kind, change a, change b)
        | Frames(isSymmetric, entries) -> Frames(isSymmetric, List.map change entries)
        | FrameEntry(place, frames) -> FrameEntry(place, change frames)
        | Principal(index, frames) -> Principal(index, change frames)
        | Power(a, exponent) -> Power(change a, exponent)
        | IfNegative(test, a, b) -> IfNegative(change test, change a, change b)
