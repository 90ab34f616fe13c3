/// Bodies that do not touch are solved apart, and must move as they would alone.
module NoFreeSlide.Tests.Runtime.Islands

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// Two askew cubes that land on each other, a metre from the next two.
let private stack (kind: BodyKind) (place: int) =
    let random = Random place

    [ for level in 0..1 ->
          Body(
              $"cube{place}-{level}",
              kind,
              Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1),
              Rotate = 10.0 * random.Vector(),
              Translate = Vector3(float place, 0.07 + 0.135 * float level, 0),
              Velocity = Vector3(0, -0.5, 0)
          ) ]

let private onFloor (steps: int) (bodies: Body list) =
    Scene(
        Time = TimeSettings(0.01, 0.01 * float steps),
        Contact = ContactSettings(Friction = 0.3),
        Bodies = floor 10.0 2 :: bodies
    )

/// The results, and the number of bodies in each iteration.
let private traced (scene: Scene) =
    let simulation, counts = Simulation(scene, 1), ResizeArray()
    simulation.Newton.Trace <- fun report -> counts.Add report.Bodies
    Seq.toArray (simulation.Run()), List.ofSeq counts

let private kinds = [ BodyKind.Rigid; BodyKind.Solid ]

[<Tests>]
let tests =
    testList
        "islands"
        [ for kind in kinds do
              test $"each of four stacks of {kind} cubes lands as it does alone" {
                  let together, counts = traced (onFloor 12 (List.collect (stack kind) [ 0..3 ]))
                  Expect.contains counts 2 "the bodies of some iteration"

                  for place in 0..3 do
                      let alone, name = run (onFloor 12 (stack kind place)), $"cube{place}-1"
                      Checks.below 1e-6 (moved name together - moved name alone).Length $"the error of {name}"
              }

          test "a run with islands resumes with the same bits" {
              resumesExactly 7 (fun () ->
                  Simulation(onFloor 12 (List.collect (fun place -> stack kinds[place % 2] place) [ 0..3 ]), 2))
          }

          // The second cube has no row when the step begins, and is held while the first is solved.
          test "an island that runs into another passes its momentum on" {
              let flying (place: int) (x: float) (speed: float) =
                  let mesh = Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1)

                  Body(
                      $"cube{place}",
                      BodyKind.Rigid,
                      mesh,
                      Translate = Vector3(x, 0, 0),
                      Velocity = Vector3(speed, 0, 0)
                  )

              let cubes =
                  flying 0 0.0 8.0
                  :: [ for place in 1..3 -> flying place (0.11 * float place) 0.0 ]
                  @ [ for place in 4..8 -> flying place (float place) 0.0 ]

              let results, counts =
                  traced (Scene(Time = TimeSettings(0.01, 0.02), Gravity = Vector3.Zero, Bodies = cubes))

              Expect.contains counts 4 "the bodies of some iteration"

              for result in results do
                  Checks.within 1e-5 (result.Bodies |> Seq.sumBy _.Velocity.X) 8.0 "the sum of the velocities"
          }

          test "bodies on one spring are one island" {
              let bodies = List.collect (stack BodyKind.Solid) [ 0..3 ]

              let spring =
                  Spring(SpringEnd("cube0-1", 0), SpringEnd("cube3-1", 0), 300.0, Length = 2.5)

              let scene (others: Body list) =
                  Scene(Time = TimeSettings(0.01, 0.02), Bodies = floor 10.0 2 :: others, Springs = [ spring ])

              let together = run (scene bodies)
              let alone = run (scene [ bodies[1]; bodies[7] ])
              Expect.isGreaterThan (moved "cube0-1" alone).X 0.01 "the spring's pull"
              Checks.below 1e-6 (moved "cube3-1" together - moved "cube3-1" alone).X "the error along the spring"
          } ]
