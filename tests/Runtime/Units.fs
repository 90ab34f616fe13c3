/// No default may hold a unit: a scene in other units gives the same result in those.
module NoFreeSlide.Tests.Runtime.Units

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// A ball is thrown onto a block that touches the floor, with friction.
let private ending (model: string) (length: float, mass: float, time: float) =
    let material =
        Material(Young = 1e6 * mass / (length * time * time), Density = 1000.0 * mass / length ** 3.0)

    let ball =
        Body(
            "ball",
            BodyKind.Solid,
            Shapes.Sphere(0.03 * length, 4),
            Translate = length * Vector3(-0.01, 0.074, 0.004),
            Velocity = length / time * Vector3(0.3, -0.3, 0),
            Material = material
        )

    let block =
        box "block" BodyKind.Solid (length * Vector3(0.12, 0.04, 0.1)) (length * Vector3(0, 0.02, 0)) material

    let scene =
        Scene(
            Time = TimeSettings(0.005 * time, 0.06 * time),
            Gravity = Vector3(0, -gravity * length / (time * time), 0),
            Contact = ContactSettings(Model = model, Friction = 0.3),
            Bodies = [ floor (0.5 * length) 5; block; ball ]
        )

    (Array.last (run scene)).Positions
    |> Seq.map (fun at -> at / length)
    |> Array.ofSeq

[<Tests>]
let tests =
    testList
        "units"
        [ for model in [ "smooth"; "ipc" ] do
              test $"{model} gives the same result in other units of length, mass and time" {
                  let expected = ending model (1.0, 1.0, 1.0)

                  for units in [ 1370.0, 1.0, 1.0; 1.0, 3e-7, 1.0; 1.0, 1.0, 770.0; 0.003, 51.0, 0.013 ] do
                      let worst =
                          Array.map2 (fun (a: Vector3) b -> (a - b).Length) (ending model units) expected

                      below (1e-6 * 0.03) (Array.max worst) $"the difference in the units {units}"
              } ]
