namespace NoFreeSlide

open System

/// The inertia of an implicit step, about the prediction y and with the effective length h that its integrator gives:
///   E = m ‖x − y‖² / (2h²)     ∇E = m (x − y) / h²     ∇²E = m / h² I
[<Sealed>]
type internal Inertia(vertices: int[], masses: float[]) =
    inherit EnergyTerm("inertia")

    let predictions = Array.zeroCreate<Vector3> vertices.Length
    let mutable stepLength = 1.0

    member _.BeginStep(predicted: Vector3[], step: float) : unit =
        stepLength <- step

        for index in 0 .. vertices.Length - 1 do
            predictions[index] <- predicted[vertices[index]]

    override _.Count = vertices.Length
    override _.Stencil(index) = ReadOnlySpan(vertices, index, 1)

    override _.Evaluate(index, x, derivatives) =
        let stiffness = masses[index] / (stepLength * stepLength)
        let lag = x[0] - predictions[index]
        derivatives.AddGradient(0, stiffness * lag)
        derivatives.AddHessian(0, 0, Matrix3.Diagonal stiffness)
        0.5 * stiffness * lag.SquaredLength

    override _.Formula(index, x) =
        let lag = x[0] - VectorFormula.Named("y", predictions[index])

        Formula.Named("m", masses[index]) * lag.SquaredLength
        / (2.0 * Formula.Named("h", stepLength) ** 2.0)

module internal Kinetic =
    ///   T = Σ m ‖v‖² / 2
    let energy (masses: float[]) (velocities: Vector3[]) : float =
        Array.fold2
            (fun total mass (velocity: Vector3) -> total + 0.5 * mass * velocity.SquaredLength)
            0.0
            masses
            velocities
