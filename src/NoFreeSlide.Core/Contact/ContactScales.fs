/// The scales of length and force from which default contact settings follow.
module internal NoFreeSlide.ContactScales

/// The support radius of a field, in edges. Under about 1.5 its samples leave holes; each edge more widens the stencil.
[<Literal>]
let SupportRadius = 2.0

/// An activation distance that is thin beside a face, so that one face holds it, and too thin to see on a body:
///   d = min(0.1 h, 0.003 L)
let distance (edge: float) (size: float) : float = min (0.1 * edge) (0.003 * size)

/// The pressure with which a shell of thickness t pushes back: its tension, bent over one edge h.
///   p = E min(1, 4 t / h)
let shellPressure (young: float) (thickness: float) (edge: float) : float =
    young * min 1.0 (4.0 * thickness / edge)

/// That pressure, or a solid's Young's modulus, over the area of one vertex:  F = p min(h, L)^(dimension − 1)
let elasticForce (dimension: int) (pressure: float) (edge: float) (size: float) : float =
    pressure * (min edge size) ** float (dimension - 1)

/// A whole body may stand on one vertex, and a vertex may have to be stopped within a step. With a margin of 4:
///   F = 4 (M a + m Δv/h)
let loadForce (bodyMass: float) (acceleration: float) (vertexMass: float) (braking: float) : float =
    4.0 * (bodyMass * acceleration + vertexMass * braking)

/// The stiffness at which a barrier pushes with a quarter of a force when half closed:  κ = F / (−4 b′(d/2))
let stiffness (barrier: Barrier) (distance: float) (force: float) : float =
    // A barrier that attracts there is taken at the first halving of the gap at which it pushes.
    let mutable gap = distance / 2.0

    let pushes (at: float) = barrier.Jet(distance, at).Slope < 0.0

    while not (pushes gap) && gap > 1e-6 * distance do
        gap <- gap / 2.0

    force / (-4.0 * barrier.Jet(distance, gap).Slope)

/// A sample's support radius. The paper has one a body; only a face too large for it, which would leave a hole,
/// widens it:  R = max(longest edge, radius in edges · mean edge)
let sampleRadius (radiusInEdges: float) (meanEdge: float) (longestEdge: float) : float =
    max longestEdge (radiusInEdges * meanEdge)

/// How far from a face node-to-segment contact looks: past the layer, and deep enough to see a vertex that has sunk.
let nodeToSegmentReach (distance: float) (meanEdge: float) : float = max (4.0 * distance) (meanEdge / 2.0)

/// The stiffness at which a barrier bears a whole pressure when half closed.
let bearing (barrier: Barrier) (distance: float) (pressure: float) : float =
    stiffness barrier distance (4.0 * pressure)

/// The side ±1 of a surface on which a vertex is. One that starts on it, give or take rounding, is in front.
let side (distance: float) (height: float) : float =
    if height < -1e-3 * distance then -1.0 else 1.0

/// The gap at which a query is about to leave the reach of its surface, and be lost.
let lostGap (reach: float) : float = -reach / 4.0

/// Whether a face at a squared distance and a height is closer than the best so far. Beyond a convex edge both faces
/// are equally close, and the one that faces the vertex more squarely wins.
let isCloser (squared: float, height: float) (least: float, steepest: float) : bool =
    squared < least * (1.0 - 1e-9)
    || (squared < least * (1.0 + 1e-9) && height > steepest)

/// Whether a vertex lies beside its closest face rather than over it: under 30° above its plane.
let isBeside (distance: float) (squared: float, height: float) : bool =
    squared > 4.0 * height * height + 1e-6 * distance * distance
