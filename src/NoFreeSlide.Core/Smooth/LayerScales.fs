/// The lengths that shape the surfaces and the quadrature of the `smooth` model.
module internal NoFreeSlide.LayerScales

open System

/// A solid that is thinner than a tenth of its diagonal bends as a whole. A stouter one is only dented.
let isSlender (thickness: float) (size: float) : bool = thickness < 0.1 * size

/// A length below this share of an edge is rounding.
[<Literal>]
let Rounding = 1e-9

/// A body meets itself at no more than a tenth of its edges, so that faces next but one can touch.
let selfDistance (distance: float) (meanEdge: float) : float = min distance (0.1 * meanEdge)

/// Two features of one connected surface ignore each other if at rest they are nearer than this, given the distance
/// within which they could be in contact. The margin keeps a slight strain from bringing neighbours into contact.
let neighbourhood (reach: float) : float = 1.5 * reach

/// A load F sinks one vertex by about F / (E h). As a contact moves over the mesh that varies by a percent at the very
/// least, which feels like a rough surface.
let elasticRoughness (dimension: int) (load: float) (young: float) (edge: float) : float =
    0.01 * load / (young * pown edge (dimension - 2))

/// Between points that resolve a depth δ a surface comes closer by δ/8, and there is no use in being smoother than it.
let depthToResolve (depth: float) (roughness: float) : float = max depth (8.0 * roughness)

/// The spacing s of quadrature points. A contact of relative curvature κ that is δ deep has the radius √(2δ/κ), and s
/// is 0.7 of that.
let spacing (depth: float) (roughness: float) (curvature: float) : float =
    sqrt (depthToResolve depth roughness / curvature)

/// The parts into which a length is cut. Beyond 2,000 points on one feature, the ripple is below that of the fitted
/// surface, and the cost is not.
let parts (length: float) (spacing: float) : int =
    int (Math.Clamp(ceil (length / spacing - 1e-6), 1.0, 2000.0))

/// The same for a face, along its longest edge and across it. Each part has two points each way.
let faceParts (length: float) (altitude: float) (spacing: float) : struct (int * int) =
    let part = 2.0 * max spacing (sqrt (length * altitude / 4000.0))
    struct (min 1000 (parts length part), parts altitude part)

/// The pieces of a crease hand over within this length, and it ends that far short of a corner. So that is no ledge to
/// what has sunk in far less, as all has below a tenth of the modulus.
let handover (edge: float) : float = 0.01 * edge

/// How far from a crease its rounding begins. It ends before the quadrature points of a face that lies flush on the
/// sheet, and well outside the cores.
let rounding (edge: float) (room: float) : float = min (0.015 * edge) (0.5 * room)

/// A layer has a square corner over a crease, which is √2 − 1 of its thickness further from the mesh than the rest.
[<Literal>]
let Mitre = 0.42

/// A deformable sheet needs a point at about each of its own vertices, or it would bulge between them.
let spacingOnDeformable (edge: float) : float = 1.25 * edge

/// Points that integrate its shape functions, kinks and all, must be much closer. These pass an even pressure on to a
/// few parts in a thousand. Along the kinks of a surface the errors average out, so it needs fewer.
let spacingForPressure (dimension: int) (edge: float) : float =
    edge / (if dimension = 2 then 8.0 else 3.0)

/// The points of a larger body's crease pass under the smaller one, each with a slight bump at its edges and dents.
/// They are few, so they are set closer: three times as close as its curvature asks, and 32 to one of its edges.
let spacingUnderSmaller (byCurvature: float) (edge: float) : float = min (byCurvature / 3.0) (edge / 32.0)

/// A crease that runs across a narrower sheet needs a point over it, since the crossings with that sheet's sides end short of
/// its corners. The bound keeps a chamfer from asking for thousands.
let spacingAcross (width: float) (length: float) : float = max width (length / 8.0)

/// Where two bodies have flush sides, the tips of one lie in the rounding of the other's creases, and bear nothing. So a
/// crease has a point, its shoulder, this share of its edge from a corner: over three times as far as that reaches.
[<Literal>]
let Shoulder = 0.05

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

/// Of two like surfaces, the one with precedence (+1) takes both halves on its faces. At 0 each keeps its own.
let shareOfFaces (share: float) (precedence: int) : float =
    if share = 0.5 then 0.5 * float (1 + precedence) else share

/// A particle has the area of one side of a cube of its mass and density.
let particleArea (dimension: int) (size: float) : float = pown size (dimension - 1)

/// A crease's strip is cut into parts, and half a part lies at each of its ends.
let creaseEndArea (width: float) (length: float) (parts: int) : float = width * length / float (2 * parts)

/// The height of a triangle over its longest edge. A segment has none.
let altitude (dimension: int) (area: float) (length: float) : float =
    if dimension = 3 then 2.0 * area / length else 0.0

/// A crease's offset from its edge is carried by a face, which may be stretched four times.
let stretchedOffset (atRest: float) : float = 4.0 * atRest

/// How far a vertex's layer may reach from its core: a skin may be stretched by half.
let margin (ofSurface: float) (skin: float) (mitre: float) : float = ofSurface + 1.5 * skin + mitre

/// How far a surface may be off: its half of an overlap by rounding, and three times the fit's estimated error.
let uncertainty (rounding: float) (fitError: float) : float = rounding / 2.0 + 3.0 * fitError

/// Whether two sheets with these normals face each other across a way from the first to the second, within 60°.
let faceEachOther (normal: Vector3) (other: Vector3) (way: Vector3) : bool =
    normal.Dot other < -0.5 && (normal - other).Dot way > 0.0
