/// What Newton's method does with rows, and where it may stop.
module NoFreeSlide.Tests.Runtime.Solver

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// One mat slides on another.
let private mats (linear: string) =
    let mat (name: string) (height: float) (turn: float) =
        Body(
            name,
            BodyKind.Solid,
            Shapes.Box(Vector3(0.4, 0.02, 0.4), 14, 1, 14),
            Translate = Vector3(0, height, 0),
            Rotate = Vector3(0, turn, 0),
            Velocity = Vector3(turn / 100.0, -0.1, 0)
        )

    Scene(
        Time = TimeSettings(0.01, 0.03),
        Contact = ContactSettings(Friction = 0.3),
        Solver = SolverSettings(Linear = linear),
        Bodies = [ floor 1.0 4; mat "lower" 0.012 0.0; mat "upper" 0.034 20.0 ]
    )

/// A strip of cloth along a path in the plane of x and y.
let private ribbon (name: string) (path: (float * float) list) (held: FixedRegion list) =
    let mesh =
        Mesh(
            [ for x, y in path do
                  for across in 0..3 -> Vector3(x, y, 0.02 * float across) ],
            [ for first in 0 .. 4 * path.Length - 5 do
                  if first % 4 < 3 then
                      seq [ first; first + 1; first + 5 ]
                      seq [ first; first + 5; first + 4 ] ]
        )

    Body(name, BodyKind.Shell, mesh, Material = Material(Young = 1e5, Thickness = 1e-3), Fixed = held)

/// The iterations in which one layer of cloth is laid on another and dragged over it.
let private draggedLayers (isFolded: bool) =
    let lower = [ for place in -8 .. 0 -> 0.02 * float place, 0.002 ]
    let upper = [ for place in 0..7 -> -0.02 * float place, 0.026 ]

    let bend =
        [ for eighth in 1..3 ->
              0.012 * sin (Math.PI / 4.0 * float eighth), 0.014 - 0.012 * cos (Math.PI / 4.0 * float eighth) ]

    let grip =
        FixedRegion(
            Vector3(-1, 0.01, -1),
            Vector3(-0.139, 1, 1),
            Displacement = [ "-0.1*t"; "-0.022*min(1,10*t)"; "0.05*t" ]
        )

    let layers =
        if isFolded then
            [ ribbon "cloth" (lower @ bend @ upper) [ grip ] ]
        else
            [ ribbon "lower" lower []; ribbon "upper" upper [ grip ] ]

    Scene(Time = TimeSettings(0.01, 0.3), Contact = ContactSettings(Friction = 0.5), Bodies = floor 2.0 4 :: layers)
    |> run
    |> Array.sumBy _.Iterations

[<Tests>]
let tests =
    testList
        "solver"
        [ for model in [ "nts"; "ipc"; "ipc-convergent"; "imls"; "rimls"; "smooth" ] do
              test $"{model} bears a resting block on rows" {
                  let simulation =
                      Simulation(dynamic model 0.05 30 [ floor 1.0 9; cube "block" 0.2 2 0.003 ], 1)

                  let last = Seq.last (simulation.Run())
                  Expect.isGreaterThan simulation.Potential.Rows.ClosedCount 0 "the closed rows"
                  within 1e-3 (last.Body "block").ContactForce.Y (8.0 * gravity) "the force"
              }

          test "an old factor and a fresh one give the same motion" {
              let speed (linear: string) =
                  ((last (mats linear)).Body "upper").Velocity.X

              within 1e-4 (speed "auto") (speed "cholesky") "the speed that friction leaves"
          }

          test "rows and friction go into the matrix as their stencils' Hessians do" {
              let scene =
                  Scene(
                      Time = TimeSettings(0.02, 0.1),
                      Contact = ContactSettings(Friction = 0.3),
                      Bodies = [ floor 1.0 9; cube "lower" 0.2 2 0.0; cube "upper" 0.15 3 0.2 ]
                  )

              let simulation = Simulation(scene, 2)
              Seq.last (simulation.Run()) |> ignore

              let potential, model, at =
                  simulation.Potential, simulation.Newton.Step.Model, simulation.State.Positions

              model.Expand(at, Request.ApproximateHessian, null)
              let byRows = Array.sub (model.Stiffen().Blocks) 0 model.Matrix.BlockCount
              let struct (_, whole) = potential.Expand(at, Request.ApproximateHessian, null)
              Expect.isGreaterThan potential.Rows.ClosedCount 20 "the closed rows"
              let largest = byRows |> Array.map _.SquaredNorm |> Array.max

              for place in 0 .. byRows.Length - 1 do
                  Expect.isLessThan
                      (byRows[place] - whole.Blocks[place]).SquaredNorm
                      (1e-24 * largest)
                      "a block's error"
          }

          // With one friction for all the points over a face, it jumped between them, and a step took 47 iterations.
          test "a stack of askew cubes lands with friction in few iterations" {
              let askew (place: int) (turn: Vector3) =
                  Body(
                      $"cube{place}",
                      BodyKind.Rigid,
                      Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1),
                      Rotate = turn,
                      Translate = Vector3(0, 0.15 * (float place + 0.5), 0)
                  )

              let turns =
                  [ Vector3(12.417, 1.537, -3.455)
                    Vector3(-1.292, -6.255, 11.480)
                    Vector3(-7.858, -0.652, 9.190)
                    Vector3(-7.247, -14.759, 2.986) ]

              let results =
                  Scene(
                      Time = TimeSettings(0.01, 0.2),
                      Contact = ContactSettings(Friction = 0.3),
                      Bodies = floor 2.0 4 :: List.mapi askew turns
                  )
                  |> run

              Expect.isLessThanOrEqual (results |> Array.map _.Iterations |> Array.max) 30 "the most iterations"
          }

          test "cloth on itself takes no more iterations than two sheets, within half" {
              Expect.isLessThanOrEqual (2 * draggedLayers true) (3 * draggedLayers false) "twice the iterations"
          }

          test "rounding in a stiff block far from the origin does not excuse its net force" {
              let far, side, step = Vector3(1000, 0, -700), 0.005, 1e-3

              let block (name: string) (at: Vector3) (material: Material) =
                  Body(
                      name,
                      BodyKind.Solid,
                      Shapes.Box(Vector3(side, side, side), 1, 1, 1),
                      Translate = far + at,
                      Material = material
                  )

              let results =
                  Scene(
                      Time = TimeSettings(step, 24.0 * step),
                      Contact = ContactSettings(Friction = 1.0),
                      Bodies =
                          [ Body("floor", BodyKind.Obstacle, Shapes.Plane(0.1, 0.1, 4, 4), Translate = far)
                            block "stiff" (Vector3(0, 0.52 * side, 0)) (Material(Young = 2e11))
                            block "soft" (side * Vector3(0.1, 1.55, 0.05)) (Material(Young = 2e5, Density = 8000.0)) ]
                  )
                  |> run

              let mass = 1000.0 * side ** 3.0

              for before, after in Array.pairwise (results |> Array.map _.Body("stiff")) do
                  let needed =
                      mass * ((after.Velocity - before.Velocity) / step + Vector3(0, gravity, 0))

                  below (0.01 * mass * gravity) (after.ContactForce - needed).Length "the force less m (a + g)"
          }

          test "a coarse ball whose creases miss their vertices rolls to rest without inertia" {
              let simulation =
                  SceneFile.Load(Places.data "scenes/coarse-ball.json").CreateSimulation 1

              for step in Seq.skip 1 (simulation.Run()) do
                  Expect.equal step.Exit "converged" "the exit"
                  let weight = gravity * Array.sum simulation.World.Masses
                  within 1e-2 (step.Body "b0").ContactForce.Y weight "the force on it"
          } ]
