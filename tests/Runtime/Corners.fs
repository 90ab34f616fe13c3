module NoFreeSlide.Tests.Runtime.Corners

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// A square ledge pushes a rigid hook down its guide, by half of the hook's ramp, and passes over its sharp tip. A
/// load of 1 N holds the hook up. In 3D the hook is a prism. The steps are shorter than its skin is deep.
let private snapFit (dimension: int) (ramp: float) (friction: float) (ledgeWidth: float) =
    let run = 1.0 / tan ramp

    let vector (x: float) (y: float) (z: float) =
        if dimension = 3 then $"[{x}, {y}, {z}]" else $"[{x}, {y}]"

    let vertices =
        [ for z in (if dimension = 3 then [ -0.5; 0.5 ] else [ 0.0 ]) do
              for x, y in [ 0.0, 0.0; run, 0.0; 0.0, 1.0 ] -> vector x y z ]

    let cells =
        if dimension = 3 then
            "[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]"
        else
            "[0, 1, 2]"

    $$"""{ "dimension": {{dimension}}, "gravity": {{vector 0 0 0}}, "contact": { "friction": {{friction}} },
      "time": { "stages": [{ "end": 0.96, "step": 0.02, "integrator": "quasi-static" }, { "end": 1.03, "step": 0.002, "integrator": "quasi-static" }] },
      "bodies": [
        { "name": "hook", "kind": "rigid", "mesh": { "vertices": [{{String.Join(", ", vertices)}}], "cells": [{{cells}}] }, "material": { "young": 1e9 } },
        { "name": "ledge", "kind": "obstacle", "mesh": { "shape": "box", "size": {{vector 1 1 ledgeWidth}}, "cells": 2 },
          "translate": {{vector (run / 2.0 + 0.5) 1 0}}, "velocity": {{vector (-run / 2.0) 0 0}} }],
      "joints": [{ "name": "guide", "kind": "slider", "bodies": ["hook"], "axis": {{vector 0 1 0}}, "load": 1 }] }"""

[<Tests>]
let tests =
    testList
        "corners"
        [ for dimension in [ 2; 3 ] do
              seeded $"{dimension}D: a sharp hook passes a square ledge with the force of its ramp" 3 (fun random ->
                  let ramp, friction = random.Between(0.4, 1.0), random.Between(0.0, 0.3)

                  let scene =
                      SceneFile.Parse(snapFit dimension ramp friction (random.Between(0.6, 1.4))).Scene

                  let forces =
                      Scenes.run scene
                      |> Array.map (fun step -> (step.ForceBetween("ledge", "hook")).X)

                  within 0.01 (Array.max forces) (tan (ramp + atan friction)) "the greatest force"
                  below 0.01 (abs (Array.last forces - friction)) "the force beyond the tip, less friction") ]
