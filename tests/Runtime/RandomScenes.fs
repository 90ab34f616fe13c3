/// Scenes drawn over all sizes, moduli and friction, with close or touching starts, against the laws of motion.
module NoFreeSlide.Tests.Runtime.RandomScenes

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// A solid that stands on a height, and the height of its top.
let private stand (random: Random) (size: float) (mesh: Mesh) (height: float) =
    let heights = mesh.Vertices |> Seq.map _.Y

    let gap =
        if random.Next 3 = 0 then
            0.0
        else
            size * 10.0 ** random.Between(-6, -1.5)

    let lift = height + gap - Seq.min heights
    lift, lift + Seq.max heights

let private shape (random: Random) (size: float) =
    match random.Next 4 with
    | 0 -> Shapes.Sphere(size / 2.0, 4)
    | 1 -> Shapes.Torus(0.4 * size, 0.15 * size, 12, 2)
    | _ -> Shapes.Box(size * Vector3(1, random.Between(0.3, 1.0), 1), random.Next(1, 4), 2, random.Next(1, 4))

/// A stack of two or three solids, on a floor or thrown together without gravity. Loads and speeds are lowered until
/// they strain the softest by a few percent, since a jelly 100 m tall has no answer.
let private draw (integrator: string) (seed: int) =
    let random = Random seed
    let size, onFloor = 10.0 ** random.Between(-4, 2), random.Next 3 > 0
    let moduli = List.init (random.Next(2, 4)) (fun _ -> 10.0 ** random.Between(3, 12))
    let load = min gravity (0.01 * List.min moduli / (1000.0 * size))

    let place (height: float) (index: int, young: float) =
        let own = size * random.Between(0.5, 1.0)
        let mesh = shape random own
        let lift, top = stand random own mesh height

        Body(
            $"body {index}",
            BodyKind.Solid,
            mesh,
            Rotate = Vector3(0, 90.0 * random.NextDouble(), 0),
            Translate = Vector3(0, lift, 0),
            Velocity = 0.3 * sqrt (load * size) * (random.Vector() - Vector3(0, float index, 0)),
            Material = Material(Young = young, Poisson = random.Between(0, 0.45))
        ),
        top

    let bodies = fst (List.mapFold place 0.0 (List.indexed moduli))
    let step = sqrt (size / load) * 10.0 ** random.Between(-2, -1)

    Scene(
        Time = TimeSettings(step, 8.0 * step, Integrator = integrator),
        Gravity = Vector3(0, (if onFloor then -load else 0.0), 0),
        Contact = ContactSettings(Friction = (if random.Next 4 = 0 then 0.0 else random.NextDouble())),
        Bodies = if onFloor then floor (8.0 * size) 7 :: bodies else bodies
    )

let private check (scene: Scene) =
    let results = runApart scene

    let solids (step: StepResult) =
        step.Bodies |> Seq.filter (fun body -> body.Name <> "floor")

    let sum (vectors: Vector3 seq) = Seq.fold (+) Vector3.Zero vectors

    let momentum (step: StepResult) =
        solids step |> Seq.map (fun body -> body.Mass * body.Velocity) |> sum

    let weight = (solids results[0] |> Seq.sumBy _.Mass) * scene.Gravity

    // Δp = Σ h (M g + the floor's force)
    let impulses =
        [ for step in Array.tail results ->
              let floors = step.Bodies |> Seq.filter (fun body -> body.Name = "floor")
              scene.Time.Step * (weight - sum (floors |> Seq.map _.ContactForce)) ]

    let scale =
        (solids results[0] |> Seq.sumBy (fun body -> body.Mass * body.Velocity.Length))
        + scene.Time.End * weight.Length

    below (1e-3 * scale) (momentum (Array.last results) - momentum results[0] - sum impulses).Length "the lost momentum"

    if scene.Contact.Friction = 0.0 then
        let change = momentum (Array.last results) - momentum results[0]
        below (1e-3 * scale) (Vector3(change.X, 0, change.Z).Length) "the momentum from a frictionless floor"

    let energy (step: StepResult) =
        step.KineticEnergy
        + Seq.sum [ for name in [ "bodyForce"; "elasticity"; "contact"; "guard" ] -> step.Energies[name] ]

    for step in results do
        Expect.isLessThan (energy step - energy results[0]) (1e-3 * results[0].KineticEnergy) "the energy gained"

/// The same scene with each body's placed mesh and velocity mapped, its vertices and the bodies in reverse order.
let private twin (map: Vector3 -> Vector3) (shift: Vector3) (scene: Scene) =
    let changed (body: Body) =
        let turn = Matrix3.Rotation(Vector3.Axis 1, Double.DegreesToRadians body.Rotate.Y)

        let points =
            body.Mesh.Vertices
            |> Seq.map (fun at -> map (turn * at + body.Translate) + shift)

        let renumbered (cell: int) =
            body.Mesh.Cell cell
            |> Seq.map (fun vertex -> body.Mesh.Vertices.Count - 1 - vertex)

        let mesh = Mesh(Seq.rev points, Seq.init body.Mesh.CellCount renumbered)
        Body(body.Name, body.Kind, mesh, Velocity = map body.Velocity, Material = body.Material)

    Scene(
        Time = scene.Time,
        Gravity = scene.Gravity,
        Contact = scene.Contact,
        Bodies = List.rev [ for body in scene.Bodies -> changed body ]
    )

let private checkTwin (scene: Scene) =
    let mirror (at: Vector3) = Vector3(-at.X, at.Y, at.Z)

    let size =
        scene.Bodies |> Seq.collect _.Mesh.Vertices |> Seq.map _.Length |> Seq.max

    let own, other = run scene, run (twin mirror (size * Vector3(7.3, -2.1, 4.7)) scene)

    let farthest =
        scene.Bodies |> Seq.map (fun body -> (moved body.Name own).Length) |> Seq.max

    for body in scene.Bodies do
        below (0.01 * farthest) (moved body.Name own - mirror (moved body.Name other)).Length $"the way of {body.Name}"

    for step in own do
        let forces = step.Bodies |> Seq.map _.ContactForce
        below (1e-9 * (forces |> Seq.sumBy _.Length) + 1e-300) (Seq.sum forces).Length "action less reaction"

    // A step is taken again from a gain of 0.3% of the energy in play.
    Expect.isLessThan
        (own |> Array.map _.Gain |> Array.max)
        (0.01 * (own |> Array.map _.KineticEnergy |> Array.max))
        "the gain"

[<Tests>]
let tests =
    testList
        "random scenes"
        [ for seed in 1 .. Places.count "NOFREESLIDE_SCENES" 3 do
              test $"seed {seed}" { check (draw "backward-euler" seed) }

              test $"seed {seed} is the same when moved, mirrored and renumbered" {
                  checkTwin (draw [ "backward-euler"; "bdf2"; "newmark" ].[seed % 3] (100 + seed))
              } ]
