/// Where a corner slides over another, each is a point against the other's rounded crease. Rounded through its whole turn,
/// each crease leaves a notch in which the other catches. Yet the normal between the two turns only from a face of one
/// to a face of the other, by some angle φ. So a crease is rounded through no more than that to such a point. The two
/// roundings then join as those of two sheets do.
module internal NoFreeSlide.CornerMeeting

open System

/// The least turn, 20°. With less, the corners of flush faces would take their load from a strain of 6% on.
[<Literal>]
let private LeastTurn = 0.35

/// Two creases meet along their lengths up to this sine of their angle. From twice that they only cross, and
/// `CreaseContact` keeps them out of the notch.
[<Literal>]
let private Parallel = 0.1

/// The direction in which a face's plane leaves it across one of its creases.
let outward (frame: inref<FaceFrame>) (crease: CreaseLine) : Vector3 =
    -(crease.Line.X * frame.Dual.X + crease.Line.Y * frame.Dual.Y).Normalised

/// Whether a segment, given by the coordinates of its ends, comes within twice the length of a crease's rounding. Further
/// off, the slope changes nothing that it can reach.
let isNear (rounding: float) (crease: CreaseLine) (start: Vector3) (finish: Vector3) : bool =
    let first, last = crease.Inside start, crease.Inside finish
    first * last < 0.0 || min (abs first) (abs last) < 2.0 * rounding

/// The turn from a face with the normal n, over its crease toward o, to a face that leaves the other crease along t. That
/// crease runs along e, at the sine s to the first. Where they only cross, or that face dips into the first, the two never
/// hand over, so the turn widens to a half one:
///   φ = atan2(t·n, −t·o)     |φ| + π smoothStep(s/s₀ − 1) + π smoothStep(−φ/φ₀)
let turn (normal: Vector3, outward: Vector3) (along: Vector3, away: Vector3) : float =
    let across = away - away.Dot along * along
    let sine = along.Cross(normal.Cross outward).Length
    let angle = atan2 (across.Dot normal) -(across.Dot outward)

    abs angle
    + Math.PI
      * (Jet.unitStep (sine / Parallel - 1.0) + Jet.unitStep (-angle / LeastTurn))

/// The slope m of a rounding through a turn:  tan(φ/2)
let slope (turn: float) : float =
    if turn < Math.PI then
        tan (max turn LeastTurn / 2.0)
    else
        infinity
