module NoFreeSlide.Tests.Runtime.Integrators

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private timed (integrator: string) (step: float) (finish: float) =
    TimeSettings(step, finish, Integrator = integrator)

/// The largest error of a weight of 1 kg that is shaken by its spring's other end:  x″ + 25 x = 25 sin 2t
let private shakenError (integrator: string) (step: float) =
    let point = Mesh([ Vector3.Zero ], [])

    let hook =
        Body("hook", BodyKind.Obstacle, point, Displacement = [ "sin(2 * t)"; "0"; "0" ])

    Scene(
        Time = timed integrator step 1.0,
        Gravity = Vector3.Zero,
        Contact = ContactSettings(Model = "none"),
        Bodies = [ hook; Body("weight", BodyKind.Particles, point) ],
        Springs = [ Spring(SpringEnd "hook", SpringEnd "weight", 25.0) ]
    )
    |> run
    |> Array.map (fun at ->
        abs (
            at.Positions[1].X
            - 25.0 / 21.0 * (sin (2.0 * at.Time) - 0.4 * sin (5.0 * at.Time))
        ))
    |> Array.max

[<Tests>]
let tests =
    testList
        "integrators"
        [ for integrator, order in [ "backward-euler", 1.0; "bdf2", 2.0; "newmark", 2.0 ] do
              test $"{integrator} is of order {order} under a prescribed motion" {
                  within 0.05 (Math.Log2(shakenError integrator 0.01 / shakenError integrator 0.005)) order "the order"
              }

          for integrator in [ "bdf2"; "newmark" ] do
              test $"under {integrator} a block brakes by Coulomb's law, and stays stopped" {
                  let block =
                      Body(
                          "block",
                          BodyKind.Solid,
                          Shapes.Box(Vector3(0.1, 0.02, 0.1), 2, 1, 2),
                          Translate = Vector3(0, 0.01, 0),
                          Velocity = Vector3(1, 0, 0)
                      )

                  let results =
                      run (
                          Scene(
                              Time = timed integrator 0.005 0.4,
                              Contact = ContactSettings(Friction = 0.4),
                              Bodies = [ floor 1.0 6; block ]
                          )
                      )

                  within 0.01 (moved "block" results).X (1.0 / (0.8 * gravity)) "the distance"
                  below 0.01 ((Array.last results).Body "block").Velocity.X "the last speed"

                  within
                      0.03
                      (results[40..]
                       |> Array.averageBy (fun step -> (step.Body "block").ContactForce.Y))
                      (0.2 * gravity)
                      "the normal force"
              }

              seeded $"under {integrator} no bead leaves the floor faster than it came" 12 (fun random ->
                  let bead =
                      Body(
                          "bead",
                          BodyKind.Particles,
                          Mesh([ Vector3(0.01, random.Between(0.02, 0.04), 0.02) ], []),
                          Velocity = Vector3(0, -1, 0)
                      )

                  let scene =
                      Scene(
                          Time = timed integrator (10.0 ** random.Between(-3.3, -2.0)) 0.1,
                          Gravity = Vector3.Zero,
                          Bodies = [ floor 1.0 4; bead ]
                      )

                  below 1.001 ((last scene).Body "bead").Velocity.Y "the speed")

          test "under newmark a spinning body keeps its energy" {
              let top =
                  Body(
                      "top",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.2, 0.1, 0.1), 2, 1, 1),
                      AngularVelocity = Vector3(100, 360, 0)
                  )

              let results =
                  run (Scene(Time = timed "newmark" 0.002 0.2, Gravity = Vector3.Zero, Bodies = [ top ]))

              let energy (step: StepResult) =
                  step.KineticEnergy + step.Energies["elasticity"]

              within 1e-4 (energy (Array.last results)) (energy results[0]) "the energy"
          }

          for kind in [ "rigid"; "solid" ] do
              test $"under newmark, a floor without friction does not brake a {kind} disc that spins on it" {
                  let scene =
                      $$"""{ "dimension": 2, "time": { "step": 0.01, "end": 0.5, "integrator": "newmark" }, "bodies": [
                        { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane", "size": 1, "cells": 1 } },
                        { "name": "disc", "kind": "{{kind}}", "mesh": { "shape": "sphere", "radius": 0.1, "cells": 6 },
                          "translate": [0, 0.1], "angularVelocity": 270, "material": { "young": 2e11, "density": 7800 } }] }"""

                  let disc = (last (SceneFile.Parse scene).Scene).Body "disc"
                  within 0.01 disc.AngularVelocity.Z (1.5 * Math.PI) "the spin"
              }

          test "a quasi-static block is dragged against its friction, both ways" {
              let top =
                  FixedRegion(
                      Vector3(-1, 0.02, -1),
                      Vector3(1, 1, 1),
                      Axes = "xz",
                      Displacement = [ "0.01 * min(t, 2 - t)"; "0"; "0" ]
                  )

              let block =
                  Body(
                      "block",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.1, 0.02, 0.1), 2, 1, 2),
                      Translate = Vector3(0, 0.0101, 0),
                      Fixed = [ top ]
                  )

              let results =
                  run (
                      Scene(
                          Time = timed "quasi-static" 0.25 2.0,
                          Contact = ContactSettings(Friction = 0.4),
                          Bodies = [ floor 1.0 6; block ]
                      )
                  )

              for step in results[1..] do
                  within
                      1e-3
                      step.Reactions[0].Force.X
                      ((if step.Time <= 1.0 then 0.08 else -0.08) * gravity)
                      $"the pull at {step.Time} s"
          } ]
