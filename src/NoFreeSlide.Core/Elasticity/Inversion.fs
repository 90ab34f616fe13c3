/// The step limit that keeps a cell from turning inside out.
module internal NoFreeSlide.Inversion

open System

/// The share of its volume that a cell keeps, at least, through one Newton step.
[<Literal>]
let private KeptVolume = 0.1

/// The first root in (0, 1] of the cubic c₀ + c₁t + c₂t² + c₃t³ with c₀ > 0, from below; or 1 if it has none.
let private firstRoot (c0: float) (c1: float) (c2: float) (c3: float) : float =
    let inline cubic (t: float) = c0 + t * (c1 + t * (c2 + t * c3))

    // The cubic's only local minimum is at t = −c₁ / (c₂ + √(c₂² − 3c₁c₃)), or equally (√… − c₂) / 3c₃.
    // Between 0 and a negative minimum, or else a negative end, the sign changes exactly once.
    let root = sqrt (c2 * c2 - 3.0 * c1 * c3)

    let minimum =
        if c2 > 0.0 then
            -c1 / (c2 + root)
        else
            (root - c2) / (3.0 * c3)

    let dips = minimum > 0.0 && minimum < 1.0 && cubic minimum < 0.0
    let mutable high = if dips then minimum else 1.0
    let mutable low = 0.0

    if cubic high >= 0.0 then
        1.0
    else
        for _ in 1..50 do
            let middle = 0.5 * (low + high)
            if cubic middle > 0.0 then low <- middle else high <- middle

        low

/// The fraction of a step at which a cell has shrunk to a tenth of its volume, or 1. With edges A and their change B:
///   det (A + tB) = det A + t (cof A : B) + t² (cof B : A) + t³ det B
let limit (a: Matrix3) (b: Matrix3) : float =
    let c0 = (1.0 - KeptVolume) * a.Determinant
    let c1 = a.Cofactor.Dot b
    let c2 = b.Cofactor.Dot a
    let c3 = b.Determinant

    if c0 > abs c1 + abs c2 + abs c3 then
        1.0
    else
        firstRoot c0 c1 c2 c3

/// The same for the corners of a linear cell.
let limitStep (x: ReadOnlySpan<Vector3>) (step: ReadOnlySpan<Vector3>) : float =
    let third = if x.Length = 4 then step[3] - step[0] else Vector3.Zero
    limit (Simplex.edges x) (Matrix3(step[1] - step[0], step[2] - step[0], third))
