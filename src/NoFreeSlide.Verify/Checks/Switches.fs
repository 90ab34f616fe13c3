namespace NoFreeSlide

open System

/// How smooth a formula is where it changes from one branch to another.
type internal Smoothness =
    | Jumps
    | Continuous of order: int
    /// One side is outside the formula's domain.
    | EdgeOfDomain
    /// No point was found on its other side.
    | Unreached

/// One test of a formula, and what was found of it.
type internal Switch =
    { Test: string; Smoothness: Smoothness }

/// Finds the places where a formula changes its branch.
[<Sealed>]
type internal Switches(sample: Sample, derivation: Derivation) =
    /// Newton's method needs about six where it converges at all.
    static let mostSteps = 30

    /// The number of points from which a switch is sought, before it counts as out of reach.
    static let mostStarts = 8

    /// A test that takes more characters is cut short, and told by its number.
    static let longestTest = 110

    let scales = Sample.scales sample
    let graph = FormulaGraph()
    let formula = Sample.formula sample
    let output = graph.Import formula

    let tests: (Formula * int * int[]) list =
        // A formula may be too deep to walk by recursion.
        // fsharplint:disable-next-line NoMutatorFunctions
        let seen = Collections.Generic.HashSet<Formula>(HashIdentity.Reference)
        // fsharplint:disable-next-line NoMutatorFunctions
        let waiting, zero = Collections.Generic.Stack [ formula ], graph.Make(Number 0.0)

        [ while waiting.Count > 0 do
              let operation = waiting.Pop().Operation
              Arithmetic.operands operation |> List.filter seen.Add |> List.iter waiting.Push

              match operation with
              | IfNegative(test, _, _) -> test, graph.Import test
              | _ -> () ]
        |> List.distinctBy snd
        |> List.map (fun (test, node) -> test, node, Calculus.gradient graph scales.Length node)
        |> List.filter (fun (_, _, slopes) -> Array.exists ((<>) zero) slopes)

    let shifted (point: float[]) (by: float) (direction: float[]) : float[] =
        Array.map2 (fun at along -> at + by * along) point direction

    let isInDomain (point: float[]) : bool =
        (Properties.reference derivation point).IsFinite

    /// A point on the switch at which it decides the value, and the direction across it, a scale long.
    let crossing (node: int, slopes: int[]) (start: float[]) : (float[] * float[]) option =
        let mutable point, steps, found = start, 0, None

        while steps < mostSteps && found.IsNone do
            let values = graph.Evaluate point

            let slope =
                Array.map2 (fun (entry: int) scale -> values[entry] * scale) slopes scales

            let length = sqrt (Array.sumBy (fun entry -> entry * entry) slope)
            let across = Array.map2 (fun entry scale -> entry * scale / length) slope scales
            let distance = values[node] / length

            let unit =
                2e-15
                * (1.0 + Array.max (Array.map2 (fun at scale -> abs at / scale) point scales))

            found <-
                if abs distance <= unit && graph.Live(output, values)[node] then
                    Some(point, across)
                else
                    None

            steps <- if abs distance > unit then steps + 1 else mostSteps
            point <- shifted point -(Math.Clamp(distance, -0.5, 0.5)) across

        found

    /// Across a jump the difference stays as the two sides close in; elsewhere it falls with their distance.
    let smoothness (point: float[], across: float[]) (reach: float) : Smoothness =
        let sides (by: float) =
            [ for sign in [ 1.0; -1.0 ] ->
                  let e = Properties.reference derivation (shifted point (sign * by) across)

                  [| [| e.Value |]
                     Array.map2 (*) e.Gradient scales
                     Array.concat (
                         Array.map2
                             (fun (row: float[]) scale -> Array.map2 (fun entry own -> entry * own * scale) row scales)
                             e.Hessian
                             scales
                     ) |] ]

        let near =
            max
                (1e-9 * reach)
                (1e-13
                 * (1.0 + Array.max (Array.map2 (fun at scale -> abs at / scale) point scales)))

        let wide, middle, close = sides reach, sides (30.0 * near), sides near

        let jumps (order: int) =
            let difference (pair: float[][] list) =
                Array.map2 (fun a b -> abs (a - b)) pair[0].[order] pair[1].[order] |> Array.max

            let size =
                wide
                |> List.map (fun side -> side[order] |> Array.map abs |> Array.max)
                |> List.max

            difference close > 0.5 * difference middle && difference close > 1e-9 * size

        match List.tryFind jumps [ 0..2 ] with
        | Some 0 -> Jumps
        | Some order -> Continuous(order - 1)
        | None -> Continuous 2

    member _.Count: int = tests.Length

    /// Seeks one switch from some points. Returns what was found, and points on both of its sides.
    member _.Seek(index: int, starts: float[] list) : Switch * float[] list =
        let test, node, slopes = tests[index]

        let named (found: Smoothness) =
            let writer = Writer false
            let reading = Reading(writer, Sample.symbols sample, Sample.point sample)
            let text = writer.Test(reading.Term test)

            let own =
                reading.Definitions
                |> List.filter (fun (name, _) -> Text.RegularExpressions.Regex.IsMatch(text, $@"\b{name}\b"))

            let whole =
                String.concat ", " (text :: [ for name, meaning in List.truncate 2 own -> $"{name} = {meaning}" ])

            { Test =
                if whole.Length > longestTest then
                    $"number {index + 1}, {whole[.. longestTest - 20]}…"
                else
                    whole
              Smoothness = found }

        let besides (point: float[], across: float[]) =
            [ for power in 0..9 do
                  let by = 0.2 * 0.2 ** float power
                  by, [ shifted point by across; shifted point -by across ] |> List.filter isInDomain ]

        let found =
            starts
            |> Seq.truncate mostStarts
            |> Seq.choose (crossing (node, slopes))
            |> Seq.map (fun place -> place, besides place)
            |> Seq.cache

        let isWhole (_: float, points: float[] list) = points.Length = 2

        match found |> Seq.tryFind (snd >> List.last >> isWhole) with
        | Some(place, ladder) ->
            let reach = ladder |> List.rev |> List.takeWhile isWhole |> List.last |> fst
            named (smoothness place reach), List.collect snd ladder
        | None ->
            match found |> Seq.tryFind (snd >> List.last >> snd >> List.isEmpty >> not) with
            | Some(_, ladder) -> named EdgeOfDomain, List.collect snd ladder
            | None -> named Unreached, []
