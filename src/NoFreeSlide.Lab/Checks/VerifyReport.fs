namespace NoFreeSlide

open System.IO
open System.Text.Json.Nodes
open NoFreeSlide.Foundation

/// What the `verify` command finds, as a table, as JSON and as plots.
[<Sealed>]
type internal VerifyReport private (verdicts: Verdict list, notes: string list) =
    static let find (name: string) : Subject =
        match Catalogue.tryFind name with
        | Some subject -> subject
        | None ->
            raise (
                InputException
                    $"There is no term called '{name}'. {Spelling.Suggest(name, Catalogue.subjects |> List.map _.Name)}"
            )

    /// Checks one subject of the catalogue, or all if the name is null.
    static member OfCatalogue(name: string, seed: int) : VerifyReport =
        VerifyReport(
            (if isNull name then Catalogue.subjects else [ find name ])
            |> List.map (Checker.subject seed),
            []
        )

    static member OfScene(simulation: Simulation, steps: int, seed: int, reproduce: string) : VerifyReport =
        let verdicts, inactive = SceneCheck.run simulation steps seed reproduce

        VerifyReport(
            verdicts,
            [ for name in inactive -> $"'{name}' is inactive here and was not checked. Try a later --step." ]
        )

    static member Show(name: string, notation: Notation, seed: int) : string =
        Catalogue.show notation seed (find name)

    member _.Passed: bool = verdicts |> List.forall _.Passed

    /// Failures, and what could not be checked.
    member _.Messages: string seq = Seq.append notes (verdicts |> Seq.collect _.Failures)

    member _.Table: string[] seq =
        let error (value: float) =
            if value = 0.0 then "0" else value.ToString "0.0e+00"

        [ [| "Term"
             "Samples"
             "Gradient"
             "Hessian"
             "Symbolic"
             "Symmetry"
             "Rigid motion"
             "Taylor order"
             "" |]
          for verdict in verdicts do
              [| verdict.Name
                 string verdict.Samples
                 yield!
                     List.map
                         error
                         [ verdict.GradientError
                           verdict.HessianError
                           verdict.SymbolicError
                           verdict.SymmetryError
                           verdict.InvarianceError ]
                 (if System.Double.IsNaN verdict.TaylorOrder then
                      "-"
                  else
                      verdict.TaylorOrder.ToString "0.00")
                 (if verdict.Passed then "passed" else "FAILED") |] ]

    member this.Json: JsonNode =
        let term (verdict: Verdict) : JsonNode =
            JsonObject(
                dict
                    [ "name", JsonValue.Create verdict.Name :> JsonNode
                      "passed", JsonValue.Create verdict.Passed
                      "gradientError", OutputFile.Json verdict.GradientError
                      "hessianError", OutputFile.Json verdict.HessianError
                      "symbolicError", OutputFile.Json verdict.SymbolicError
                      "taylorOrder", OutputFile.Json verdict.TaylorOrder
                      "samples", JsonValue.Create verdict.Samples
                      "failures",
                      JsonArray [| for failure in verdict.Failures -> JsonValue.Create failure :> JsonNode |] ]
            )

        JsonObject(
            dict
                [ "passed", JsonValue.Create this.Passed :> JsonNode
                  "terms", JsonArray(verdicts |> List.map term |> Array.ofList) ]
        )

    /// Writes the JSON, and for each term a plot of its errors against the step.
    member this.Save(folder: string) : unit =
        Directory.CreateDirectory folder |> ignore
        OutputFile.Replace(Path.Combine(folder, "verify.json"), OutputFile.Format this.Json)

        for verdict in verdicts do
            for gradient, hessian in Option.toList verdict.StepScans do
                Plot.create
                    $"{verdict.Name}: central differences"
                    "Step (relative to the stencil's size)"
                    "Relative error"
                |> Plot.markers
                    [ "gradient", Array.zip Differences.steps gradient
                      "Hessian", Array.zip Differences.steps hessian ]
                |> Plot.reference "limit" [ for step in Differences.steps -> step, 1e-6 ]
                |> Plot.logX
                |> Plot.logY
                |> Drawing.save (Path.Combine(folder, verdict.Name))
