// Finds the throw with which a block slides through a curved chute, with friction, and flies to a target.
#load "support/searches.fsx"

open NoFreeSlide
open Searches

let radius, turn = 0.5, 0.9 // m and rad, of the chute

let experiment =
    Experiment(
        "inverse-chute",
        "A block is thrown along a floor into a chute of 12 segments, and should be at a target after 0.4 s. The unknowns "
        + "are its speed and its starting place. The gradients are adjoints through time, and the search is BFGS. Each "
        + "model's target is where it sends the block from the middle of the range."
    )

let chute =
    let points =
        [ for x in Common.range -0.4 -0.04 9 do
              Vector3(x, 0.0)
          for angle in Common.range 0.0 turn 12 do
              radius * Vector3(sin angle, 1.0 - cos angle) ]

    Body("chute", BodyKind.Obstacle, Mesh(points, [ for first in 0 .. points.Length - 2 -> [ first + 1; first ] ]))

let speed (parameter: float) = 3.2 + 0.5 * parameter // m/s

let simulation (model: string) (parameters: float[]) =
    let block =
        Body(
            "block",
            BodyKind.Solid,
            Shapes.Rectangle(0.06, 0.03, 3, 1),
            Translate = Vector3(-0.2 + 0.1 * parameters[1], 0.0165),
            Velocity = Vector3(speed parameters[0], 0.0)
        )

    let contact = ContactSettings(Model = model, Friction = 0.1, Distance = 0.001)

    Simulation(
        Scene(
            Dimension = 2,
            Time = TimeSettings(0.01, 0.4),
            Contact = contact,
            Solver = SolverSettings(Tolerance = 1e-6),
            Bodies = [ block; chute ]
        ),
        1
    )

let problem (model: string) =
    let ending (parameters: float[]) =
        ((Seq.last ((simulation model parameters).Run())).Body "block").Centre

    let target = ending [| 0.0; 0.0 |]

    // In centimetres.
    { Value = fun parameters -> (100.0 * (ending parameters - target)).SquaredLength
      WithGradient =
        fun parameters ->
            let run = simulation model parameters
            let trajectory, slopes = Trajectory run, ObjectiveSlopes()
            let miss = 100.0 * ((trajectory.Last.Body "block").Centre - target)
            slopes.ByCentre(run.StepCount, "block", 200.0 * miss)
            let gradient, block = trajectory.Gradient slopes, run.VerticesOf "block"

            miss.SquaredLength,
            [| block |> Array.sumBy (fun vertex -> 0.5 * gradient.StartVelocities[vertex].X)
               block |> Array.sumBy (fun vertex -> 0.1 * gradient.Rest[vertex].X) |] }

compareModels experiment 2 "Miss (cm)" ("Speed (m/s)", speed) 0.1 problem
