module NoFreeSlide.Tests.Cli.Sweep

open System.IO
open Expecto
open NoFreeSlide.Tests

let private sweep (scratch: Places.Scratch) (options: string list) =
    Tools.command (
        [ "sweep"
          scratch.Write("drop.json", Scenes.dropJson)
          "--out"
          scratch.Path "out" ]
        @ options
    )

[<Tests>]
let tests =
    testList
        "sweep"
        [ test "survives a failed case, gathers one table, and skips what is finished" {
              use scratch = new Places.Scratch()

              let grid =
                  [ "--vary"
                    "bodies.cube.material.poisson=0.2,0.7"
                    "--vary"
                    "bodies.cube.velocity=[1,0,0],[1.5,0,0]" ]

              Expect.equal (sweep scratch grid).Code 1 "the exit code"
              let rows = File.ReadAllLines(scratch.Path "out/sweep.csv")

              Expect.equal
                  [ for row in rows[1..] -> row.Contains ",completed," ]
                  [ true; true; false; false ]
                  "the statuses"

              Expect.stringContains rows[3] "below 0.5" "the reason"
              within 1e-9 (float (Array.rev(rows[2].Split ',')[8])) 0.3 "the final x at 1.5 m/s"
              Expect.isTrue (File.Exists(scratch.Path "out/sweep.png")) "the plot"

              let again =
                  sweep scratch (List.updateAt 1 "bodies.cube.material.poisson=0.1,0.2" grid)

              Expect.equal (again.Code, again.Errors.Split("skipped").Length - 1) (0, 2) again.Errors
          }

          test "a sweep for Slurm is split into arrays that the cluster takes" {
              use scratch = new Places.Scratch()

              let onPath (name: string) =
                  Tools.onPath name
                  |> Seq.tryHead
                  |> Option.defaultWith (fun () -> Places.missing name)

              // Stand-ins for a cluster that takes two tasks an array.
              for name, text in
                  [ "scontrol", "echo 'MaxArraySize    = 2'"
                    "sbatch", "echo \"$@\" >>submitted; echo 7" ] do
                  Tools.run (onPath "chmod") [ "+x"; scratch.Write(name, $"#!/bin/sh\n{text}\n") ]
                  |> ignore

              Tools.run
                  (onPath "env")
                  [ $"PATH={scratch.Folder}"
                    onPath "dotnet"
                    Path.Combine(System.AppContext.BaseDirectory, "nofreeslide.dll")
                    "sweep"
                    scratch.Write("drop.json", Scenes.dropJson)
                    "--out"
                    scratch.Path "out"
                    "--vary"
                    "contact.friction=0,0.1,0.2"
                    "--slurm" ]
              |> succeeds
              |> ignore

              Expect.stringContains (scratch.Read "out/submitted") "afterany:7:7" "the gathering job"
              Expect.stringContains (scratch.Read "out/cases-2.sbatch") "--array=0-0" "the second array"

              Tools.run (onPath "env") [ "SLURM_ARRAY_TASK_ID=0"; "sh"; scratch.Path "out/cases-2.sbatch" ]
              |> succeeds
              |> ignore

              let folders = Directory.GetDirectories(scratch.Path "out")

              Expect.equal
                  [ for folder in folders -> folder.Contains "case_0.2_" ]
                  [ true ]
                  $"the case that ran, of %A{folders}"
          }

          test "a misspelt path is bad input" {
              use scratch = new Places.Scratch()
              let outcome = sweep scratch [ "--vary"; "contact.distanse=1,2" ]
              Expect.equal outcome.Code 2 outcome.Errors
              Expect.stringContains outcome.Errors "Did you mean 'distance'?" "the cure"
          } ]
