// Each integrator's order, and what it does to the energy, with and without contact.
#load "support/common.fsx"

open System
open NoFreeSlide
open Common

let experiment =
    Experiment(
        "integrators",
        "A bead of 1 kg on a spring and on a soft floor, against closed forms; and bodies that spin, bounce, "
        + "land on a corner with friction, or snap through without inertia."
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

let energies (body: Body) (friction: float) (step: float) (finish: float) (integrator: string) =
    let steps =
        weightless integrator step finish (ContactSettings(Friction = friction)) [] [ body; floor ]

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
            0.0
            0.002
            0.4
    )

let bouncing =
    byIntegrator (
        energies
            (Body("disc", BodyKind.Solid, disc, Translate = Vector3(0.0, 0.054), Velocity = Vector3(0, -1)))
            0.0
            2e-4
            0.03
    )

let block (height: float) (velocity: Vector3) (rate: float) =
    Body(
        "block",
        BodyKind.Solid,
        Shapes.Rectangle(0.1, 0.05, 4, 2),
        Rotate = Vector3(0, 0, 20),
        Translate = Vector3(0.0, height),
        Velocity = velocity,
        AngularVelocity = Vector3(0.0, 0.0, rate),
        Material = Material(Young = 2e11, Density = 7800.0)
    )

let stiff = byIntegrator (energies (block 0.5 Vector3.Zero 720.0) 0.0 0.005 1.0)

let landing =
    byIntegrator (energies (block 0.06 (Vector3(0.5, -1)) 0.0) 0.8 0.005 0.15)

/// A pinned, shallow arch in the shape of a sine. With r = t/√12, its rise is 2 r a, from a = 2 at rest. An even load
/// w bends it as a sine of 4w/π would, and in units of 2 r E I π⁴/L⁴ that is
///   q = 2 − a + a (4 − a²)
/// So it snaps down at q = 4, and back at q = 0.
let archLoad (rise: float) = 2.0 - rise + rise * (4.0 - rise * rise)

let arch, archWarnings =
    let unit, width = 2e-3 / sqrt 12.0, 0.02
    let force = unit * 1e9 * width * 1e-9 / 12.0 * Math.PI ** 5.0 / 4.0 / 0.2 ** 3.0

    let pin (x: float) =
        FixedRegion(Vector3(x, -1, -1), Vector3(x, 1, 1))

    let strip =
        Body(
            "arch",
            BodyKind.Shell,
            Shapes.Plane(0.2, width, 40, 2).Moved(fun at -> at + Vector3(0.0, 2.0 * unit * cos (Math.PI * at.X / 0.2))),
            Material = Material(Young = 1e9, Poisson = 0.0),
            Fixed = [ pin -0.1; pin 0.1 ],
            Loads = [ Load(Force = [ "0"; $"{-force} * min(t, 12 - t)"; "0" ]) ]
        )

    let time = TimeSettings(0.15, 13.5, Integrator = "quasi-static")

    let simulation =
        Simulation(Scene(Time = time, Gravity = Vector3.Zero, Bodies = [ strip ]), 1)

    let middle =
        simulation.VerticesOf "arch"
        |> Array.minBy (fun vertex -> abs simulation.View.Rest[vertex].X)

    let path =
        [ for at in simulation.Run() -> at.Positions[middle].Y / unit, min at.Time (12.0 - at.Time) ]

    path, simulation.Warnings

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
  history "A disc bounces" bouncing
  history "A steel block spins" stiff
  history "It lands on a corner, with friction" landing
  Plot.create "A shallow arch snaps down and back" "Deflection over the rise" "Load q"
  |> Plot.markers [ ("quasi-static", [ for rise, load in arch -> 1.0 - rise / 2.0, load ]) ]
  |> Plot.reference "closed form" [ for rise in range -2.25 2.15 200 -> 1.0 - rise / 2.0, archLoad rise ] ]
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
      "Energy that a spinning disc loses in two turns (%)"
      "In its bounce (%)"
      "That a steel block loses in two turns (%)" ]
    [ for row, name in List.indexed integrators ->
          [ name
            order (snd free[row])
            order (snd touching[row])
            100.0 * (1.0 - kept spinning row)
            100.0 * (1.0 - kept bouncing row)
            100.0 * (1.0 - kept stiff row) ] ]

// An order is a whole number, so any limit well under a half tells it. Contact is less smooth, and gets more room.
for row, exact in List.indexed [ 1.0; 2.0; 2.0 ] do
    experiment.AtMost
        $"{integrators[row]}: distance of its order from {exact}"
        0.1
        (abs (order (snd free[row]) - exact))

    experiment.AtMost
        $"{integrators[row]}: through contact, from {exact}"
        0.15
        (abs (order (snd touching[row]) - exact))

    experiment.AtMost $"{integrators[row]}: energy after a bounce" 1.0 (kept bouncing row)

// It is to keep the energy within the 1% at which a run warns.
experiment.AtMost "newmark: change of a spinning disc's energy" 0.01 (abs (kept spinning 2 - 1.0))
experiment.AtMost "newmark: change of a spinning steel block's energy" 0.01 (abs (kept stiff 2 - 1.0))

// A run warns of a gain of 1%.
for name, history in landing do
    experiment.AtMost $"{name}: most energy in a landing with friction" 1.01 (history |> List.map snd |> List.max)

// The closed form leaves out the load's third harmonic, which moves the middle by about 1% of the rise.
arch
|> List.map (fun (rise, load) -> abs (archLoad rise - load) / Double.Hypot(4.0, 2.0 * (3.0 - 3.0 * rise * rise)))
|> List.max
|> experiment.Validates "The load and the rise of a shallow arch through its snaps" "The arch's first mode" 0.02

experiment.AtLeast
    "the arch's warnings of a jump"
    1.0
    (float (archWarnings |> Seq.filter _.Contains("jumped") |> Seq.length))
