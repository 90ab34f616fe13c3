/// The weights of convergent IPC (Li et al. 2023). Each vertex and edge carries its area. A point near several faces
/// counts once, by the improved max approximator: the faces' barriers, less those of the inner edges between them,
/// plus those of the inner vertices. Each face brings its own share of these corrections with it.
module internal NoFreeSlide.ConvergentWeights

/// The area that a face gives to each of its corners, and to each of its edges.
let share (area: float) (corners: int) : float = area / float corners

/// The weight of a unit area. A contact is met from both sides, and in 3D both by points and by edges, and the factor
/// d̂/d̂⁴ makes κ a pressure:  w = 1 / (4 d̂³), and 1 / (2 d̂³) in 2D
let perArea (dimension: int) (distance: float) : float =
    (if dimension = 3 then 0.25 else 0.5) / distance ** 3.0

/// A particle has no area, and counts as 1.
let vertexArea (area: float) : float = if area > 0.0 then area else 1.0

/// One face's part in taking back a side that n faces share and so count n times:  w (1 − n) / n
let sharedSide (weight: float) (faces: int) : float =
    weight * float (1 - faces) / float faces

/// One face's part in putting back an inner vertex, w / n. A vertex on a rim has more edges than faces, and needs none.
let innerVertex (weight: float) (faces: int) (edges: int) : float =
    if edges = faces then weight / float faces else 0.0

/// An edge near a vertex meets all n edges there, mollified. Each is taken back, and puts in w / n without a mollifier.
let edgeEnd (weight: float) (edges: int) : float = weight / float edges
