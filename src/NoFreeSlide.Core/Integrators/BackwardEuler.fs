/// The backward Euler step of length h:  x = xₜ + h v,  M (v − vₜ) = h f(x)
/// Other rules have the same form about another anchor x̂ than xₜ, and with another length h̃.
module internal NoFreeSlide.BackwardEuler

/// Where a vertex would end without forces:  y = x̂ + h̃ v̂
let predict (anchor: Vector3) (velocity: Vector3) (step: float) : Vector3 = anchor + step * velocity

///   v = (x − x̂) / h̃
let velocity (anchor: Vector3) (position: Vector3) (step: float) : Vector3 = (position - anchor) / step
