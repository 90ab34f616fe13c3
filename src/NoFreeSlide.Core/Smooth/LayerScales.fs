/// The lengths that shape the surfaces and the quadrature of the `smooth` model.
module internal NoFreeSlide.LayerScales

open System

/// Two faces, or two edges of a crease, meet sharply if they turn by over 40°: an octagon has corners, and a decagon is
/// round. Where one is much the smaller, as at a fillet, even a slight turn would bend the other's whole width, so the
/// turn times the ratio of their sizes may not pass 1.5 either.
let isSharp (turn: float) (size: float) (otherSize: float) : bool =
    turn > Double.DegreesToRadians 40.0
    || turn * max (size / otherSize) (otherSize / size) > 1.5

/// A length below this share of an edge is rounding.
[<Literal>]
let Rounding = 1e-9

/// A body meets itself at no more than a tenth of its edges, so that faces next but one can touch.
let selfDistance (distance: float) (meanEdge: float) : float = min distance (0.1 * meanEdge)

/// Two features of one connected surface ignore each other if at rest they are nearer than this, given the distance
/// within which they could be in contact. The margin keeps a slight strain from bringing neighbours into contact.
let neighbourhood (reach: float) : float = 1.5 * reach

/// A body's weight F sinks one vertex by about F / (E h). As a contact moves over the mesh that varies by a percent at
/// the very least, which feels like a rough surface.
let elasticRoughness (dimension: int) (weight: float) (young: float) (edge: float) : float =
    0.01 * weight / (young * pown edge (dimension - 2))

/// The spacing s of quadrature points. A contact of relative curvature κ that is δ deep has the radius √(2δ/κ), and s
/// is 0.7 of that. Between the points it comes closer by s² κ / 8, and there is no use in being smoother than the
/// surfaces.
let spacing (depth: float) (roughness: float) (curvature: float) : float =
    sqrt (max depth (8.0 * roughness) / curvature)

/// The parts into which a length is cut. Beyond 64 a side of a triangle, or as many points again along a line, the
/// ripple is below that of the fitted surface, and the cost is not.
let parts (isTriangle: bool) (length: float) (spacing: float) : int =
    int (Math.Clamp(ceil (length / spacing - 1e-6), 1.0, (if isTriangle then 64.0 else 2000.0)))

/// The share of the way to its face's middle by which a point on a crease moves in. The fade at a crease that lies
/// flush beneath it then leaves it its whole weight, up to a pressure of a fifth of the modulus.
[<Literal>]
let Margin = 0.02

/// The width over which a sheet fades toward a crease, and the pieces of a crease hand over. A crease also ends that
/// far short of a corner. So neither is a ledge to what has sunk in far less, as all has below a tenth of the modulus.
let rounding (edge: float) : float = 0.01 * edge

/// How many neighbours along a face's shortest edge can be merged and still be twice as close as they need be. A slight
/// gain is not worth the loss of the lattice's symmetry.
let merged (shortestEdge: float) (parts: int) (spacing: float) : int =
    match int (min (float parts) (0.5 * spacing * float parts / shortestEdge)) with
    | count when count >= 3 -> count
    | _ -> 1

/// A deformable sheet needs a point at about each of its own vertices, or it would bulge between them.
let spacingOnDeformable (edge: float) : float = 1.25 * edge

/// The points of a larger body's crease pass under the smaller one, each with a slight bump at its edges and dents.
/// They are few, so they are set closer: three times as close as its curvature asks, and 32 to one of its edges.
let spacingUnderSmaller (byCurvature: float) (edge: float) : float = min (byCurvature / 3.0) (edge / 32.0)

/// A crease counts as a strip of this width, and a tip or a crossing of creases as its square: the share of a face that
/// the finer mesh gives to them.
let creaseWidth (meanEdge: float) (otherMeanEdge: float) : float = 0.5 * min meanEdge otherMeanEdge

let tipArea (dimension: int) (width: float) : float = pown width (dimension - 1)

/// The share of the contact between two sheets that one's points carry. The smaller surface carries all, because a
/// slider's contact stays put on it. Surfaces within 1% of each other's area take half each.
let share (area: float) (otherArea: float) : float =
    if area < 0.99 * otherArea then 1.0
    elif otherArea < 0.99 * area then 0.0
    else 0.5

/// A particle has the area of one side of a cube of its mass and density.
let particleArea (dimension: int) (size: float) : float = pown size (dimension - 1)
