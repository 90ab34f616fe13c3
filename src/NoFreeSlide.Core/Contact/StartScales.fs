/// The lengths by which bodies count as touching at the start. L is a body's size.
module internal NoFreeSlide.StartScales

/// The least gap that a barrier is asked to keep. Its depth under load, far less again, must stay clear of rounding.
let thinnest (size: float) : float = 1e-6 * size

/// The gap by which meshes that touch, and must be kept apart, are parted. It is lost where they are squeezed, so it is
/// a hundredth of a step's prescribed travel; and else 10⁻⁴ L, because a thinner barrier takes more iterations.
let parting (size: float) (travel: float) : float =
    max (thinnest size) (min (1e-4 * size) (0.01 * travel))

/// The deepest overlap that counts as rounding: that of six digits, at some distance from the origin.
let roundingOverlap (size: float) (farthest: float) : float =
    1e-5 * max size (min farthest (10.0 * size))

/// The move of a vertex that takes all its faces in by 1, as nearly as can be:  (Σ n nᵀ + ε I) v = −Σ n
/// ε keeps it short where the faces are nearly one plane, or make a needle. Solving again for what is left removes its
/// bias elsewhere, so that planes stay planes.
let inward (normals: Vector3[]) : Vector3 =
    let ridge = Matrix3.Diagonal(0.02 * float normals.Length)

    let matrix =
        normals
        |> Array.fold (fun sum normal -> sum + Matrix3.Outer(normal, normal)) ridge

    let improve (move: Vector3) (_: int) =
        move
        - (matrix.Cofactor
           * Array.sumBy (fun (normal: Vector3) -> (1.0 + normal.Dot move) * normal) normals)
          / matrix.Determinant

    List.fold improve Vector3.Zero [ 1..5 ]
