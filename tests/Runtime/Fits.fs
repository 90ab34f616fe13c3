/// Tight fits and close starts with default settings, against closed forms.
module NoFreeSlide.Tests.Runtime.Fits

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private withFriction (model: string) (friction: float) (time: TimeSettings) (bodies: Body list) =
    Scene(Time = time, Contact = ContactSettings(Model = model, Friction = friction), Bodies = bodies)

let private block (size: float) (bottom: float) =
    box "block" BodyKind.Solid (size * Vector3(1, 0.4, 1)) (Vector3(0, 0.2 * size + bottom, 0)) steel

/// A plate crosses a gap, and squeezes a clamped block by 1/2000.
let private press (size: float) (young: float) (gap: float) (contact: ContactSettings) =
    let plate =
        Body(
            "plate",
            BodyKind.Obstacle,
            Shapes.Box(size * Vector3(3, 0.2, 3), 3, 1, 2),
            Translate = Vector3(0, 0.6 * size + gap, 0),
            Velocity = Vector3(0, -(gap + 5e-4 * size) / 10.0, 0)
        )

    let block =
        Body(
            "block",
            BodyKind.Solid,
            Shapes.Box(size * Vector3(1, 1, 1), 3, 2, 3),
            Material = Material(Young = young, Poisson = 0.0),
            Fixed = [ FixedRegion(size * Vector3(-1, -1, -1), size * Vector3(1, -0.49, 1)) ]
        )

    let time = TimeSettings(1.0, 10.0)
    Simulation(Scene(Time = time, Gravity = Vector3.Zero, Contact = contact, Bodies = [ plate; block ]), 1)

let private sheet (index: int) (height: float) =
    Body(
        $"sheet {index}",
        BodyKind.Shell,
        Shapes.Plane(0.2 - 0.03 * float index, 0.2 - 0.03 * float index, 4 + index, 4),
        Translate = Vector3(0, height, 0),
        Material = Material(Young = 1e8, Thickness = 0.006)
    )

[<Tests>]
let tests =
    testList
        "fits"
        [ for model in [ "smooth"; "ipc" ] do
              for size, bottom in [ 0.02, 0.0; 3.0, -3e-6; 0.3, 1e-6 ] do
                  test $"{model}: a block of {size} m that starts {bottom} m over the floor stays there" {
                      let results =
                          runApart (
                              withFriction
                                  model
                                  0.3
                                  (TimeSettings(0.01, 0.1))
                                  [ floor (5.0 * size) 6; block size bottom ]
                          )

                      let ending = (Array.last results).Body "block"
                      within 0.01 ending.ContactForce.Y (ending.Mass * gravity) "the force"
                      below (2e-4 * size) (moved "block" results).Length "the motion"
                  }

          for width, clearance, start in [ 0.01, 3e-6, 0.0; 0.5, 1e-3, 0.0; 0.1, 1e-4, 0.26 ] do
              test $"a peg of {width} m falls through a slot {clearance} m wider each side, from {start} m" {
                  let wall (side: float) =
                      let at = Vector3(side * (0.6 * width + clearance), -2.0 * width, 0)
                      box $"wall {side}" BodyKind.Obstacle (width * Vector3(0.2, 7, 2)) at steel

                  let peg =
                      box "peg" BodyKind.Solid (width * Vector3(1, 2, 1)) (Vector3(0, start, 0)) steel

                  let step = 0.02 * sqrt width

                  let scene =
                      withFriction "smooth" 0.8 (TimeSettings(step, 30.0 * step)) [ wall -1.0; wall 1.0; peg ]

                  within 0.002 -(moved "peg" (run scene)).Y (eulerDistance gravity step 30) "the fall"
              }

          for size, young, gap in [ 0.005, 7e10, 1e-5; 2.0, 1e7, 0.01; 0.1, 2e11, 0.0 ] do
              test $"a press loads a block of {size} m with E A δ / L, from a gap of {gap} m" {
                  let simulation = press size young gap (ContactSettings())
                  let force = -((Seq.last (simulation.Run())).Body "block").ContactForce.Y
                  within 0.01 force (young * size * size * 5e-4) "the force"
                  Expect.isEmpty simulation.Warnings "the warnings"
              }

          test "a distance that the user gives is held, with a warning where it spoils the force" {
              let simulation = press 0.1 2e11 1e-3 (ContactSettings(Distance = 5e-4))
              let force = -((Seq.last (simulation.Run())).Body "block").ContactForce.Y
              Expect.isGreaterThan force (1.5 * 2e11 * 0.01 * 5e-4) "the force"
              Expect.stringContains (Seq.exactlyOne simulation.Warnings) "Set contact.distance to" "the warning"
          }

          test "two sheets rest with their faces together" {
              let bodies = [ floor 0.5 5; sheet 0 0.004; sheet 1 0.011 ]
              let results = run (withFriction "smooth" 0.3 (TimeSettings(0.01, 0.2)) bodies)
              within 0.03 ((Array.last results).Body "sheet 1").Centre.Y 0.009 "the height"
          }

          test "sheets that start closer than their thickness stay at rest" {
              let results =
                  runApart (dynamic "smooth" 0.01 10 [ floor 0.5 5; sheet 0 0.0; sheet 1 0.001 ])

              below 0.001 (moved "sheet 1" results).Length "the motion"
          }

          test "one part of a mesh inside another body is refused" {
              let part = Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1)
              let cells = List.init part.CellCount part.Cell

              let both =
                  Mesh(
                      Seq.append (part.Vertices |> Seq.map ((+) (Vector3(2, 0, 0)))) part.Vertices,
                      [ for shift in [ 0; 8 ] do
                            for cell in cells -> Seq.map ((+) shift) cell ]
                  )

              refuses [ "'parts'"; "inside 'large'" ] (fun () ->
                  Simulation(dynamic "smooth" 0.01 1 [ cube "large" 1.0 2 -0.5; Body("parts", BodyKind.Solid, both) ]))
          }

          for size, friction, step in [ 2e-4, 0.55, 0.005; 0.1, 0.48, 0.1; 20.0, 0.3, 0.05; 20.0, 0.9, 0.05 ] do
              test $"a block of {size} m on a slope of 0.5 obeys Coulomb's law with μ = {friction}" {
                  let down = gravity * Vector3(0.5, -1, 0).Normalised

                  let scene =
                      Scene(
                          Time = TimeSettings(step, 12.0 * step),
                          Gravity = down,
                          Contact = ContactSettings(Friction = friction),
                          Bodies = [ floor (10.0 * size) 7; block size 0.0 ]
                      )

                  let exact = eulerDistance (max 0.0 (down.X + friction * down.Y)) step 12
                  below (0.01 * exact + 2e-4 * size) ((moved "block" (run scene)).X - exact) "the error in travel"
              } ]
