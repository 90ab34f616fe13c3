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
    inherit EnergyTerm("bending")

    let stencils = Lists<int>()
    let hinges = Lists<struct (Hinge * float * Vector3)>()

    let moments (x: Vector3[]) (isRim: int -> bool) : Matrix3 =
        let area = (Simplex.areaVector (ReadOnlySpan(x, 0, 3))).Length
        let edge (i: int) = x[(i + 2) % 3] - x[(i + 1) % 3]
        let rigidity = young * thickness ** 3.0 / (12.0 * (1.0 - poisson * poisson))

        let entry (i: int) (j: int) =
            let cosine = (edge i).Normalised.Dot (edge j).Normalised

            rigidity / (4.0 * area)
            * (edge i).Length
            * (edge j).Length
            * ((1.0 - poisson) * cosine * cosine + poisson)

        let row (i: int) =
            Vector3(entry i 0, entry i 1, entry i 2)

        let eliminate (m: Matrix3) (i: int) =
            m - Matrix3.Outer(m.Row i / m[i, i], m.Row i)

        List.filter isRim [ 0..2 ] |> List.fold eliminate (Matrix3(row 0, row 1, row 2))

    do
        for first in 0..3 .. cells.Length - 1 do
            let inner = [| 0..2 |] |> Array.filter (fun i -> opposites[first + i] >= 0)

            let vertices =
                Array.append cells[first .. first + 2] (inner |> Array.map (fun i -> opposites[first + i]))

            let x = Array.map (Array.get rest) vertices
            let m = moments x (fun i -> opposites[first + i] < 0)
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
