module NoFreeSlide.Tests.Runtime.QuadraticCells

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private massOf (body: Body) =
    (Seq.head (Simulation(Scene(Bodies = [ body ]), 1).Run())).Bodies[0].Mass

[<Tests>]
let tests =
    testList
        "quadratic cells"
        [ test "a nearly incompressible cantilever two cells thick bends as a beam in plane strain" {
              let clamp = FixedRegion(Vector3(-1, -1), Vector3(-0.5, 1))

              let beam =
                  Body(
                      "beam",
                      BodyKind.Solid,
                      Shapes.Rectangle(1.0, 0.02, 200, 2),
                      Order = 2,
                      Fixed = [ clamp ],
                      Material = Material(Young = 1e11, Poisson = 0.499)
                  )

              let results = run (Scene(Dimension = 2, Bodies = [ beam ]))

              within
                  0.03
                  -(moved "beam" results).Y
                  (0.6 * 1000.0 * gravity * (1.0 - 0.499 ** 2.0) / (1e11 * 0.02 ** 2.0))
                  "the mean sag"
          }

          for name, mesh, volume in
              [ "ball", Shapes.Sphere(1.0, 6), 4.0 / 3.0 * Math.PI
                "box", Shapes.Box(Vector3(1, 2, 3), 2, 2, 1), 6.0 ] do
              test $"a first-order {name} gets its true shape" {
                  within 1e-3 (massOf (Body(name, BodyKind.Solid, mesh, Order = 2))) (1000.0 * volume) "the mass"
              }

          test "a second-order file keeps its curved edges, whatever order its nodes are in" {
              use scratch = new Places.Scratch()

              // One edge of a right triangle bulges by a parabola of height 0.1.
              for further in [ "4 5 6"; "6 4 5" ] do
                  let file =
                      scratch.Write(
                          "cell.msh",
                          $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0.5 -0.1 0\n5 0.5 0.5 0\n6 0 0.5 0\n$EndNodes\n$Elements\n1\n1 9 2 0 1 1 2 3 {further}\n$EndElements\n"
                      )

                  let body =
                      Body("cell", BodyKind.Solid, MeshFile.Load file, Order = 2, Scale = Vector3(2, 2, 1))

                  let mass =
                      (Seq.head (Simulation(Scene(Dimension = 2, Bodies = [ body ]), 1).Run())).Bodies[0].Mass

                  within 1e-12 mass (4000.0 * (0.5 + 0.2 / 3.0)) "the mass"
          }

          test "a crushed body inverts at no quadrature point" {
              let ball =
                  Body(
                      "ball",
                      BodyKind.Solid,
                      Shapes.Disc(0.05, 4),
                      Order = 2,
                      Translate = Vector3(0, 0.06),
                      Velocity = Vector3(0, -20),
                      Material = Material(Young = 1e4)
                  )

              let ground = Body("floor", BodyKind.Obstacle, Shapes.Line(1.0, 7))

              let simulation =
                  Simulation(Scene(Dimension = 2, Time = TimeSettings(0.002, 0.02), Bodies = [ ground; ball ]), 1)

              let least =
                  simulation.Run() |> Seq.map (fun _ -> simulation.LeastVolumeRatio()) |> Seq.min

              Expect.isTrue (least > 0.0 && least < 0.3) $"the least volume ratio, {least}"
          }

          test "a coarse disc rolls down a slope of 5%" {
              let disc =
                  Body(
                      "disc",
                      BodyKind.Solid,
                      Shapes.Disc(0.05, 4),
                      Order = 2,
                      Translate = Vector3(0, 0.0505),
                      Material = Material(Young = 1e7)
                  )

              let ground = Body("floor", BodyKind.Obstacle, Shapes.Line(2.0, 7))

              let results =
                  run (
                      Scene(
                          Dimension = 2,
                          Time = TimeSettings(0.002, 0.6),
                          Gravity = gravity * Vector3(0.05, -1),
                          Contact = ContactSettings(Friction = 0.5),
                          Bodies = [ ground; disc ]
                      )
                  )

              within 0.04 (moved "disc" results).X (eulerDistance (0.05 * gravity / 1.5) 0.002 300) "the travel"
          } ]
