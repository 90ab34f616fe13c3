/// Bodies with unlike meshes and moduli that are tied along their length must bend as one, and neither lock nor come loose.
module NoFreeSlide.Tests.Runtime.Laminates

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// A steel strip of 0.2 m by 50 mm by 2 mm with 22 cells along it, the first two clamped, and a second body along its top.
let private reinforced (body: string) =
    $$"""{
  "gravity": [0, 0, 0],
  "contact": { "pairs": [{ "bodies": ["a", "b"], "tied": true }] },
  "bodies": [
    { "name": "a", "kind": "shell", "mesh": { "shape": "plane", "size": [0.22, 0.05], "cells": [22, 1] }, "translate": [0.09, 0, 0],
      "material": { "young": 2e11, "poisson": 0, "thickness": 0.002 }, "fixed": [{ "min": [-1, -1, -1], "max": [1e-9, 1, 1] }],
      "loads": [{ "min": [0.1999, -1, -1], "max": [1, 1, 1], "force": [0, -1, 0] }] },
    { "name": "b", "fixed": [{ "min": [-1, -1, -1], "max": [1e-9, 1, 1] }], {{body}} }
  ],
  "probes": [{ "name": "tip", "body": "a", "at": [0.2, 0, 0] }]
}"""

let private secondStrip (cells: int) =
    $$""" "kind": "shell", "mesh": { "shape": "plane", "size": [0.22, 0.05], "cells": [{{cells}}, 2] }, "translate": [0.09, 0.002, 0],
          "material": { "young": 2e11, "poisson": 0, "thickness": 0.002 } """

/// The sag of that strip's tip is F L³ / 3 E I, with the other body's area, its own second moment and its height.
let private bendsAsOne (limit: float) (body: string) (area: float, moment: float, height: float) =
    let own = 0.05 * 0.002

    let whole =
        own * 0.002 ** 2.0 / 12.0 + moment + own * area / (own + area) * height ** 2.0

    let last = Scenes.last (SceneFile.Parse(reinforced body)).Scene
    within limit -(last.Probe "tip").Displacement.Y (0.2 ** 3.0 / (3.0 * 2e11 * whole)) "the sag"

[<Tests>]
let tests =
    testList
        "ties"
        [ // Each is off by less than a clamp that is half of one of the coarser cells away would make it.
          for cells in [ 33; 88 ] do
              test $"a shell of {cells} cells on a coarser one bends with it as a laminate" {
                  bendsAsOne 0.07 (secondStrip cells) (1e-4, 1e-4 * 0.002 ** 2.0 / 12.0, 0.002)
              }

              test $"a rod of {cells} segments stiffens a coarser shell by its section" {
                  let listed (entry: int -> string) (count: int) = String.Join(", ", Seq.init count entry)

                  let vertex (index: int) =
                      $"[{0.22 * float index / float cells - 0.02}, 0.003, 0.003]"

                  let segment (index: int) = $"[{index}, {index + 1}]"

                  let rod =
                      $$""" "kind": "rod", "mesh": { "vertices": [{{listed vertex (cells + 1)}}], "cells": [{{listed segment cells}}] },
                            "material": { "young": 2e11, "radius": 0.002 } """

                  bendsAsOne 0.07 rod (Math.PI * 4e-6, Math.PI * 4e-12, 0.003)
              }

          test "a skin does not make a quadratic solid as stiff as its own facets" {
              let solid =
                  """ "kind": "solid", "mesh": { "shape": "box", "size": [0.2, 0.01, 0.05], "cells": [20, 1, 1] }, "order": 2,
                      "translate": [0.1, 0.006, 0], "material": { "young": 1e10, "poisson": 0 } """

              bendsAsOne 0.02 solid (5e-4 / 20.0, 5e-4 * 1e-4 / 12.0 / 20.0, 0.006)
          }

          for cells in [ 5; 20 ] do
              test $"a rubber pad of {cells} linear cells does not stiffen a steel beam" {
                  let scene =
                      $$"""{ "dimension": 2, "gravity": [0, 0], "contact": { "pairs": [{ "bodies": ["a", "b"], "tied": true }] }, "bodies": [
                        { "name": "a", "kind": "solid", "mesh": { "shape": "box", "size": [0.2, 0.005], "cells": [20, 1] }, "order": 2,
                          "translate": [0.1, 0], "material": { "young": 2e11, "poisson": 0 }, "fixed": [{ "min": [-1, -1], "max": [1e-9, 1] }],
                          "loads": [{ "min": [0.1999, -1], "max": [1, 1], "force": [0, -1] }] },
                        { "name": "b", "kind": "solid", "mesh": { "shape": "box", "size": [0.2, 0.005], "cells": [{{cells}}, 1] },
                          "translate": [0.1, 0.005], "material": { "young": 1e6 } }],
                        "probes": [{ "name": "tip", "body": "a", "at": [0.2, 0] }] }"""

                  let tip = (Scenes.last (SceneFile.Parse scene).Scene).Probe "tip"
                  within 0.01 -tip.Displacement.Y (4.0 * 40.0 ** 3.0 / 2e11) "the sag"
              }

          test "a steel foil on a coarse, soft core does not wrinkle between that one's nodes" {
              let held =
                  """[{ "min": [-1, -1], "max": [1e-9, 1] }, { "min": [0.0999999, -1], "max": [1, 1], "displacement": [-1e-4, 0] }]"""

              let scene =
                  $$"""{ "dimension": 2, "gravity": [0, 0], "contact": { "pairs": [{ "bodies": ["a", "b"], "tied": true }] }, "bodies": [
                    { "name": "a", "kind": "solid", "mesh": { "shape": "box", "size": [0.1, 1e-4], "cells": [100, 1] }, "order": 2,
                      "translate": [0.05, 5e-5], "material": { "young": 2e11, "poisson": 0 }, "fixed": {{held}} },
                    { "name": "b", "kind": "solid", "mesh": { "shape": "box", "size": [0.1, 0.04], "cells": [10, 2] },
                      "translate": [0.05, -0.02], "material": { "young": 1e8, "poisson": 0 }, "fixed": {{held}} }] }"""

              // Its strain is a third of that at which it truly wrinkles.
              let energy = (Scenes.last (SceneFile.Parse scene).Scene).Energies["elasticity"]
              within 0.01 energy (0.5 * 1e-6 * 0.1 * (2e11 * 1e-4 + 1e8 * 0.04)) "the energy"
          }

          // A clamp that were half a cell off would change either by 7%.
          for start in [ 0.0; 0.04 ] do
              test $"coarse rubber from {start} m on neither locks a steel shell nor moves its clamp" {
                  let length = 0.2 - start

                  let rubber =
                      $$""" "kind": "solid", "mesh": { "shape": "box", "size": [{{length}}, 0.01, 0.05], "cells": [4, 1, 1] },
                            "translate": [{{start + length / 2.0}}, 0.006, 0], "material": { "young": 1e4 } """

                  let scene = SceneFile.Parse(reinforced rubber, "bodies.b.fixed=[]").Scene
                  let tip = (Scenes.last scene).Probe "tip"
                  within 0.01 -tip.Displacement.Y (4.0 * 100.0 ** 3.0 / (2e11 * 0.05)) "the sag"
              }

          test "a tie between bodies that are both clamped has a derivative of its force" {
              Scenes.agreesWithDifferences (reinforced (secondStrip 22)) [] [ "a.b.fy" ] [ "bodies.a.loads.0.force.1" ]
          } ]
