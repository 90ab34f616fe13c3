/// The backward Euler step of length h:  x = xₜ + h v,  M (v − vₜ) = h f(x)
/// It is of first order, and damps what a step cannot resolve.
module internal NoFreeSlide.BackwardEuler

let rule (step: float) : StepRule =
    { Length = step
      Anchor = Vector3.Zero
      Memory = Vector3.Zero
      ImpulseWeight = 1.0
      EndShare = 1.0
      ImpulseEndShare = 1.0 }

/// Where a vertex would end without forces:  y = x̂ + h̃ v̂
let predict (anchor: Vector3) (velocity: Vector3) (step: float) : Vector3 = anchor + step * velocity

///   v = (x − x̂) / h̃
let velocity (anchor: Vector3) (position: Vector3) (step: float) : Vector3 = (position - anchor) / step
