namespace NoFreeSlide

/// A quadrature point, in the coordinates of the element that carries it.
[<Struct>]
type internal SurfacePoint =
    {
        /// Its foot on the mesh. The same point of the core tells which side of a face it is on.
        Foot: Vector3
        /// The point on the smooth surface at rest. It decides the gap.
        At: Vector3
        /// Its share of the area; on a crease, of the length.
        Measure: float
    }

/// Where a face ends at creases: by corner, whether it lies on one, and whether the edge opposite does.
type internal FaceRim = { Corners: bool[]; Edges: bool[] }

/// The quadrature points of a face: the trapezoidal rule on a lattice of n parts a side.
module internal Lattice =
    /// The point of the smooth surface over a foot. It is lifted along the blend of the corners' normals, which
    /// neighbours share, so their lattices join. The slopes are small, so a few fixed-point steps find the height.
    /// On a rough face they may run off it, and the point that is over half as far again as the upright one gives way
    /// to that.
    let private lift (face: RestFace) (normals: Vector3[]) (foot: Vector3) : Vector3 =
        let mutable normal = Vector3.Zero

        for a in 0 .. normals.Length - 1 do
            normal <- normal + FaceFrame.barycentric foot a * normals[a]

        let direction = face.Frame.Dual * normal

        let over (at: Vector3) =
            Vector3(at.X, at.Y, (face.Shape.Value at).X)

        let improve (point: Vector3) (_: int) =
            over (foot + point.Z / direction.Z * direction)

        let upright = over foot
        let lifted = List.fold improve upright [ 1..4 ]
        let reach = (face.Frame.Point lifted - face.Frame.Point foot).Length
        if reach <= 1.5 * abs upright.Z then lifted else upright

    /// The same, but a point on a crease moves a little toward the middle. On the crease itself it would be as near to
    /// the side of a body that lies flush beneath as to its top.
    let private place (face: RestFace) (normals: Vector3[]) (rim: FaceRim) (parts: int) (foot: Vector3) : Vector3 =
        let isOnCrease (a: int) =
            let share = FaceFrame.barycentric foot a
            (rim.Corners[a] && share > 1.0 - 1e-9) || (rim.Edges[a] && share < 1e-9)

        if Seq.exists isOnCrease (seq { 0 .. normals.Length - 1 }) then
            let middle = Vector3(1.0, float normals.Length - 2.0) / float normals.Length
            lift face normals (foot + min LayerScales.Margin (1.0 / float parts) * (middle - foot))
        else
            lift face normals foot

    /// Row by row; a segment has one. A corner has no measure unless it is on a crease, because its vertex carries that
    /// for all its faces.
    let ofFace (face: RestFace) (normals: Vector3[]) (rim: FaceRim) (parts: int) : SurfacePoint[][] =
        let feet =
            Array.init (if normals.Length = 3 then parts + 1 else 1) (fun j ->
                Array.init (parts + 1 - j) (fun i -> Vector3(float i, float j) / float parts))

        let lifted = feet |> Array.map (Array.map (lift face normals))
        let measures = feet |> Array.map (fun row -> Array.zeroCreate<float> row.Length)

        let spread (cell: (int * int)[]) =
            let corners = cell |> Array.map (fun (i, j) -> face.Frame.Point(lifted[j][i]))

            let share =
                (Simplex.areaVector (System.ReadOnlySpan corners)).Length / float cell.Length

            for i, j in cell do
                let corner =
                    if i = parts then 1
                    elif j = parts then 2
                    elif i + j = 0 then 0
                    else -1

                if corner < 0 || rim.Corners[corner] then
                    measures[j][i] <- measures[j][i] + share

        for j in 0 .. feet.Length - 1 do
            for i in 0 .. parts - j - 1 do
                spread (Array.take normals.Length [| i, j; i + 1, j; i, j + 1 |])

                if normals.Length = 3 && i + j < parts - 1 then
                    spread [| i + 1, j; i + 1, j + 1; i, j + 1 |]

        Array.map3
            (Array.map3 (fun foot at measure ->
                { Foot = foot
                  At =
                    if Array.contains true rim.Corners then
                        place face normals rim parts foot
                    else
                        at
                  Measure = measure }))
            feet
            lifted
            measures

    /// The lattice of a sliver, whose points crowd along its short edge. Its rows run that way, and so many neighbours
    /// in each are merged at their centroid.
    let ofSliver (face: RestFace) (normals: Vector3[]) (rim: FaceRim) (parts: int) (merged: int) : SurfacePoint[][] =
        let opposite (corner: int) =
            (face.Frame.Point(FaceFrame.corner ((corner + 1) % 3))
             - face.Frame.Point(FaceFrame.corner ((corner + 2) % 3)))
                .Length

        let apex = List.minBy opposite [ 0..2 ]

        let merge (points: SurfacePoint[]) =
            let measure = points |> Array.sumBy _.Measure

            let foot =
                (points |> Array.sumBy (fun point -> point.Measure * point.Foot)) / measure

            { Foot = foot
              At = place face normals rim parts foot
              Measure = measure }

        Array.concat (ofFace face normals rim parts)
        |> Array.filter (fun point -> point.Measure > 0.0)
        |> Array.groupBy (fun point -> round (float parts * FaceFrame.barycentric point.Foot apex))
        |> Array.map (fun (_, row) -> row |> Array.splitInto ((row.Length + merged - 1) / merged) |> Array.map merge)

    /// What a corner carries of a face or an edge with so many corners:  size / (corners · n^(corners − 1))
    let cornerMeasure (size: float) (corners: int) (parts: int) : float =
        size / float (corners * pown parts (corners - 1))

    /// The most by which each coordinate of some points differs from their feet's.
    let spread (points: SurfacePoint[]) : Vector3 =
        points
        |> Array.fold
            (fun most point -> Vector3.Max(most, Vector3.Max(point.At - point.Foot, point.Foot - point.At)))
            Vector3.Zero

    /// The farthest that points of some spread are from their feet.
    let offset (frame: inref<FaceFrame>) (spread: Vector3) : float =
        let first, second = spread.X * frame.First, spread.Y * frame.Second

        sqrt (
            first.SquaredLength
            + second.SquaredLength
            + 2.0 * abs (first.Dot second)
            + spread.Z * spread.Z
        )

    /// The farthest for any lattice of a face at rest. Four parts a side miss the top of an arc by under a tenth.
    let restOffset (face: RestFace) (normals: Vector3[]) (rim: FaceRim) : float =
        Array.concat (ofFace face normals rim 4)
        |> Array.map (fun point -> 1.1 * (face.Frame.Point point.At - face.Frame.Point point.Foot).Length)
        |> Array.max

    /// The coordinates of a point on a face that has bent.
    let bent (point: SurfacePoint) (bulge: Vector3) : Vector3 =
        Vector3(point.At.X, point.At.Y, point.At.Z + (Bulges.basis point.At).Dot bulge)

    /// A bound under a nearly quadratic function on a row, from its ends and a point at about the share ½ between them.
    /// A parabola dips a quarter of its sag under the least of those, and the rest is for the higher degrees.
    let lowerBound (share: float) (start: float) (middle: float) (finish: float) : float =
        min middle (min start finish) - abs (middle - start - share * (finish - start))
