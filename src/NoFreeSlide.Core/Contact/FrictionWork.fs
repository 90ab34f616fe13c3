/// How friction depends on what it holds fixed during a solve. A contact's gradient g gives its force F = Σ gₐ over
/// the first side, its normal n and its weights cₐ = gₐ·F/‖F‖². With the slip u = (I − n nᵀ) m of the move
/// m = Σ cₐ dₐ, the work of friction along some vectors z is
///   φ = (μ + μ′ ‖u‖) ‖F‖ (f′(‖u‖)/‖u‖) u·w + v·u,     w = Σ cₐ zₐ
/// where the last part, for some vector v, stands for what the contact carries into the next step.
module internal NoFreeSlide.FrictionWork

open System

/// The coefficient μ and its growth μ′ with the slip, the slip ε from which friction has its full force, and the vertices on the first side.
[<Struct>]
type Law =
    { Coefficient: float
      Growth: float
      FullSlip: float
      Split: int }

/// Returns φ, and adds its gradients by g and by the moves d. It goes back through the steps above, and a bar marks
/// the derivative of φ by a quantity.
let pull
    (law: Law)
    (g: ReadOnlySpan<Vector3>)
    (moves: ReadOnlySpan<Vector3>)
    (z: ReadOnlySpan<Vector3>, v: Vector3)
    (byGradient: Span<Vector3>)
    (byMoves: Span<Vector3>)
    : float =
    let mutable force, m, w = Vector3.Zero, Vector3.Zero, Vector3.Zero

    for a in 0 .. law.Split - 1 do
        force <- force + g[a]

    if force.SquaredLength > 0.0 then
        let n, dual = force.Normalised, force / force.SquaredLength

        for a in 0 .. g.Length - 1 do
            m <- m + g[a].Dot dual * moves[a]
            w <- w + g[a].Dot dual * z[a]

        let u = m - n.Dot m * n
        let coefficient = law.Coefficient + law.Growth * u.Length
        let strength = coefficient * force.Length
        let struct (secant, slope) = Slip.secant law.FullSlip u.Length

        let uBar =
            strength * secant * (w - slope * secant * u.Dot w * u.Normalised)
            + law.Growth * force.Length * secant * u.Dot w * u.Normalised
            + v

        let mBar, nBar = uBar - n.Dot uBar * n, -(n.Dot m * uBar + uBar.Dot n * m)

        let mutable forceBar =
            coefficient * secant * u.Dot w * n + (nBar - n.Dot nBar * n) / force.Length

        for a in 0 .. g.Length - 1 do
            let c, cBar = g[a].Dot dual, strength * secant * u.Dot z[a] + mBar.Dot moves[a]
            byMoves[a] <- byMoves[a] + c * mBar
            byGradient[a] <- byGradient[a] + cBar * dual
            forceBar <- forceBar + cBar * (g[a] / force.SquaredLength - 2.0 * c * dual)

        for a in 0 .. law.Split - 1 do
            byGradient[a] <- byGradient[a] + forceBar

        strength * secant * u.Dot w + v.Dot u
    else
        0.0

/// Adds the gradient by g of what depends on ln ‖F‖ and on the weights c of the first side, given its derivatives by them.
let pullWeights (g: ReadOnlySpan<Vector3>) (byLoad: float, byWeights: float[]) (byGradient: Span<Vector3>) : unit =
    let mutable force = Vector3.Zero

    for a in 0 .. byWeights.Length - 1 do
        force <- force + g[a]

    if force.SquaredLength > 0.0 then
        let dual = force / force.SquaredLength
        let mutable forceBar = byLoad * dual

        for a in 0 .. byWeights.Length - 1 do
            forceBar <-
                forceBar
                + byWeights[a] * (g[a] / force.SquaredLength - 2.0 * g[a].Dot dual * dual)

        for a in 0 .. byWeights.Length - 1 do
            byGradient[a] <- byGradient[a] + byWeights[a] * dual + forceBar

let formula (law: Law) (g: VectorFormula[]) (moves: VectorFormula[]) (z: VectorFormula[], v: VectorFormula) : Formula =
    let force = Array.sum (Array.take law.Split g)

    let blend (vectors: VectorFormula[]) =
        Array.sum (
            Array.map2
                (fun (own: VectorFormula) (vector: VectorFormula) -> own.Dot force / force.SquaredLength * vector)
                g
                vectors
        )

    let u = force.Normalised.Cross(blend moves).Cross force.Normalised
    let ratio = u.Length / law.FullSlip

    (law.Coefficient + law.Growth * u.Length)
    * force.Length
    * Formula.IfNegative(ratio - 1.0, ratio * (2.0 - ratio), Formula 1.0)
    * u.Normalised.Dot(blend z)
    + u.Dot v
