namespace NoFreeSlide

open System.Globalization
open System.Text.RegularExpressions

/// The ways in which a formula can be written out.
type Notation =
    | Text = 0
    | Latex = 1
    /// A Python script in which SymPy differentiates the formula again, and compares.
    | Sympy = 2

/// Writes single operations, with no more brackets than they need.
module internal Writing =
    /// Written text, and how tightly its outermost operation binds.
    type Piece = { Text: string; Binding: int }

    [<Literal>]
    let private Sum = 1

    [<Literal>]
    let private Product = 2

    [<Literal>]
    let private Exponent = 3

    [<Literal>]
    let private Atom = 4

    let private piece (binding: int) (text: string) : Piece = { Text = text; Binding = binding }

    let number (notation: Notation) (value: float) : string =
        if notation = Notation.Sympy then
            value.ToString("R", CultureInfo.InvariantCulture)
        else
            let text = value.ToString("G6", CultureInfo.InvariantCulture)

            if notation = Notation.Latex then
                Regex.Replace(text, @"E\+?(-?)0*(\d+)", @" \cdot 10^{$1$2}")
            else
                text

    /// A name such as x0_y or sigma_r.
    let symbol (notation: Notation) (name: string) : Piece =
        let parts = Regex.Match(name, @"^([A-Za-z]+)_?(.*)$")
        let stem, index = parts.Groups[1].Value, parts.Groups[2].Value.Replace('_', ',')

        match notation with
        | Notation.Latex when parts.Success ->
            let isGreek =
                List.contains stem [ "alpha"; "beta"; "epsilon"; "kappa"; "lambda"; "mu"; "nu"; "sigma"; "theta" ]

            let letter =
                if isGreek then $@"\{stem}"
                elif stem.Length > 1 then $@"\mathit{{{stem}}}"
                else stem

            piece Atom (if index = "" then letter else $"{letter}_{{{index}}}")
        | Notation.Sympy when name = "lambda" -> piece Atom "lamda"
        | _ -> piece Atom name

    let operation (notation: Notation) (inputName: int -> string) (operation: Operation<Piece>) : Piece =
        let latex = notation = Notation.Latex

        let bracket (text: string) =
            if latex then $@"\left({text}\right)" else $"({text})"

        let atLeast (binding: int) (part: Piece) =
            if part.Binding >= binding then
                part.Text
            else
                bracket part.Text

        let call (name: string) (text: string) =
            piece Atom ((if latex then $@"\operatorname{{{name}}}" else name) + bracket text)

        match operation with
        | Number value ->
            piece
                (if value < 0.0 || (number notation value).Contains ' ' then
                     Sum
                 else
                     Atom)
                (number notation value)
        | Input index -> symbol notation (inputName index)
        | Parameter(name, _) -> symbol notation name
        | Unary(Negate, a) -> piece Sum $"-{atLeast Product a}"
        | Unary(Root, a) ->
            if latex then
                piece Atom $@"\sqrt{{{a.Text}}}"
            else
                call "sqrt" a.Text
        | Unary(Logarithm, a) -> call "log" a.Text
        | Unary(Exponential, a) -> call "exp" a.Text
        | Unary(Sine, a) -> call "sin" a.Text
        | Unary(Cosine, a) -> call "cos" a.Text
        | Binary(Add, a, b) ->
            piece
                Sum
                (if b.Text.StartsWith '-' then
                     $"{a.Text} - {b.Text[1..]}"
                 else
                     $"{a.Text} + {b.Text}")
        | Binary(Subtract, a, b) -> piece Sum $"{a.Text} - {atLeast Product b}"
        | Binary(Multiply, a, b) ->
            piece Product (atLeast Product a + (if latex then @" \cdot " else "*") + atLeast Product b)
        | Binary(Divide, a, b) when latex -> piece Exponent $@"\frac{{{a.Text}}}{{{b.Text}}}"
        | Binary(Divide, a, b) -> piece Product $"{atLeast Product a}/{atLeast Exponent b}"
        | Binary(Angle, a, b) -> call "atan2" $"{a.Text}, {b.Text}"
        | Power(a, n) when latex -> piece Exponent $"{{{atLeast Atom a}}}^{{{number notation n}}}"
        | Power(a, n) ->
            piece
                Exponent
                (atLeast Atom a
                 + (if notation = Notation.Sympy then "**" else "^")
                 + number notation n)
        | IfNegative(test, a, b) ->
            match notation with
            | Notation.Latex ->
                piece Sum $@"\begin{{cases}} {a.Text} & {test.Text} < 0 \\ {b.Text} & \text{{otherwise}} \end{{cases}}"
            | Notation.Sympy -> piece Atom $"Piecewise(({a.Text}, {test.Text} < 0), ({b.Text}, True))"
            | _ -> piece Atom $"(if {test.Text} < 0 then {a.Text} else {b.Text})"
