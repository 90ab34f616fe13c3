namespace NoFreeSlide

open System

/// A vertex, an edge, a face or a cell on one side of a tie, at rest. Places in it are barycentric coordinates.
[<ReferenceEquality>]
type internal TieCell =
    {
        /// Among those of all bodies: the corners, and then any middles of edges.
        Nodes: int[]
        Points: Vector3[]
        Corners: int
        /// What turns its own measure into an area: for a shell's rim the thickness, and for a face 1.
        Breadth: float
    }

    member cell.Order: int = if cell.Nodes.Length > cell.Corners then 2 else 1

    member cell.Edge: float =
        Lagrange.edges cell.Corners
        |> Array.fold (fun most (struct (i, j)) -> max most (cell.Points[i] - cell.Points[j]).Length) 0.0

    /// That of a triangle's corners.
    member cell.Normal: Vector3 =
        (Simplex.areaVector (ReadOnlySpan(cell.Points, 0, 3))).Normalised

    /// The shape functions at a place in a vertex, an edge or a triangle.
    member cell.Shapes(place: Vector3) : QuadraturePoint =
        Lagrange.at cell.Order 0.0 (Array.init cell.Corners (fun corner -> place[corner]))

    member cell.At(place: Vector3) : Vector3 =
        Lagrange.blend (cell.Shapes place) (ReadOnlySpan cell.Points)

    /// The gradients of the shape functions within it. With the tangents T as rows, they are Tᵀ (T Tᵀ)⁻¹ ∇Nₐ.
    member cell.Gradients(shapes: QuadraturePoint) : Vector3[] =
        let rows = Lagrange.tangents (ReadOnlySpan shapes.Slopes) (ReadOnlySpan cell.Points)

        let unused (axis: int) =
            if axis + 1 < cell.Corners then 0.0 else 1.0

        let metric =
            rows * rows.Transpose
            + Matrix3.FromDiagonal(Vector3(unused 0, unused 1, unused 2))

        let map = rows.Transpose * metric.Inverse
        shapes.Slopes |> Array.map (fun slope -> map * slope)

    /// How far the middles of its edges are from their chords.
    member cell.Sag: float =
        Lagrange.edges (if cell.Order = 2 then cell.Corners else 1)
        |> Array.mapi (fun edge (struct (i, j)) ->
            (cell.Points[cell.Corners + edge] - 0.5 * (cell.Points[i] + cell.Points[j])).Length)
        |> Array.fold max 0.0

module internal Footprint =
    /// The ways from a shell's rim or a rod's end to quadrature points of equal weight over its section, given the cell
    /// that ends there. They have the section's second moments: r²/3 across a thickness 2r, and r²/4 over a disc.
    let arms (cell: Vector3[]) (radius: float) (isFace: bool) : Vector3[] =
        let ways =
            if isFace then
                [| radius / sqrt 3.0 * (Simplex.areaVector (ReadOnlySpan cell)).Normalised |]
            else
                let along = (cell[1] - cell[0]).Normalised

                let across =
                    along.Cross(Vector3.Axis([ 0..2 ] |> List.minBy (fun axis -> abs along[axis]))).Normalised

                [| radius / sqrt 2.0 * across; radius / sqrt 2.0 * along.Cross across |]

        Array.append ways (Array.map (~-) ways)
