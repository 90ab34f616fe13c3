/// A solid's core lies a little under its surface, and the guard keeps cores apart. Each of its vertices is a fixed
/// convex combination of the corners of one cell at a surface vertex.
module internal NoFreeSlide.CoreVertex

/// No barycentric coordinate of any cell at the vertex rises by more than this on the way in. A cell that is shrunk to
/// half begins at 1/8, and the rest is left for cells that are strained unevenly.
[<Literal>]
let Depth = 0.1

/// The rows that give a move's coordinates along a cell's edges. A triangle's third edge is the unit Z.
let private dual (edges: Vector3[]) : Matrix3 =
    let all =
        Matrix3(edges[0], edges[1], (if edges.Length = 3 then edges[2] else Vector3.Axis 2))

    (1.0 / all.Determinant) * all.Cofactor

/// The way from a vertex to its core vertex.
let move (edges: Vector3[]) (weights: float[]) : Vector3 =
    Array.map2 (*) weights edges |> Array.sum

/// Given the edges of each cell from the vertex, and the way in: the cell that holds the core vertex, and the weights
/// of those edges' far ends.
let weights (cells: Vector3[][]) (inward: Vector3) : struct (int * float[]) =
    let duals = Array.map dual cells

    let within (cell: int) =
        Array.init cells[cell].Length (fun edge -> max 0.0 (duals[cell] * inward).[edge])

    let best =
        [ 0 .. cells.Length - 1 ]
        |> List.minBy (fun cell -> (move cells[cell] (within cell) - inward).SquaredLength)

    let way = move cells[best] (within best)

    let rise (own: Matrix3) =
        let at = own * way
        max (max at.X at.Y) (max at.Z -(at.X + at.Y + at.Z))

    let steepest = duals |> Array.map rise |> Array.max

    struct (best,
            within best
            |> Array.map (fun weight -> if steepest > 0.0 then Depth * weight / steepest else 0.0))

/// The weights of an apex off a face, and of the face's second and third corners, that give a point. Both are given in
/// the face's coordinates. An apex whose height is only rounding beside the face's size is left out.
let affine (point: Vector3) (apex: Vector3) (size: float) : float[] =
    let share =
        if abs apex.Z > LayerScales.Rounding * size then
            point.Z / apex.Z
        else
            0.0

    [| share; point.X - share * apex.X; point.Y - share * apex.Y |]

/// The height of some triangles or segments over the face in whose coordinates they are given. It is that of the one
/// which a point is least outside of, and 0 if there are none.
let heightOver (pieces: Vector3[]) (corners: int) (at: Vector3) : float =
    let mutable best, height = -infinity, 0.0

    for first in 0..corners .. pieces.Length - 1 do
        let u, r = pieces[first + 1] - pieces[first], at - pieces[first]

        let v =
            if corners = 3 then
                pieces[first + 2] - pieces[first]
            else
                Vector3.Axis 1

        let area = u.X * v.Y - u.Y * v.X
        let s, t = (r.X * v.Y - r.Y * v.X) / area, (u.X * r.Y - u.Y * r.X) / area
        let inside = min (min s (1.0 - s - t)) (if corners = 3 then t else 1.0)

        if inside > best then
            best <- inside
            height <- pieces[first].Z + s * u.Z + t * v.Z

    height
