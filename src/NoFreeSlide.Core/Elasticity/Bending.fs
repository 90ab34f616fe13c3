namespace NoFreeSlide

open System

/// The bending of a shell, from the changes δᵢ of the dihedral angles at each triangle's edges. They give the change
/// of curvature S = Σ δᵢ lᵢ uᵢ uᵢᵀ / 2A, with lᵢ an edge's length and uᵢ its normal in the face, and the energy is a
/// plate's:
///   E = A D/2 ((1 − ν) tr S² + ν (tr S)²) = ½ δᵀ M δ,     D = E t³ / (12 (1 − ν²))
/// Discrete shells (Grinspun et al. 2003) keep only M's diagonal. That ignores ν and, on a square grid, makes twisting
/// three times too stiff; the whole M is from Grinspun et al. 2006. An edge on the rim bears no moment, so its angle is
/// eliminated. `opposites` holds, for each corner of each cell, the far vertex across the edge facing it, or −1.
///
/// The two faces of an edge each bend by half of its angle. But a face whose corners are all held cannot, so its
/// neighbour takes the whole, and a clamp acts at its edge.
[<Sealed>]
type internal Bending
    (cells: int[], opposites: int[], isHeld: bool[], rest: Vector3[], young: float, poisson: float, thickness: float) =
    inherit StrainTerm("bending")

    let stencils = Lists<int>()
    let hinges, restAngles = Lists<struct (Hinge * Vector3)>(), Buffer<Vector3>()
    let rigidity = young * thickness ** 3.0 / (12.0 * (1.0 - poisson * poisson))

    /// The edge that faces each corner.
    let edgesOf (x: ReadOnlySpan<Vector3>) : Matrix3 =
        Matrix3(x[2] - x[1], x[0] - x[2], x[1] - x[0])

    /// How many halves of the angle at the edge that faces a corner are the cell's.
    let halves (cell: int) (corner: int) : float =
        let held (by: int) =
            isHeld[cells[3 * cell + (corner + by) % 3]]

        let opposite = opposites[3 * cell + corner]

        if opposite < 0 || not (held 1 && held 2) || held 0 = isHeld[opposite] then
            1.0
        elif held 0 then
            0.0
        else
            2.0

    /// M, and the map T from the angles at inner edges to those at all, for which M = Tᵀ W T:
    ///   Wᵢⱼ = D lᵢ lⱼ ((1 − ν) cos²(eᵢ, eⱼ) + ν) / 4A
    let moments (cell: int) (x: ReadOnlySpan<Vector3>) : struct (Matrix3 * Matrix3) =
        let area, edges = (Simplex.areaVector (x.Slice(0, 3))).Length, edgesOf x

        let inline entry (i: int) (j: int) =
            let cosine = (edges.Row i).Normalised.Dot (edges.Row j).Normalised

            rigidity / (4.0 * area)
            * (edges.Row i).Length
            * (edges.Row j).Length
            * ((1.0 - poisson) * cosine * cosine + poisson)

        let inline row (i: int) =
            Vector3(entry i 0, entry i 1, entry i 2)

        let mutable m, extension = Matrix3(row 0, row 1, row 2), Matrix3.Identity

        for i in 0..2 do
            if opposites[3 * cell + i] < 0 then
                extension <-
                    extension
                    * (Matrix3.Identity - Matrix3.Outer(Vector3.Axis i, m.Row i / m[i, i]))

                m <- m - Matrix3.Outer(m.Row i / m[i, i], m.Row i)

        let inline share (i: int) = halves cell i * Vector3.Axis i
        let shares = Matrix3(share 0, share 1, share 2)
        struct (shares * m * shares, extension * shares)

    /// rᵢ = ∇θᵢ·z, by the corner that faces each edge.
    let ratesOf (cell: int) (x: ReadOnlySpan<Vector3>) (z: ReadOnlySpan<Vector3>) (scratch: Derivatives) : Vector3 =
        let mutable rates = Vector3.Zero

        for struct (hinge, _) in hinges[cell] do
            let slopes = scratch.Borrow x.Length
            Dihedral.addGradient hinge x slopes

            for a in 0 .. x.Length - 1 do
                rates <- rates + slopes[a].Dot z[a] * Vector3.Axis hinge.Own

        rates

    let anglesOf (cell: int) (x: ReadOnlySpan<Vector3>) : Vector3 =
        let mutable angles = Vector3.Zero

        for struct (hinge, _) in hinges[cell] do
            angles <- angles + Dihedral.value hinge x * Vector3.Axis hinge.Own

        angles

    do
        for first in 0..3 .. cells.Length - 1 do
            let inner = [| 0..2 |] |> Array.filter (fun i -> opposites[first + i] >= 0)

            let vertices =
                Array.append cells[first .. first + 2] (inner |> Array.map (fun i -> opposites[first + i]))

            let x = Array.map (Array.get rest) vertices
            let struct (m, _) = moments (first / 3) (ReadOnlySpan x)
            stencils.Add(ReadOnlySpan vertices)
            hinges.Open()

            // Each hinge keeps its row of M, by the places of the hinges that exist.
            for place, i in Array.indexed inner do
                let hinge =
                    { From = (i + 1) % 3
                      To = (i + 2) % 3
                      Own = i
                      Other = 3 + place }

                let entry (other: int) =
                    if other < inner.Length then m[i, inner[other]] else 0.0

                hinges.Append(struct (hinge, Vector3(entry 0, entry 1, entry 2))) |> ignore

            restAngles.Add(anglesOf (first / 3) (ReadOnlySpan x))

    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]

    member _.RestOf(cell: int) : Vector3[] =
        stencils[cell].ToArray() |> Array.map (Array.get rest)

    /// The dihedral angles, by the corner that faces each edge.
    member _.Angles(cell: int, x: ReadOnlySpan<Vector3>) : Vector3 = anglesOf cell x

    override this.Evaluate(index, x, derivatives) =
        this.EvaluateFrom(index, x, restAngles[index], derivatives)

    /// The energy of the change from some reference angles.
    member _.EvaluateFrom(index: int, x: ReadOnlySpan<Vector3>, reference: Vector3, derivatives: Derivatives) : float =
        let own = hinges[index]
        let mutable change = Vector3.Zero

        for i in 0 .. own.Length - 1 do
            let struct (hinge, _) = own[i]
            change <- change + (Dihedral.value hinge x - reference[hinge.Own]) * Vector3.Axis i

        let ofAngles =
            derivatives.Borrow(if derivatives.WantsGradient then 3 * x.Length else 0)

        let mutable energy = 0.0

        for i in 0 .. own.Length - 1 do
            let struct (hinge, row) = own[i]
            energy <- energy + 0.5 * change[i] * row.Dot change

            if derivatives.WantsGradient then
                Dihedral.addGradient hinge x (ofAngles.Slice(i * x.Length))

            if derivatives.Request = Request.ExactHessian then
                Dihedral.addHessian hinge x (row.Dot change) derivatives

        // ∇E = Σ (M δ)ᵢ ∇θᵢ, and the Gauss–Newton part of ∇²E is Σ Mᵢⱼ ∇θᵢ ∇θⱼᵀ.
        for a in 0 .. (if derivatives.WantsGradient then x.Length else 0) - 1 do
            let byAngles =
                Matrix3(ofAngles[a], ofAngles[x.Length + a], ofAngles[2 * x.Length + a])

            for i in 0 .. own.Length - 1 do
                let struct (_, row) = own[i]
                derivatives.AddGradient(a, row.Dot change * byAngles.Row i)

                if derivatives.WantsHessian then
                    derivatives.AddOuterRow(a, byAngles.TransposeTimes row, ofAngles.Slice(i * x.Length, x.Length))

        energy

    override this.Work(cell, x, z, byRest) =
        this.WorkByReference(cell, x, z, ReadOnlySpan(this.RestOf cell), byRest)
        this.WorkFrom(cell, x, z, restAngles[cell], byRest)

    /// Adds the gradient of the work φ = δᵀ M r by the positions that the reference angles are taken from.
    member this.WorkByReference
        (
            cell: int,
            x: ReadOnlySpan<Vector3>,
            z: ReadOnlySpan<Vector3>,
            reference: ReadOnlySpan<Vector3>,
            by: Derivatives
        ) : unit =
        let struct (m, _) = moments cell (ReadOnlySpan(this.RestOf cell))
        let byAngles = m * ratesOf cell x z by

        for struct (hinge, _) in hinges[cell] do
            let slopes = by.Borrow x.Length
            Dihedral.addGradient hinge reference slopes

            for a in 0 .. x.Length - 1 do
                by.AddGradient(a, -byAngles[hinge.Own] * slopes[a])

    /// φ, with its gradient by the rest shape at fixed reference angles. That enters through its area and its edges:
    ///   ∂Wᵢⱼ/∂eᵢ = D lⱼ (2 (1 − ν) c êⱼ + (ν − (1 − ν) c²) êᵢ) / 4A,  c = êᵢ·êⱼ
    member this.WorkFrom
        (cell: int, x: ReadOnlySpan<Vector3>, z: ReadOnlySpan<Vector3>, reference: Vector3, byRest: Derivatives)
        : float =
        let corners = ReadOnlySpan(this.RestOf cell, 0, 3)
        let changes, rates = anglesOf cell x - reference, ratesOf cell x z byRest
        let struct (m, extension) = moments cell corners
        let work, edges = changes.Dot(m * rates), edgesOf corners

        let pairs =
            rigidity / (4.0 * (Simplex.areaVector corners).Length)
            * Matrix3.SymmetricOuter(extension * changes, extension * rates)

        for i in 0..2 do
            byRest.AddGradient(i, -work * (Simplex.slopes corners).Row i)

            for j in 0..2 do
                let first, second = (edges.Row i).Normalised, (edges.Row j).Normalised
                let c = first.Dot second

                let byEdge =
                    pairs[i, j]
                    * (edges.Row j).Length
                    * (2.0 * (1.0 - poisson) * c * second + (poisson - (1.0 - poisson) * c * c) * first)

                byRest.AddGradient((i + 2) % 3, byEdge)
                byRest.AddGradient((i + 1) % 3, -byEdge)

        work

    override this.FormulaAbout(cell, x, given) = this.FormulaFrom(cell, x, given, given)

    member _.FormulaFrom(cell: int, x: VectorFormula[], reference: VectorFormula[], given: VectorFormula[]) : Formula =
        let edges = Array.init 3 (fun i -> given[(i + 2) % 3] - given[(i + 1) % 3])

        let whole =
            Array2D.init 3 3 (fun i j ->
                let lengths = edges[i].Length * edges[j].Length

                rigidity / (2.0 * edges[0].Cross(edges[1]).Length)
                * ((1.0 - poisson) * (edges[i].Dot edges[j]) ** 2.0 / lengths + poisson * lengths))

        let eliminate (m: Formula[,]) (rim: int) =
            m |> Array2D.mapi (fun i j entry -> entry - m[i, rim] * m[rim, j] / m[rim, rim])

        let m =
            [ 0..2 ]
            |> List.filter (fun i -> opposites[3 * cell + i] < 0)
            |> List.fold eliminate whole

        let changes =
            [| for struct (hinge, _) in hinges[cell].ToArray() ->
                   hinge.Own,
                   halves cell hinge.Own
                   * (Dihedral.formula hinge x - Dihedral.formula hinge reference) |]

        Array.allPairs changes changes
        |> Array.sumBy (fun ((i, first), (j, second)) -> m[i, j] * first * second / 2.0)

    override _.Formula(index, x) =
        let own = hinges[index].ToArray()

        let changes =
            own
            |> Array.map (fun (struct (hinge, _)) ->
                (Dihedral.formula hinge x - restAngles[index].[hinge.Own])
                    .Called("delta", "the change of an edge's dihedral angle"))

        Array.allPairs (Array.indexed own) (Array.indexed changes)
        |> Array.sumBy (fun ((i, struct (_, row)), (j, change)) ->
            Formula.Named($"M{min i j + 1}{max i j + 1}", row[j]) * changes[i] * change
            / 2.0)
