module NoFreeSlide.Tests.Cli.Plugins

open System.IO
open Expecto
open NoFreeSlide.Tests

let private plugin =
    """open NoFreeSlide
Registry.Shared.Add(FormulaBarrier("quartic", fun d g -> (d - g) ** 4.0))

Registry.Shared.AddTerm("wind", fun keys scene ->
    let term = FormulaTerm("wind", fun x p -> -p[0] * x[0].X)
    term.Add(scene.VerticesOf "bead", keys.Number "force")
    term :> EnergyTerm)
"""

let private scene =
    """{ "time": { "step": 0.1, "end": 0.2 }, "contact": { "barrier": "quartic" },
  "terms": [{ "name": "wind", "force": 2 }],
  "bodies": [{ "name": "bead", "kind": "particles", "mesh": { "vertices": [[0, 0, 0]] } }] }"""

/// The test assembly is itself a plugin.
type QuarticPlugin() =
    interface NoFreeSlide.IPlugin with
        member _.Register registry =
            registry.Add(NoFreeSlide.FormulaBarrier("quartic", fun d g -> (d - g) ** 4.0))

let private refused (fragment: string) (outcome: Tools.Outcome) =
    Expect.equal outcome.Code 2 outcome.Errors
    Expect.stringContains outcome.Errors fragment "the message"

[<Tests>]
let library =
    test "a library is a plugin too" {
        let output =
            Tools.command
                [ "verify"
                  "--term"
                  "quartic"
                  "--plugin"
                  typeof<QuarticPlugin>.Assembly.Location ]
            |> succeeds

        Expect.stringContains output "passed" "the verdict"
    }

[<Tests>]
let tests =
    test "a plugin's names work in every command, and a resume refuses a changed plugin" {
        use scratch = new Places.Scratch()

        let path, loads =
            scratch.Write("scene.json", scene), [ "--plugin"; scratch.Write("mine.fsx", plugin) ]

        let run = [ "run"; path; "--out"; scratch.Path "out"; "--resume" ]
        Tools.command run |> refused "quartic"
        Tools.command (run @ loads) |> succeeds |> ignore

        within
            1e-9
            (float ((Array.last (File.ReadAllLines(scratch.Path "out/bodies.csv"))).Split(',')[6]))
            0.4
            "the speed"

        for command, expected in
            [ [ "evaluate"; path ], "wind"
              [ "verify" ], "quartic"
              [ "verify"; "--scene"; path; "--term"; "wind"; "--show"; "text" ], "dE/dx0_x = -p0"
              [ "sweep"
                path
                "--vary"
                "terms.wind.force=1,3"
                "--out"
                scratch.Path "sweep" ],
              "" ] do
            Expect.stringContains (Tools.command (command @ loads) |> succeeds) expected command.Head

        Tools.command ([ "evaluate"; path; "--set"; "terms.wind.forse=1" ] @ loads)
        |> refused "Did you mean 'force'"

        scratch.Write("mine.fsx", plugin.Replace("4.0", "5.0")) |> ignore
        Tools.command (run @ loads) |> refused "the plugin mine.fsx has changed"
    }
