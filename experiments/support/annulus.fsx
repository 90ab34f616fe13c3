// The paper's quarter annulus. A slides inside the inner track, pulled by a spring of zero length to B on the outer.
module Annulus

#load "common.fsx"

open NoFreeSlide
open Common

let innerRadius, outerRadius = 1.0, 1.5
let springStiffness = 1.0 // N/m
let distance = 0.02 // m, for every model
let radius = 3.0 // edges, for the fields

/// The track runs on for four segments at each end, so that the whole quarter is clear of its rims.
let track (segments: int) =
    let margin = 4.0 * 90.0 / float segments
    Shapes.Arc(innerRadius, -margin, 90.0 + margin, segments + 8)

/// Every model gets the stiffness at which it bears the spring halfway into its layer.
let contact (model: string) =
    let settings (stiffness: float) =
        ContactSettings(Model = model, Distance = distance, Radius = radius, Stiffness = stiffness)

    let unitForce =
        Probe(Shapes.Line(1.0, 1), settings 1.0, Vector3(0.0, 1.0)).At(Vector3(0.0, distance / 2.0)).Force.Y

    settings (springStiffness * (outerRadius - innerRadius) / unitForce)

/// The equilibrium as a function of B's angle, with A starting at the given one.
let equilibrium (model: string) (segments: int) (start: float) =
    let particle (at: Vector3) = Mesh([ at ], [])
    let b = onCircle outerRadius 0.0

    let bodies =
        [ Body("track", BodyKind.Obstacle, track segments)
          Body("B", BodyKind.Particles, particle b, Fixed = [ FixedRegion(b, b) ])
          Body("A", BodyKind.Particles, particle (onCircle (innerRadius - distance) start)) ]

    let springs = [ Spring(SpringEnd "A", SpringEnd "B", springStiffness) ]

    let scene =
        Scene(Dimension = 2, Gravity = Vector3.Zero, Contact = contact model, Bodies = bodies, Springs = springs)

    Equilibrium(Simulation(scene, 1), Parameter.Turn("B", Vector3.Zero, Vector3.Axis 2))

let angleOfA (result: StepResult) =
    atan2 (result.Body "A").Centre.Y (result.Body "A").Centre.X
