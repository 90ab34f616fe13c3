namespace NoFreeSlide

open System

/// A smooth surface that some vertices lie on at rest.
[<AbstractClass; AllowNullLiteral>]
type internal Patch() =
    /// About how far it is from the true surface at its neighbours, in metres.
    member val Error: float = 0.0 with get, set

    /// The t at which a point + t direction is on it; NaN if none is found. `phi` is working space.
    abstract HeightAlong: point: Vector3 * direction: Vector3 * phi: Span<float> -> float

    /// For a cone, its radius beside a point, in any unit.
    abstract ConeRadius: point: Vector3 -> float
    default _.ConeRadius(_) = 1.0

/// An implicit surface through a vertex, fitted to its neighbours at rest. In the vertex's frame, with r² = x² + y² +
/// z²:
///   z = Σ cₖ φₖ,     φ = xⁱ yʲ up to degree 5;  z², xz, yz;  r², x r², y r², z r², r⁴
[<Sealed; AllowNullLiteral>]
type internal VertexPatch(origin: Vector3, axes: Matrix3, terms: int[], coefficients: float[]) =
    inherit Patch()

    static member TermCount: int = 28

    /// Writes every φ, in the order above.
    static member Basis(p: Vector3, phi: Span<float>) : unit =
        phi[0] <- p.X
        phi[1] <- p.Y
        let mutable start = 0

        for degree in 2..5 do
            for j in 0 .. degree - 1 do
                phi[start + degree + j] <- p.X * phi[start + j]

            phi[start + 2 * degree] <- p.Y * phi[start + degree - 1]
            start <- start + degree

        let squared = p.SquaredLength
        phi[20] <- p.Z * p.Z
        phi[21] <- p.X * p.Z
        phi[22] <- p.Y * p.Z
        phi[23] <- squared
        phi[24] <- p.X * squared
        phi[25] <- p.Y * squared
        phi[26] <- p.Z * squared
        phi[27] <- squared * squared

    /// z − Σ c φ at a point of the frame. `phi` is working space.
    member _.Residual(p: Vector3, phi: Span<float>) : float =
        VertexPatch.Basis(p, phi)
        let mutable residual = p.Z

        for k in 0 .. terms.Length - 1 do
            residual <- residual - coefficients[k] * phi[terms[k]]

        residual

    // By the secant method.
    override this.HeightAlong(point, direction, phi) =
        let p, along = axes * (point - origin), axes * direction
        let mutable t, slope, steps = 0.0, along.Z, 0
        let mutable residual = this.Residual(p, phi)

        while abs residual > 1e-12 && steps < 12 do
            let step = -residual / slope
            let next = this.Residual(p + (t + step) * along, phi)
            t <- t + step
            slope <- (next - residual) / step
            residual <- next
            steps <- steps + 1

        if abs residual <= 1e-9 && slope > 0.0 then t else nan

/// Fits patches. Several families are tried, and the one that best predicts the nearest neighbours from the others
/// wins.
module internal PatchFit =
    /// Spheres, paraboloids, quadrics, Darboux cyclides, and free forms of degree 3 and 5. So the fit is exact on all
    /// of CAD's analytic surfaces: cylinders, cones and ellipsoids are quadrics, and a torus is a cyclide.
    let private families =
        [| [| 0; 1; 23 |]
           [| 0..4 |]
           [| 0; 1; 2; 3; 4; 20; 21; 22 |]
           [| 0; 1; 2; 3; 4; 20; 21; 22; 24; 25; 26; 27 |]
           [| yield! [ 0..8 ]; 20 |]
           [| 0..22 |] |]

    /// The terms without y, which are all that a curve in the plane has.
    let private planar = set [ 0; 2; 5; 9; 14; 20; 21; 23; 24; 26; 27 ]

    /// Neighbours are wanted out to this many rings, or until there are this many of them.
    let mostRings (dimension: int) : int = if dimension = 3 then 4 else 5

    [<Literal>]
    let EnoughNeighbours = 32

    /// A neighbour whose normal is turned further than this cosine lies on the far side of the shape.
    [<Literal>]
    let LeastAlignment = 0.1

    /// In edges. A smaller error is rounding in the mesh's file, and no richer family is tried.
    [<Literal>]
    let private Exact = 1e-7

    /// A richer family must cut the error by this factor, or it is only following noise.
    [<Literal>]
    let private Gain = 0.7

    /// A share of each column's norm. It settles the terms that a structured mesh leaves open, at a bias near its
    /// square.
    [<Literal>]
    let private Ridge = 1e-6

    /// The largest angle between two of a vertex's faces.
    let spread (normals: Vector3[]) : float =
        let mutable widest = 0.0

        for a in normals do
            for b in normals do
                widest <- max widest (a - b).SquaredLength

        2.0 * asin (min 1.0 (sqrt widest / 2.0))

    /// Faces that spread over more than a right angle make a tip, such as a cone's, which no patch fits.
    let isTip (spread: float) : bool = spread > Math.PI / 2.0

    /// The patch, and its root mean square error at the first ring when each point of that is left out in turn.
    /// The weights (1 + r²)^−2.5 fall as fast as a quintic's error grows.
    let private fitFamily (origin: Vector3) (axes: Matrix3) (points: Vector3[]) (nearest: int) (terms: int[]) =
        let phi = Array.zeroCreate VertexPatch.TermCount
        let weights = points |> Array.map (fun p -> pown (sqrt (1.0 + p.SquaredLength)) -5)
        let columns = terms |> Array.map (fun _ -> Array.zeroCreate points.Length)

        for row in 0 .. points.Length - 1 do
            VertexPatch.Basis(points[row], Span phi)

            for k in 0 .. terms.Length - 1 do
                columns[k][row] <- weights[row] * phi[terms[k]]

        let ridge (term: int) (column: float[]) =
            (if term < 2 then Ridge * Ridge else Ridge)
            * sqrt (Array.sumBy (fun entry -> entry * entry) column)
            + 1e-14

        let system = LeastSquares(columns, Array.map2 ridge terms columns)

        let patch =
            VertexPatch(origin, axes, terms, system.Solve(Array.map2 (fun (p: Vector3) w -> w * p.Z) points weights))

        let error (row: int) =
            patch.Residual(points[row], Span phi) / max 1e-9 (1.0 - system.Leverage row)

        patch, sqrt (Seq.init nearest error |> Seq.averageBy (fun e -> e * e))

    /// The vertices of some rings, seen along a direction. Those that hide another, or the origin, are left out.
    let private seenAlong (direction: Vector3) (origin: Vector3) (rings: Vector3[][]) : Vector3[][] =
        let seen = ResizeArray [ origin ]

        let isNew (given: Vector3) (point: Vector3) =
            let hides =
                seen.Exists(fun other -> (other - point).Length < 1e-4 * (given - origin).Length)

            seen.Add point
            if hides then None else Some point

        rings
        |> Array.map (Array.choose (fun point -> isNew point (point - (point - origin).Dot direction * direction)))
        |> Array.filter (Array.isEmpty >> not)

    /// The patch at a vertex, given its neighbours ring by ring; null where the facets themselves are the best surface.
    /// A surface that is straight in some direction, as every 2D one is along Z, is fitted as a curve.
    let fit (straight: Vector3) (origin: Vector3) (normal: Vector3) (spread: float) (given: Vector3[][]) : VertexPatch =
        let dimension = if straight.SquaredLength > 0.0 then 2 else 3

        let rings =
            if dimension = 2 then
                seenAlong straight origin given
            else
                given

        let across =
            if dimension = 2 then
                straight
            else
                normal.Cross(rings[0][0] - origin).Normalised

        let edge = rings[0] |> Array.averageBy (fun point -> (point - origin).Length)
        let axes = (1.0 / edge) * Matrix3(across.Cross normal, across - straight, normal)
        let points = Array.concat rings |> Array.map (fun point -> axes * (point - origin))
        let ends = rings |> Array.scan (fun total ring -> total + ring.Length) 0
        let phi = Array.zeroCreate VertexPatch.TermCount

        // An arc that turns by θ stands L θ/8 over its chord. A patch that stands much higher is ringing, and no
        // smooth edge turns by over a radian.
        let isTame (patch: VertexPatch) =
            rings[0]
            |> Array.forall (fun point ->
                abs (patch.HeightAlong(0.5 * (origin + point), normal, Span phi))
                <= (point - origin).Length * min 0.125 (0.4 * spread))

        let attempt (best: VertexPatch, least: float) (family: int[]) =
            let terms =
                if dimension = 2 then
                    Array.filter planar.Contains family
                else
                    family

            let needed = terms.Length + dimension - 1

            if
                least <= Exact
                || (points.Length < needed && not (isNull best && terms.Length <= points.Length))
            then
                best, least
            else
                let count =
                    ends
                    |> Array.tryFind (fun total -> total >= needed + terms.Length / 3)
                    |> Option.defaultValue points.Length

                let patch, error =
                    fitFamily origin axes (Array.take count points) rings[0].Length terms

                let error = if count < needed then Double.MaxValue else error

                if (isNull best || error < Gain * least) && isTame patch then
                    patch, error
                else
                    best, least

        match Array.fold attempt (null, infinity) families with
        | null, _ -> null
        | patch, error ->
            patch.Error <- edge * min error spread
            patch
