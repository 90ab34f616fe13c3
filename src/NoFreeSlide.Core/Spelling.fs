/// Suggestions for a misspelt name.
module internal NoFreeSlide.Spelling

/// Levenshtein's distance, row by row.
let private editDistance (first: string) (second: string) : int =
    let nextRow (above: int[]) (letter: char) =
        Seq.indexed second
        |> Seq.scan
            (fun left (column, other) ->
                min (above[column] + (if letter = other then 0 else 1)) (1 + min left above[column + 1]))
            (above[0] + 1)
        |> Array.ofSeq

    Seq.fold nextRow [| 0 .. second.Length |] first |> Array.last

/// A sentence that offers the nearest valid name, and lists the rest.
[<CompiledName "Suggest">]
let suggest (given: string) (valid: string seq) : string =
    match List.ofSeq valid with
    | [] -> "There are none."
    | names ->
        let nearest =
            names
            |> List.minBy (fun name -> editDistance (given.ToLowerInvariant()) (name.ToLowerInvariant()))

        $"""Did you mean '{nearest}'? Valid: {String.concat ", " names}."""
