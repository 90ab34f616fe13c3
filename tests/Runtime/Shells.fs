module NoFreeSlide.Tests.Runtime.Shells

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private steel = Material(Young = 2e11, Density = 7800, Thickness = 0.02)
let private pressure = 7800.0 * 0.02 * gravity
let private rigidity = 2e11 * 0.02 ** 3.0 / (12.0 * (1.0 - 0.3 * 0.3))

/// The vertices of a square about the origin that lie at least so far out.
let private rim (from: float) =
    [ FixedRegion(Vector3(from, -1, -9), Vector3(9, 1, 9))
      FixedRegion(Vector3(-9, -1, -9), Vector3(-from, 1, 9))
      FixedRegion(Vector3(-9, -1, from), Vector3(9, 1, 9))
      FixedRegion(Vector3(-9, -1, -9), Vector3(9, 1, -from)) ]

let private sag (shell: Body) =
    -((last (Scene(Bodies = [ shell ]))).Positions |> Seq.map _.Y |> Seq.min)

[<Tests>]
let tests =
    testList
        "shells"
        [
          // Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells: w = 0.00406 q a⁴ / D.
          test "a simply supported square plate sags by its closed form" {
              let plate =
                  Body("plate", BodyKind.Shell, Shapes.Plane(1, 1, 32, 32), Material = steel, Fixed = rim 0.5)

              within 0.02 (sag plate) (0.00406 * pressure / rigidity) "the sag"
          }

          test "a simply supported strip sags as a beam does, by 5 q L⁴ / 384 E I" {
              let strip =
                  Body(
                      "strip",
                      BodyKind.Shell,
                      Shapes.Plane(1, 0.05, 80, 4),
                      Material = steel,
                      Fixed = List.take 2 (rim 0.5)
                  )

              within 0.02 (sag strip) (5.0 * pressure / (384.0 * rigidity * (1.0 - 0.3 * 0.3))) "the sag"
          }

          test "a hanging sheet stretches by ρgL²/2E" {
              let top = FixedRegion(Vector3(-1, 0.5, -1), Vector3(1, 1, 1))

              let sheet =
                  Body(
                      "sheet",
                      BodyKind.Shell,
                      Shapes.Plane(0.05, 1, 2, 40),
                      Rotate = Vector3(90, 0, 0),
                      Material = Material(Young = 1e7),
                      Fixed = [ top ]
                  )

              within 0.01 (sag sheet - 0.5) (1000.0 * gravity / 2e7) "the stretch"
          }

          for model in [ "smooth"; "rimls"; "ipc" ] do
              for side in [ 1.0; -1.0 ] do
                  test $"a sheet holds a ball on side {side} under {model}" {
                      let sheet =
                          Body("sheet", BodyKind.Shell, Shapes.Plane(0.4, 0.4, 10, 10), Fixed = rim 0.2)

                      let ball =
                          Body("ball", BodyKind.Solid, Shapes.Sphere(0.05, 4), Translate = Vector3(0, 0.06 * side, 0))

                      let scene =
                          Scene(
                              Time = TimeSettings(0.05, 2),
                              Gravity = Vector3(0, -side * gravity, 0),
                              Contact = ContactSettings(Model = model),
                              Bodies = [ sheet; ball ]
                          )

                      let ending = (last scene).Body "ball"
                      within 0.01 ending.ContactForce.Y (side * gravity * ending.Mass) "the force"
                  } ]
