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

          test "a misspelt path is bad input" {
              use scratch = new Places.Scratch()
              let outcome = sweep scratch [ "--vary"; "contact.distanse=1,2" ]
              Expect.equal outcome.Code 2 outcome.Errors
              Expect.stringContains outcome.Errors "Did you mean 'distance'?" "the cure"
          } ]
