/// W = Σ φᵢ: how well the samples cover a query. It falls to zero where the field ends.
module internal NoFreeSlide.Coverage

open System

let value (samples: Neighbourhood) : float =
    let mutable total = 0.0

    for i in 0 .. samples.Count - 1 do
        total <- total + (Kernel.weight (samples.Radius i) (samples.Offset i)).Phi

    total

/// Adds scale · ∇W.
let addGradient (samples: Neighbourhood) (scale: float) (gradient: Span<Vector3>) : unit =
    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        gradient[2 * i] <- gradient[2 * i] + scale * (Kernel.weight (samples.Radius i) d).Phi1 * d

/// Adds scale · ∇²W.
let addHessian (samples: Neighbourhood) (scale: float) (derivatives: Derivatives) : unit =
    for i in 0 .. samples.Count - 1 do
        let d = samples.Offset i
        derivatives.AddHessian(2 * i, 2 * i, scale * Kernel.hessian (Kernel.weight (samples.Radius i) d) d)
