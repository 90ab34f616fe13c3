/// Generated scenes that are full of contact.
module internal NoFreeSlide.HeavyScenes

open System

let private simulate (model: string) (friction: float) (bodies: Body list) : Simulation =
    let contact = ContactSettings(Model = model, Friction = friction)
    Simulation(Scene(Time = TimeSettings(0.01, 1.0), Contact = contact, Bodies = bodies))

let private floor (cells: int) : Body =
    Body("floor", BodyKind.Obstacle, Shapes.Plane(2.0, 2.0, cells, cells, 0.2, 0))

/// Three mats of so many cells a side land on each other, each turned further.
let mats (cells: int) (model: string) : Simulation =
    let mat (index: int) =
        Body(
            $"mat{index}",
            BodyKind.Solid,
            Shapes.Box(Vector3(1.0, 0.01, 1.0), cells, 1, cells),
            Rotate = Vector3(0.0, 20.0 * float index, 0.0),
            Translate = Vector3(0.0, 0.01 + 0.015 * float index, 0.0)
        )

    simulate model 0.0 (floor cells :: List.init 3 mat)

/// So many cubes a side, a little askew, are thrown down in a block.
let pile (side: int) (model: string) : Simulation =
    let random = Random 1
    let askew () = 16.0 * random.NextDouble() - 8.0

    let cube (index: int) =
        let place =
            Vector3(float (index % side), float (index / side % side) + 0.5, float (index / side / side))

        Body(
            $"cube{index}",
            BodyKind.Solid,
            Shapes.Box(Vector3(0.1, 0.1, 0.1), 2, 2, 2),
            Rotate = Vector3(askew (), askew (), askew ()),
            Translate = 0.135 * place,
            Velocity = Vector3(0.0, -1.0, 0.0)
        )

    simulate model 0.2 (floor 8 :: List.init (side * side * side) cube)

/// Layers of rigid cubes, so many a side and each a little askew, fall into a bin. They land in stacks, unless each layer
/// is shifted aside by up to some length; then they all lean on each other.
let bin (side: int) (layers: int) (shift: float) : Simulation =
    let random, pitch = Random 1, 0.15
    let askew () = 30.0 * random.NextDouble() - 15.0
    let width = pitch * float side

    let shifts =
        let own = Random 2
        let aside () = shift * (2.0 * own.NextDouble() - 1.0)
        Array.init layers (fun _ -> Vector3(aside (), 0.0, aside ()))

    let cube (index: int) =
        let place =
            Vector3(float (index % side) + 0.5, float (index / side / side) + 0.5, float (index / side % side) + 0.5)

        Body(
            $"cube{index}",
            BodyKind.Rigid,
            Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1),
            Rotate = Vector3(askew (), askew (), askew ()),
            Translate = pitch * place + shifts[index / side / side]
        )

    let inside = width + 2.0 * shift + 0.02

    let walls =
        Body(
            "bin",
            BodyKind.Obstacle,
            Shapes.Box(Vector3(inside, 1.0, inside), side, 1, side),
            Translate = Vector3(width / 2.0, 0.5, width / 2.0)
        )

    simulate "smooth" 0.3 (walls :: List.init (layers * side * side) cube)
