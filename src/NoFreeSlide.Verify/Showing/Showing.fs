/// Writes a formula and its derivatives by its natural arguments, as a paper would.
module internal NoFreeSlide.Showing

/// With more arguments than this, their pairs would fill pages.
[<Literal>]
let private MostArguments = 6

let write (isLatex: bool) (title: string) (formula: Formula) (inputs: string[]) (point: float[]) : string =
    let writer = Writer isLatex
    let reading = Reading(writer, inputs, point)
    let energy = reading.Term formula

    let arguments =
        reading.Arguments |> List.filter (fun name -> Algebra.mentions name energy)

    let named (lines: (string * string) list) =
        [ for name, text in lines -> writer.Symbol(name).Text, text ]

    let derivatives (orders: string list list) =
        [ for by in orders do
              match List.fold (fun term name -> Algebra.derivative name term) energy by with
              | Constant 0.0 -> ()
              | term -> writer.Derivative("E", by), writer.Term(term).Text ]

    let pairs =
        [ for index, first in List.indexed arguments do
              for second in List.skip index arguments do
                  if first = second || arguments.Length <= MostArguments then
                      [ first; second ] ]

    let sections =
        [ "Formula", [ "E", writer.Term(energy).Text ]
          "where", named (List.rev reading.Definitions)
          "First derivatives", derivatives (List.map List.singleton arguments) @ reading.Slopes
          (if arguments.Length <= MostArguments then
               "Second derivatives that are not zero"
           else
               "Second derivatives, without the mixed ones"),
          derivatives pairs
          "Parameters in this sample", named reading.Parameters ]

    [ (if isLatex then "% " else "") + title
      for heading, lines in List.filter (snd >> List.isEmpty >> not) sections do
          if isLatex then
              $@"\paragraph{{{heading}}}"
              @"\begin{align*}"

              lines
              |> List.map (fun (name, text) -> $"  {name} &= {text}")
              |> String.concat " \\\\\n"

              @"\end{align*}"
          else
              $"\n{heading}"
              yield! lines |> List.map (fun (name, text) -> $"  {name} = {text}")
      "" ]
    |> String.concat "\n"
