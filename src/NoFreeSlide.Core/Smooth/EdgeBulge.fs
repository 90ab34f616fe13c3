namespace NoFreeSlide

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// How far bending lifts the middle of an edge over its chord, beyond where it is at rest. Three vectors are linear in
/// the vertices around the edge: a along it, c across it, and the sag s of a fitted quadratic at its middle.
///   b = (a × c)·s / ‖a × c‖_rest − b_rest
/// Both faces of the edge share it, so the surface stays whole. In the plane, c is the unit Z.
[<Sealed>]
type internal EdgeBulge(weights: Vector3[], isPlanar: bool, rest: Vector3[]) =
    let weighted =
        [| 1 .. weights.Length - 1 |]
        |> Array.filter (fun j -> weights[j].SquaredLength > 0.0)

    let combine (places: ReadOnlySpan<int>) (x: ReadOnlySpan<Vector3>) : Matrix3 =
        let inline lanes (v: Vector3) = Vector256.Create(v.X, v.Y, v.Z, 0.0)
        let inline vector (v: Vector256<float>) = Vector3(v[0], v[1], v[2])
        let origin = lanes x[places[0]]
        let mutable along, sag = Vector256<float>.Zero, Vector256<float>.Zero

        let mutable across =
            Vector256.Create(0.0, 0.0, (if isPlanar then 1.0 else 0.0), 0.0)

        for j in weighted do
            let offset, weight = lanes x[places[j]] - origin, weights[j]
            along <- along + weight.X * offset
            across <- across + weight.Y * offset
            sag <- sag + weight.Z * offset

        Matrix3(vector along, vector across, vector sag)

    let atRest = combine (ReadOnlySpan [| 0 .. rest.Length - 1 |]) (ReadOnlySpan rest)
    let scale = 1.0 / atRest.X.Cross(atRest.Y).Length
    let restVolume = atRest.Determinant

    member _.Length: float = atRest.X.Length

    /// The vertices that it may depend on.
    member val Moving: int[] = Array.append [| 0 |] weighted

    /// The rows a, c and s.
    member _.Vectors(places: ReadOnlySpan<int>, x: ReadOnlySpan<Vector3>) : Matrix3 = combine places x

    member _.Value(vectors: Matrix3) : float =
        scale * (vectors.Determinant - restVolume)

    ///   ∂b/∂xⱼ = cof(a, c, s)ᵀ wⱼ / ‖a × c‖_rest
    member _.Gradient(cofactor: Matrix3, j: int) : Vector3 =
        scale * cofactor.TransposeTimes weights[j]

    /// Adds a multiple of all of those to the rows of the vertices.
    member _.AddGradient
        (places: ReadOnlySpan<int>, cofactor: Matrix3, multiple: float, gradient: Span<Vector3>)
        : unit =
        let scaled = multiple * scale * cofactor
        gradient[places[0]] <- gradient[places[0]] + scaled.TransposeTimes weights[0]

        for j in weighted do
            let row = &gradient[places[j]]
            row <- row + scaled.TransposeTimes weights[j]

    ///   ∂²b/∂xᵢ∂xⱼ = −[(a, c, s)ᵀ (wᵢ × wⱼ)]× / ‖a × c‖_rest
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Hessian(vectors: Matrix3, i: int, j: int) : Matrix3 =
        Matrix3.Skew(-scale * vectors.TransposeTimes(weights[i].Cross weights[j]))

    member _.Formula(x: VectorFormula[]) : Formula =
        let vector (axis: int) =
            Array.map2 (fun (w: Vector3) (vertex: VectorFormula) -> w[axis] * (vertex - x[0])) weights x
            |> Array.sum

        let across = if isPlanar then VectorFormula(Vector3.Axis 2) else vector 1
        scale * ((vector 0).Cross(across).Dot(vector 2) - restVolume)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal EdgeBulge =
    /// The ridge on the quadratic terms, in units of the edge. It fades the bulge out where the neighbours cannot tell
    /// a curvature, as in a strip one face wide, and costs 0.1% of it elsewhere.
    [<Literal>]
    let private Ridge = 0.03

    /// The bulge of the edge from one vertex to another, given each vertex's share in its sag. All are indices into
    /// `rest`. `left` and `right` are the far corners of its faces, or on a rim `right` is the edge's start; −1 in the
    /// plane.
    let private ofSag (rest: Vector3[]) (start: int, finish: int) (left: int, right: int) (sag: int -> float) =
        let weights (vertex: int) =
            let sign (plus: int) (minus: int) =
                (if vertex = plus then 1.0 else 0.0) - (if vertex = minus then 1.0 else 0.0)

            Vector3(sign finish start, sign left right, sag vertex)

        EdgeBulge(Array.init rest.Length weights, left < 0, rest)

    /// An edge within a quadratic face runs along one of that face's own, with the nodes a, m and b. It sags as the
    /// cell does:  s = (2 m − a − b) / 8
    let ofQuadratic (rest: Vector3[]) (ends: int * int) (sides: int * int) (nodes: int[]) : EdgeBulge =
        ofSag rest ends sides (fun vertex ->
            match Array.IndexOf(nodes, vertex) with
            | -1 -> 0.0
            | 1 -> 0.25
            | _ -> -0.125)

    /// An edge that cannot bend has a bulge of 0. But friction acts where a contact's forces put it, which without one is
    /// on the facet. This sag is the surface's height h there, as a share of that of a last vertex off the face:
    ///   s = h (x − its foot) / z,  given that vertex's coordinates over the face
    let ofRigid (rest: Vector3[]) (ends: int * int) (sides: int * int) (height: float) (apex: Vector3) : EdgeBulge =
        let foot = [| 1.0 - apex.X - apex.Y; apex.X; apex.Y |]

        ofSag rest ends sides (fun vertex ->
            height / apex.Z * (if vertex = rest.Length - 1 then 1.0 else -foot[vertex]))

    /// Each neighbour's share in the sag of an edge, by a quadratic that is fitted to them. The surface runs across the
    /// edge along some direction; in the plane that is zero. The fit resolves bends down to some length.
    let sagShares
        (start: Vector3, finish: Vector3)
        (across: Vector3)
        (length: float)
        (neighbours: Vector3[])
        : float[] =
        let along = finish - start
        let ridge = Ridge * pown (length / along.Length) 2
        let sideways = along.Cross(across).Cross(along).Normalised / along.Length

        let terms (point: Vector3) =
            let offset = point - 0.5 * (start + finish)
            let u, v = offset.Dot along / along.SquaredLength, offset.Dot sideways

            if across.SquaredLength = 0.0 then
                [| u * u; 1.0; u |]
            else
                [| u * u; 1.0; u; v; u * v; v * v |]

        let columns = neighbours |> Array.map terms |> Array.transpose

        // So weighted, the ridge is the same in every direction, and the edges of a strip agree on its curvature.
        let system =
            LeastSquares(columns, Array.take columns.Length [| ridge; 0.0; 0.0; 0.0; ridge / sqrt 2.0; ridge |])

        // The middle of f = c u² + … is c/4 below its chord.
        Array.init neighbours.Length (fun row -> -0.25 * system.Influence(row)[0])

    /// An edge of linear cells sags by those shares.
    let fit (rest: Vector3[]) (start: int, finish: int) (left: int, right: int) (neighbours: int[]) : EdgeBulge =
        let across = if left < 0 then Vector3.Zero else rest[left] - rest[right]

        let shares =
            Array.map (Array.get rest) neighbours
            |> sagShares (rest[start], rest[finish]) across (rest[finish] - rest[start]).Length

        ofSag rest (start, finish) (left, right) (fun vertex ->
            match Array.IndexOf(neighbours, vertex) with
            | -1 -> 0.0
            | row -> shares[row])

    /// Keeps a bulge within ±m, and leaves a small one as it is. With r = b/m and D = 1 + r⁴:
    ///   b D^−¼     slope D^−5/4     curvature −5 r³ D^−9/4 / m
    let inline saturate (limit: float) (bulge: float) : Jet =
        let r = bulge / limit
        let d = 1.0 + r * r * r * r
        let root = 1.0 / sqrt (sqrt d)

        { Value = bulge * root
          Slope = root / d
          Curvature = -5.0 * r * r * r * root / (d * d * limit) }

    let saturateFormula (limit: float) (bulge: Formula) : Formula =
        bulge / (1.0 + (bulge / limit) ** 4.0) ** 0.25
