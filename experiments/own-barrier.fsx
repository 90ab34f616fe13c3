// An adhesive barrier. As a plugin it adds the barrier "adhesive".
#load "support/references.fsx"

open NoFreeSlide

/// With the depth t = d − g, b = t⁴/d − t³/2. It pulls down to t = 3d/8, by at most d²/32, and pushes beyond.
let adhesive =
    FormulaBarrier("adhesive", fun d g -> (d - g) ** 4.0 / d - (d - g) ** 3.0 / 2.0)

Registry.Shared.Add adhesive

#if !PLUGIN
let experiment =
    Experiment("own-barrier", "A bead hangs under a sticky ceiling, up to the pull-off force.")

experiment.Verified(Verify.Barrier adhesive)

let distance, pullOff = 0.01, 10.0

let ceiling =
    Body("ceiling", BodyKind.Obstacle, Shapes.Plane(1.0, 1.0, 10, 10, 0.2))

/// The depth in the layer, as a share of it, at which a bead of 1 kg ends under some share of the pull-off force.
let depth (model: string, area: float) (share: float) =
    let stiffness = 32.0 * pullOff / distance ** 2.0 / area

    let bead =
        Body("bead", BodyKind.Particles, Mesh([ Vector3(0.03, -0.625 * distance, 0.02) ], []))

    let scene =
        Scene(
            Time = TimeSettings(0.002, 2.0),
            Gravity = Vector3(0, -share * pullOff, 0),
            Contact = ContactSettings(Model = model, Barrier = "adhesive", Distance = distance, Stiffness = stiffness),
            Bodies = [ ceiling; bead ]
        )

    1.0 + (Seq.last (Simulation(scene).Run())).Body("bead").Centre.Y / distance

// Under smooth the energy is per area, and a litre of water has 0.01 m². At t = d/3 the pull is 16/27 of its most.
for model in [ "smooth", 0.01; "rimls", 1.0; "nts", 1.0 ] do
    experiment.AtMost $"error of the depth under {fst model}" 1e-4 (abs (3.0 * depth model (16.0 / 27.0) - 1.0))
    experiment.AtMost $"depth at 1.02 of the pull-off force under {fst model}" -100.0 (depth model 1.02)
#endif
