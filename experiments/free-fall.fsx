// The paper's first 3D scene: an armadillo lands on a sheet.
#load "support/paper.fsx"

open NoFreeSlide

let experiment =
    Experiment("free-fall", "A soft body falls on a shell with a fixed rim.")

let steps =
    Paper.run
        experiment
        "free-fall"
        { Unknowns = 51978
          SecondsPerIteration = 13.3
          IterationsPerStep = 13.6
          ContactVertices = 3798 }

let falling = [ for bodies in steps -> bodies[1] ]

experiment.AtLeast
    "largest contact force, in weights"
    1.0
    (List.max [ for body in falling -> body.ContactForce.Y / (9.81 * body.Mass) ])

experiment.AtLeast "largest upward speed, m/s" 0.1 (List.max [ for body in falling -> body.Velocity.Y ])
