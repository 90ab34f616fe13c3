/// Sizes and orientations of segments, triangles and tetrahedra.
module internal NoFreeSlide.Simplex

open System

/// The edges from corner 0 of a cell, as rows. A triangle's third row is the unit Z, so that it stands for a
/// slice one metre thick and the formulas for tetrahedra serve both.
let inline edges (x: ReadOnlySpan<Vector3>) : Matrix3 =
    Matrix3(x[1] - x[0], x[2] - x[0], (if x.Length = 4 then x[3] - x[0] else Vector3(0.0, 0.0, 1.0)))

/// The signed volume of a tetrahedron, or the signed area of a triangle in the plane.
let signedVolume (x: ReadOnlySpan<Vector3>) : float =
    (edges x).Determinant / (if x.Length = 4 then 6.0 else 2.0)

/// A segment turned a quarter clockwise: the outward direction on a counter-clockwise boundary.
let inline perpendicular (edge: Vector3) : Vector3 = Vector3(edge.Y, -edge.X, 0.0)

/// The angle between two vectors, accurate also where it is small.
let angle (first: Vector3) (second: Vector3) : float =
    atan2 (first.Cross second).Length (first.Dot second)

/// The normal of a triangle times its area, or of a segment in the plane times its length.
let areaVector (x: ReadOnlySpan<Vector3>) : Vector3 =
    if x.Length = 3 then
        0.5 * (x[1] - x[0]).Cross(x[2] - x[0])
    else
        perpendicular (x[1] - x[0])

/// As rows, the gradients within a triangle of its barycentric coordinates:  N × (the opposite edge) / ‖N‖²
let slopes (x: ReadOnlySpan<Vector3>) : Matrix3 =
    let normal = (x[1] - x[0]).Cross(x[2] - x[0])
    let scaled = (1.0 / normal.SquaredLength) * normal
    Matrix3(scaled.Cross(x[2] - x[1]), scaled.Cross(x[0] - x[2]), scaled.Cross(x[1] - x[0]))

/// The signed share of all directions from a point that a face fills. For a triangle with corners a, b, c seen
/// from the point, the solid angle Ω has (Van Oosterom and Strackee 1983)
///   tan Ω/2 = a·(b × c) / (‖a‖‖b‖‖c‖ + (a·b)‖c‖ + (b·c)‖a‖ + (c·a)‖b‖)
let viewShare (point: Vector3) (x: ReadOnlySpan<Vector3>) : float =
    let a = (x[0] - point).Normalised
    let b = (x[1] - point).Normalised

    if x.Length = 3 then
        let c = (x[2] - point).Normalised
        atan2 (a.Dot(b.Cross c)) (1.0 + a.Dot b + b.Dot c + c.Dot a) / Math.Tau
    else
        atan2 (a.Cross b).Z (a.Dot b) / Math.Tau
