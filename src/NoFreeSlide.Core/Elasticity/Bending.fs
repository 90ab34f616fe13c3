namespace NoFreeSlide

open System

/// The bending of a shell, from the changes δᵢ of the dihedral angles at each triangle's edges. They give the change
/// of curvature S = Σ δᵢ lᵢ uᵢ uᵢᵀ / 2A, with lᵢ an edge's length and uᵢ its normal in the face, and the energy is a
/// plate's:
///   E = A D/2 ((1 − ν) tr S² + ν (tr S)²) = ½ δᵀ M δ,     D = E t³ / (12 (1 − ν²))
/// Discrete shells (Grinspun et al. 2003) keep only M's diagonal. That ignores ν and, on a square grid, makes twisting
/// three times too stiff; the whole M is from Grinspun et al. 2006. An edge on the rim bears no moment, so its angle is
/// eliminated. `opposites` holds, for each corner of each cell, the far vertex across the edge facing it, or −1.
[<Sealed>]
type internal Bending(cells: int[], opposites: int[], rest: Vector3[], young: float, poisson: float, thickness: float) =
    inherit StrainTerm("bending")

    let stencils = Lists<int>()
    let hinges = Lists<struct (Hinge * float * Vector3)>()
    let rigidity = young * thickness ** 3.0 / (12.0 * (1.0 - poisson * poisson))

    /// The edge that faces each corner.
    let edgesOf (x: ReadOnlySpan<Vector3>) : Matrix3 =
        Matrix3(x[2] - x[1], x[0] - x[2], x[1] - x[0])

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

        struct (m, extension)

    do
        for first in 0..3 .. cells.Length - 1 do
            let inner = [| 0..2 |] |> Array.filter (fun i -> opposites[first + i] >= 0)

            let vertices =
                Array.append cells[first .. first + 2] (inner |> Array.map (fun i -> opposites[first + i]))

            let x = Array.map (Array.get rest) vertices
            let struct (m, _) = moments (first / 3) (ReadOnlySpan x)
            stencils.Add(ReadOnlySpan vertices)
            hinges.Open()

            // Each hinge keeps its rest angle and its row of M, by the places of the hinges that exist.
            for place, i in Array.indexed inner do
                let hinge =
                    { From = (i + 1) % 3
                      To = (i + 2) % 3
                      Own = i
                      Other = 3 + place }

                let entry (other: int) =
                    if other < inner.Length then m[i, inner[other]] else 0.0

                hinges.Append(struct (hinge, Dihedral.value hinge (ReadOnlySpan x), Vector3(entry 0, entry 1, entry 2)))
                |> ignore

    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]

    override _.Evaluate(index, x, derivatives) =
        let own = hinges[index]
        let mutable change = Vector3.Zero

        for i in 0 .. own.Length - 1 do
            let struct (hinge, restAngle, _) = own[i]
            change <- change + (Dihedral.value hinge x - restAngle) * Vector3.Axis i

        let ofAngles =
            derivatives.Borrow(if derivatives.WantsGradient then 3 * x.Length else 0)

        let mutable energy = 0.0

        for i in 0 .. own.Length - 1 do
            let struct (hinge, _, row) = own[i]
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
                let struct (_, _, row) = own[i]
                derivatives.AddGradient(a, row.Dot change * byAngles.Row i)

                if derivatives.WantsHessian then
                    derivatives.AddOuterRow(a, byAngles.TransposeTimes row, ofAngles.Slice(i * x.Length, x.Length))

        energy

    // With the rates rᵢ = ∇θᵢ·z, φ = δᵀ M r. The rest shape enters through its angles, its area, and its edges:
    //   ∂Wᵢⱼ/∂eᵢ = D lⱼ (2 (1 − ν) c êⱼ + (ν − (1 − ν) c²) êᵢ) / 4A,     c = êᵢ·êⱼ
    override _.Work(cell, x, z, byRest) =
        let own = hinges[cell]
        let slopes = byRest.Borrow x.Length
        let given = byRest.Borrow x.Length

        for a in 0 .. x.Length - 1 do
            given[a] <- rest[stencils[cell].[a]]

        let atRest: ReadOnlySpan<Vector3> = Span.op_Implicit given
        let mutable changes, rates = Vector3.Zero, Vector3.Zero

        for struct (hinge, restAngle, _) in own do
            slopes.Clear()
            Dihedral.addGradient hinge x slopes
            changes <- changes + (Dihedral.value hinge x - restAngle) * Vector3.Axis hinge.Own

            for a in 0 .. x.Length - 1 do
                rates <- rates + slopes[a].Dot z[a] * Vector3.Axis hinge.Own

        let struct (m, extension) = moments cell atRest
        let work, edges = changes.Dot(m * rates), edgesOf atRest
        let corners = atRest.Slice(0, 3)

        for struct (hinge, _, _) in own do
            slopes.Clear()
            Dihedral.addGradient hinge atRest slopes

            for a in 0 .. x.Length - 1 do
                byRest.AddGradient(a, -(m * rates).[hinge.Own] * slopes[a])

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

    override _.FormulaAbout(cell, x, given) =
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
            [| for struct (hinge, _, _) in hinges[cell].ToArray() ->
                   hinge.Own, Dihedral.formula hinge x - Dihedral.formula hinge given |]

        Array.allPairs changes changes
        |> Array.sumBy (fun ((i, first), (j, second)) -> m[i, j] * first * second / 2.0)

    override _.Formula(index, x) =
        let own = hinges[index].ToArray()

        let changes =
            own
            |> Array.map (fun (struct (hinge, restAngle, _)) ->
                (Dihedral.formula hinge x - restAngle).Called("delta", "the change of an edge's dihedral angle"))

        Array.allPairs (Array.indexed own) (Array.indexed changes)
        |> Array.sumBy (fun ((i, struct (_, _, row)), (j, change)) ->
            Formula.Named($"M{min i j + 1}{max i j + 1}", row[j]) * changes[i] * change
            / 2.0)
