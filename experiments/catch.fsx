// The paper's third 3D scene: a dolphin collides with an armadillo, on a sheet.
#load "support/paper.fsx"

open NoFreeSlide

let experiment =
    Experiment("catch", "One soft body dives into another, which lands on a shell with a fixed rim.")

let steps =
    Paper.run
        experiment
        "catch"
        { Unknowns = 108513
          SecondsPerIteration = 16.5
          IterationsPerStep = 19.9
          ContactVertices = 1322 }

// The sheet can only push the lower body up, so a force downward on it comes from the upper one.
let weights (body: BodyState) =
    body.ContactForce.Y / (9.81 * body.Mass)

experiment.AtLeast
    "largest force upward on the upper body, in its weights"
    1.0
    (List.max [ for bodies in steps -> weights bodies[2] ])

experiment.AtLeast
    "largest force downward on the lower body, in its weights"
    0.1
    (List.max [ for bodies in steps -> -(weights bodies[1]) ])
