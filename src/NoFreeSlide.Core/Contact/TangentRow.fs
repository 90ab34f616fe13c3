namespace NoFreeSlide

open System

/// The row of a contact that tells only its energy's derivatives. It serves friction, which must know how the normal
/// force changes.
module internal TangentRow =
    let private linear = LinearPenalty()

    /// The toe of its law, in depths: so short that the force is linear down to zero.
    [<Literal>]
    let private Toe = 1e-6

    /// With the force λ along n on the first side, v = ∂λ/∂x = −H n, and k = −v·n, the row is λ/k deep in a linear law
    /// and has j = −v/k. False if the force does not grow as the sides close.
    let tryAdd
        (vertices: ReadOnlySpan<int>, split: int, x: ReadOnlySpan<Vector3>)
        (derivatives: Derivatives, clearance: float)
        (rows: ContactRows)
        : bool =
        let mutable force, stiffness = Vector3.Zero, 0.0

        for a in 0 .. split - 1 do
            force <- force - derivatives.Gradient[a]

        let n = force.Normalised
        let j = derivatives.Borrow x.Length

        for b in 0 .. x.Length - 1 do
            for a in 0 .. split - 1 do
                j[b] <- j[b] + derivatives.Hessian[b * x.Length + a] * n

            stiffness <- stiffness + (if b < split then j[b].Dot n else 0.0)

        let depth = force.Length / stiffness
        let toe = Toe * depth
        let isSound = toe > 0.0 && stiffness / toe < infinity && depth < infinity

        if isSound then
            for b in 0 .. x.Length - 1 do
                j[b] <- j[b] / stiffness

            rows.Open(vertices, split, x, { Barrier = linear; Distance = toe })
            rows.AddRow(stiffness / (2.0 * toe), toe / 2.0 - depth, clearance, Span.op_Implicit j)

        isSound
