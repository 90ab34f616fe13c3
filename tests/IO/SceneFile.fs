module NoFreeSlide.Tests.IO.SceneFile

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private changed (before: string) (after: string) () =
    SceneFile.Parse(Scenes.dropJson.Replace(before, after)).CreateSimulation 1

[<Tests>]
let tests =
    testList
        "scene files"
        [ for before, after, fragments in
              [ "\"young\"", "\"yuong\"", [ "scene:7:48"; "bodies.cube.material.yuong"; "Did you mean 'young'?" ]
                "\"young\": 1e6", "\"poisson\": 0.5", [ "scene:7:48"; "bodies.cube.material.poisson"; "below 0.5" ]
                "\"solid\"", "\"soild\"", [ "scene:6:"; "Did you mean 'solid'?" ]
                "[0, 0.11, 0]", "[0, 0.11]", [ "scene:7:7"; "Give 3" ]
                "\"step\": 0.01", "\"step\": -1", [ "scene:2:13"; "time.step" ]
                "\"step\": 0.01", "\"step\": \"0.01\"", [ "scene:2:13"; "without quotes" ]
                "\"every\": 8 },", "\"every\": 8 }", [ "scene:4:3"; "not JSON" ]
                "\"name\": \"floor\",", "", [ "scene:5:5"; "'name' is missing" ]
                "\"floor\"", "\"cube\"", [ "scene:6:7"; "Two bodies" ]
                "\"obstacle\"", "\"solid\"", [ "bodies.floor.mesh"; "needs tetrahedra" ]
                "\"size\"", "\"sise\"", [ "Did you mean 'size'?" ]
                "\"cells\": 2", "\"cells\": 100000", [ "bodies.cube.mesh"; "at most" ]
                "{ \"shape\": \"plane\", \"cells\": [8, 8] }",
                "\"absent.obj\"",
                [ "scene:5:"; "absent.obj"; "no such file" ]
                "\"translate\"",
                "\"fixed\": [{ \"min\": [5, 5, 5], \"max\": [6, 6, 6] }], \"translate\"",
                [ "fixed.0"; "holds no vertex" ] ] do
              test $"{after} for {before} is refused with its place" { refuses fragments (changed before after) }

          test "settings pick a body by name and make missing sections" {
              let scene =
                  SceneFile
                      .Parse(
                          Scenes.dropJson,
                          "bodies.cube.material.young=2e5",
                          "contact.model=imls",
                          "gravity=[0,-1,0]",
                          "bodies.cube.translate.0=.5"
                      )
                      .Scene

              let cube = scene.Bodies[1]

              Expect.equal
                  (cube.Material.Young, scene.Contact.Model, scene.Gravity.Y, cube.Translate.X)
                  (2e5, "imls", -1.0, 0.5)
                  "the values"

              refuses [ "--set bodies.cub.mass=1"; "Did you mean 'cube'?" ] (fun () ->
                  SceneFile.Parse(Scenes.dropJson, "bodies.cub.mass=1"))
          }

          test "a mesh is scaled, then rotated, then translated" {
              let json =
                  """{ "bodies": [{ "name": "p", "kind": "particles", "mesh": { "vertices": [[1, 0, 0]] }, "scale": 2, "rotate": [0, 0, 90], "translate": [5, 0, 0] }] }"""

              below
                  1e-15
                  (SceneFile.Parse(json).CreateSimulation().Positions[0] - Vector3(5, 2, 0)).Length
                  "the position"
          }

          test "a scene with its defaults filled in reads back and runs to the same bits" {
              let first =
                  SceneFile.Parse(Scenes.dropJson, "contact.friction=0.3", "gravity=[1, -9, 0]").CreateSimulation 1

              let second =
                  SceneFile.Parse(SceneWriter(first.Scene, null).Write().ToJsonString()).CreateSimulation 1

              Expect.sequenceEqual
                  (Seq.last (second.Run())).Positions
                  (Seq.last (first.Run())).Positions
                  "the positions"
          } ]
