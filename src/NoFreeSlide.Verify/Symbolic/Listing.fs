/// Writes a formula and its derivatives as a list of definitions. Parts that are shared or long get a name.
module internal NoFreeSlide.Listing

open System.Collections.Generic
open System.IO

[<Literal>]
let private LongestPiece = 90

/// Returns a function that defines some outputs, reusing the names it has given before.
let private definer (notation: Notation) (derivation: Derivation) (inputs: string[]) =
    let graph = derivation.Graph
    let written = Dictionary<int, Writing.Piece>()
    let count = ref 0

    fun (outputs: (string * int) list) ->
        let uses = graph.Uses(List.map snd outputs)
        let isOutput = HashSet(List.map snd outputs)

        [ for node in 0 .. graph.Count - 1 do
              if uses[node] > 0 && not (written.ContainsKey node) then
                  let piece =
                      Writing.operation
                          notation
                          (Array.get inputs)
                          (Arithmetic.map (fun operand -> written[operand]) graph[node])

                  let isLeaf = (Arithmetic.operands graph[node]).IsEmpty

                  if
                      not isLeaf
                      && ((uses[node] > 1 && piece.Text.Length > 12)
                          || (piece.Text.Length > LongestPiece && not (isOutput.Contains node)))
                  then
                      count.Value <- count.Value + 1
                      written[node] <- Writing.symbol notation $"t{count.Value}"
                      yield written[node].Text, piece.Text
                  else
                      written[node] <- piece
          for name, node in outputs -> name, written[node].Text ]

let private sections (notation: Notation) (derivation: Derivation) (inputs: string[]) (point: float[]) =
    let graph = derivation.Graph
    let define = definer notation derivation inputs
    let symbol (name: string) = (Writing.symbol notation name).Text

    let derivative (variables: int list) =
        let names = variables |> List.map (Array.get inputs >> symbol)

        let join (prefix: string) (separator: string) =
            names |> List.map ((+) prefix) |> String.concat separator

        let order = if names.Length = 2 then "^2" else ""

        match notation with
        | Notation.Latex -> $"""\frac{{\partial{order} E}}{{{join @"\partial " @" \, "}}}"""
        | Notation.Sympy -> join "" " "
        | _ -> $"""d{order}E/{join "d" " "}"""

    let parameters =
        [ for node in 0 .. graph.Count - 1 do
              match graph[node] with
              | Parameter(name, value) -> symbol name, Writing.number notation value
              | _ -> () ]

    [ "Point", [ for name, value in Array.zip inputs point -> symbol name, Writing.number notation value ]
      "Parameters", parameters
      "Formula", define [ "E", derivation.Value ]
      "Gradient", define [ for row, node in Array.indexed derivation.Gradient -> derivative [ row ], node ]
      "Hessian",
      define
          [ for row in 0 .. inputs.Length - 1 do
                for column in 0..row -> derivative [ row; column ], derivation.Second(row, column) ] ]

let private checkingScript () : string =
    use reader =
        new StreamReader(typeof<Notation>.Assembly.GetManifestResourceStream "check.py")

    reader.ReadToEnd()

/// The listing of a derivation whose inputs have the given names. SymPy compares at the given point.
let write (notation: Notation) (title: string) (derivation: Derivation) (inputs: string[]) (point: float[]) : string =
    let all = sections notation derivation inputs point

    let lines =
        match notation with
        | Notation.Sympy ->
            [ $"# {title}"
              for heading, definitions in all do
                  $"{heading.ToUpperInvariant()} = \"\"\""
                  yield! definitions |> List.map (fun (name, text) -> $"{name} = {text}")
                  "\"\"\""
              checkingScript () ]
        | Notation.Latex ->
            [ $"%% {title}"
              for heading, definitions in List.tail all |> List.filter (snd >> List.isEmpty >> not) do
                  $@"\paragraph{{{heading}}}"
                  @"\begin{align*}"

                  definitions
                  |> List.map (fun (name, text) -> $"  {name} &= {text}")
                  |> String.concat " \\\\\n"

                  @"\end{align*}" ]
        | _ ->
            [ title
              for heading, definitions in List.tail all |> List.filter (snd >> List.isEmpty >> not) do
                  $"\n{heading}"
                  yield! definitions |> List.map (fun (name, text) -> $"  {name} = {text}") ]

    String.concat "\n" lines + "\n"
