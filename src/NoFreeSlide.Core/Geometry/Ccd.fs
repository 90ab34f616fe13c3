/// Continuous collision detection (CCD) for two primitives whose vertices move on straight lines.
module internal NoFreeSlide.Ccd

open System

[<Literal>]
let private MostAdvances = 200

/// A conservative time of impact in [0, 1], up to which the distance provably stays above a floor: 1 if it always does,
/// and otherwise when it is near the floor. `moved` is working space.
///
/// Along any fixed direction n, the distance is at least the least n·(xₐ − x_b) over the vertices a of one primitive
/// and b of the other, and each of those is linear in time. With n the present direction of separation, the bound
/// starts tight. Sliding does not use it up, so a body that glides at a tiny gap is cleared in one advance.
let timeOfImpact
    (kind: PairKind)
    (x: ReadOnlySpan<Vector3>)
    (step: ReadOnlySpan<Vector3>)
    (floor: float)
    (moved: Span<Vector3>)
    : float =
    let split = Proximity.split kind
    let mutable time = 0.0
    let mutable advances = 0

    while advances < MostAdvances && time < 1.0 do
        for a in 0 .. x.Length - 1 do
            moved[a] <- x[a] - x[0] + time * (step[a] - step[0])

        let now: ReadOnlySpan<Vector3> = Span.op_Implicit (moved.Slice(0, x.Length))
        let separation = (Proximity.closest kind now).Separation now
        let distance = separation.Length
        let mutable advance = 1.0

        for a in 0 .. split - 1 do
            for b in split .. x.Length - 1 do
                let closing = separation.Dot(step[b] - step[a])

                if closing > 0.0 then
                    advance <- min advance (max 0.0 (separation.Dot(now[a] - now[b]) - floor * distance) / closing)

        if
            distance <= floor
            || (advances > 0 && distance < 1.1 * floor && time + advance < 1.0)
        then
            advances <- MostAdvances
        else
            time <- time + advance
            advances <- advances + 1

    min time 1.0

/// That bound along an axis, times the axis' length, for some vertices with the first at the origin. A pair of three
/// vertices repeats its last.
let inline private gapAlong (axis: Vector3) (isEdges: bool) (b: Vector3) (c: Vector3) (d: Vector3) : float =
    let second, rest = axis.Dot b, Double.MaxNative(axis.Dot c, axis.Dot d)

    if isEdges then
        Double.MinNative(0.0, second) - rest
    else
        -Double.MaxNative(second, rest)

/// A quick proof that the distance stays above a floor, by that bound along the line between the primitives' middles.
/// Most pairs whose boxes overlap pass it.
let staysApart (kind: PairKind) (x: ReadOnlySpan<Vector3>) (step: ReadOnlySpan<Vector3>) (floor: float) : bool =
    let isEdges, third, last =
        Proximity.split kind = 2, min 2 (x.Length - 1), x.Length - 1

    let b, c, d = x[1] - x[0], x[third] - x[0], x[last] - x[0]

    let axis =
        if isEdges then b - c - d
        elif last = 3 then -(b + c + d)
        else -(b + c)

    let after =
        gapAlong axis isEdges (b + step[1] - step[0]) (c + step[third] - step[0]) (d + step[last] - step[0])

    let bound = Double.MinNative(gapAlong axis isEdges b c d, after)
    bound > 0.0 && bound * bound > floor * floor * axis.SquaredLength

/// The most by which a step can bring a pair closer.
let mostClosing (kind: PairKind) (step: ReadOnlySpan<Vector3>) : float =
    let mutable most = 0.0

    for a in 0 .. Proximity.split kind - 1 do
        for b in Proximity.split kind .. step.Length - 1 do
            most <- Double.MaxNative(most, (step[a] - step[b]).SquaredLength)

    sqrt most

/// The share of its gap that a pair keeps through a step. Less lands it where the barrier is too steep for Newton's
/// method.
[<Literal>]
let KeptGap = 0.2

/// The fraction of a step that a pair allows. If it would come within a fifth of its present distance, or of the
/// barrier's if that is less, the step ends where the pair is `landing` apart, or a fifth of what it is now.
let limitStep
    (kind: PairKind)
    (x: ReadOnlySpan<Vector3>)
    (step: ReadOnlySpan<Vector3>)
    (barrier: float)
    (landing: float)
    (moved: Span<Vector3>)
    : float =
    let distance = sqrt (Proximity.squaredDistance kind x)
    let least = KeptGap * min distance barrier
    let time = timeOfImpact kind x step least moved
    let gentle = min (KeptGap * distance) landing

    if time < 1.0 && gentle > least then
        timeOfImpact kind x step gentle moved
    else
        time
