module NoFreeSlide.Tests.Runtime.Sensitivity

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// A beam held at one end, which sags onto a ball.
let private beamOnBall (model: string) =
    let wall = FixedRegion(Vector3(-1, -1, -1), Vector3(-0.2, 1, 1))

    let beam =
        Body(
            "beam",
            BodyKind.Solid,
            Shapes.Box(Vector3(0.4, 0.04, 0.08), 10, 1, 2),
            Fixed = [ wall ],
            Material = Material(Young = 2e5)
        )

    let ball =
        Body("ball", BodyKind.Obstacle, Shapes.Sphere(0.2, 10), Translate = Vector3(0.12, -0.24, 0.01))

    let contact =
        ContactSettings(Model = model, Distance = 0.004, Pairs = [ ContactPair("beam", "ball", Tested = "beam") ])

    Simulation(Scene(Contact = contact, Bodies = [ beam; ball ]), 1)

let private parameters =
    [| Parameter.Shift("ball", Vector3.Axis 1)
       Parameter.Turn("beam", Vector3(-0.2, 0, 0), Vector3(1, 0, 1))
       Parameter.Turn("beam", Vector3(-0.2, 0, 0), Vector3.Axis 1)
       Parameter.Load("beam", Vector3.Axis 2)
       Parameter.LogYoung "beam"
       Parameter.Poisson "beam" |]

[<Tests>]
let tests =
    testList
        "sensitivity"
        [ for model in [ "rimls"; "ipc" ] do
              test $"adjoint and direct derivatives match differences under {model}" {
                  let equilibrium = Equilibrium(beamOnBall model, parameters)
                  let values = [| 0.002; 0.02; 0.03; 0.1; 0.1; 0.35 |]
                  let objective = FormulaTerm("objective", fun x _ -> x[0].Y + x[1].Dot x[2])
                  objective.Add [ 10; 5; 0 ]
                  Expect.isGreaterThan (equilibrium.Solve values).Contacts 0 "the beam touches"
                  let gradient = equilibrium.Gradient objective

                  let tips =
                      Array.init values.Length (fun index -> equilibrium.Sensitivity(index)[10])

                  for index in 0 .. values.Length - 1 do
                      let at (step: float) =
                          let tip =
                              equilibrium.Solve(Array.updateAt index (values[index] + step) values).Positions[10]

                          equilibrium.Value objective, tip

                      let (ahead, tipAhead), (behind, tipBehind) = at 1e-6, at -1e-6
                      within 1e-5 gradient[index] ((ahead - behind) / 2e-6) $"the adjoint by parameter {index}"

                      below
                          1e-5
                          ((tips[index] - (tipAhead - tipBehind) / 2e-6).Length / tips[index].Length)
                          $"the tip by parameter {index}"
              }

          test "a weight on a spring hangs at its closed form" {
              let json =
                  """{ "dimension": 2, "bodies": [{ "name": "ends", "kind": "particles", "mass": 2, "mesh": { "vertices": [[0, 0], [0.1, -1]] },
                     "fixed": [{ "min": [0, 0], "max": [0, 0] }] }],
                     "springs": [{ "from": { "body": "ends" }, "to": { "body": "ends", "vertex": 1 }, "stiffness": 50, "length": 0.5 }] }"""

              below
                  1e-9
                  ((Scenes.last (SceneFile.Parse json).Scene).Positions[1]
                   - Vector3(0, -0.5 - 2.0 * 9.81 / 50.0))
                      .Length
                  "the position"
          }

          test "a scene with time is refused" {
              refuses [ "static" ] (fun () -> Equilibrium(SceneFile.Parse(Scenes.dropJson).CreateSimulation()))
          } ]
