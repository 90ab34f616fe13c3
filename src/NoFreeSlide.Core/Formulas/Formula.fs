namespace NoFreeSlide

type internal Unary =
    | Negate
    | Root
    | Logarithm
    | Exponential
    | Sine
    | Cosine

type internal Binary =
    | Add
    | Subtract
    | Multiply
    | Divide
    /// atan2 of the first operand over the second.
    | Angle

/// One operation on operands of some kind: formulas here, and numbered nodes where they are differentiated.
type internal Operation<'Operand> =
    | Number of float
    | Input of int
    /// A number that keeps its name when the formula is printed.
    | Parameter of string * float
    | Unary of Unary * 'Operand
    | Binary of Binary * 'Operand * 'Operand
    | Power of 'Operand * float
    /// The second operand where the first is negative, and else the third.
    | IfNegative of 'Operand * 'Operand * 'Operand

/// A scalar formula, to be differentiated exactly. Arithmetic and sqrt, log, exp, sin, cos, atan2 and ** work on it.
[<Sealed>]
type Formula internal (operation: Operation<Formula>) =
    /// A constant.
    new(value: float) = Formula(Number value)

    member internal _.Operation: Operation<Formula> = operation

    static member Zero: Formula = Formula 0.0

    /// A constant that is printed by name.
    static member Named(name: string, value: float) : Formula = Formula(Parameter(name, value))

    static member (+)(a: Formula, b: Formula) : Formula = Formula(Binary(Add, a, b))
    static member (+)(a: Formula, b: float) : Formula = a + Formula b
    static member (+)(a: float, b: Formula) : Formula = Formula a + b
    static member (-)(a: Formula, b: Formula) : Formula = Formula(Binary(Subtract, a, b))
    static member (-)(a: Formula, b: float) : Formula = a - Formula b
    static member (-)(a: float, b: Formula) : Formula = Formula a - b
    static member (*)(a: Formula, b: Formula) : Formula = Formula(Binary(Multiply, a, b))
    static member (*)(a: Formula, b: float) : Formula = a * Formula b
    static member (*)(a: float, b: Formula) : Formula = Formula a * b
    static member (/)(a: Formula, b: Formula) : Formula = Formula(Binary(Divide, a, b))
    static member (/)(a: Formula, b: float) : Formula = a / Formula b
    static member (/)(a: float, b: Formula) : Formula = Formula a / b
    static member (~-)(a: Formula) : Formula = Formula(Unary(Negate, a))
    static member Sqrt(a: Formula) : Formula = Formula(Unary(Root, a))
    static member Log(a: Formula) : Formula = Formula(Unary(Logarithm, a))
    static member Exp(a: Formula) : Formula = Formula(Unary(Exponential, a))
    static member Sin(a: Formula) : Formula = Formula(Unary(Sine, a))
    static member Cos(a: Formula) : Formula = Formula(Unary(Cosine, a))
    static member Atan2(y: Formula, x: Formula) : Formula = Formula(Binary(Angle, y, x))
    static member Pow(a: Formula, exponent: float) : Formula = Formula(Power(a, exponent))

    /// One formula where the test is negative, and another elsewhere. The one not taken may be undefined.
    static member IfNegative(test: Formula, negative: Formula, otherwise: Formula) : Formula =
        Formula(IfNegative(test, negative, otherwise))

    static member Max(a: Formula, b: Formula) : Formula = Formula.IfNegative(a - b, b, a)
    static member Min(a: Formula, b: Formula) : Formula = Formula.IfNegative(a - b, a, b)
