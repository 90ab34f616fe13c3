namespace NoFreeSlide

/// The mortar integrals over where one cell of a tie's slave meets one of its master (Puso 2004). With their shape
/// functions N and N̂:
///   Dᵢⱼ = ∫ Nᵢ Nⱼ     Mᵢₖ = ∫ Nᵢ N̂ₖ     Gₖ = ∫ ∇N̂ₖ
/// A shell is flat between its nodes. What followed it closely would take all its bending at the kinks, and be several
/// times too stiff. So the edge from each corner a to the next b may sag by some shares s of the nodes around it:
///   N̂ₖ ← N̂ₖ + Σ 4 N̂ₐ N̂_b sₖ
[<Sealed>]
type internal Overlap(slave: TieCell, master: TieCell, sags: struct (int * float)[][], give: float) =
    let leading =
        Array.distinct [| yield! master.Nodes; for struct (node, _) in Array.concat sags -> node |]

    let own = Array2D.zeroCreate<float> slave.Nodes.Length slave.Nodes.Length
    let mixed = Array2D.zeroCreate<float> slave.Nodes.Length leading.Length
    let gradients = Array.zeroCreate<Vector3> leading.Length
    let mutable area = 0.0

    member _.Slave: TieCell = slave
    member _.Master: TieCell = master

    /// The nodes k: those of the master's cell, and those that its edges sag by.
    member _.Leading: int[] = leading

    member _.Own: float[,] = own
    member _.Mixed: float[,] = mixed
    member _.Gradients: Vector3[] = gradients
    member _.Area: float = area

    /// How far the two part for each unit of traction; see `TieScales.giveUnderFace`.
    member _.Give: float = give

    /// Adds a quadrature point, by its area, its place in the slave's cell and the master's shape functions there.
    member _.Add(weight: float, place: Vector3, other: QuadraturePoint) : unit =
        let values = (slave.Shapes place).Values
        area <- area + weight

        let shapes, slopes = other.Values, master.Gradients other

        let lead (k: int) (shape: float) (slope: Vector3) =
            gradients[k] <- gradients[k] + weight * slope

            for i in 0 .. values.Length - 1 do
                mixed[i, k] <- mixed[i, k] + weight * values[i] * shape

        Array.iteri2 lead shapes slopes

        for a in 0 .. sags.Length - 1 do
            let b = (a + 1) % 3

            for struct (node, share) in sags[a] do
                lead
                    (System.Array.IndexOf(leading, node))
                    (4.0 * share * shapes[a] * shapes[b])
                    (4.0 * share * (shapes[a] * slopes[b] + shapes[b] * slopes[a]))

        for i in 0 .. values.Length - 1 do
            for j in 0 .. values.Length - 1 do
                own[i, j] <- own[i, j] + weight * values[i] * values[j]
