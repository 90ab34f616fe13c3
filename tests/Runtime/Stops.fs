/// Runs that cannot go on say why, and lose nothing.
module NoFreeSlide.Tests.Runtime.Stops

open System
open System.Threading
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private landing =
    Scene(
        Time = TimeSettings(0.01, 0.08),
        Contact = ContactSettings(Friction = 0.4),
        Bodies = [ floor 1.0 5; cube "cube" 0.1 2 0.003 ]
    )

let private driven (kind: BodyKind) (mesh: Mesh) =
    let all =
        FixedRegion(Vector3(-1, -1, -1), Vector3(1, 1, 1), Velocity = Vector3(0, -1, 0))

    Body("tool", kind, mesh, Translate = Vector3(0, 0.075, 0), Fixed = [ all ])

[<Tests>]
let tests =
    testList
        "stops"
        [ // The box arrives at 0.025 s, and its core is a tenth of a cell further in.
          for kind, mesh, time in
              [ BodyKind.Solid, Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1), "t = 0.035"
                BodyKind.Shell, Shapes.Plane(0.1, 0.1, 2, 2), "t = 0.075" ] do
              test $"a {kind} that is driven through the floor stops the run" {
                  Expect.throwsC
                      (fun () -> run (dynamic "smooth" 0.01 10 [ floor 1.0 5; driven kind mesh ]) |> ignore)
                      (fun (error: exn) ->
                          for part in [ "'tool'"; "'floor'"; time ] do
                              Expect.stringContains error.Message part "the message")
              }

          test "a simulation that is cancelled within a step goes on to the same bits" {
              let simulation, results = Simulation(landing, 1), ResizeArray<StepResult>()
              let mutable stops = 0

              while results.Count = 0 || results[results.Count - 1].Step < 8 do
                  use source = new CancellationTokenSource(TimeSpan.FromMilliseconds(float stops))

                  try
                      Seq.iter results.Add (simulation.Run source.Token)
                  with :? OperationCanceledException ->
                      stops <- stops + 1

              Expect.isGreaterThan stops 0 "the stops"
              Expect.sequenceEqual simulation.Positions (Array.last (run landing)).Positions "the positions"
          }

          test "a step that a loose tolerance leaves out of balance is named" {
              let scene =
                  Scene(Time = landing.Time, Bodies = landing.Bodies, Solver = SolverSettings(Tolerance = 10.0))

              let simulation = Simulation(scene, 1)
              let results = List.ofSeq (simulation.Run())
              Expect.exists results (fun step -> step.Exit = "tolerance" && step.Residual > 0.0) "a loose step"
              Expect.stringContains (Seq.exactlyOne simulation.Warnings) "out of balance" "the warning"
          } ]
