namespace NoFreeSlide

open System

/// Linear springs of stiffness k and rest length L. With e = x₁ − x₀ and l = ‖e‖:
///   E = k (l − L)² / 2     ∂E/∂x₁ = k (1 − L/l) e     ∂²E/∂x₁² = k (1 − L/l) I + k L e eᵀ / l³
[<Sealed>]
type internal Springs(ends: int[], stiffnesses: float[], lengths: float[]) =
    inherit EnergyTerm("springs")

    override _.Count = stiffnesses.Length
    override _.Stencil(index) = ReadOnlySpan(ends, 2 * index, 2)

    override _.Evaluate(index, x, derivatives) =
        let k, e = stiffnesses[index], x[1] - x[0]
        let length = e.Length

        // Ends that coincide give no direction. With L = 0 none is needed, and the spring is smooth there.
        let ratio = if length > 0.0 then lengths[index] / length else 0.0
        let direction = e.Normalised

        let block =
            Matrix3.Diagonal(k * (1.0 - ratio))
            + Matrix3.Outer(k * ratio * direction, direction)

        derivatives.AddGradient(0, -k * (1.0 - ratio) * e)
        derivatives.AddGradient(1, k * (1.0 - ratio) * e)
        derivatives.AddHessian(0, 0, block)
        derivatives.AddHessian(1, 1, block)
        derivatives.AddMirrored(0, 1, -block)
        0.5 * k * (length - lengths[index]) * (length - lengths[index])

    override _.Formula(index, x) =
        let e = x[1] - x[0]

        let stretch =
            if lengths[index] = 0.0 then
                e.SquaredLength
            else
                (e.Length - Formula.Named("L", lengths[index])) ** 2.0

        Formula.Named("k", stiffnesses[index]) / 2.0 * stretch
