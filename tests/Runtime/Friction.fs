module NoFreeSlide.Tests.Runtime.Friction

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private block (name: string) (dimension: int) (bottom: float) =
    let mesh =
        if dimension = 3 then
            Shapes.Box(Vector3(0.1, 0.02, 0.1), 2, 1, 2)
        else
            Shapes.Rectangle(0.1, 0.02, 2, 1)

    Body(name, BodyKind.Solid, mesh, Translate = Vector3(0, bottom + 0.01))

/// The speeds of the last body, halfway and at the end of 0.4 s, with gravity tilted to a slope.
let private speeds (dimension: int) (contact: ContactSettings) (slope: float) (bodies: Body list) =
    let floor =
        Body(
            "floor",
            BodyKind.Obstacle,
            (if dimension = 3 then
                 Shapes.Plane(4, 4, 1, 1)
             else
                 Shapes.Line(4, 1)),
            Translate = Vector3(0.7, 0)
        )

    let results =
        run (
            Scene(
                Dimension = dimension,
                Time = TimeSettings(0.01, 0.4),
                Gravity = Vector3(10.0 * slope, -10),
                Contact = contact,
                Bodies = floor :: bodies
            )
        )

    let speed (step: int) =
        (Seq.last results[step].Bodies).Velocity.X

    speed 20, speed 40

[<Tests>]
let tests =
    testList
        "friction"
        [ for model in Seq.except [ "none" ] ContactSettings.Models do
              for dimension in [ 2; 3 ] do
                  test
                      $"a block holds below the critical slope and follows Coulomb above it, under {model} in {dimension}D" {
                      let onSlope (slope: float) =
                          speeds
                              dimension
                              (ContactSettings(Model = model, Friction = 0.3))
                              slope
                              [ block "block" dimension 0.0005 ]

                      below 1e-3 (snd (onSlope 0.27)) "the creep"
                      let halfway, ending = onSlope 0.42
                      within 0.02 ((ending - halfway) / 0.2) 1.2 "the acceleration"
                  }

          test "a pair overrides the coefficient" {
              let contact =
                  ContactSettings(Friction = 0.5, Pairs = [ ContactPair("top", "base", Friction = 0.1) ])

              let wide =
                  Body(
                      "base",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.6, 0.02, 0.2), 6, 1, 2),
                      Translate = Vector3(0, 0.0105)
                  )

              let halfway, ending = speeds 3 contact 0.2 [ wide; block "top" 3 0.021 ]
              within 0.02 ((ending - halfway) / 0.2) 1.0 "the acceleration of the top block"
          }

          test "a ball that slides ends up rolling at 5/7 of its speed" {
              let ball =
                  Body(
                      "ball",
                      BodyKind.Solid,
                      Shapes.Sphere(0.1, 12),
                      Translate = Vector3(0, 0.1005),
                      Velocity = Vector3(1, 0)
                  )

              let scene =
                  Scene(
                      Time = TimeSettings(0.002, 0.08),
                      Contact = ContactSettings(Friction = 0.5),
                      Bodies = [ floor 2.0 1; ball ]
                  )

              within 0.04 ((last scene).Body "ball").Velocity.X (5.0 / 7.0) "the speed"
          }

          for friction, holds in [ 0.6, true; 0.3, false ] do
              test $"a static block with μ = {friction} on a slope of 0.45 has an equilibrium: {holds}" {
                  let scene =
                      Scene(
                          Gravity = gravity * Vector3(0.45, -1.0, 0.0),
                          Contact = ContactSettings(Friction = friction),
                          Bodies = [ floor 1.0 8; cube "cube" 0.1 2 0.001 ]
                      )

                  if holds then
                      let block = (last scene).Body "cube"
                      within 1e-4 -block.ContactForce.X (0.45 * gravity) "the friction"
                      below 2e-4 block.Centre.X "the slip"
                  else
                      Expect.throwsT<SolverException> (fun () -> last scene |> ignore) "the solve"
              } ]
