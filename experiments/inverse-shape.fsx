// Finds the rest shape with which a pad presses evenly on a curved support.
#load "support/searches.fsx"

open System
open NoFreeSlide
open Searches

let width, height, cells, radius = 0.2, 0.05, 16, 1.0 // m

let experiment =
    Experiment(
        "inverse-shape",
        "A pad's top is pressed down by 3.5 mm, onto an arc of 14 segments. The unknowns are four terms of the rest profile "
        + "of its underside, and the error is the spread of the vertical force per width over its mean."
    )

let flat = Shapes.Rectangle(width, height, cells, 3)

/// How far a parameter of 1 moves a point of the flat pad up, in metres. The modes are even, and sharper toward the
/// ends.
let mode (index: int) (at: Vector3) =
    1.5e-3
    * (0.5 - at.Y / height)
    * cos (2.0 * float (index + 1) * acos (Math.Clamp(2.0 * at.X / width, -1.0, 1.0)))
    / float (index + 1)

let underside =
    [ for vertex, at in Seq.indexed flat.Vertices do
          if at.Y < -0.499 * height then
              vertex, (if abs at.X > 0.499 * width then 0.5 else 1.0) ]

let simulation (model: string) (parameters: float[]) =
    let shaped (at: Vector3) =
        let fit = (0.5 - at.Y / height) * (sqrt (radius * radius - at.X * at.X) - radius)

        at
        + Vector3(
            0.0,
            fit
            + Array.sum (Array.mapi (fun index share -> share * mode index at) parameters)
        )

    let top =
        FixedRegion(Vector3(-1.0, 0.499 * height), Vector3(1.0, 1.0), Displacement = [ "0"; "-0.0065" ])

    let pad = Body("pad", BodyKind.Solid, flat.Moved shaped, Fixed = [ top ])

    let support =
        Body(
            "support",
            BodyKind.Obstacle,
            Shapes.Arc(radius, 81.0, 99.5, 14),
            Translate = Vector3(0.0, -radius - height / 2.0 - 0.003)
        )

    let contact = ContactSettings(Model = model, Distance = 5e-4)
    Simulation(Scene(Dimension = 2, Gravity = Vector3.Zero, Contact = contact, Bodies = [ pad; support ]), 1)

/// The squared spread, in percent, and its derivative by each vertex's force.
let unevenness (result: StepResult) =
    let loads =
        [ for vertex, share in underside -> result.ContactForces[vertex].Y / share ]

    let mean, count = List.average loads, float loads.Length
    let square = loads |> List.averageBy (fun load -> load * load / (mean * mean))

    1e4 * (square - 1.0),
    List.map2
        (fun (vertex, share) load -> vertex, 2e4 * (load / mean - square) / (count * mean * share))
        underside
        loads

/// The objective, and its derivatives by the parameters: whole, and from those by the vertices, which hold the fitted
/// surfaces.
let differentiate (model: string) (parameters: float[]) =
    let trajectory, slopes = Trajectory(simulation model parameters), ObjectiveSlopes()
    let value, byForces = unevenness trajectory.Last

    for vertex, slope in byForces do
        slopes.ByContactForce(1, vertex, Vector3(0.0, slope))

    let number (index: int) (own: float) =
        SceneNumber(
            $"mode {index}",
            own,
            (fun other -> simulation model (Array.updateAt index other parameters)),
            Scale = 10.0
        )

    let gradient = trajectory.Gradient(slopes, Array.mapi number parameters)

    let byVertices (index: int) (_: float) =
        Seq.sum (Seq.mapi (fun vertex at -> gradient.Rest[vertex].Y * mode index at) flat.Vertices)

    value, Array.ofSeq gradient.Numbers, Array.mapi byVertices parameters

let problem (model: string) =
    { Value = fun parameters -> fst (unevenness (Seq.last ((simulation model parameters).Run())))
      WithGradient = fun parameters -> let value, whole, _ = differentiate model parameters in value, whole }

compareModels experiment 4 "Spread of the pressure (%)" ("Lift of the pad's ends (mm)", (*) 1.5) 2.0 problem

let held (seed: int) =
    let _, whole, byVertices = differentiate "smooth" (start 4 seed)
    relativeError byVertices whole

experiment.Note
    $"Under smooth, the derivatives by the vertices are off by up to {List.max (List.map held [ 1..starts ]):P0}."
