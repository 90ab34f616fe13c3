module NoFreeSlide.Tests.Runtime.Mechanics

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private top = FixedRegion(Vector3(-1, 0.5, -1), Vector3(1, 1, 1))
let private bottom = FixedRegion(Vector3(-1, -1, -1), Vector3(1, -0.5, 1))

let private meanHeight (result: StepResult) (rest: Mesh) (level: float) =
    Seq.zip rest.Vertices result.Positions
    |> Seq.filter (fun (start, _) -> start.Y = level)
    |> Seq.averageBy (fun (_, now) -> now.Y)

[<Tests>]
let tests =
    testList
        "mechanics"
        [ for dimension, mesh in
              [ 3, Shapes.Box(Vector3(0.05, 1, 0.05), 2, 40, 2)
                2, Shapes.Rectangle(0.05, 1, 2, 40) ] do
              test $"a hanging bar stretches by ρgL²/2E in {dimension}D" {
                  let bar =
                      Body("bar", BodyKind.Solid, mesh, Fixed = [ top ], Material = Material(Young = 1e7))

                  let result = last (Scene(Dimension = dimension, Bodies = [ bar ]))
                  let modulus = if dimension = 3 then 1e7 else 1e7 / (1.0 - 0.3 * 0.3)
                  within 0.01 (-0.5 - meanHeight result mesh -0.5) (1000.0 * gravity / (2.0 * modulus)) "the stretch"
              }

          test "a free body falls the backward Euler distance" {
              let result = last (dynamic "none" 0.01 20 [ cube "cube" 0.1 2 -0.05 ])
              within 1e-10 -(result.Body "cube").Centre.Y (eulerDistance gravity 0.01 20) "the fall"
          }

          test "a static scene with no equilibrium says which body is free" {
              let held =
                  Body("held", BodyKind.Solid, Shapes.Box(Vector3(1, 1, 1), 2, 2, 2), Fixed = [ top ])

              let solve () =
                  last (Scene(Bodies = [ held; cube "loose" 0.2 2 -1.0 ])) |> ignore

              Expect.throwsC solve (fun error ->
                  Expect.stringContains error.Message "'loose' is free: nothing stops it along (0, -1, 0)" "the reason")
          }

          for model in [ "smooth"; "rimls"; "ipc"; "nts" ] do
              test $"searching and assembling allocate nothing under {model}" {
                  let contact = ContactSettings(Model = model, Friction = 0.1)
                  let bodies = [ floor 1.0 10; cube "lower" 0.2 2 0.001; cube "upper" 0.1 2 0.202 ]

                  let simulation =
                      Simulation(Scene(Time = TimeSettings(0.01, 0.1), Contact = contact, Bodies = bodies), 1)

                  Expect.isGreaterThan (Seq.last (simulation.Run())).Contacts 0 "the contacts"
                  let potential, x = simulation.Potential, simulation.State.Positions
                  let step = Array.create x.Length (Vector3(0.1, 0, 0))

                  let allocated () =
                      let before = System.GC.GetAllocatedBytesForCurrentThread()
                      potential.LimitStep(x, step) |> ignore
                      potential.MoveTo x
                      potential.Expand(x, Request.ExactHessian, null) |> ignore
                      potential.Expand(x, Request.ApproximateHessian, null) |> ignore
                      System.GC.GetAllocatedBytesForCurrentThread() - before

                  Expect.equal (List.init 3 (ignore >> allocated) |> List.last) 0L "the bytes"
              }

          test "a moving region arrives exactly, and crushes a bar without inverting it" {
              let mesh = Shapes.Box(Vector3(1, 1, 1), 4, 4, 4)
              let press = FixedRegion(top.Min, top.Max, Velocity = Vector3(0, -30, 0))
              let bar = Body("bar", BodyKind.Solid, mesh, Fixed = [ press; bottom ])
              let simulation = Simulation(dynamic "none" 0.01 2 [ bar ], 1)
              within 1e-12 (meanHeight (Seq.last (simulation.Run())) mesh 0.5) -0.1 "the top"
              Expect.isGreaterThan (simulation.LeastVolumeRatio()) 0.01 "the least volume"
          }

          test "the same thread count gives the same bits, and another nearly the same result" {
              let scene = dynamic "rimls" 0.01 4 [ floor 1.0 10; cube "cube" 0.2 7 0.001 ]

              let positions threads =
                  (Simulation(scene, threads).Run() |> Seq.last).Positions |> Seq.toArray

              let three = positions 3
              Expect.equal (positions 3) three "a second run"

              below
                  1e-9
                  (Array.map2 (fun (a: Vector3) b -> (a - b).Length) three (positions 1)
                   |> Array.max)
                  "one thread"
          }

          test "a step that needs too many iterations is taken in smaller ones" {
              let spin =
                  Body(
                      "cube",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.1, 1, 0.1), 2, 8, 2),
                      Fixed = [ top ],
                      Velocity = Vector3(10, 0, 0)
                  )

              let scene =
                  Scene(Time = TimeSettings(0.1, 0.1), Solver = SolverSettings(MaxIterations = 3), Bodies = [ spin ])

              let result = last scene
              Expect.isGreaterThan result.Iterations 3 "the iterations of all parts"
              Expect.equal (result.Step, result.Time) (1, 0.1) "one whole step is reported"
          } ]
