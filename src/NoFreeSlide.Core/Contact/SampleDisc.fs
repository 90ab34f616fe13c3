/// The step limit of the field models. A field ends at its support radius, so a fast query could cross it unseen.
/// Each sample therefore carries a disc, and the discs together cover the surface.
module internal NoFreeSlide.SampleDisc

/// A disc's radius in units of the longest edge at its sample. No point of a triangle is farther than 1/√3 of
/// its longest edge from all three corners.
[<Literal>]
let RadiusInEdges = 0.6

/// How far behind a disc a step may end: within the field's reach, and no deeper than the layer is thick.
let depth (distance: float) (radius: float) : float = min distance (radius / 4.0)

/// The fraction of a move at which a query, at the offset d from a sample, is the given depth behind the sample's
/// disc; or 1 if it gets no such way. There the penalty is strongly active, so the line search sees the surface.
let limitStep (d: Vector3) (move: Vector3) (normal: Vector3) (radius: float) (depth: float) : float =
    let height = normal.Dot d
    let approach = -normal.Dot move
    let allowed = max height 0.0 + depth

    if height <= -depth || approach <= allowed then
        1.0
    else
        let crossing = d + (max height 0.0 / approach) * move
        let sideways = crossing - normal.Dot crossing * normal

        if sideways.SquaredLength < radius * radius then
            allowed / approach
        else
            1.0
