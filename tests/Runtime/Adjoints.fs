module NoFreeSlide.Tests.Runtime.Adjoints

open System
open System.Threading
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private tight = "solver.tolerance=1e-10"

/// A rubber block is thrown onto a ramp that turns, and is pushed and pressed as it slides.
let private thrown (integrator: string) =
    """{ "dimension": 2, "time": { "step": 0.01, "end": 0.12, "integrator": "RULE" }, "contact": { "friction": 0.3 },
  "bodies": [
    { "name": "ramp", "kind": "obstacle", "mesh": { "shape": "plane", "size": 1, "cells": 7, "jitter": 0.2 },
      "rotate": 5, "angularVelocity": 20, "velocity": [0.1, 0.05] },
    { "name": "block", "kind": "solid", "mesh": { "shape": "box", "size": [0.11, 0.06], "cells": [3, 2] },
      "material": { "young": 1e5 }, "translate": [0.01, 0.043], "velocity": [0.8, -0.5], "angularVelocity": 30,
      "loads": [ { "min": [-1, 0.07], "max": [1, 1], "pressure": 300 }, { "min": [-1, -1], "max": [-0.04, 1], "force": [5, 1] } ] } ] }"""
        .Replace("RULE", integrator)

/// A pad is held at its top, pressed on a floor and dragged.
let private dragged =
    """{ "dimension": 2, "time": { "step": 0.25, "end": 1, "integrator": "quasi-static" }, "contact": { "friction": 0.4, "distance": 0.001 },
  "bodies": [
    { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane", "size": 1, "cells": 5 } },
    { "name": "block", "kind": "solid", "mesh": { "shape": "box", "size": [0.11, 0.06], "cells": [3, 2] }, "translate": [0, 0.032],
      "fixed": [ { "min": [-1, 0.06], "max": [1, 1], "velocity": [0.004, -0.005] } ] } ] }"""

let private flap =
    """{ "time": { "step": 0.01, "end": 0.05, "integrator": "newmark" }, "contact": { "model": "none" }, "bodies": [
    { "name": "block", "kind": "shell", "mesh": { "shape": "plane", "size": [0.2, 0.1], "cells": [4, 2], "jitter": 0.2 },
      "material": { "thickness": 0.004, "young": 1e7 }, "fixed": [ { "min": [-1, -1, -1], "max": [-0.09, 1, 1], "displacement": [0, "t * z", 0] } ] } ] }"""

let private curved =
    """{ "dimension": 2, "contact": { "model": "none" }, "bodies": [
    { "name": "block", "kind": "solid", "order": 2, "mesh": { "shape": "box", "size": [0.2, 0.04], "cells": [4, 1] },
      "material": { "energy": "a * (I1 - 3 - 2 * log(J)) + lambda * (J - 1)^2", "parameters": { "a": 2e5 } },
      "fixed": [ { "min": [-1, -1], "max": [-0.099, 1] } ] } ] }"""

let private damped (json: string) =
    json.Replace("\"young\":", "\"damping\": 0.004, \"young\":")

/// An objective of every kind of result, at two steps.
let private objective (steps: int) =
    [ for step in List.distinct [ max 1 (steps / 2); steps ] do
          for index, weight in [ 0, 1.0; 1, 2.0; 3, 0.1; 4, -0.05; 6, 1e-5; 7, 2e-5 ] do
              step, ResultColumn(BodyRow "block", index), weight ]

let private valueOf (simulation: Simulation) =
    let results = Seq.toArray (simulation.Run())

    objective simulation.StepCount
    |> List.sumBy (fun (step, column, weight) -> weight * column.In results[step])

let private gradientOf (simulation: Simulation) (bytes: int64) (numbers: SceneNumber list) =
    let slopes = ObjectiveSlopes()

    for step, column, weight in objective simulation.StepCount do
        column.AddTo(slopes, step, weight)

    Trajectory(simulation, null, bytes, CancellationToken.None).Gradient(slopes, Array.ofList numbers)

let private differences (step: float) (build: float -> Simulation) =
    (valueOf (build step) - valueOf (build -step)) / (2.0 * step)

let private byNumbers (name: string) (json: string) (paths: string list) =
    test $"{name}: derivatives by numbers match differences of whole runs" {
        let file = SceneFile.Parse(json, tight)
        let numbers = [ for path in paths -> file.Number(path, 1) ]
        let gradient = gradientOf (file.CreateSimulation 1) Int64.MaxValue numbers
        Expect.equal (List.ofSeq gradient.Warnings) [] "the warnings"

        for number, slope in Seq.zip numbers gradient.Numbers do
            within
                1e-3
                slope
                (differences (1e-5 * number.Scale) (fun by -> number.Build(number.Value + by)))
                number.Name
    }

let private withBlock (scene: Scene) (change: Body -> Body) =
    let bodies =
        [ for body in scene.Bodies -> if body.Name = "block" then change body else body ]

    Simulation(
        Scene(
            Dimension = scene.Dimension,
            Time = scene.Time,
            Contact = scene.Contact,
            Solver = scene.Solver,
            Bodies = bodies
        ),
        1
    )

let private copy (body: Body) (mesh: Mesh) (factors: float list) =
    Body(
        body.Name,
        body.Kind,
        mesh,
        Material = body.Material,
        Translate = body.Translate,
        Velocity = body.Velocity,
        AngularVelocity = body.AngularVelocity,
        Fixed = body.Fixed,
        Loads = body.Loads,
        StiffnessFactors = factors
    )

/// A random change of all rest vertices, and one of all cells' moduli.
let private byFields (name: string) (json: string) (tolerance: float) =
    test $"{name}: derivatives by vertices and cells match differences of whole runs" {
        let scene, random = SceneFile.Parse(json, tight).Scene, Random 5
        let mesh = (Seq.last scene.Bodies).Mesh
        let factors = List.init mesh.CellCount (fun _ -> random.Between(0.7, 1.3))
        let changes = List.init mesh.CellCount (fun _ -> random.Between(-1, 1))

        let moves =
            [| for _ in mesh.Vertices ->
                   let move = random.Vector()
                   Vector3(move.X, move.Y, (if scene.Dimension = 3 then move.Z else 0.0)) |]

        let build (shape: float) (stiffness: float) =
            let points =
                Seq.map2 (fun (at: Vector3) (move: Vector3) -> at + shape * move) mesh.Vertices moves

            let moved =
                Mesh(points, [ for cell in 0 .. mesh.CellCount - 1 -> Seq.ofArray (mesh.Cell cell) ])

            withBlock scene (fun body ->
                copy body moved (List.map2 (fun factor change -> factor + stiffness * change) factors changes))

        let simulation = build 0.0 0.0
        let gradient = gradientOf simulation Int64.MaxValue []

        let byShape =
            simulation.VerticesOf "block"
            |> Array.mapi (fun own vertex -> gradient.Rest[vertex].Dot moves[own])

        within tolerance (Array.sum byShape) (differences 1e-7 (fun by -> build by 0.0)) "by the rest shape"

        within
            1e-3
            (Seq.sum (Seq.map2 (*) (gradient.StiffnessFactors "block") changes))
            (differences 1e-5 (build 0.0))
            "by the cells"
    }

[<Tests>]
let tests =
    testList
        "adjoints"
        [ for integrator in [ "backward-euler"; "bdf2"; "newmark" ] do
              byNumbers
                  integrator
                  (thrown integrator)
                  [ "contact.friction"
                    "bodies.block.material.young"
                    "bodies.block.material.density"
                    "bodies.block.velocity.0"
                    "bodies.block.scale.0"
                    "bodies.block.loads.0.pressure"
                    "bodies.ramp.angularVelocity"
                    "bodies.ramp.translate.1" ]

          byNumbers
              "quasi-static"
              dragged
              [ "contact.friction"
                "bodies.block.fixed.0.velocity.1"
                "bodies.block.material.poisson" ]
          byNumbers
              "a static formula"
              curved
              [ "bodies.block.material.parameters.a"
                "gravity.1"
                "bodies.block.mesh.size.1" ]
          byNumbers "a shell" flap [ "bodies.block.material.thickness"; "bodies.block.rotate.1" ]
          byFields "a shell" flap 1e-4
          byFields "a damped shell" (damped flap) 1e-4
          byFields "quadratic cells under their weight" curved 1e-4
          for integrator in [ "bdf2"; "newmark" ] do
              byNumbers
                  $"damped, {integrator}"
                  (damped (thrown integrator))
                  [ "bodies.block.material.damping"; "bodies.block.velocity.1" ]

          // The shares in which contacts hand their slip to the vertices make a thousandth of this derivative.
          test "a derivative through the stick anchors is as exact as its differences" {
              let file = SceneFile.Parse(damped (thrown "newmark"), tight)
              let number = file.Number("bodies.block.material.damping", 1)
              let gradient = gradientOf (file.CreateSimulation 1) Int64.MaxValue [ number ]
              let exact = differences 1e-7 (fun by -> number.Build(number.Value + by))
              within 1e-5 gradient.Numbers[0] exact "the derivative"
          }

          byFields "a flight" ((thrown "bdf2").Replace("\"friction\": 0.3", "\"model\": \"none\"")) 1e-4

          for integrator in [ "backward-euler"; "newmark" ] do
              let made (material: string) =
                  (thrown integrator)
                      .Replace("\"young\":", material + ", \"young\":")
                      .Replace("\"friction\": 0.3", "\"creep\": 0.01, \"friction\": 0.3")

              let yielding = made "\"yield\": 1500, \"hardening\": 2e4"
              let relaxing = made "\"relaxation\": [{ \"share\": 0.4, \"time\": 0.02 }]"
              let material (key: string) = $"bodies.block.material.{key}"

              byNumbers
                  $"yielding, {integrator}"
                  yielding
                  [ material "yield"; material "poisson"; "bodies.block.velocity.1" ]

              byNumbers
                  $"relaxing, {integrator}"
                  relaxing
                  [ material "relaxation.0.share"
                    material "relaxation.0.time"
                    "bodies.block.scale.0" ]

              for name, json in [ "yielding", yielding.Replace("1500", "200"); "relaxing", relaxing ] do
                  byFields
                      $"a {name} flight, {integrator}"
                      (json.Replace("\"friction\": 0.3", "\"model\": \"none\""))
                      1e-4

          for law in [ "0.2 + 0.3 * v"; "0.2 + 0.2 * exp(-v)" ] do
              byNumbers
                  $"friction of {law}"
                  ((thrown "bdf2").Replace("0.3 }", $"\"{law}\" }}"))
                  [ "bodies.block.velocity.0"; "bodies.block.material.young" ]

          byNumbers
              "friction that follows the pressure"
              (dragged.Replace("0.4,", "\"0.4 - p / 1e5\",").Replace("[0.004, -0.005]", "[0.01, -0.0012]"))
              [ "bodies.block.material.young"; "bodies.block.fixed.0.velocity.1" ]

          test "the derivatives by the rest shape warn of contact, and only they" {
              let file = SceneFile.Parse(thrown "bdf2")

              let gradient =
                  gradientOf (file.CreateSimulation 1) Int64.MaxValue [ file.Number("contact.friction", 1) ]

              Expect.isEmpty gradient.Warnings "the warnings before they are read"
              Expect.isNonEmpty gradient.Rest "the derivatives"
              Expect.stringContains gradient.Warnings[0] "rest positions" "the warning"
          }

          test "a block on a slope follows Coulomb's law in its derivative too" {
              let json =
                  """{ "dimension": 2, "time": { "step": 0.01, "end": 0.3 }, "gravity": [6, -8], "contact": { "friction": 0.25 }, "bodies": [
                    { "name": "floor", "kind": "obstacle", "mesh": { "shape": "plane", "size": 2 } },
                    { "name": "block", "kind": "solid", "mesh": { "shape": "box", "size": [0.1, 0.03], "cells": 2 }, "material": { "young": 1e8 }, "translate": [0, 0.015] } ] }"""

              let file, slopes = SceneFile.Parse json, ObjectiveSlopes()
              slopes.ByVelocity(30, "block", Vector3.Axis 0)

              let gradient =
                  Trajectory(file.CreateSimulation 1).Gradient(slopes, file.Number "contact.friction")

              within 2e-3 gradient.Numbers[0] (-8.0 * 0.3) "the final speed by the friction"
          }

          test "a run that is kept in stretches gives the same bits" {
              let file = SceneFile.Parse(thrown "bdf2")

              let slopes (bytes: int64) =
                  let gradient =
                      gradientOf (file.CreateSimulation 1) bytes [ file.Number("contact.friction", 1) ]

                  gradient.Numbers[0], List.ofSeq gradient.Rest

              Expect.equal (slopes 5000L) (slopes Int64.MaxValue) "the derivatives"
          }

          test "a term's parameters and its previous positions are followed" {
              let build (drag: float) (speed: float) =
                  let simulation =
                      SceneFile
                          .Parse(thrown "backward-euler", tight, $"bodies.block.velocity.0={speed:R}")
                          .CreateSimulation
                          1

                  let term =
                      FormulaTerm.Of(
                          "drag",
                          fun at -> at.Parameters[0] * (at.X[0] - at.Previous[0]).SquaredLength / at.Step
                      )

                  term.Add([ (simulation.VerticesOf "block")[11] ], drag)
                  simulation.AddTerm term
                  simulation, term

              let simulation, term = build 20.0 0.8

              let gradient =
                  gradientOf simulation Int64.MaxValue [ SceneNumber("speed", 0.8, build 20.0 >> fst) ]

              within
                  1e-3
                  (gradient.Parameters(term).[0].[0])
                  (differences 1e-3 (fun by -> fst (build (20.0 + by) 0.8)))
                  "by the drag"

              let faster by = 0.8 + by
              within 1e-3 gradient.Numbers[0] (differences 1e-5 (faster >> build 20.0 >> fst)) "by the speed"
          }

          test "what cannot be differentiated by is refused" {
              let file = SceneFile.Parse(thrown "bdf2")
              refuses [ "Did you mean 'young'?" ] (fun () -> file.Number "bodies.block.material.yuong")
              refuses [ "no continuous number" ] (fun () -> file.Number "time.step")
              refuses [ "velocity.0" ] (fun () -> file.Number "bodies.block.velocity")
              refuses [ "no value" ] (fun () -> file.Number "contact.distance")
          } ]
