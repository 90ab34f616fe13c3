/// The backward Euler step of length h:  x = xₜ + h v,  M (v − vₜ) = h f(x)
module internal NoFreeSlide.BackwardEuler

/// Where a vertex would end without forces:  y = xₜ + h vₜ
let predict (position: Vector3) (velocity: Vector3) (step: float) : Vector3 = position + step * velocity

///   v = (x − xₜ) / h
let velocity (start: Vector3) (position: Vector3) (step: float) : Vector3 = (position - start) / step
