namespace NoFreeSlide

open System

/// How a vertex normal is taken from the faces around it.
[<Struct>]
type internal NormalRule = { Dimension: int; SphereExact: bool }

/// The unit normal at a vertex:  n = N / ‖N‖,  N = Σ a × b  over the wedges of its fan. In the plane,
/// N = Σ perpendicular (a − b). For area weights, a and b are the edges e to a wedge's next and previous vertex.
/// For Max's weights (1999) they are e / ‖e‖²: that inversion takes any sphere through the vertex to a plane, so the
/// normal is exact on spheres however they are meshed.
module internal VertexNormal =
    /// In the plane a wedge names the centre itself for its missing neighbour, and that edge stays zero.
    let inline private inverseSquare (e: Vector3) : float =
        if e.SquaredLength > 0.0 then 1.0 / e.SquaredLength else 0.0

    let inline private spoke (rule: NormalRule) (e: Vector3) : Vector3 =
        if rule.SphereExact then inverseSquare e * e else e

    /// (∂a/∂e) v, where ∂a/∂e = (I − 2 e eᵀ/‖e‖²) / ‖e‖² is symmetric.
    let inline private throughSpoke (rule: NormalRule) (e: Vector3) (v: Vector3) : Vector3 =
        if rule.SphereExact then
            inverseSquare e * (v - 2.0 * inverseSquare e * e.Dot v * e)
        else
            v

    let private spokeJacobian (rule: NormalRule) (e: Vector3) : Matrix3 =
        Matrix3(
            throughSpoke rule e (Vector3.Axis 0),
            throughSpoke rule e (Vector3.Axis 1),
            throughSpoke rule e (Vector3.Axis 2)
        )

    /// ∇²(v·e/‖e‖²) = (8 (v·e) e eᵀ/‖e‖² − 2 (v eᵀ + e vᵀ + (v·e) I)) / ‖e‖⁴
    let private spokeHessian (e: Vector3) (v: Vector3) : Matrix3 =
        let s = inverseSquare e

        s
        * s
        * (Matrix3.Outer(8.0 * s * v.Dot e * e, e)
           - 2.0 * (Matrix3.SymmetricOuter(v, e) + Matrix3.Diagonal(v.Dot e)))

    /// N
    let sum (rule: NormalRule) (centre: int) (fan: ReadOnlySpan<Wedge>) (x: ReadOnlySpan<Vector3>) : Vector3 =
        let mutable total = Vector3.Zero

        for wedge in fan do
            let a = spoke rule (x[wedge.Next] - x[centre])
            let b = spoke rule (x[wedge.Previous] - x[centre])

            total <-
                total
                + (if rule.Dimension = 3 then
                       a.Cross b
                   else
                       Simplex.perpendicular (a - b))

        total

    let value (rule: NormalRule) (centre: int) (fan: ReadOnlySpan<Wedge>) (x: ReadOnlySpan<Vector3>) : Vector3 =
        (sum rule centre fan x).Normalised

    /// 1 / ‖N‖. Faces that cancel exactly leave no normal, and then nothing to differentiate.
    let private inverseLength (total: Vector3) : float = sqrt (inverseSquare total)

    /// Adds ∇(v·n) for a fixed v. With u = (I − n nᵀ) v / ‖N‖ it is ∇(u·N).
    let addGradient
        (rule: NormalRule)
        (centre: int)
        (fan: ReadOnlySpan<Wedge>)
        (x: ReadOnlySpan<Vector3>)
        (v: Vector3)
        (gradient: Span<Vector3>)
        : unit =
        let total = sum rule centre fan x
        let n = total.Normalised
        let u = inverseLength total * (v - v.Dot n * n)

        for wedge in fan do
            let next, previous = x[wedge.Next] - x[centre], x[wedge.Previous] - x[centre]

            let byA =
                if rule.Dimension = 3 then
                    (spoke rule previous).Cross u
                else
                    -Simplex.perpendicular u

            let byB =
                if rule.Dimension = 3 then
                    u.Cross(spoke rule next)
                else
                    Simplex.perpendicular u

            let byNext, byPrevious = throughSpoke rule next byA, throughSpoke rule previous byB
            gradient[wedge.Next] <- gradient[wedge.Next] + byNext
            gradient[wedge.Previous] <- gradient[wedge.Previous] + byPrevious
            gradient[centre] <- gradient[centre] - byNext - byPrevious

    /// The number of blocks in the Jacobian of one normal.
    let linkCount (fan: ReadOnlySpan<Wedge>) : int = 2 * fan.Length + 1

    /// Adds the second derivative by the edges from the centre to two vertices.
    let private addByEdges (centre: int) (first: int) (second: int) (block: Matrix3) (derivatives: Derivatives) : unit =
        derivatives.AddHessian(first, second, block)
        derivatives.AddHessian(first, centre, -block)
        derivatives.AddHessian(centre, second, -block)
        derivatives.AddHessian(centre, centre, block)

    /// Writes ∂n/∂x = (I − n nᵀ)/‖N‖ · ∂N/∂x into the links, and adds ∇²(v·n) for a fixed v:
    ///   (∂N/∂x)ᵀ Q (∂N/∂x) + ∇²(u·N),     Q = −(n uᵀ + u nᵀ)/‖N‖ − (v·n)(I − n nᵀ)/‖N‖²
    let addHessian
        (rule: NormalRule)
        (centre: int)
        (fan: ReadOnlySpan<Wedge>)
        (x: ReadOnlySpan<Vector3>)
        (v: Vector3)
        (input: int)
        (links: Span<Link>)
        (derivatives: Derivatives)
        : unit =
        let total = sum rule centre fan x
        let n = total.Normalised
        let scale = inverseLength total
        let projector = scale * (Matrix3.Identity - Matrix3.Outer(n, n))
        let u = projector * v
        let quarterTurn = Matrix3.Skew(Vector3(0.0, 0.0, -1.0))
        let mutable atCentre = Matrix3.Zero

        for index in 0 .. fan.Length - 1 do
            let wedge = fan[index]
            let next, previous = x[wedge.Next] - x[centre], x[wedge.Previous] - x[centre]

            let byA =
                if rule.Dimension = 3 then
                    -Matrix3.Skew(spoke rule previous)
                else
                    quarterTurn

            let byB =
                if rule.Dimension = 3 then
                    Matrix3.Skew(spoke rule next)
                else
                    -quarterTurn

            let ofNext, ofPrevious = spokeJacobian rule next, spokeJacobian rule previous

            links[2 * index] <-
                { Input = input
                  Vertex = wedge.Next
                  Block = byA * ofNext }

            links[2 * index + 1] <-
                { Input = input
                  Vertex = wedge.Previous
                  Block = byB * ofPrevious }

            atCentre <- atCentre - links[2 * index].Block - links[2 * index + 1].Block

            // u·(a × b) = −aᵀ [u]× b
            if rule.Dimension = 3 then
                let twist = ofNext * -Matrix3.Skew u * ofPrevious
                addByEdges centre wedge.Next wedge.Previous twist derivatives
                addByEdges centre wedge.Previous wedge.Next twist.Transpose derivatives

            if rule.SphereExact then
                addByEdges centre wedge.Next wedge.Next (spokeHessian next (byA.TransposeTimes u)) derivatives

                addByEdges
                    centre
                    wedge.Previous
                    wedge.Previous
                    (spokeHessian previous (byB.TransposeTimes u))
                    derivatives

        links[2 * fan.Length] <-
            { Input = input
              Vertex = centre
              Block = atCentre }

        let bend = -scale * (Matrix3.SymmetricOuter(n, u) + v.Dot n * projector)

        for row in links do
            let left = row.Block.Transpose * bend

            for column in links do
                derivatives.AddHessian(row.Vertex, column.Vertex, left * column.Block)

        for index in 0 .. links.Length - 1 do
            links[index] <-
                { links[index] with
                    Block = projector * links[index].Block }

    let formula (rule: NormalRule) (centre: int) (fan: Wedge[]) (x: VectorFormula[]) : VectorFormula =
        let weighted (wedge: Wedge) =
            let a, b = x[wedge.Next] - x[centre], x[wedge.Previous] - x[centre]

            if rule.Dimension = 3 then
                a.Cross b
                / (if rule.SphereExact then
                       a.SquaredLength * b.SquaredLength
                   else
                       Formula 2.0)
            else
                (a - b).Cross(VectorFormula(Vector3.Axis 2))
                / (if rule.SphereExact then
                       (a - b).SquaredLength
                   else
                       Formula 1.0)

        (Array.sumBy weighted fan).Normalised
