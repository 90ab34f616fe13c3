namespace NoFreeSlide

open System
open System.Globalization

/// An expression in the time t, and if it is a motion also in the rest position x, y, z.
[<Sealed>]
type internal TimeFunction(text: string, readsPlace: bool) =
    // A number needs no compiler, which takes a tenth of a second to start.
    let isNumber, number =
        Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture)

    let code: CompiledFormula option =
        let names =
            (if readsPlace then [ "t"; "x"; "y"; "z" ] else [ "t" ])
            |> List.mapi (fun input name -> name, Formula(Input input))

        if isNumber then
            None
        else
            Some(CompiledFormula((fun () -> Expression.parse names text), 1, 3))

    /// The value and its rate of change. Where the rate is not finite, as that of √t at the start, it counts as 0.
    member _.At(time: float, place: Vector3) : struct (float * float) =
        match code with
        | None -> struct (number, 0.0)
        | Some formula ->
            let result =
                formula.Run(
                    Request.Gradient,
                    ReadOnlySpan<float>(&time),
                    Runtime.InteropServices.MemoryMarshal.Cast<Vector3, float>(ReadOnlySpan<Vector3>(&place))
                )

            struct (result.Value,
                    (if Double.IsFinite(result.Slope 0) then
                         result.Slope 0
                     else
                         0.0))
