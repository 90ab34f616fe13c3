/// Prescribed motion, loads and reactions, each against a closed form.
module NoFreeSlide.Tests.Runtime.Loads

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private parse (keys: string) (bodies: string) =
    SceneFile.Parse($"""{{ {keys} "bodies": [{bodies}] }}""").CreateSimulation 1

let private steps (keys: string) (bodies: string) =
    (parse keys bodies).Run() |> Array.ofSeq

let private weightless = """ "gravity": [0, 0, 0], """

/// From x = 0 to 0.4, and 0.1 wide.
let private bar (keys: string) =
    $"""{{ "name": "bar", "kind": "solid", "mesh": {{ "shape": "box", "size": [0.4, 0.1, 0.1], "cells": [4, 1, 1] }},
          "translate": [0.2, 0, 0], {keys} }}"""

let private foot, tip =
    """ "min": [-1, -1, -1], "max": [0, 1, 1] """, """ "min": [0.4, -1, -1], "max": [1, 1, 1] """

let private farthest (axis: int) (results: StepResult[]) =
    Seq.map2
        (fun (now: Vector3) (rest: Vector3) -> (now - rest)[axis])
        (Array.last results).Positions
        results[0].Positions
    |> Seq.maxBy abs

[<Tests>]
let tests =
    testList
        "loads"
        [ for order in [ 1; 2 ] do
              for load in [ """ "pressure": -100 """; """ "force": [1, 0, 0] """ ] do
                  test $"{load} strains a bar of two materials and order {order} evenly" {
                      let results =
                          steps
                              weightless
                              (bar
                                  $""" "order": {order}, "material": {{ "poisson": 0 }}, "fixed": [{{ {foot} }}], "loads": [{{ {tip}, {load} }}],
                              "materials": [{{ "min": [0.2, -1, -1], "max": [1, 1, 1], "young": 4e6 }}] """)

                      within 2e-4 (farthest 0 results) (100.0 * 0.2 * (1.0 / 1e6 + 1.0 / 4e6)) "the stretch"
                      below 1e-11 (farthest 1 results) "the warping"
                      within 1e-6 results[1].Reactions[0].Force.X -1.0 "the reaction"
                  }

              test $"a pressure of order {order} follows a cantilever as it curls" {
                  let beam =
                      $"""{{ "name": "beam", "kind": "solid", "order": {order}, "mesh": {{ "shape": "box", "size": [1, 0.05], "cells": [20, 2] }}, "translate": [0.5, 0],
                          "fixed": [{{ "min": [-1, -1], "max": [0, 1] }}], "loads": [{{ "min": [-1, -1], "max": [2, -0.025], "pressure": "90 * t" }}] }}"""

                  let results =
                      steps
                          """ "dimension": 2, "gravity": [0, 0], "time": { "step": 0.2, "end": 1, "integrator": "quasi-static" }, """
                          beam

                  let corner =
                      results[0].Positions
                      |> Seq.findIndex (fun at -> (at - Vector3(1.0, -0.025)).Length < 1e-9)

                  let chord = (Array.last results).Positions[corner] - Vector3(0.0, -0.025)

                  // On any curve, a pressure sums to that on its chord.
                  Expect.isGreaterThan chord.Y 0.3 "the rise"

                  below
                      0.03
                      ((Array.last results).Reactions[0].Force + 90.0 * Vector3(-chord.Y, chord.X)).Length
                      "the reaction"
              }

          test "rollers leave a stretched bar in uniaxial stress" {
              let results =
                  steps
                      weightless
                      (bar
                          $""" "fixed": [{{ {foot}, "axes": "x" }}, {{ {tip}, "axes": "x", "displacement": ["1e-4 * x", 7, 7] }},
                      {{ "min": [-1, -1, -1], "max": [1, -0.05, 1], "axes": "y" }}, {{ "min": [-1, -1, -1], "max": [1, 1, -0.05], "axes": "Z" }}] """)

              within 1e-3 (farthest 1 results) (-0.3 * 1e-4 * 0.1) "the narrowing"
              within 1e-3 results[1].Reactions[1].Force.X 1.0 "the pull"
              below 1e-6 results[1].Reactions[2].Force.Length "the reaction at the side"
          }

          test "a clamp bears a cantilever's weight and its moment" {
              let reaction =
                  (steps "" (bar $""" "material": {{ "young": 1e10 }}, "fixed": [{{ {foot} }}] """)).[1].Reactions[0]

              within 1e-6 reaction.Force.Y (4.0 * gravity) "the force"
              within 1e-5 reaction.Moment.Z (4.0 * gravity * 0.2) "the moment"
          }

          test "a region takes hold where its vertices are, lets go, and its impulses add up" {
              let results =
                  steps
                      """ "time": { "step": 0.01, "end": 0.3 }, """
                      (bar """ "fixed": [{ "min": [-9, -9, -9], "max": [9, 9, 9], "during": [0.105, 0.2] }] """)

              within 1e-9 -(moved "bar" results).Y (2.0 * eulerDistance gravity 0.01 10) "the fall"

              within
                  1e-9
                  (results |> Array.sumBy (fun step -> 0.01 * step.Reactions[0].Force.Y))
                  (4.0 * gravity * 0.2)
                  "the impulse"
          }

          test "a paddle that turns half round in a step hits what its chord would miss" {
              let results =
                  steps
                      """ "dimension": 2, "gravity": [0, 0], "time": { "step": 0.1, "end": 0.1 }, """
                      """{ "name": "paddle", "kind": "obstacle", "mesh": { "vertices": [[0.1, 0], [1, 0]], "cells": [[0, 1]] }, "angularVelocity": 1500 },
                         { "name": "disc", "kind": "solid", "mesh": { "shape": "sphere", "radius": 0.05, "cells": 4 }, "translate": [-0.3, 0.4] }"""

              Expect.isGreaterThan (moved "disc" results).Length 0.1 "the disc's move"
              below 1e-12 (results[1].Positions[1] - Vector3(-sqrt 0.75, 0.5)).Length "the paddle's end"
          }

          for model in [ "smooth"; "ipc"; "ipc-convergent" ] do
              test $"a plate lies on a wire and two pins under {model}" {
                  let results =
                      steps
                          $""" "time": {{ "step": 0.02, "end": 0.3 }}, "contact": {{ "model": "{model}", "friction": 0.5 }}, """
                          """{ "name": "wire", "kind": "obstacle", "mesh": { "vertices": [[-0.04, 0, -0.2], [-0.04, 0, 0.2]], "cells": [[0, 1]] } },
                             { "name": "pins", "kind": "obstacle", "mesh": { "vertices": [[0.08, 0, -0.04], [0.08, 0, 0.04]] } },
                             { "name": "plate", "kind": "solid", "mesh": { "shape": "box", "size": [0.2, 0.02, 0.2], "cells": [3, 1, 3] },
                               "material": { "young": 1e8 }, "translate": [0, 0.011, 0] }"""

                  within
                      0.01
                      -((Array.last results).Body "wire").ContactForce.Y
                      (0.8 * gravity * 2.0 / 3.0)
                      "the wire's load"
              }

          test "a block slides along and across wires as on a plane" {
              let results =
                  steps
                      """ "time": { "step": 0.005, "end": 0.3 }, """
                      """{ "name": "wires", "kind": "obstacle", "mesh": { "vertices": [[-1, 0, -0.03], [0.01, 0, -0.03], [1, 0, -0.03], [-1, 0, 0.03], [1, 0, 0.03]], "cells": [[0, 1], [1, 2], [3, 4]] } },
                         { "name": "block", "kind": "solid", "mesh": { "shape": "box", "size": 0.1, "cells": 3 }, "material": { "young": 1e8 },
                           "translate": [0, 0.0505, 0], "acceleration": [0.2, 0, 0.05] }"""

              within 0.01 (moved "block" results).X (eulerDistance 0.2 0.005 60) "the travel along"
              within 0.05 (moved "block" results).Z (eulerDistance 0.05 0.005 60) "the travel across"
          }

          for order in [ 1; 2 ] do
              test $"the pressure under a block of order {order} is its weight over its area" {
                  let block =
                      Body(
                          "block",
                          BodyKind.Solid,
                          Shapes.Box(Vector3(0.1, 0.1, 0.1), 2, 2, 2),
                          Order = order,
                          Translate = Vector3(0, 0.051, 0),
                          Material = Material(Young = 1e5, Poisson = 0.0)
                      )

                  let simulation = Simulation(Scene(Bodies = [ block; floor 1.0 4 ]), 1)
                  let result = Seq.last (simulation.Run())

                  for vertex in
                      simulation.VerticesOf "block"
                      |> Array.filter (fun vertex -> result.Positions[vertex].Y < 0.005) do
                      within 0.12 result.ContactPressures[vertex] (100.0 * gravity) $"the pressure at vertex {vertex}"
              }

          for keys, fragments in
              [ $""" "fixed": [{{ {foot}, "axes": "xw" }}] """, [ "fixed.0.axes"; "xyz" ]
                $""" "fixed": [{{ {foot}, "displacement": [0, "sin(tt)", 0] }}] """,
                [ "displacement.1"; "column 5"; "'t'" ]
                $""" "fixed": [{{ {foot}, "displacement": [0, "1 / x", 0] }}] """, [ "displacement"; "finite" ]
                $""" "fixed": [{{ {foot}, "during": [0.101, 0.102] }}] """, [ "during"; "No step" ]
                """ "displacement": [0, "t", 0] """, [ "displacement"; "fixed region" ]
                """ "loads": [{ "pressure": 1, "force": [0, 0, 1] }] """, [ "loads.0"; "either" ]
                """ "loads": [{ "pressure": "x" }] """, [ "loads.0.pressure"; "no value called 'x'" ]
                """ "loads": [{ "min": [0.4, 0.05, -1], "max": [1, 1, 1], "pressure": 1 }] """,
                [ "loads.0"; "No whole face" ]
                """ "materials": [{ "min": [5, 5, 5], "max": [6, 6, 6], "young": 1 }] """, [ "materials.0"; "spans" ]
                """ "order": 3 """, [ "order"; "1 or 2" ] ] do
              test $"{keys} is refused" {
                  refuses (":2:" :: fragments) (fun () -> parse """ "time": { "step": 0.01 }, """ (bar keys))
              } ]
