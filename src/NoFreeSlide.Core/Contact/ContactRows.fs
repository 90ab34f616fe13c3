namespace NoFreeSlide

open System

/// One contact, with its gap linearised.
[<Struct>]
type internal Row =
    {
        /// a: the factor on its barrier, with its area. It is negative if the row takes a doubly counted contact back.
        Stiffness: float
        /// g₀: its gap where it was linearised.
        Gap: float
        /// How far the bodies, as they are drawn, are apart there.
        Clearance: float
        /// β: the force on its first side for each unit of its own. It has the sign of a.
        Bearing: float
        /// Its gap at the present point of the model, and the change of that along the present direction.
        mutable Now: float
        mutable Rate: float
        /// λ: the force that Newton's method expects it to end with, or NaN for the one that it has.
        mutable Expected: float
        /// A gap with about that force.
        mutable Target: float
        /// c: its stiffness in the matrix, without the factor a.
        mutable Secant: float
    }

/// Contacts as rows. Each has a gap that is linear in the move from the positions x₀ at which it was made, and keeps
/// its whole law, so it closes and opens without any geometry:
///   E = Σ a b(g),     g = g₀ + j·(x − x₀)     ∇E = Σ a b′ j     ∇²E = Σ a b″ j jᵀ
/// The rows of a stencil share its vertices.
[<Sealed>]
type internal ContactRows(name: string) =
    inherit InnerTerm(name)

    let laws, splits, origins = Buffer<ContactLaw>(), Buffer<int>(), Lists<Vector3>()
    let rows, firstRows, floors = Buffer<Row>(), Buffer<int>(), Buffer<float>()
    let slopes = Lists<Vector3>()

    let mutable firmness = 1.0
    let mutable takesBack = false

    let lastRow (index: int) : int =
        (if index + 1 < firstRows.Count then
             firstRows[index + 1]
         else
             rows.Count)
        - 1

    let lawOf (index: int) : RowLaw =
        { Law = laws[index]
          Floor = floors[index]
          Firmness = firmness }

    let lawAt (index: int) (gap: float) : Jet = (lawOf index).Jet gap

    let gapAt (index: int) (row: int) (x: ReadOnlySpan<Vector3>) : float =
        let j = slopes[row]
        let origin = origins[index]
        let mutable change = 0.0

        for a in 0 .. x.Length - 1 do
            change <- change + j[a].Dot(x[a] - origin[a])

        rows.At(row).Gap + change

    let along (vertices: ReadOnlySpan<int>) (j: ReadOnlySpan<Vector3>) (vector: Vector3[]) : float =
        let mutable sum = 0.0

        for a in 0 .. j.Length - 1 do
            sum <- sum + j[a].Dot vector[vertices[a]]

        sum

    let spread (vertices: ReadOnlySpan<int>) (j: ReadOnlySpan<Vector3>) (scale: float) (sum: Vector3[]) : unit =
        for a in 0 .. j.Length - 1 do
            let entry = &sum[vertices[a]]
            entry <- entry + scale * j[a]

    let addScaled (scale: float) (j: ReadOnlySpan<Vector3>) (gradient: Span<Vector3>) : unit =
        for a in 0 .. j.Length - 1 do
            gradient[a] <- gradient[a] + scale * j[a]

    override this.Clear() =
        this.Stencils.Clear()
        laws.Clear()
        splits.Clear()
        origins.Clear()
        rows.Clear()
        firstRows.Clear()
        floors.Clear()
        slopes.Clear()
        takesBack <- false

    /// Starts a stencil at the positions x. Its rows follow.
    member this.Open(vertices: ReadOnlySpan<int>, split: int, x: ReadOnlySpan<Vector3>, law: ContactLaw) : unit =
        this.Stencils.Add vertices
        splits.Add split
        origins.Add x
        laws.Add law
        firstRows.Add rows.Count

        floors.Add(
            if law.Barrier.AllowsOverlap then
                -infinity
            else
                0.2 * law.Distance
        )

    member _.AddRow(stiffness: float, gap: float, clearance: float, j: ReadOnlySpan<Vector3>) : unit =
        let mutable resultant = Vector3.Zero

        for a in 0 .. splits[splits.Count - 1] - 1 do
            resultant <- resultant + j[a]

        if gap > 0.0 then
            floors[floors.Count - 1] <- min floors[floors.Count - 1] (0.2 * gap)
        elif not laws[laws.Count - 1].Barrier.AllowsOverlap then
            floors[floors.Count - 1] <- -infinity

        takesBack <- takesBack || stiffness < 0.0
        slopes.Add j

        rows.Add
            { Stiffness = stiffness
              Gap = gap
              Clearance = clearance
              Bearing = float (sign stiffness) * resultant.Length
              Now = gap
              Rate = 0.0
              Expected = nan
              Target = gap
              Secant = 0.0 }

    /// The share of its law that each row has. It is below 1 only on the way to a model's solution.
    member _.Firmness
        with set (value: float) = firmness <- value

    member _.RowCount: int = rows.Count

    /// The number of rows that push.
    member this.ClosedCount: int =
        let mutable count = 0

        for index in 0 .. this.Count - 1 do
            for row in firstRows[index] .. lastRow index do
                count <- count + (if rows.At(row).Now < laws[index].Distance then 1 else 0)

        count

    /// The sum of the factors a of a stencil's rows that pushed where they were made.
    member _.ClosedStiffness(index: int) : float =
        let mutable sum = 0.0

        for row in firstRows[index] .. lastRow index do
            sum <-
                sum
                + (if rows.At(row).Gap < laws[index].Distance then
                       rows.At(row).Stiffness
                   else
                       0.0)

        sum

    /// The least gap among a stencil's rows where they were made; infinite if it has none.
    member _.SmallestGap(index: int) : float =
        let mutable least = infinity

        for row in firstRows[index] .. lastRow index do
            least <- min least (rows.At(row).Gap)

        least

    /// Whether a stencil was made at just these positions.
    member this.IsAt(index: int, x: ReadOnlySpan<Vector3>) : bool =
        index < this.Count
        && MemoryExtensions.SequenceEqual(
            Runtime.InteropServices.MemoryMarshal.AsBytes x,
            Runtime.InteropServices.MemoryMarshal.AsBytes origins[index]
        )

    /// Adds a stencil's gradient at the present point, and says whether it pushes.
    /// If not, it adds the gradient that it will have once its nearest row closes.
    member _.AddResultant(index: int, gradient: Span<Vector3>) : bool =
        let mutable pushes, nearest = false, firstRows[index]

        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row
            let slope = (lawAt index own.Now).Slope
            nearest <- if own.Now < rows.At(nearest).Now then row else nearest

            if slope <> 0.0 then
                pushes <- true
                addScaled (own.Stiffness * slope) slopes[row] gradient

        if not pushes && nearest <= lastRow index then
            addScaled -(rows.At(nearest).Stiffness) slopes[nearest] gradient

        pushes

    /// The mean direction in which a stencil's rows push its first side; zero if it has none.
    member _.Normal(index: int) : Vector3 =
        let mutable sum = Vector3.Zero

        for row in firstRows[index] .. lastRow index do
            for a in 0 .. splits[index] - 1 do
                sum <- sum + slopes[row].[a]

        sum.Normalised

    /// Takes a direction, with a row for every vertex.
    member this.Aim(direction: Vector3[]) : unit =
        for index in 0 .. this.Count - 1 do
            for row in firstRows[index] .. lastRow index do
                rows.At(row).Rate <- along (this.Stencil index) slopes[row] direction

    /// Moves the present point some way along the direction.
    member _.Advance(t: float) : unit =
        for row in 0 .. rows.Count - 1 do
            let own = &rows.At row
            own.Now <- own.Now + t * own.Rate

    /// Moves it back to where the rows were made.
    member _.Rewind() : unit =
        for row in 0 .. rows.Count - 1 do
            let own = &rows.At row
            own.Now <- own.Gap
            own.Expected <- nan

    /// Takes the forces that the whole of the direction p would leave:  λ ← f − c j·p, or the law's where c is 0.
    /// Rows that take others back cancel them only by their tangents, so with any of those all keep their tangents.
    member this.Expect() : unit =
        for index in 0 .. (if takesBack then 0 else this.Count) - 1 do
            let law = lawOf index

            for row in firstRows[index] .. lastRow index do
                let own = &rows.At row
                let gap = own.Now + own.Rate

                own.Expected <-
                    if own.Secant > 0.0 then
                        max 0.0 (law.Force own.Now - own.Secant * own.Rate)
                    else
                        law.Force gap

                own.Target <-
                    if gap < law.Law.Distance || own.Expected = 0.0 then
                        gap
                    else
                        min own.Target own.Now

    override this.AddGradient(weight, gradient) =
        for index in 0 .. this.Count - 1 do
            let law = lawOf index

            for row in firstRows[index] .. lastRow index do
                let own = &rows.At row
                let slope = (law.Jet own.Now).Slope

                if slope <> 0.0 then
                    spread (this.Stencil index) slopes[row] (weight * own.Stiffness * slope) gradient

    /// A stiff law's tangent knows nothing of a row that is about to close, and lets one open only by halves. So its
    /// stiffness is the secant from its gap g to the gap ĝ at which it has the expected force, as in primal-dual
    /// methods. The direction still leads downhill, and ends at ĝ if that force was right:
    ///   c = (λ − f(g)) / (g − ĝ)
    override _.Stiffen(index) =
        let law = lawOf index
        let mutable isStiff = false

        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row
            let b = law.Jet own.Now

            // Within a tenth the tangent is as good, and the secant a difference of like numbers.
            if Double.IsNaN own.Expected || abs (own.Expected + b.Slope) <= -0.1 * b.Slope then
                own.Secant <- b.Curvature
            elif own.Expected = 0.0 then
                own.Secant <- min b.Curvature (b.Slope / (own.Now - max own.Target law.Law.Distance))
            else
                own.Target <- law.GapFor(own.Expected, own.Target)
                let secant = (law.Force own.Target + b.Slope) / (own.Now - own.Target)

                own.Secant <-
                    if secant > 0.0 && secant < infinity then
                        secant
                    else
                        b.Curvature

            isStiff <- isStiff || own.Secant <> 0.0

        isStiff

    override _.AddBlocks(index, a, weight, places, blocks) =
        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row

            if own.Secant <> 0.0 then
                let j = slopes[row]
                Blocks.addOuter (weight * own.Stiffness * own.Secant * j[a]) j places blocks

    /// The energy some way along the direction, and its slope there.
    member this.Along(t: float) : struct (float * float) =
        let mutable energy, slope = 0.0, 0.0

        for index in 0 .. this.Count - 1 do
            let law = laws[index]

            for row in firstRows[index] .. lastRow index do
                let own = &rows.At row
                let gap = own.Now + t * own.Rate

                if gap < law.Distance then
                    let b = lawAt index gap
                    energy <- energy + own.Stiffness * b.Value
                    slope <- slope + own.Stiffness * b.Slope * own.Rate

        struct (energy, slope)

    /// The normal force of a stencil at the present point, and its change along the direction:
    ///   λ = −Σ a β b′     λ′ = −Σ a β c j·p
    member _.Load(index: int) : struct (float * float) =
        let mutable load, change = 0.0, 0.0

        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row

            if own.Now < laws[index].Distance || own.Expected > 0.0 then
                let b = lawAt index own.Now
                load <- load - own.Stiffness * own.Bearing * b.Slope
                let c = if own.Expected >= 0.0 then own.Secant else b.Curvature
                change <- change - own.Stiffness * own.Bearing * c * own.Rate

        struct (load, change)

    /// The force of a stencil at the present point, as a share of the one with which it was made.
    member _.ForceShare(index: int) : float =
        let mutable made, present = 0.0, 0.0

        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row
            made <- made - own.Stiffness * (lawAt index own.Gap).Slope
            present <- present - own.Stiffness * (lawAt index own.Now).Slope

        if made <> 0.0 then present / made else 0.0

    /// Takes a stencil's Hessian, where it was made, off another.
    member _.SubtractHessian(index: int, derivatives: Derivatives) : unit =
        for row in firstRows[index] .. lastRow index do
            let b = lawAt index (rows.At(row).Gap)

            if b.IsActive then
                derivatives.AddOuter(-rows.At(row).Stiffness * b.Curvature, slopes[row])

    /// If each row's law began further in by its clearance c, less some parting of the bodies, they would bear their
    /// load where they touch as drawn. This adds the change of the gradient after a move p along the direction:
    ///   Σ a b″ (c + j·p) j
    member this.AddClosingGradient(index: int, parting: float, weight: float, gradient: Vector3[]) : unit =
        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row
            let stiffness = weight * own.Stiffness * (lawAt index own.Now).Curvature
            spread (this.Stencil index) slopes[row] (stiffness * (own.Clearance - parting + own.Rate)) gradient

    /// The change of the normal force likewise, and the normal force times the clearance.
    member _.Closing(index: int, parting: float) : struct (float * float) =
        let mutable change, gap = 0.0, 0.0

        for row in firstRows[index] .. lastRow index do
            let own = &rows.At row
            let b, clearance = lawAt index own.Now, own.Clearance - parting
            let force = -own.Stiffness * b.Curvature * (clearance + own.Rate)
            change <- change + abs own.Bearing * force
            gap <- gap - own.Stiffness * abs own.Bearing * b.Slope * clearance

        struct (change, gap)

    override _.Split(index) = splits[index]

    override this.IsIdle(index, positions) =
        let vertices = this.Stencil index
        let origin = origins[index]
        let mutable row = firstRows[index]
        let mutable isIdle = true

        while isIdle && row <= lastRow index do
            let j = slopes[row]
            let mutable gap = rows.At(row).Gap

            for a in 0 .. j.Length - 1 do
                gap <- gap + j[a].Dot(positions[vertices[a]] - origin[a])

            isIdle <- gap >= laws[index].Distance
            row <- row + 1

        isIdle

    override _.Evaluate(index, x, derivatives) =
        let mutable energy = 0.0

        for row in firstRows[index] .. lastRow index do
            let a, b = rows.At(row).Stiffness, lawAt index (gapAt index row x)
            energy <- energy + a * b.Value

            if b.IsActive && derivatives.WantsGradient then
                addScaled (a * b.Slope) slopes[row] derivatives.Gradient

                if derivatives.WantsHessian then
                    derivatives.AddOuter(a * b.Curvature, slopes[row])

        energy

    override _.Formula(index, x) =
        let origin, law = origins[index].ToArray(), laws[index]

        let energy (row: int) =
            let change =
                slopes[row].ToArray()
                |> Array.mapi (fun a j -> VectorFormula(j).Dot(x[a] - VectorFormula origin[a]))

            Formula.Named("a", rows[row].Stiffness)
            * law.Barrier.Formula(
                Formula.Named("d", law.Distance),
                (rows[row].Gap + Array.sum change).Called("g", "a row's linearised gap")
            )

        Array.sumBy energy [| firstRows[index] .. lastRow index |]
