/// What tells the edges at which a drawn surface is pieced together from those of a coarse mesh on a smooth one. All
/// angles are in radians.
module internal NoFreeSlide.CreaseEvidence

open System

/// Without other evidence an edge is a crease if it turns by more: an octagon has corners, and a decagon is round.
let sharp: float = Double.DegreesToRadians 40.0

/// Where the file says that two faces are of one surface, a hexagon is round too. The faces' weights overlap no
/// further.
let sharpWithinSurface: float = Double.DegreesToRadians 65.0

/// Surfaces that meet at less are tangent. Fits to a few facets are no better than that.
let tangent: float = Double.DegreesToRadians 2.0

/// Faces that turn by less lie in one plane, to the rounding of single precision on a sliver.
[<Literal>]
let Coplanar = 1e-4

/// One side of an edge is this many times as large as the other only where a piece ends. Neighbours in a graded mesh
/// differ by less, and so do those at the pole of a sphere.
[<Literal>]
let Unlike = 4.0

/// Where one side is much the smaller, as at a fillet, even a slight turn would bend the other's whole width.
let bendsLarger (turn: float) (size: float) (otherSize: float) : bool =
    turn * max (size / otherSize) (otherSize / size) > 1.5

/// A plane ends at an edge that turns far more than any within it. A finely meshed curve has no such edge.
let endsPlane (turn: float) (within: float) : bool = turn > 30.0 * within + 1e-6

/// How far the normal at a face's far corner is turned from its own, about one of its edges; in the plane, about Z.
let tilt (edge: Vector3) (normal: Vector3) (atFarCorner: Vector3) : float =
    abs (asin (Math.Clamp(normal.Cross(atFarCorner).Dot edge.Normalised, -1.0, 1.0)))

/// On a smooth surface an edge turns by about the sum of its two faces' tilts β. This is its turn over that.
let excess (turn: float) (first: float) (second: float) : float = turn / (first + second + 1e-9)

/// With this excess an edge may be part of a crease. A surface that ends one face further has 2.
[<Literal>]
let Suspect = 1.5

/// With this it is, if it runs on in a line of such edges.
[<Literal>]
let Certain = 3.0

/// Where an arc leaves a straight run at a tangent, one face has no tilt, and the turn is the other's.
let leavesStraight (turn: float) (first: float) (second: float) : bool =
    min first second < 0.05 * turn && abs (turn - max first second) < 0.25 * turn

/// Whether a crease may run on from one edge into the next, given both away from their common vertex with their turns.
let runsOn (edge: Vector3, turn: float) (next: Vector3, nextTurn: float) : bool =
    Simplex.angle -edge next < sharp && max turn nextTurn < 2.0 * min turn nextTurn

/// The way into a quadratic face from the middle of its side ab, at a right angle to that. The nodes are a, b and the
/// far corner c, then the middles of ab, bc and ac; or for a segment, its end, its far end and its middle.
let inward (nodes: Vector3[]) : Vector3 =
    match nodes with
    | [| a; c; middle |] -> 4.0 * middle - 3.0 * a - c
    | _ ->
        let along = (nodes[1] - nodes[0]).Normalised

        let way =
            2.0 * (nodes[4] + nodes[5] - nodes[3]) - nodes[2] - 0.5 * (nodes[0] + nodes[1])

        way - way.Dot along * along

/// Quadratic faces on one smooth surface meet at a small part of the angle between their facets.
let isSmoothBetween (kink: float) (turn: float) : bool = kink < max tangent (0.25 * turn)
