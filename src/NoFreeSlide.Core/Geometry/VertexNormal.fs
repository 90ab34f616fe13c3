namespace NoFreeSlide

open System

/// The area-weighted unit normal at a vertex:  n = N / ‖N‖,  N = Σ a × b  over the wedges of its fan, with a and b the
/// edges to a wedge's next and previous vertex. In the plane, N = Σ perpendicular (a − b).
module internal VertexNormal =
    /// N
    let sum (dimension: int) (centre: int) (fan: ReadOnlySpan<Wedge>) (x: ReadOnlySpan<Vector3>) : Vector3 =
        let mutable total = Vector3.Zero

        for wedge in fan do
            let a = x[wedge.Next] - x[centre]
            let b = x[wedge.Previous] - x[centre]

            total <-
                total
                + (if dimension = 3 then
                       a.Cross b
                   else
                       Simplex.perpendicular (a - b))

        total

    let value (dimension: int) (centre: int) (fan: ReadOnlySpan<Wedge>) (x: ReadOnlySpan<Vector3>) : Vector3 =
        (sum dimension centre fan x).Normalised

    /// 1 / ‖N‖. Faces that cancel exactly leave no normal, and then nothing to differentiate.
    let private inverseLength (total: Vector3) : float =
        if total.SquaredLength > 0.0 then
            sqrt (1.0 / total.SquaredLength)
        else
            0.0

    /// Adds ∇(v·n) for a fixed v. With u = (I − n nᵀ) v / ‖N‖ it is ∇(u·N).
    let addGradient
        (dimension: int)
        (centre: int)
        (fan: ReadOnlySpan<Wedge>)
        (x: ReadOnlySpan<Vector3>)
        (v: Vector3)
        (gradient: Span<Vector3>)
        : unit =
        let total = sum dimension centre fan x
        let n = total.Normalised
        let u = inverseLength total * (v - v.Dot n * n)

        for wedge in fan do
            let next, previous = x[wedge.Next] - x[centre], x[wedge.Previous] - x[centre]

            let byA =
                if dimension = 3 then
                    previous.Cross u
                else
                    -Simplex.perpendicular u

            let byB =
                if dimension = 3 then
                    u.Cross next
                else
                    Simplex.perpendicular u

            gradient[wedge.Next] <- gradient[wedge.Next] + byA
            gradient[wedge.Previous] <- gradient[wedge.Previous] + byB
            gradient[centre] <- gradient[centre] - byA - byB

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
        (dimension: int)
        (centre: int)
        (fan: ReadOnlySpan<Wedge>)
        (x: ReadOnlySpan<Vector3>)
        (v: Vector3)
        (input: int)
        (links: Span<Link>)
        (derivatives: Derivatives)
        : unit =
        let total = sum dimension centre fan x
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
                if dimension = 3 then
                    -Matrix3.Skew previous
                else
                    quarterTurn

            let byB = if dimension = 3 then Matrix3.Skew next else -quarterTurn

            links[2 * index] <-
                { Input = input
                  Vertex = wedge.Next
                  Block = byA }

            links[2 * index + 1] <-
                { Input = input
                  Vertex = wedge.Previous
                  Block = byB }

            atCentre <- atCentre - links[2 * index].Block - links[2 * index + 1].Block

            // u·(a × b) = −aᵀ [u]× b
            if dimension = 3 then
                let twist = -Matrix3.Skew u
                addByEdges centre wedge.Next wedge.Previous twist derivatives
                addByEdges centre wedge.Previous wedge.Next twist.Transpose derivatives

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

    let formula (dimension: int) (centre: int) (fan: Wedge[]) (x: VectorFormula[]) : VectorFormula =
        let weighted (wedge: Wedge) =
            let a, b = x[wedge.Next] - x[centre], x[wedge.Previous] - x[centre]

            if dimension = 3 then
                0.5 * a.Cross b
            else
                (a - b).Cross(VectorFormula(Vector3.Axis 2))

        (Array.sumBy weighted fan).Normalised
