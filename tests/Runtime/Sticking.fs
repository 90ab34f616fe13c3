/// Contacts that stick, and friction without inertia.
module NoFreeSlide.Tests.Runtime.Sticking

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private onSlope (contact: ContactSettings) (integrator: string) =
    let block =
        Body("block", BodyKind.Solid, Shapes.Rectangle(0.2, 0.05, 4, 1), Translate = Vector3(0, 0.0252))

    Scene(
        Dimension = 2,
        Gravity = gravity * Vector3(0.45, -1),
        Time = TimeSettings(0.05, 10.0, Integrator = integrator),
        Contact = contact,
        Bodies = [ Body("floor", BodyKind.Obstacle, Shapes.Line(1, 23)); block ]
    )

let private lateCreep (scene: Scene) =
    let results = run scene
    (moved "block" results[100..]).X

/// A wedge of some half angle is driven between jaws, and drawn back by a fifth. It is a half model.
let private wedge (size: float) (young: float) (friction: float) (angle: float) =
    let slope = tan angle

    let part (name: string) (cells: int * int) (place: Vector3 -> Vector3) (held: FixedRegion list) =
        let mesh =
            Shapes.Rectangle(1, 1, fst cells, snd cells).Moved(fun at -> size * place (at + Vector3(0.5, 0.5)))

        Body(name, BodyKind.Solid, mesh, Order = 2, Material = Material(Young = young), Fixed = held)

    let region (low: Vector3) (high: Vector3) (axes: string) (move: string list) =
        FixedRegion(size * low, size * high, Axes = axes, Displacement = move)

    let drive = [ "0"; $"{-0.005 * size} * min(t, 2 - t)" ]

    Scene(
        Dimension = 2,
        Gravity = Vector3.Zero,
        Time = TimeSettings(0.2, 1.2, Integrator = "quasi-static"),
        Contact = ContactSettings(Friction = friction),
        Bodies =
            [ part
                  "wedge"
                  (2, 9)
                  (fun at -> Vector3(at.X * (0.2 + slope * at.Y), at.Y))
                  [ region (Vector3(-1, -1)) (Vector3(1e-9, 2)) "x" []
                    region (Vector3(-1, 0.999)) (Vector3(2, 2)) "y" drive ]
              part
                  "jaw"
                  (6, 4)
                  (fun at ->
                      let y = 0.25 + 0.5 * at.Y
                      Vector3((1.0 - at.X) * (0.2 + slope * y) + 1.5 * at.X, y))
                  [ region (Vector3(1.499, -1)) (Vector3(2, 2)) "xy" []
                    region (Vector3(-1, -1)) (Vector3(2, 0.251)) "y" [] ] ]
    )

/// A pad is sheared to and fro on a slab: it sticks, slips and sticks again.
let private rubbed =
    """{ "dimension": 2, "time": { "step": 0.125, "end": 2, "integrator": "RULE" }, "contact": { "friction": 0.4 }, "solver": { "tolerance": 1e-10 },
  "gravity": [0, 0], "bodies": [
    { "name": "slab", "kind": "solid", "mesh": { "shape": "box", "size": [0.3, 0.04], "cells": [7, 1] }, "translate": [0, -0.02],
      "fixed": [ { "min": [-1, -1], "max": [1, -0.039] } ] },
    { "name": "pad", "kind": "solid", "mesh": { "shape": "box", "size": [0.11, 0.03], "cells": [4, 2] }, "translate": [0, 0.0151], "material": { "young": 2e6 },
      "fixed": [ { "min": [-1, 0.03], "max": [1, 1], "displacement": ["0.003 * sin(2.2 * t)", "-0.002 * min(1, 8 * t)"] } ] } ] }"""

[<Tests>]
let tests =
    testList
        "sticking"
        [ for model, integrator in
              [ "smooth", "backward-euler"
                "smooth", "bdf2"
                "smooth", "quasi-static"
                "ipc", "backward-euler" ] do
              test $"{model}, {integrator}: a block at nine tenths of its limit does not creep" {
                  below
                      1e-9
                      (lateCreep (onSlope (ContactSettings(Model = model, Friction = 0.5)) integrator))
                      "the creep"
              }

          test "with a given creep it moves at the speed of that law" {
              // The force is μ λ (2 − s) s at the share s of that speed.
              let contact = ContactSettings(Friction = 0.5, Creep = 1e-4)
              within 0.03 (lateCreep (onSlope contact "backward-euler")) (5.0 * 1e-4 * (1.0 - sqrt 0.1)) "the creep"
          }

          for size, young, friction, degrees in [ 0.02, 2e11, 0.15, 5.0; 4.0, 1e7, 0.6, 12.0 ] do
              test $"a wedge of {size} m is pushed at tan(φ + α) and pulled at tan(φ − α), in few iterations" {
                  let angle = degrees * Math.PI / 180.0
                  let results = run (wedge size young friction angle)

                  let ratio (step: int) =
                      let force = (results[step].Body "jaw").ContactForce
                      force.Y / force.X

                  within 0.02 -(ratio 5) (tan (atan friction + angle)) "the push"
                  Expect.isLessThanOrEqual (ratio 6) (1.02 * tan (atan friction - angle)) "the pull, at most"
                  Expect.isGreaterThan (ratio 6) -(0.9 * tan (atan friction + angle)) "the push has eased"
                  Expect.all results (fun step -> step.Iterations <= 15) "the iterations"
              }

          for integrator in [ "quasi-static"; "backward-euler" ] do
              test $"{integrator}: derivatives through stick and slip match differences of whole runs" {
                  let file = SceneFile.Parse(rubbed.Replace("RULE", integrator))

                  let numbers =
                      [| for path in [ "contact.friction"; "bodies.pad.material.young" ] -> file.Number(path, 1) |]

                  // At steps 2 and 8 the pad sticks, and at 5 and 16 it slips.
                  for step in [ 2; 5; 8; 16 ] do
                      let slopes = ObjectiveSlopes()
                      slopes.ByContactForce(step, "pad", Vector3(1, 0))

                      let gradient = Trajectory(file.CreateSimulation 1).Gradient(slopes, numbers)

                      for number, slope in Seq.zip numbers gradient.Numbers do
                          let force (by: float) =
                              (Seq.item step (number.Build(number.Value * (1.0 + by)).Run())).Body("pad").ContactForce.X

                          let difference = (force 1e-4 - force -1e-4) / 2e-4

                          below
                              (1e-3 * abs (force 0.0))
                              (slope * number.Value - difference)
                              $"the error by {number.Name} at step {step}"
              } ]
