/// Motions along a symmetry, which nothing resists: over curved sheets, creases, and a body's own surface.
module NoFreeSlide.Tests.Runtime.Slides

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private push = 0.01 * gravity

let private slider (mesh: Mesh) (height: float) =
    Body(
        "slider",
        BodyKind.Solid,
        mesh,
        Translate = Vector3(0.003, height, 0),
        Acceleration = Vector3(push, 0, 0),
        Material = Material(Young = 1e8)
    )

/// A trough along x, whose section is half an ellipse.
let private trough =
    let bend (at: Vector3) =
        Vector3(at.X, 0.08 * (1.0 - cos at.Z), 0.11 * sin at.Z)

    Body("trough", BodyKind.Obstacle, Shapes.Plane(0.3, Math.PI, 13, 20, 0.2).Moved bend)

/// A square bar that stands on an edge.
let private knife (name: string) (size: Vector3) (turn: Vector3) (at: Vector3) =
    Body(name, BodyKind.Obstacle, Shapes.Box(size, 5, 1, 1), Rotate = turn, Translate = at)

let private knives =
    [ for z in [ -0.03; 0.035 ] ->
          knife $"knife {z}" (Vector3(0.3, 0.02, 0.02)) (Vector3(45, 0, 0)) (Vector3(0, -0.01 * sqrt 2.0, z)) ]

let private cases =
    let block = Shapes.Box(Vector3(0.08, 0.03, 0.1), 3, 1, 3)

    let wedge =
        Shapes.Box(Vector3(0.02, 0.02, 0.12), 1, 1, 5).Moved((*) (Matrix3.Rotation(Vector3.Axis 2, Math.PI / 4.0)))

    [ "a ball in a trough", [ slider (Shapes.Sphere(0.04, 6)) 0.041; trough ]
      "the edges of a block in a trough", [ slider block 0.025; trough ]
      "a face on two edges", slider block 0.0155 :: knives
      "an edge across two edges", slider wedge 0.0145 :: knives ]

[<Tests>]
let tests =
    testList
        "slides"
        [ for name, bodies in cases do
              test $"{name} slides freely, in either order of the bodies" {
                  for order in [ bodies; List.rev bodies ] do
                      let results = run (dynamic "smooth" 0.01 25 order)
                      within 0.005 (moved "slider" results).X (eulerDistance push 0.01 25) "the travel"
                      below 0.02 (results |> Array.averageBy _.GuardShare) "the guard's share"
              }

          test "a coarse bowl in the plane pushes a point towards its centre" {
              let count = 20

              let bowl =
                  Mesh(
                      [ for index in 0..count ->
                            let angle = Math.PI * (float index + 0.2 * sin (7.0 * float index)) / float count
                            Vector3(-cos angle, -sin angle) ],
                      [ for index in 1..count -> seq [ index; index - 1 ] ]
                  )

              for angle in [ 0.1..0.07..1.0 ] do
                  let place = 0.985 * Vector3(sin angle, -cos angle)
                  let force = Probe(bowl, ContactSettings(Distance = 0.02), place).At(place).Force
                  below 1e-4 (force.Normalised.Cross place).Length "the sideways share of the force"
          } ]
