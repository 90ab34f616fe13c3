module NoFreeSlide.Tests.Cli.Resume

open System.IO
open System.Text.Json.Nodes
open System.Threading
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// Deformable on both sides and with friction, so that the pattern and the ordering change as it goes.
let private scene =
    """{ "time": { "step": 0.01, "end": 0.4 }, "output": { "every": 3 }, "contact": { "friction": 0.2 }, "bodies": [
      { "name": "sheet", "kind": "shell", "mesh": { "shape": "plane", "size": 0.6, "cells": 12 }, "material": { "thickness": 0.005 },
        "fixed": [{ "min": [-1, -1, -1], "max": [-0.3, 1, 1] }, { "min": [0.3, -1, -1], "max": [1, 1, 1] }] },
      { "name": "ball", "kind": "solid", "mesh": { "shape": "sphere", "radius": 0.08, "cells": 4 },
        "translate": [-0.05, 0.1, 0.01], "velocity": [0.5, -0.5, 0] } ] }"""

/// Everything but the timings.
let private results (folder: string) =
    let summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))

    [ for key in
          [ "status"
            "steps"
            "newtonIterations"
            "localIterations"
            "maxContactVertices" ] do
          key, string summary[key]
      for name in
          [ "steps.csv"
            "bodies.csv"
            "reactions.csv"
            "frames.pvd"
            yield! Directory.GetFiles(Path.Combine(folder, "frames"), "*.vtu") |> Array.sort ] do
          Path.GetFileName name, File.ReadAllText(Path.Combine(folder, name)) ]

let private same (folder: string) (expected: string) =
    let difference =
        set (results folder) - set (results expected)
        + (set (results expected) - set (results folder))

    Expect.isEmpty (difference |> Set.map fst |> String.concat " ") "the results that differ"

let private record (folder: string) (resume: bool) (settings: string list) =
    Recorder.Run(SceneFile.Parse(scene, Array.ofList settings).CreateSimulation 2, folder, null, resume)
    |> ignore

/// Copies a stored run, and extends it. Returns its table of bodies as it was.
let private goOn (stored: string) (scratch: Places.Scratch) (finish: float) =
    for path in Directory.GetFiles(Places.data stored, "*", SearchOption.AllDirectories) do
        let copy = scratch.Path(Path.GetRelativePath(Places.data stored, path))
        Directory.CreateDirectory(Path.GetDirectoryName copy) |> ignore
        File.Copy(path, copy)

    let before = scratch.Read "bodies.csv"

    Tools.command
        [ "run"
          scratch.Path "scene.json"
          "--out"
          scratch.Folder
          "--resume"
          "--set"
          $"time.end={finish}" ]
    |> succeeds
    |> ignore

    before

[<Tests>]
let tests =
    testList
        "resume"
        [ for integrator in [ "bdf2"; "newmark"; "quasi-static" ] do
              test $"a run under {integrator} with loads and a timed grip is extended as if unbroken" {
                  use scratch = new Places.Scratch()

                  let pulled =
                      """{ "dimension": 2, "time": { "step": 0.01 }, "contact": { "friction": 0.3 }, "bodies": [
                        { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane" }, "displacement": ["0.01 * sin(9 * t)", 0] },
                        { "name": "=block", "kind": "solid", "order": 2, "mesh": { "shape": "box", "size": 0.1, "cells": 2 }, "translate": [0, 0.0502],
                          "fixed": [{ "min": [-1, 0.1], "max": [1, 1], "axes": "x", "during": [0.03, 0.08] }],
                          "loads": [{ "min": [-1, 0.1], "max": [1, 1], "pressure": "1e4 * t" }] } ] }"""

                  for folder, finish in [ "whole", 0.12; "broken", 0.05; "broken", 0.12 ] do
                      let scene =
                          SceneFile.Parse(pulled, $"time.integrator={integrator}", $"time.end={finish}")

                      Recorder.Run(scene.CreateSimulation 2, scratch.Path folder, null, true)
                      |> ignore

                  same (scratch.Path "broken") (scratch.Path "whole")
                  Expect.stringContains (scratch.Read "whole/reactions.csv") "\n5,0.05,'=block,0," "the reactions"
              }

          test "a run that is killed at several points ends as an unbroken one does" {
              use scratch = new Places.Scratch()

              let arguments =
                  [ "run"
                    scratch.Write("scene.json", scene)
                    "--threads"
                    "2"
                    "--out"
                    scratch.Path "broken"
                    "--resume" ]

              let table = scratch.Path "broken/steps.csv"

              let rows () =
                  if File.Exists table then
                      File.ReadAllLines(table).Length
                  else
                      0

              for step, signal in [ 2, "KILL"; 11, "TERM"; 17, "KILL"; 26, "TERM"; 33, "KILL" ] do
                  let running = Tools.startCommand arguments

                  while rows () < step + 2 && not running.HasExited do
                      Thread.Sleep 2

                  if signal = "KILL" || System.OperatingSystem.IsWindows() then
                      running.Kill()
                  else
                      Tools.run "sh" [ "-c"; $"kill -{signal} {running.Id}" ] |> ignore

                  Tools.finish running |> ignore

              Tools.command arguments |> succeeds |> ignore
              record (scratch.Path "whole") false []
              same (scratch.Path "broken") (scratch.Path "whole")
          }

          for model in [ "smooth"; "rimls"; "ipc"; "nts" ] do
              test $"a run under {model} that is extended twice ends as a long one does" {
                  use scratch = new Places.Scratch()

                  for finish in [ 0.07; 0.11; 0.15 ] do
                      record (scratch.Path "extended") true [ $"contact.model={model}"; $"time.end={finish}" ]

                  record (scratch.Path "whole") false [ $"contact.model={model}"; "time.end=0.15" ]
                  same (scratch.Path "extended") (scratch.Path "whole")
              }

          test "any other change, and a damaged checkpoint, are refused and lose nothing" {
              use scratch = new Places.Scratch()
              record scratch.Folder false [ "time.end=0.02" ]
              let before = results scratch.Folder

              for setting, key in
                  [ "time.end=0.01", "time.end"
                    "bodies.ball.mesh.cells=6", "bodies.ball.mesh"
                    "contact.friction=0.3", "contact.friction" ] do
                  refuses [ $"{key} has changed" ] (fun () -> record scratch.Folder true [ setting ])

              scratch.Write("checkpoint.json", scratch.Read("checkpoint.json").Replace("\"step\": 2", "\"step\": 1"))
              |> ignore

              refuses [ "damaged" ] (fun () -> record scratch.Folder true [])
              Expect.isTrue (results scratch.Folder = before) "the results stay"
          }

          test "a folder of release 0.1.0 goes on" {
              use scratch = new Places.Scratch()
              let before = goOn "version-1" scratch 0.05
              Expect.stringStarts (scratch.Read "bodies.csv") (before + "4,0.04,floor") "the rows"
          }

          // That release had taken a skin off the strip, and had stiffened the layer under the block.
          for name, finish, height in [ "inset", 0.06, 0.001; "stiffened", 0.2, 0.05 ] do
              test $"a body that release 0.2.0 left at rest, {name}, is not launched" {
                  use scratch = new Places.Scratch()
                  let before = goOn $"release-0.2.0/{name}" scratch finish
                  let table = scratch.Read "bodies.csv"
                  Expect.stringStarts table before "the rows"

                  let heights =
                      [ for row in table.Substring(before.Length).Split('\n') do
                            if row.Contains ",body," then
                                float (row.Split(',')[4]) ]

                  let start =
                      float (before.TrimEnd().Split('\n') |> Array.last |> _.Split(',') |> Array.item 4)

                  Expect.isLessThan (List.max heights) (start + 1e-3 * height) "the greatest height"
                  Expect.isGreaterThan (List.last heights) (min start height - 1e-3 * height) "the last"

                  Expect.hasLength
                      (File.ReadAllLines(scratch.Path "steps.csv")
                       |> Array.distinctBy (fun row -> row.Split(',').Length))
                      1
                      "the numbers of columns"
              }

          test "a trace has a row for each iteration, and goes on with its run" {
              use scratch = new Places.Scratch()

              let run =
                  [ "run"
                    scratch.Write("scene.json", scene)
                    "--trace"
                    "--resume"
                    "--threads"
                    "2"
                    "--out" ]

              for folder, finish in [ "whole", 0.08; "broken", 0.05; "broken", 0.08 ] do
                  Tools.command (run @ [ scratch.Path folder; "--set"; $"time.end={finish}" ])
                  |> succeeds
                  |> ignore

              let rows = File.ReadAllLines(scratch.Path "whole/iterations.csv")
              let summary = JsonNode.Parse(scratch.Read "whole/summary.json")
              Expect.equal (rows.Length - 1) (int summary["newtonIterations"]) "the rows"
              Expect.isGreaterThan (int ((Array.last rows).Split(',')[11])) 0 "the closed rows at the end"

              Expect.equal
                  (scratch.Read "broken/iterations.csv")
                  (scratch.Read "whole/iterations.csv")
                  "the resumed one"
          }

          test "a file that no run wrote is not replaced" {
              use scratch = new Places.Scratch()
              scratch.Write("report.html", "mine") |> ignore
              refuses [ "report.html"; "another folder" ] (fun () -> record scratch.Folder false [])
              Expect.equal (scratch.Read "report.html") "mine" "the file"
          }

          test "a full disk is named as the cause" {
              if not (File.Exists "/dev/full") then
                  Places.missing "/dev/full"

              use scratch = new Places.Scratch()
              record scratch.Folder false [ "time.end=0" ]

              File.CreateSymbolicLink(scratch.Path "frames/000003.vtu.partial", "/dev/full")
              |> ignore

              let outcome =
                  Tools.command [ "run"; scratch.Write("scene.json", scene); "--out"; scratch.Folder ]

              Expect.equal outcome.Code 1 outcome.Errors
              Expect.stringContains outcome.Errors "The disk is full" "the message"
          } ]
