namespace NoFreeSlide

open System

/// Some nodes with weights w, which over points sum to 0, and the master's mean gradients G of their shape functions there.
type internal TieRow =
    {
        Nodes: int[]
        Weights: float[]
        Gradients: Vector3[]
        /// c: by how much the row may be missed for each unit of its multiplier.
        Give: float
    }

/// The constraints of ties. A row's Σ wₖ xₖ is 0 at rest only if the two meshes coincide. What is left is an offset,
/// which turns and stretches with the master: with its tangents a = Σ αₖ xₖ and b = Σ βₖ xₖ, and its normal n. In 2D,
/// b is Z. The offset's parts along a and b go into w, and h is the rest. A stencil's last node is its multiplier λ,
/// and P selects the axes for which the row counts. With μ = P λ, m = a × b and n = m / ‖m‖:
///   E = μ·(Σ wₖ xₖ + h n − c μ/2)
///   q = ∂E/∂m = h (μ − (μ·n) n) / ‖m‖          ∂E/∂xₖ = wₖ μ + αₖ b × q + βₖ q × a
///   H = ∂q/∂m = −(n qᵀ + q nᵀ) / ‖m‖ − h (μ·n) (I − n nᵀ) / ‖m‖²          Jₖ = ∂m/∂xₖ = [βₖ a − αₖ b]×
///   ∂²E/∂xₖ∂xₗ = Jₖᵀ H Jₗ + (βₖ αₗ − αₖ βₗ) [q]×          ∂²E/∂xₖ∂λ = (wₖ I + h Jₖᵀ (I − n nᵀ) / ‖m‖) P
[<Sealed>]
type internal TieTerm(dimension: int) =
    inherit EnergyTerm("ties")

    // By node, w, α and β. By row, h, c and the diagonal of P.
    let stencils, weights = Lists<int>(), Lists<Vector3>()
    let rows = Buffer<struct (float * float * Vector3)>()
    let across = float (3 - dimension) * Vector3.Axis 2

    let longestColumn (matrix: Matrix3) : Vector3 =
        (Array.init 3 matrix.Column |> Array.maxBy _.SquaredLength).Normalised

    /// Adds a row that is met at some rest positions, for the axes whose bits are set. At rest Σ xₖ Gₖᵀ projects onto
    /// the master's surface, so its columns give two directions in that.
    member _.Add(row: TieRow, multiplier: int, axes: int, rest: Vector3[]) : unit =
        let x = row.Nodes |> Array.map (Array.get rest)

        let projection =
            Array.map2 (fun at slope -> Matrix3.Outer(at, slope)) x row.Gradients
            |> Array.sum

        let first = longestColumn projection

        let second =
            float (dimension - 2)
            * longestColumn ((Matrix3.Identity - Matrix3.Outer(first, first)) * projection)

        let a, b = projection * first, projection * second + across

        let left = Array.map2 (*) row.Weights x |> Array.sum

        let offset = -(Matrix3.Columns(a, b, a.Cross(b).Normalised).Inverse * left)

        let ofNode (weight: float) (slope: Vector3) =
            let alpha, beta = slope.Dot first, slope.Dot second
            Vector3(weight + offset.X * alpha + offset.Y * beta, alpha, beta)

        stencils.Add(ReadOnlySpan(Array.append row.Nodes [| multiplier |]))
        weights.Add(ReadOnlySpan(Array.map2 ofNode row.Weights row.Gradients))

        rows.Add(
            struct (offset.Z, row.Give, Vector3(float (axes &&& 1), float (axes >>> 1 &&& 1), float (axes >>> 2 &&& 1)))
        )

    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]

    override _.Evaluate(index, x, derivatives) =
        let struct (h, give, axes) = rows[index]
        let own = weights[index]
        let w, select = own.Length, Matrix3.FromDiagonal axes
        let mutable sums = Matrix3(Vector3.Zero, Vector3.Zero, across)

        for k in 0 .. w - 1 do
            sums <- sums + Matrix3.Outer(own[k], x[k])

        let a, b, mu = sums.Y, sums.Z, select * x[w]
        let size, n = a.Cross(b).Length, a.Cross(b).Normalised
        let apart = sums.X + h * n
        let turning = (Matrix3.Identity - Matrix3.Outer(n, n)) / size
        let q = h * (turning * mu)
        derivatives.AddGradient(w, select * apart - give * mu)
        derivatives.AddHessian(w, w, -give * select)

        for k in 0 .. (if derivatives.WantsGradient then w - 1 else -1) do
            derivatives.AddGradient(k, own[k].X * mu + own[k].Y * b.Cross q + own[k].Z * q.Cross a)

        if derivatives.WantsHessian then
            let curvature =
                -(Matrix3.Outer(n, q) + Matrix3.Outer(q, n) + h * mu.Dot n * turning) / size

            for k in 0 .. w - 1 do
                let back = Matrix3.Skew(own[k].Y * b - own[k].Z * a)
                derivatives.AddMirrored(k, w, (Matrix3.Diagonal own[k].X + h * (back * turning)) * select)
                let byAlpha = own[k].Z * Matrix3.Skew q - back * curvature * Matrix3.Skew b
                let byBeta = back * curvature * Matrix3.Skew a - own[k].Y * Matrix3.Skew q

                for l in 0 .. (if own[k].Y = 0.0 && own[k].Z = 0.0 then -1 else w - 1) do
                    derivatives.AddHessian(k, l, own[l].Y * byAlpha + own[l].Z * byBeta)

        mu.Dot(apart - 0.5 * give * mu)

    override _.Formula(index, x) =
        let struct (h, give, axes) = rows[index]
        let own, multiplier = weights[index].ToArray(), Array.last x

        let sum (part: int) (name: string) =
            own
            |> Array.mapi (fun k weight -> Formula.Named($"{name}{k}", weight[part]) * x[k])
            |> Array.sum

        let a = (sum 1 "alpha").Called "a"

        let b =
            if dimension = 3 then
                (sum 2 "beta").Called "b"
            else
                VectorFormula.Axis 2

        let mu =
            VectorFormula(axes.X * multiplier.X, axes.Y * multiplier.Y, axes.Z * multiplier.Z)

        mu.Dot(
            sum 0 "w" + Formula.Named("h", h) * a.Cross(b).Normalised
            - Formula.Named("c", give) / 2.0 * mu
        )
