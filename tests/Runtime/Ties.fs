module NoFreeSlide.Tests.Runtime.Ties

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private tied (model: string) =
    ContactSettings(Model = model, Friction = 0.3, Pairs = [ ContactPair("a", "b", Tied = true) ])

/// All on one side of a plane across an axis.
let private beyond (axis: int) (side: float) (at: float) =
    let corner (sign: float) =
        let far = 9.0 * sign * (Vector3(1, 1, 1) - Vector3.Axis axis)
        far + (if sign = side then 9.0 * sign else at - 1e-9 * side) * Vector3.Axis axis

    Region(corner -1.0, corner 1.0)

let private fixedIn (region: Region) (axes: string) =
    FixedRegion(region.Min, region.Max, Axes = axes)

let private stiff = Material(Young = 1e9, Poisson = 0.3)

/// The unit square or cube from some height up, with its inner grid lines shifted at random.
let private block (random: Random) (dimension: int) (cells: int) (bottom: float) =
    let mesh =
        if dimension = 2 then
            Shapes.Rectangle(1.0, 1.0, cells, 2)
        else
            Shapes.Box(Vector3(1, 1, 1), cells, 1, cells)

    let warp = random.Between(-0.5, 0.5)
    let moved (at: float) = at + 0.5 + warp * (0.25 - at * at)
    mesh.Moved(fun at -> Vector3(moved at.X, at.Y + 0.5 + bottom, (if dimension = 2 then 0.0 else moved at.Z)))

/// Two blocks on rollers under a pressure on top. The stress must be uniform, and the tie must bear all of it.
let private passesUniformStress (random: Random) (dimension: int, section: string) (model: string) (pressure: float) =
    let sides =
        [ fixedIn (beyond 0 -1.0 0.0) "x"
          if dimension = 3 then
              fixedIn (beyond 2 -1.0 0.0) "z" ]

    let solid (name: string) (bottom: float) (held: FixedRegion list) (loads: Load list) =
        let mesh = block random dimension (random.Next(2, 8 - dimension)) bottom
        Body(name, BodyKind.Solid, mesh, Material = stiff, Order = random.Next(1, 3), Fixed = held, Loads = loads)

    let bodies =
        [| solid "a" 0.0 (fixedIn (beyond 1 -1.0 0.0) "y" :: sides) []
           solid "b" 1.0 sides [ Load(Region = beyond 1 1.0 2.0, Pressure = $"{pressure}") ] |]

    random.Shuffle bodies

    let simulation =
        Simulation(
            Scene(
                Dimension = dimension,
                Section = section,
                Gravity = Vector3.Zero,
                Contact = tied model,
                Bodies = bodies
            ),
            1
        )

    let last = Seq.last (simulation.Run())

    for stress in simulation.Stresses() do
        below 1e-6 (Vector3(stress.X.X, stress.Y.Y + pressure, stress.X.Y).Length / pressure) "the stress"

    // The area has changed by the strain, which is 10⁻⁴.
    let area = if section = "axisymmetric" then Math.PI else 1.0
    within 2e-4 (last.ForceBetween("b", "a").Y) (pressure * area) "the tie's force"
    within 1e-9 last.Pairs[0].Area area "its area"

let private ring (inner: float) (outer: float) (count: int) =
    let points =
        [ for index in 0 .. count - 1 do
              for radius in [ inner; outer ] do
                  let angle = Math.Tau * float index / float count
                  radius * Vector3(cos angle, sin angle) ]

    let at (index: int) = index % points.Length

    Mesh(
        points,
        [ for first in 0..2 .. points.Length - 1 do
              seq [ first; first + 1; at (first + 3) ]
              seq [ first; at (first + 3); at (first + 2) ] ]
    )

/// A wall whose face is at x = 0 and whose top is at y = 0.1.
let private wall (kind: BodyKind) =
    Body(
        "a",
        kind,
        Shapes.Box(Vector3(0.2, 0.2, 0.3), 2, 2, 2),
        Translate = Vector3(-0.1, 0, 0),
        Material = Material(Young = 1e13),
        Fixed =
            (if kind = BodyKind.Solid then
                 [ fixedIn (beyond 0 -1.0 -0.2) null ]
             else
                 [])
    )

/// How far a load of 1 mN lowers the far end of a body that is tied to a wall.
let private sag (kind: BodyKind) (thin: BodyKind) (mesh: Mesh) (material: Material) (tip: Region) =
    let body =
        Body("b", thin, mesh, Material = material, Loads = [ Load(Region = tip, Force = [ "0"; "-1e-3"; "0" ]) ])

    let joints =
        [ if kind = BodyKind.Rigid then
              Joint("weld", JointKind.Weld, [ JointEnd "a" ]) ]

    let scene =
        Scene(Gravity = Vector3.Zero, Contact = tied "smooth", Bodies = [ body; wall kind ], Joints = joints)

    let last = Scenes.last scene
    within 1e-6 (last.ForceBetween("b", "a").Y) 1e-3 "the tie's force"

    mesh.Vertices
    |> Seq.mapi (fun index at -> at.Y - last.Positions[index].Y)
    |> Seq.max

/// Each way of holding a cantilever that is 0.02 thick, with its first x and its y.
let private mounts =
    [ "stands on", 0.0, 0.013; "is built into", -0.1, 0.013; "lies on", -0.1, 0.11 ]

let private hanging =
    """{
  "dimension": 2,
  "time": { "step": 0.01, "end": 0.04 },
  "contact": { "pairs": [{ "bodies": ["a", "b"], "tied": true }] },
  "bodies": [
    { "name": "a", "kind": "solid", "mesh": { "shape": "box", "size": [0.2, 0.1], "cells": [3, 2] },
      "material": { "young": 1e5 }, "fixed": [{ "min": [-1, 0.049], "max": [1, 1] }] },
    { "name": "b", "kind": "solid", "mesh": { "shape": "box", "size": [0.1, 0.1], "cells": [4, 2] },
      "translate": [0.067, -0.1], "material": { "young": 2e5 } }
  ]
}"""

let private clamped (body: string) =
    $$"""{
  "time": { "step": 0.01, "end": 0.03 },
  "contact": { "pairs": [{ "bodies": ["a", "b"], "tied": true }] },
  "bodies": [
    { "name": "a", "kind": "solid", "mesh": { "shape": "box", "size": 0.1, "cells": 2 },
      "material": { "young": 1e5 }, "fixed": [{ "min": [-1, -1, -1], "max": [-0.049, 1, 1] }] },
    { "name": "b", "translate": [0.15, 0.013, 0.007], {{body}} }
  ]
}"""

[<Tests>]
let tests =
    testList
        "ties"
        [ for dimension, section in [ 2, "plane-strain"; 2, "axisymmetric"; 3, "plane-strain" ] do
              seeded $"a uniform tension passes in {dimension}D, {section}" 5 (fun random ->
                  passesUniformStress random (dimension, section) "smooth" -1e5)

          test "no contact model disturbs a bond under pressure" {
              for seed, model in Seq.indexed [ "smooth"; "ipc"; "ipc-convergent"; "gcp"; "nts"; "imls"; "rimls" ] do
                  passesUniformStress (Random seed) (2, "plane-strain") model 1e5
          }

          test "a uniform stress passes where a bond ends inside a cell" {
              // Without Poisson's ratio, a block that is pulled off a rigid base has no other stress.
              let pulled =
                  Body(
                      "b",
                      BodyKind.Solid,
                      (block (Random 1) 3 3 1.0).Moved(fun at -> Vector3(0.21 + 0.5 * at.X, at.Y, 0.13 + 0.6 * at.Z)),
                      Material = Material(Young = 1e6, Poisson = 0.0),
                      Loads = [ Load(Region = beyond 1 1.0 2.0, Pressure = "-100") ]
                  )

              for cells in [ 2; 9 ] do
                  let bottom =
                      Body(
                          "a",
                          BodyKind.Solid,
                          block (Random 2) 3 cells 0.0,
                          Material = Material(Young = 1e13),
                          Fixed = [ fixedIn (beyond 1 -1.0 0.0) null ]
                      )

                  let simulation =
                      Simulation(Scene(Gravity = Vector3.Zero, Contact = tied "smooth", Bodies = [ pulled; bottom ]), 1)

                  within 1e-9 (Seq.last (simulation.Run())).Pairs[0].Area 0.3 "the area"

                  for stress in Seq.take pulled.Mesh.Vertices.Count (simulation.Stresses()) do
                      within 1e-5 stress.Y.Y 100.0 "the stress"
          }

          test "rings with unlike facets turn together without stress" {
              for order in [ 1; 2 ] do
                  let turning =
                      [ "x * (cos(2 * t) - 1) - y * sin(2 * t)"
                        "x * sin(2 * t) + y * (cos(2 * t) - 1)" ]

                  let held =
                      FixedRegion(Vector3(1.2, -9, -1), Vector3(9, 9, 1), Displacement = turning)

                  let scene =
                      Scene(
                          Dimension = 2,
                          Gravity = Vector3.Zero,
                          Time = TimeSettings(0.25, 1.0, Integrator = "quasi-static"),
                          Contact = tied "smooth",
                          Bodies =
                              [ Body("a", BodyKind.Solid, ring 0.5 1.0 17, Material = stiff, Order = order)
                                Body("b", BodyKind.Solid, ring 1.0 1.5 12, Material = stiff, Fixed = [ held ]) ]
                      )

                  let simulation = Simulation(scene, 1)

                  for step in simulation.Run() do
                      below 1e-8 (simulation.Stresses() |> Seq.map _.Norm |> Seq.max |> (*) 1e-9) "the strain"

                      below
                          1e-8
                          (step.Positions[0] - 0.5 * Vector3(cos (2.0 * step.Time), sin (2.0 * step.Time))).Length
                          "the turn"
          }

          // Twenty cells leave a cantilever too soft by 1/(2 · 20²), and a clamp that is half a cell off would change it by 7%.
          for how, start, height in mounts do
              test $"a shell that {how} a wall is clamped at its face" {
                  let strip =
                      Shapes
                          .Plane(1.0 - start, 0.2, int (round (20.0 * (1.0 - start))), 2)
                          .Moved(fun at -> at + Vector3((1.0 + start) / 2.0, height, 0.01))

                  let sheet = Material(Young = 1e9, Poisson = 0.0, Thickness = 0.02)

                  for kind in [ BodyKind.Solid; BodyKind.Rigid ] do
                      let exact = 1e-3 / (3.0 * 1e9 * 0.2 * 0.02 ** 3.0 / 12.0)
                      within 0.01 (sag kind BodyKind.Shell strip sheet (beyond 0 1.0 1.0)) exact $"the sag on a {kind}"
              }

              test $"a rod that {how} a wall is clamped against bending and twist" {
                  let points =
                      [ for index in int (round (20.0 * start)) .. 20 -> Vector3(float index / 20.0, height, 0.01)
                        for index in 1..10 -> Vector3(1.0, height, 0.01 + float index / 20.0) ]

                  let crank =
                      Mesh(points, [ for index in 1 .. points.Length - 1 -> seq [ index - 1; index ] ])

                  let wire = Material(Young = 1e9, Poisson = 0.3, Radius = 0.01)

                  // Two arms bend, and the first twists:  F (L³/3 + a³/3 + (1 + ν) a² L) / E I
                  let exact = 1e-3 * (1.125 / 3.0 + 1.3 * 0.25) / (1e9 * Math.PI * 1e-8 / 4.0)
                  within 0.01 (sag BodyKind.Solid BodyKind.Rod crank wire (beyond 2 1.0 0.51)) exact "the sag"
              }

          for integrator in [ "backward-euler"; "bdf2"; "newmark" ] do
              test $"{integrator}: an obstacle lifts a rigid body that is tied to it, and does the work" {
                  let moving (name: string) (kind: BodyKind) (side: float) (height: float) =
                      let mesh = Shapes.Box(Vector3(side, 0.1, side), 2, 1, 2)
                      Body(name, kind, mesh, Translate = Vector3(0, height, 0), Velocity = Vector3(0, 1, 0))

                  let scene =
                      Scene(
                          Time = TimeSettings(0.01, 1.0, Integrator = integrator),
                          Contact = tied "smooth",
                          Bodies = [ moving "a" BodyKind.Obstacle 0.3 0.1; moving "b" BodyKind.Rigid 0.1 0.0 ]
                      )

                  // Newmark's rule rings under a sudden load, and keeps 0.75 of that in each step.
                  let steps = Scenes.run scene
                  within 1e-6 (steps[100].ForceBetween("b", "a").Y) Scenes.gravity "the tie's force"
                  within 1e-6 (steps[100].Work - steps[90].Work) (0.1 * Scenes.gravity) "the work"
              }

          test "a bond that is shorter than a cell is still a clamp, within that cell" {
              let sheet = Material(Young = 1e9, Poisson = 0.0, Thickness = 0.002)

              for depth, height in List.allPairs [ 0.004; 0.02 ] [ 0.013; 0.101 ] do
                  let strip =
                      Shapes.Plane(1.0, 0.2, 20, 2).Moved(fun at -> at + Vector3(0.5 - depth, height, 0.01))

                  let found =
                      sag BodyKind.Solid BodyKind.Shell strip sheet (beyond 0 1.0 (1.0 - depth))

                  let free = Math.Cbrt(found * 3.0 * 1e9 * 0.2 * 0.002 ** 3.0 / 12.0 / 1e-3)
                  below 0.05 (free - (1.0 - depth)) "the length that bends"
          }

          test "the rest of a tied pair collides" {
              // A leaf is tied to a step at one end, and is pressed down beside it.
              let step =
                  Mesh(
                      [ Vector3(1.2, -0.05); Vector3(0.2, -0.05); Vector3(0.2, 0); Vector3(-0.2, 0) ],
                      [ seq [ 0; 1 ]; seq [ 1; 2 ]; seq [ 2; 3 ] ]
                  )

              let leaf =
                  Body(
                      "b",
                      BodyKind.Solid,
                      Shapes.Rectangle(1.0, 0.04, 20, 1),
                      Translate = Vector3(0.5, 0.02),
                      Material = Material(Young = 5e6)
                  )

              for model in [ "smooth"; "ipc"; "nts" ] do
                  let scene =
                      Scene(Dimension = 2, Contact = tied model, Bodies = [ leaf; Body("a", BodyKind.Obstacle, step) ])

                  let last = Scenes.last scene

                  let lowest =
                      last.Positions |> Seq.take leaf.Mesh.Vertices.Count |> Seq.map _.Y |> Seq.min

                  within 0.1 lowest -0.05 $"the tip under {model}"
                  within 1e-4 (last.ForceBetween("b", "a").Y) (40.0 * Scenes.gravity) "tie and contact together"
          }

          test "a tied run resumes to the same bits" {
              Scenes.resumesExactly 2 (fun () -> SceneFile.Parse(hanging, "time.integrator=newmark").CreateSimulation 1)
          }

          for integrator in [ "newmark"; "quasi-static" ] do
              test $"{integrator}: the derivatives through a tie match differences" {
                  Scenes.agreesWithDifferences
                      hanging
                      [ $"time.integrator={integrator}" ]
                      [ "b.x"; "b.y"; "a.b.fy" ]
                      [ "bodies.a.material.young"
                        "bodies.b.material.density"
                        "bodies.b.translate.0" ]
              }

          test "the derivatives through the clamp of a shell and of a rod match differences" {
              for body in
                  [ """ "kind": "shell", "mesh": { "shape": "plane", "size": [0.2, 0.06], "cells": [4, 2] }, "material": { "young": 1e8, "thickness": 0.004 } """
                    """ "kind": "rod", "mesh": { "vertices": [[-0.1, 0, 0], [0, 0, 0], [0.1, 0, 0.05]], "cells": [[0, 1], [1, 2]] }, "material": { "young": 1e8, "radius": 0.004 } """ ] do
                  Scenes.agreesWithDifferences
                      (clamped body)
                      []
                      [ "b.y"; "a.b.fy" ]
                      [ "bodies.a.material.young"; "bodies.b.material.young"; "bodies.b.translate.1" ]
          }

          test "a tie that cannot be made is refused with its place and the cure" {
              let refused (fragments: string list) (setting: string) =
                  refuses ("contact.pairs.0.tied" :: fragments) (fun () ->
                      SceneFile.Parse(hanging, setting).CreateSimulation 1)

              refused [ "touch nowhere"; "-0.051"; "Move them" ] "bodies.b.translate=[0.067, -0.101]"
              refused [ "itself" ] """contact.pairs.0.bodies=["a", "a"]"""
          } ]
