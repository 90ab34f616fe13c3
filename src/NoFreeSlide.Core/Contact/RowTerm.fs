namespace NoFreeSlide

open System

/// A contact term that gives a row for each of its contacts, and for those that are about to close. Stencil by stencil,
/// the rows have its energy and its gradient where they were made, and their Hessian is its approximate one.
[<AbstractClass>]
type internal RowTerm(name: string, stencils: Lists<int>) =
    inherit ContactTerm(name, stencils)

    let scratch = Derivatives()

    new(name: string) = RowTerm(name, Lists())

    member val Rows: ContactRows = ContactRows(name)

    /// Opens a stencil at the positions x in some rows, and adds its own.
    abstract Linearise: index: int * x: ReadOnlySpan<Vector3> * scratch: Derivatives * rows: ContactRows -> unit

    /// The energy of a stencil, with its gradient and its exact Hessian if they are wanted.
    abstract Expand: index: int * x: ReadOnlySpan<Vector3> * derivatives: Derivatives -> float

    /// Opens a stencil that has a single row, with the energy a b(g) and the slopes j. It has none if a is 0.
    member this.AddOnlyRow
        (
            index: int,
            x: ReadOnlySpan<Vector3>,
            rows: ContactRows,
            law: ContactLaw,
            a: float,
            gap: float,
            clearance: float,
            j: Span<Vector3>
        ) : unit =
        rows.Open(this.Stencil index, this.Split index, x, law)

        if a <> 0.0 then
            rows.AddRow(a, gap, clearance, Span.op_Implicit j)

    /// Makes the rows of the stencils that are new since the last call.
    member this.MakeRows(positions: Vector3[]) : unit =
        for index in this.Rows.Count .. this.Count - 1 do
            let stencil = this.Stencil index
            scratch.Reset(Request.Value, stencil.Length)
            let x = scratch.Borrow stencil.Length

            for a in 0 .. x.Length - 1 do
                x[a] <- positions[stencil[a]]

            this.Linearise(index, Span.op_Implicit x, scratch, this.Rows)

    override this.Evaluate(index, x, derivatives) =
        if derivatives.Request = Request.ExactHessian || this.NeedsExactHessian then
            this.Expand(index, x, derivatives)
        elif this.Rows.IsAt(index, x) then
            this.Rows.Evaluate(index, x, derivatives)
        elif derivatives.Request = Request.ApproximateHessian then
            let here = ContactRows(name)
            this.Linearise(index, x, derivatives, here)
            here.Evaluate(0, x, derivatives)
        else
            this.Expand(index, x, derivatives)

/// The part Σ a b′ ∇²g of a term's Hessian, which its rows lack. A stiff law makes far too much of the small error in a
/// gap, so the force a b′ is the one that the rows expect, as in sequential quadratic programming. It is no energy.
[<Sealed>]
type internal GapCurvature(term: RowTerm) =
    inherit EnergyTerm(term.Name)

    let shares = Buffer<struct (int * float)>()

    /// Takes the forces at the rows' present point.
    member _.Follow() : unit =
        shares.Clear()

        for index in 0 .. term.Count - 1 do
            let share = term.Rows.ForceShare index

            if share > 0.0 then
                shares.Add(struct (index, share))

    override _.Count = shares.Count

    override _.Stencil(place) =
        let struct (index, _) = shares[place]
        term.Stencil index

    override _.Evaluate(place, x, derivatives) =
        let struct (index, share) = shares[place]
        term.Expand(index, x, derivatives) |> ignore
        term.Rows.SubtractHessian(index, derivatives)
        derivatives.ScaleHessian share
        0.0

    override _.Formula(_, _) = Formula 0.0
