module NoFreeSlide.Tests.Runtime.RigidBodies

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private rigid (name: string) (mesh: Mesh) = Body(name, BodyKind.Rigid, mesh)

let private parsed (json: string) (settings: string list) =
    SceneFile.Parse(json, Array.ofList settings).Scene

/// A ball or a disc of the radius 0.05 on a slope of 5%.
let private rolling (dimension: int) =
    let vector (x: float) (y: float) =
        if dimension = 3 then $"[{x}, {y}, 0]" else $"[{x}, {y}]"

    $$"""{ "dimension": {{dimension}}, "time": { "step": 0.005, "end": 0.5, "integrator": "bdf2" }, "gravity": {{vector 0.5 -10}},
      "contact": { "friction": 0.5 }, "bodies": [
      { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane", "size": 1, "cells": 3 } },
      { "name": "ball", "kind": "rigid", "mesh": { "shape": "sphere", "radius": 0.05, "cells": 4 }, "translate": {{vector 0 0.05}},
        "material": { "young": 1e7 } }] }"""

let private blockOnSlope =
    """{ "time": { "step": 0.01, "end": 0.3 }, "gravity": [3, -10, 0], "contact": { "friction": 0.2 }, "bodies": [
      { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane", "size": 1, "cells": 12 } },
      { "name": "block", "kind": "rigid", "mesh": { "shape": "box", "size": [0.2, 0.05, 0.1], "cells": 2 }, "translate": [0, 0.025, 0] }] }"""

/// The angular momentum over the mass of a box with the sides 1, 2 and 3.
let private momentum (body: BodyState) =
    let inertia = Matrix3.FromDiagonal(Vector3(13, 10, 5) / 12.0)
    body.Rotation * (inertia * body.Rotation.TransposeTimes body.AngularVelocity)

let private tumbling (integrator: string) =
    let box =
        Body("box", BodyKind.Rigid, Shapes.Box(Vector3(1, 2, 3), 1, 1, 1), AngularVelocity = Vector3(20, 300, 20))

    Scene(Time = TimeSettings(0.002, 1.0, Integrator = integrator), Gravity = Vector3.Zero, Bodies = [ box ])

[<Tests>]
let tests =
    testList
        "rigid bodies"
        [ test "a squeeze that only the contact law can bear gives a warning, and a weight gives none" {
              let warnings (squeeze: float) =
                  let plane = Shapes.Plane(1.0, 1.0, 3, 3)
                  let floor = Body("floor", BodyKind.Obstacle, plane, Translate = Vector3(0.0, -0.05))

                  let lid =
                      Body(
                          "lid",
                          BodyKind.Obstacle,
                          plane,
                          Translate = Vector3(0.0, 0.05),
                          Velocity = Vector3(0.0, -squeeze)
                      )

                  let cube = rigid "cube" (Shapes.Box(Vector3(0.1, 0.1, 0.1), 2, 2, 2))
                  let time = TimeSettings(0.5, 1.0, Integrator = "quasi-static")
                  let simulation = Simulation(Scene(Time = time, Bodies = [ floor; lid; cube ]), 1)
                  Seq.last (simulation.Run()) |> ignore
                  List.ofSeq simulation.Warnings

              Expect.isEmpty (warnings -0.01) "under its weight"
              Expect.stringContains (warnings 1e-4).Head "Neither can yield" "between the planes"
          }

          test "a ball that settles under its weight gives no such warning, rigid or not" {
              for kind in [ "rigid"; "solid" ] do
                  let settings =
                      [ $"bodies.ball.kind={kind}"
                        "bodies.ball.rotate=[10,20,30]"
                        "time.step=0.01"
                        "time.end=0.05"
                        "time.integrator=backward-euler" ]

                  let simulation = Simulation(parsed (rolling 3) settings, 1)
                  Seq.last (simulation.Run()) |> ignore
                  Expect.isEmpty simulation.Warnings kind
          }

          test "a coarse hollow ball has the mass and the inertia of its smooth shape, however its faces are turned" {
              let surface = Shapes.Sphere(1.0, 4).Boundary()
              let count, faces = surface.Vertices.Count, Array.init surface.CellCount surface.Cell

              for outer, inner in [ id, id; Array.rev, id; id, Array.rev ] do
                  let mesh =
                      Mesh(
                          Seq.append surface.Vertices (surface.Vertices |> Seq.map (fun at -> 0.5 * at)),
                          Seq.append (Seq.map outer faces) (faces |> Seq.map (inner >> Array.map ((+) count)))
                          |> Seq.cast
                      )

                  let ball =
                      Body("ball", BodyKind.Rigid, mesh, AngularVelocity = Vector3(0, 0, 180.0 / Math.PI))

                  let first = Scenes.last (Scenes.dynamic "smooth" 0.01 0 [ ball ])
                  within 1e-4 (first.Body "ball").Mass (4000.0 / 3.0 * Math.PI * 0.875) "the mass"
                  within 2e-4 first.KineticEnergy (4000.0 / 15.0 * Math.PI * (1.0 - 0.5 ** 5.0)) "half the inertia"
          }

          for integrator in [ "bdf2"; "newmark" ] do
              test $"{integrator}: a tumbling box stays rigid, and keeps its angular momentum" {
                  let steps = Scenes.run (tumbling integrator)
                  let first, last = steps[0].Body "box", (Array.last steps).Body "box"
                  below 1e-12 (last.Rotation.Determinant - 1.0) "the change of volume"

                  for start, now in Seq.zip steps[0].Positions (Array.last steps).Positions do
                      below 1e-12 (now - last.Centre - last.Rotation * start).Length "a vertex off its place"

                  below (1e-3 * (momentum first).Length) (momentum last - momentum first).Length "the momentum's change"
              }

          for dimension, share in [ 2, 2.0 / 3.0; 3, 5.0 / 7.0 ] do
              test $"{dimension}D: a coarse ball rolls as the smooth one does" {
                  let travel = Scenes.moved "ball" (Scenes.run (parsed (rolling dimension) []))
                  within 0.005 travel.X (share * 0.5 * 0.25 / 2.0) "the travel"
              }

          test "in the plane, the normals of a rolling disc stay in the plane" {
              let simulation = Simulation(parsed (rolling 2) [ "time.end=0.1" ], 1)
              Seq.last (simulation.Run()) |> ignore
              let friction = simulation.Potential.Friction.Term
              Expect.isGreaterThan friction.Count 0 "the contacts"

              for index in 0 .. friction.Count - 1 do
                  Expect.equal (friction.Normal index).Z 0.0 "a normal's part across the plane"
          }

          test "a coarse drum carries a plank at the speed of its smooth surface" {
              let scene =
                  """{ "dimension": 2, "time": { "step": 0.01, "end": 0.3 }, "contact": { "friction": 1 }, "bodies": [
                    { "name": "drum", "kind": "obstacle", "mesh": { "shape": "sphere", "radius": 1, "cells": 4 }, "angularVelocity": -40 },
                    { "name": "plank", "kind": "rigid", "mesh": { "shape": "box", "size": [1, 0.1], "cells": 1 }, "translate": [0, 1.05],
                      "material": { "young": 1e8 } },
                    { "name": "carriage", "kind": "rigid", "mesh": { "shape": "box", "size": 0.1, "cells": 1 }, "translate": [0, 2] }],
                    "joints": [{ "name": "guide", "kind": "slider", "bodies": ["plank", "carriage"], "axis": [1, 0] },
                               { "name": "lift", "kind": "slider", "bodies": ["carriage"], "axis": [0, 1] }] }"""

              let speeds =
                  (Scenes.run (parsed scene []))[15..]
                  |> Array.map (fun step -> (step.Joint "guide").Speed)

              within 2e-3 (Array.average speeds) (Double.DegreesToRadians 40.0) "the speed"
          }

          for model in [ "smooth"; "ipc"; "ipc-convergent"; "gcp"; "nts"; "imls"; "rimls" ] do
              test $"{model}: a block slides down a slope as Coulomb's law says" {
                  let steps = Scenes.run (parsed blockOnSlope [ $"contact.model={model}" ])
                  let speed (step: int) = (steps[step].Body "block").Velocity.X
                  within 0.1 ((speed 30 - speed 20) / 0.1) (3.0 - 0.2 * 10.0) "the acceleration"
              }

          for size, young in [ 1e-4, 2e11; 1.0, 2e11; 100.0, 1e9 ] do
              test $"a block of the size {size} and the modulus {young} sticks, and bears its weight" {
                  let last =
                      parsed
                          blockOnSlope
                          [ "contact.friction=0.4"
                            $"time.step={0.01 * sqrt size}"
                            $"time.end={0.3 * sqrt size}"
                            $"bodies.floor.scale={size}"
                            $"bodies.block.scale={size}"
                            $"bodies.block.translate=[0,{0.025 * size},0]"
                            $"bodies.block.material.young={young}" ]
                      |> Scenes.last

                  let block = last.Body "block"

                  below
                      (1e-3 * block.Mass)
                      (block.ContactForce - block.Mass * Vector3(-3, 10, 0)).Length
                      "the imbalance"
              }

          test "without inertia, a block settles on a soft pad, which bears its weight" {
              let scene =
                  """{ "bodies": [
                    { "name": "pad", "kind": "solid", "mesh": { "shape": "box", "size": [0.3, 0.05, 0.3], "cells": [4, 1, 4] }, "translate": [0, -0.025, 0],
                      "fixed": [{ "min": [-1, -1, -1], "max": [1, -0.049, 1] }] },
                    { "name": "block", "kind": "rigid", "mesh": { "shape": "box", "size": 0.1, "cells": 1 }, "translate": [0, 0.06, 0] }],
                    "contact": { "friction": 0.3 } }"""

              within 1e-5 (Scenes.last (parsed scene [])).Reactions[0].Force.Y ((1.0 + 4.5) * 9.81) "the weight of both"
          }

          test "a bar that would turn a radian in one step does not pass a thin post" {
              let scene =
                  """{ "dimension": 2, "time": { "step": 0.01, "end": 0.05 }, "gravity": [0, 0], "bodies": [
                    { "name": "post", "kind": "obstacle", "mesh": { "shape": "box", "size": 0.002, "cells": 1 }, "translate": [0.86, 0.47] },
                    { "name": "bar", "kind": "rigid", "mesh": { "shape": "box", "size": [2, 0.02], "cells": [20, 1] }, "angularVelocity": 9000,
                      "material": { "young": 2e11 } }],
                    "joints": [{ "name": "pivot", "kind": "hinge", "bodies": ["bar"], "at": [0, 0] }] }"""

              for step in Scenes.run (parsed scene []) do
                  Expect.isLessThan (step.Joint "pivot").Position (atan2 0.47 0.86) "the angle"
          }

          test "a pile keeps its bodies apart, and resumes to the same bits" {
              let random = Random 3

              let bodies =
                  [ for layer in 0..3 ->
                        Body(
                            $"part {layer}",
                            BodyKind.Rigid,
                            (if layer % 2 = 0 then
                                 Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1)
                             else
                                 Shapes.Sphere(0.05, 4).Boundary()),
                            Rotate = 20.0 * random.Vector(),
                            Translate = Vector3(0, 0.08 + 0.15 * float layer, 0) + 0.01 * random.Vector(),
                            Velocity = Vector3(0, -1, 0)
                        ) ]

              let scene =
                  Scene(
                      Time = TimeSettings(0.01, 0.3, Integrator = "newmark"),
                      Contact = ContactSettings(Friction = 0.3),
                      Bodies = Scenes.floor 2.0 4 :: bodies
                  )

              Scenes.runApart scene |> ignore
              Scenes.resumesExactly 17 (fun () -> Simulation(scene, 1))
          }

          for integrator in [ "backward-euler"; "newmark" ] do
              test $"{integrator}: the derivatives of a rolling, bouncing disc match differences" {
                  Scenes.agreesWithDifferences
                      (rolling 2)
                      [ "time.end=0.06"
                        $"time.integrator={integrator}"
                        "bodies.ball.velocity=[0.3,-0.1]"
                        "contact.creep=1e-3"
                        "bodies.ball.scale=[1.1,1]"
                        "bodies.ball.rotate=3"
                        "bodies.ball.translate=[0,0.051]"
                        "bodies.ball.material.young=1e5" ]
                      [ "ball.x"; "ball.vy"; "ball.wz"; "ball.qz" ]
                      [ "contact.friction"
                        "bodies.ball.material.density"
                        "bodies.ball.rotate"
                        "bodies.ball.scale.0" ]
              }

          test "what a rigid body cannot be is refused" {
              let refused (fragments: string list) (settings: string list) =
                  refuses fragments (fun () -> Simulation(parsed (rolling 2) settings))

              refused [ "bodies.ball.mesh"; "closed surface" ] [ """bodies.ball.mesh={ "shape": "arc" }""" ]
              refused [ "bodies.ball.fixed"; "joint" ] [ """bodies.ball.fixed=[{ "min": [0, 0], "max": [1, 1] }]""" ]
              refused [ "bodies.ball.kind"; "obstacle" ] [ "section=axisymmetric" ]

              refuses [ "bodies.inner"; "lies inside" ] (fun () ->
                  Simulation(
                      Scene(Bodies = [ rigid "outer" (Shapes.Sphere(1.0, 4)); rigid "inner" (Shapes.Sphere(0.1, 4)) ])
                  ))
          } ]
