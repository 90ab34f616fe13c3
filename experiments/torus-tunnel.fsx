// The paper's second 3D scene: a bunny squeezes through a narrow, soft ring.
#load "support/paper.fsx"

open NoFreeSlide

let experiment =
    Experiment("torus-tunnel", "A soft body is thrown through a ring that is too narrow for it.")

let steps =
    Paper.run
        experiment
        "torus-tunnel"
        { Unknowns = 32062
          SecondsPerIteration = 6.3
          IterationsPerStep = 13.0
          ContactVertices = 1136 }

let ring, body = (List.last steps)[0], (List.last steps)[1]

experiment.AtLeast
    "largest contact force, in weights"
    1.0
    (List.max [ for bodies in steps -> bodies[1].ContactForce.Y / (9.81 * body.Mass) ])

experiment.AtLeast "final depth of the body's centre under the ring's, m" 0.6 (ring.Centre.Y - body.Centre.Y)
