/// The scales of the one law that the `smooth` model gives a pair of bodies. E is a body's modulus, h its edge, and the
/// room is how far its drawn surface stands outside what the guard keeps apart.
module internal NoFreeSlide.LawScales

/// The depth at which the pressure reaches E is 1/50 of an edge, so the law gives as much as a fiftieth of a cell does.
/// Finite element codes use 1/10 to 1/50. A coarse body counts as having ten edges along its diagonal L, which keeps
/// the give under 0.4% of a block's own, and a plate as having two through its thickness. The guard must still be idle
/// there, so the depth is within half of the room.
let depthAtModulus (edge: float) (size: float) (thickness: float) (room: float) : float =
    min (min edge (min (size / 10.0) (thickness / 2.0)) / 50.0) (room / 2.0)

/// The thickness of a plate with a solid's volume and area.
let thickness (volume: float) (area: float) : float = 2.0 * volume / area

/// The toe of the law, in those depths. It adds half of itself to the give, which is as much as a strain of 1/2000
/// does. A longer toe spreads a stiff body's weight over a wider patch, which needs fewer points.
[<Literal>]
let Toe = 1e-3

/// The factor κ on the linear penalty with a toe d, for a pressure of k for each unit of depth:  κ = k / 2d
let linearStiffness (slope: float) (toe: float) : float = slope / (2.0 * toe)

/// The factor κ with which the cubic penalty bears a pressure at a depth:  κ = p / δ²
let cubicStiffness (pressure: float) (depth: float) : float = pressure / (depth * depth)

/// What is left of an offset once its pair's points are some gap apart. Between them the surfaces may be nearer, by a
/// quarter of the depth that they resolve, which is at most twice the gap.
let shrunkOffset (offset: float) (gap: float) (resolved: float) : float =
    max 0.0 (offset - 0.5 * min gap resolved)

/// A layer that lies outside the bodies also encloses the facets that stand proud of a hollow, twice over, unless that
/// takes over a fifth of an edge.
let outsideDistance (usual: float) (proud: float) (edge: float) : float =
    max usual (min (2.0 * proud) (0.2 * edge))

/// The guard begins at this share of the room. Higher, it takes load that the law could bear; lower, it gets so stiff
/// that Newton's method crawls at tips.
[<Literal>]
let GuardDepth = 0.25

/// The guard has rows from this many times its distance, which takes in where a step lands. At four times,
/// bodies that merely touch would have them.
[<Literal>]
let GuardLookAhead = 3.0

/// Neighbours on one surface have them only from this many times, since every face has such neighbours.
[<Literal>]
let NeighbourReach = 1.5

/// A sliver or a thin plate has parts that are always close. Their guard is so thin that they have no rows at rest.
let selfGuard (usual: float) (atRest: float) : float =
    min usual (atRest / (GuardLookAhead + 1.0))

/// The guard's distance where the room is less than the pair's usual. At a sliver it keeps a tenth.
let localGuard (usual: float) (room: float) : float =
    System.Math.Clamp(GuardDepth * room, 0.1 * usual, usual)

/// The strain that a contact bears when one pair of the guard is half closed.
[<Literal>]
let GuardStrain = 0.2

/// A step that would collide ends with the cores this share of the room apart, so that the law sees the contact.
[<Literal>]
let Landing = 0.7

/// An obstacle's guard mesh is refined until it is within this share of the room of its smooth surface. With the
/// guard's own share, nearly half of the room is then left to the law.
[<Literal>]
let MeshError = 0.3

/// Points within this share of an edge of touching become rows. Further out they would only fill the matrix.
let lookAhead (edge: float) : float = 0.02 * edge

/// Each level of quadrature resolves patches that are this many times shallower, and so half as wide.
[<Literal>]
let LevelRatio = 4.0

/// The finest level resolves a depth of 10⁻⁶ of an edge, which is about the error of the fitted surfaces.
[<Literal>]
let FinestLevel = 7

/// The depth of the patches that a level resolves.
let resolvedDepth (lookAhead: float) (level: int) : float = lookAhead / pown LevelRatio level

/// The level for a pair whose deepest point is at some depth, or that far from touching. It is kept while it resolves
/// that depth within a factor of 2, and is at most 16 times too fine; so a change of level is not undone by the change
/// of depth that it makes. It rises by two at most, since a coarse level misjudges the depth.
let nextLevel (lookAhead: float) (level: int) (depth: float) : int =
    let wanted = log (lookAhead / max (abs depth) 1e-300) / log LevelRatio

    if wanted > float level + 0.5 || wanted < float level - 2.0 then
        int (System.Math.Clamp(round wanted, 0.0, float (min FinestLevel (level + 2))))
    else
        level
