module NoFreeSlide.Tests.Runtime.Guard

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private twoTriangles (side: float) =
    Body("floor", BodyKind.Obstacle, Shapes.Plane(side, side, 1, 1))

/// Bodies of mixed shapes, sizes and stiffnesses, dropped one above the other into a box.
let private pile (seed: int) =
    let random = Random seed
    let unit = 10.0 ** random.Between(-1.5, -0.5)

    let drop (height: float) (index: int) =
        let size = unit * random.Between(0.3, 1.0)

        let mesh =
            match random.Next 4 with
            | 0 -> Shapes.Box(size * Vector3(1, 1, 1), 1, 1, 1)
            | 1 -> Shapes.Box(size * Vector3(1.4, 0.15, 0.8), 4, 1, 3)
            | 2 -> Shapes.Sphere(size / 2.0, 4)
            | _ -> Shapes.Torus(0.5 * size, 0.2 * size, 12, 2)

        let at =
            Vector3(0.2 * unit * random.Between(-1, 1), height + 0.9 * size, 0.2 * unit * random.Between(-1, 1))

        let material = Material(Young = 10.0 ** random.Between(4.5, 7))

        Body(
            $"body {index}",
            BodyKind.Solid,
            mesh,
            Rotate = 180.0 * random.Vector(),
            Translate = at,
            Material = material,
            Velocity = Vector3(0, -1, 0)
        ),
        height + 1.8 * size

    let bin =
        Body(
            "bin",
            BodyKind.Obstacle,
            Shapes.Box(unit * Vector3(2.3, 14, 2.3), 1, 1, 1),
            Translate = Vector3(0, 7.0 * unit, 0)
        )

    dynamic "smooth" 0.01 50 (bin :: fst (List.mapFold drop 0.0 [ 1 .. random.Next(3, 7) ]))

[<Tests>]
let tests =
    testList
        "guard"
        [ test "the crossing test sees bodies pass through each other without contact" {
              let simulation =
                  Simulation(dynamic "none" 0.01 8 [ twoTriangles 1.0; cube "cube" 0.1 1 0.01 ], 1)

              Seq.last (simulation.Run()) |> ignore
              Expect.isGreaterThan (Crossings.count (simulation.Surfaces())) 0 "the crossings"
          }

          test "a ball at 50 m/s does not pass a thin plate" {
              let side (sign: float) =
                  FixedRegion(Vector3(0.2 * sign, -1, -1), Vector3(0.2 * sign, 1, 1))

              let plate =
                  Body(
                      "plate",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.4, 0.004, 0.4), 12, 1, 12),
                      Fixed = [ side -1.0; side 1.0 ],
                      Material = Material(Young = 1e8)
                  )

              let ball =
                  Body(
                      "ball",
                      BodyKind.Solid,
                      Shapes.Sphere(0.04, 6),
                      Translate = Vector3(0.01, 0.1, 0.003),
                      Velocity = Vector3(0, -50, 0)
                  )

              let ending = Array.last (runApart (dynamic "smooth" 0.005 8 [ plate; ball ]))
              Expect.isGreaterThan (ending.Body "ball").Centre.Y (ending.Body "plate").Centre.Y "the ball is above"
          }

          test "a soft block lands on a sharp tip" {
              let corners =
                  [ Vector3.Zero
                    Vector3(0.02, -0.3, 0)
                    Vector3(-0.01, -0.3, 0.02)
                    Vector3(-0.01, -0.3, -0.02) ]

              let tip = Body("tip", BodyKind.Obstacle, Mesh(corners, [ seq [ 0; 1; 2; 3 ] ]))

              let block =
                  Body(
                      "block",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.2, 0.05, 0.2), 8, 2, 8),
                      Translate = Vector3(0.004, 0.1, 0.007),
                      Material = Material(Young = 1e5)
                  )

              Expect.exists
                  (runApart (dynamic "smooth" 0.005 60 [ tip; block ]))
                  (fun step -> (step.Body "block").ContactForce.Y > 2.0 * gravity)
                  "the tip bears the block"
          }

          test "a tumbling cube comes to rest on a floor of two triangles" {
              let body =
                  Body(
                      "cube",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.1, 0.1, 0.1), 3, 3, 3),
                      Rotate = Vector3(20, 30, 40),
                      Translate = Vector3(0, 0.3, 0)
                  )

              within
                  0.02
                  ((Array.last (runApart (dynamic "smooth" 0.01 150 [ twoTriangles 10.0; body ]))).Body "cube").Centre.Y
                  0.05
                  "the height"
          }

          test "a bar folds onto itself" {
              let grip (x: float) (velocity: Vector3) =
                  FixedRegion(Vector3(x, -1, -1), Vector3(x, 1, 1), Velocity = velocity)

              let grips = [ grip -0.25 (Vector3(0.245, 0, 0)); grip 0.25 (Vector3(-0.245, 0, 0)) ]

              let bar =
                  Body(
                      "bar",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.5, 0.015, 0.04), 40, 2, 2),
                      Fixed = grips,
                      Material = Material(Young = 1e5)
                  )

              let touching =
                  runApart (dynamic "smooth" 0.01 100 [ bar ])
                  |> Array.filter (fun step -> step.Contacts > 0)

              below 0.02 touching[0].GuardShare "the guard's share as the folds meet"
          }

          testList
              "piles"
              // In the 20th, cubes wedge themselves into a coarse ring, along its creases.
              [ for seed in List.distinct (20 :: [ 1 .. Places.count "NOFREESLIDE_PILES" 1 ]) do
                    test $"seed {seed}" {
                        Expect.isGreaterThan (Array.last (runApart (pile seed))).Contacts 0 "the contacts at the end"
                    } ] ]
