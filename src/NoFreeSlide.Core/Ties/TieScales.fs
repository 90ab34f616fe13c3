/// What counts as touching in a tie, and how finely it is integrated.
module internal NoFreeSlide.TieScales

/// A gap under this share of an edge is taken for the rounding of a file, which may hold only six digits.
[<Literal>]
let private Rounding = 1e-3

/// Two meshes of one smooth surface are apart by as much as their facets leave it. A triangle's centre leaves it by 4/3
/// of what its edges' middles do, and the rest of this factor is for the error of the fit that gives those.
[<Literal>]
let private Sags = 2.0

/// Facets of one surface are nearly parallel, and those that only meet at a crease are not. This is cos 30°.
[<Literal>]
let Parallel = 0.866

/// A cell's nodes get multipliers if the bond holds this share of each one's ∫ N². With less, a constraint would
/// nearly repeat its neighbours'. Regular meshes give shares such as 1/4, 1/3 and 1/2, which this keeps clear of.
[<Literal>]
let Covered = 0.3

/// A curved face is cut into flat tiles, so many along an edge. They leave it by a sixteenth of its sag.
[<Literal>]
let TilesPerEdge = 4

/// An overlap under this share of a tile is rounding, where two faces only share an edge.
[<Literal>]
let Sliver = 1e-9

/// A body that is this many times as stiff as another leads it, whichever mesh is finer. One that followed a softer,
/// coarser body could bend only at that one's nodes, and would be many times too stiff. It keeps clear of round ratios,
/// at which the least change of a modulus would swap the two.
[<Literal>]
let Stiffer = 2.3

/// How stiff a solid is to another whose nodes are some way apart. One that is thinner than that would sag and wrinkle
/// between them, were it to lead:  E min(1, T/h)³
let bridging (young: float) (thickness: float) (spacing: float) : float =
    young * pown (min 1.0 (thickness / spacing)) 3

/// The same for a shell, beside another.
let ofShell (young: float) (thickness: float) : float = young * pown thickness 3

/// A rod, a shell or a foil must follow a solid, however soft and coarse. So their bond gives under a traction as a
/// thirtieth of that solid's cell would, or of its thickness if that is less. The kinks between the cells then cost
/// little more than the cells' own bending. Under a face the solid may be confined, so its modulus is λ + 2μ.
let giveUnderFace (young: float, poisson: float) (depth: float) : float =
    depth / 30.0 / young * (1.0 + poisson) * (1.0 - 2.0 * poisson) / (1.0 - poisson)

/// Under a rod or a rim it gives no more than half of that one's girth would, as a solid does in truth.
let giveUnderLine (young: float) (depth: float) (girth: float) : float =
    min (depth / 30.0) (girth / 2.0) / young

/// The bending rigidity of a shell or a rod, times 12, given half of its thickness. A shell's is for each unit of width.
let private rigidity (young: float) (half: float) (isRod: bool) : float =
    young
    * (if isRod then
           3.0 * System.Math.PI * pown half 4
       else
           pown (2.0 * half) 3)

/// Whether a bond is nearer to a clamp than to nothing, for a rod or a shell with some edge. Then its master bends a third
/// as much at most, over the depth that a change within two edges reaches. A solid is as wide to a rod as that.
let clamps (young: float, half: float, isRod: bool, edge: float) (ofMaster: float, depth: float, width: float) : bool =
    let reached = min depth (2.0 * edge)

    ofMaster * pown reached 3 * (if isRod then max reached width else 1.0)
    >= 3.0 * rigidity young half isRod

/// How far a face may be from what it touches, for its own part.
let slack (sag: float) (edge: float) : float = Sags * sag + Rounding / 2.0 * edge

/// The parts along an edge of a cell that is sampled, so that each is under half of the other body's edge. The cap bounds
/// the cost where the meshes are very unlike.
let parts (edge: float) (otherEdge: float) : int =
    int (min 16.0 (ceil (2.0 * edge / otherEdge + 0.5)))

/// Whether a point at some offset from its nearest point on a face lies over that face, and within some reach of it.
let liesOver (offset: Vector3) (normal: Vector3) (reach: float) (slack: float) : bool =
    offset.Length <= reach + slack
    && offset.Cross(normal).Length <= slack + abs (offset.Dot normal) / 2.0

/// Whether a segment runs along a face, and does not rise from it.
let runsAlong (edge: Vector3) (normal: Vector3) : bool =
    edge.Normalised.Cross(normal).Length >= Parallel
