// Each integrator's order, and what it does to the energy, with and without contact.
#load "support/common.fsx"

open System
open NoFreeSlide
open Common

let experiment =
    Experiment(
        "integrators",
        "A bead of 1 kg on a spring and on a soft floor, against closed forms; and a rubber disc that spins, or bounces."
    )

let integrators = [ "backward-euler"; "bdf2"; "newmark" ]
let point (height: float) = Mesh([ Vector3(0.0, height) ], [])
let floor = Body("floor", BodyKind.Obstacle, Shapes.Line(2.0, 5))

let weightless
    (integrator: string)
    (step: float)
    (finish: float)
    (contact: ContactSettings)
    (springs: Spring list)
    (bodies: Body list)
    =
    let time = TimeSettings(step, finish, Integrator = integrator)

    List.ofSeq (
        Simulation(
            Scene(
                Dimension = 2,
                Time = time,
                Gravity = Vector3.Zero,
                Contact = contact,
                Bodies = bodies,
                Springs = springs
            ),
            1
        )
            .Run()
    )

let bead (height: float) =
    Body("bead", BodyKind.Particles, point height, Velocity = Vector3(0, -1))

///   y = −sin(5t) / 5
let springError (integrator: string) (step: float) =
    [ bead 0.0; Body("hook", BodyKind.Obstacle, point 0.0) ]
    |> weightless
        integrator
        step
        1.0
        (ContactSettings(Model = "none"))
        [ Spring(SpringEnd "bead", SpringEnd "hook", 25.0) ]
    |> List.map (fun at -> abs (at.Positions[0].Y + sin (5.0 * at.Time) / 5.0))
    |> List.max

/// It sinks δ = (3/2κ)^⅓ into the cubic penalty, and leaves at its old speed after 2δ ∫ dz/√(1 − z³) = 2.8044 δ.
let floorError (integrator: string) (step: float) =
    let distance, stiffness = 0.2, 1500.0

    let contact =
        ContactSettings(Model = "nts", Distance = distance, Stiffness = stiffness)

    let last =
        List.last (weightless integrator step 0.5 contact [] [ bead (distance + 0.1); floor ])

    abs (last.Positions[0].Y - (distance + 0.4 - 2.8043642 * Math.Cbrt(1.5 / stiffness)))

let disc = Shapes.Disc(0.05, 8)

let energies (body: Body) (step: float) (finish: float) (integrator: string) =
    let steps = weightless integrator step finish (ContactSettings()) [] [ body; floor ]

    let energy (at: StepResult) =
        at.KineticEnergy
        + at.Energies["elasticity"]
        + at.Energies["contact"]
        + at.Energies["guard"]

    [ for at in steps -> at.Time, energy at / energy steps.Head ]

let lengths = [ 0.008; 0.004; 0.002; 0.001; 0.0005 ] |> List.map ((*) 1.25)

let byIntegrator (find: string -> 'Result) =
    List.zip integrators (inParallel find integrators)

let errors (find: string -> float -> float) =
    byIntegrator (fun integrator -> [ for step in lengths -> step, find integrator step ])

let free, touching = errors springError, errors floorError

let spinning =
    byIntegrator (
        energies
            (Body("disc", BodyKind.Solid, disc, Translate = Vector3(0.0, 0.5), AngularVelocity = Vector3(0, 0, 1800)))
            0.002
            0.4
    )

let bouncing =
    byIntegrator (
        energies
            (Body("disc", BodyKind.Solid, disc, Translate = Vector3(0.0, 0.054), Velocity = Vector3(0, -1)))
            2e-4
            0.03
    )

let convergence (title: string) (series: (string * (float * float) list) list) =
    Plot.create title "Time step (s)" "Error (m)"
    |> Plot.markers series
    |> Plot.logX
    |> Plot.logY

let history (title: string) (series: (string * (float * float) list) list) =
    Plot.create title "Time (s)" "Energy over that at the start"
    |> Plot.lines series

[ convergence "On a spring" free
  convergence "On a soft floor" touching
  history "A disc spins" spinning
  history "A disc bounces" bouncing ]
|> List.map (Plot.size 560 440 >> Plot.legend LegendPosition.Below)
|> experiment.Panels "integrators" 2

let order (points: (float * float) list) =
    Math.Log2(snd points[points.Length - 2] / snd (List.last points))

let kept (series: (string * (float * float) list) list) (row: int) = snd (List.last (snd series[row]))

experiment.Table
    "integrators"
    [ "Integrator"
      "Order"
      "Order through contact"
      "Energy kept in two turns"
      "Energy kept in a bounce" ]
    [ for row, name in List.indexed integrators ->
          [ name
            order (snd free[row])
            order (snd touching[row])
            kept spinning row
            kept bouncing row ] ]

for row, (without, within) in List.indexed [ 1.0, 1.0; 2.0, 2.0; 2.0, 1.0 ] do
    experiment.AtMost
        $"{integrators[row]}: distance of its order from {without}"
        0.1
        (abs (order (snd free[row]) - without))

    experiment.AtMost
        $"{integrators[row]}: through contact, from {within}"
        0.15
        (abs (order (snd touching[row]) - within))

    experiment.AtMost $"{integrators[row]}: energy after a bounce" 1.0 (kept bouncing row)

experiment.AtMost "newmark: change of a spinning disc's energy" 0.005 (abs (kept spinning 2 - 1.0))
