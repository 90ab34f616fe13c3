/// Small scenes that several tests share.
module NoFreeSlide.Tests.Scenes

open Expecto
open NoFreeSlide

let gravity = 9.81

let cube (name: string) (side: float) (cells: int) (bottom: float) =
    Body(
        name,
        BodyKind.Solid,
        Shapes.Box(Vector3(side, side, side), cells, cells, cells),
        Translate = Vector3(0, bottom + side / 2.0, 0)
    )

let floor (side: float) (cells: int) =
    Body("floor", BodyKind.Obstacle, Shapes.Plane(side, side, cells, cells, 0.25, 3))

let dynamic (model: string) (step: float) (steps: int) (bodies: Body list) =
    Scene(Time = TimeSettings(step, step * float steps), Contact = ContactSettings(Model = model), Bodies = bodies)

let run (scene: Scene) =
    Simulation(scene, 1).Run() |> Seq.toArray

let last (scene: Scene) = Simulation(scene, 1).Run() |> Seq.last

/// The distance from rest after n backward Euler steps at a constant acceleration:  a h² n (n + 1) / 2
let eulerDistance (acceleration: float) (step: float) (steps: int) =
    acceleration * step * step * float (steps * (steps + 1)) / 2.0

let dropJson =
    """{
  "time": { "step": 0.01, "end": 0.2 }, // a comment
  "output": { "every": 8 },
  "bodies": [
    { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane", "cells": [8, 8] } },
    { "name": "cube", "kind": "solid", "mesh": { "shape": "box", "size": 0.2, "cells": 2 },
      "translate": [0, 0.11, 0], "material": { "young": 1e6 }, },
  ]
}"""

/// What is promised never to cross: the cells of solids, each shrunk to half about its centre, and other surfaces.
let private guarded (simulation: Simulation) =
    [ for body, surface in Seq.zip simulation.World.Bodies (simulation.Surfaces()) do
          if body.Kind = BodyKind.Solid && simulation.Scene.Contact.Model = "smooth" then
              let onSurface = set surface.Indices

              for cell in
                  Seq.init body.Mesh.CellCount body.Mesh.Cell
                  |> Seq.filter (Array.exists onSurface.Contains) do
                  let corners = cell |> Array.map (fun vertex -> surface.Vertices[vertex])
                  let centre = Array.sum corners / 4.0

                  Mesh(
                      corners |> Array.map (fun corner -> (corner + centre) / 2.0),
                      [ for left in 0..3 -> Seq.except [ left ] [ 0..3 ] ]
                  )
          else
              surface ]

/// Runs to the end with no crossing in any step.
let runApart (scene: Scene) =
    let simulation = Simulation(scene, 1)

    [| for step in simulation.Run() do
           Expect.equal (Crossings.count (guarded simulation)) 0 $"the crossings after step {step.Step}"
           Expect.equal (simulation.CountCrossings()) 0 $"those of the cores after step {step.Step}"
           step |]

let steel = Material(Young = 2e11, Density = 7800.0)

let box (name: string) (kind: BodyKind) (size: Vector3) (at: Vector3) (material: Material) =
    Body(name, kind, Shapes.Box(size, 3, 2, 3), Translate = at, Material = material)

/// How far a body's centre moved in a run.
let moved (name: string) (results: StepResult[]) =
    ((Array.last results).Body name).Centre - (results[0].Body name).Centre
