namespace NoFreeSlide

open System

/// A contact term that gives a row for each of its contacts, and for those that are about to close. Stencil by stencil,
/// the rows have its energy and its gradient where they were made, and their Hessian is its approximate one.
[<AbstractClass>]
type internal RowTerm(name: string, stencils: Lists<int>) =
    inherit ContactTerm(name, stencils)

    let scratch, probe = Derivatives(), ContactRows(name)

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

    /// Opens a stencil in some rows, at the positions of all vertices but with its first side set back by a shift.
    member private this.LineariseShifted(index: int, positions: Vector3[], shift: Vector3, rows: ContactRows) : unit =
        let vertices = this.Stencil index
        let split = this.Split index
        scratch.Reset(Request.Value, vertices.Length)
        let x = scratch.Borrow vertices.Length

        for a in 0 .. x.Length - 1 do
            x[a] <-
                if a < split then
                    positions[vertices[a]] - shift
                else
                    positions[vertices[a]]

        this.Linearise(index, Span.op_Implicit x, scratch, rows)

    /// Makes the rows of the stencils that are new since the last call.
    member this.MakeRows(positions: Vector3[]) : unit =
        for index in this.Rows.Count .. this.Count - 1 do
            this.LineariseShifted(index, positions, Vector3.Zero, this.Rows)

    /// The relative curvature K of a stencil's sides, by the turn of its normal n as the first moves some length δ along
    /// each tangent t. It only serves Newton's matrix, and an open row has no Hessian to take it from.
    ///   K = Σ (n(x + δ t) − n(x)) tᵀ / δ
    member this.RelativeCurvature(index: int, positions: Vector3[], dimension: int, length: float) : Matrix3 =
        let normal = this.Rows.Normal index

        let first =
            Vector3.Axis(if abs normal.Z < 0.7 then 2 else 0).Cross(normal).Normalised

        let mutable curvature = Matrix3.Zero

        for axis in 1 .. dimension - 1 do
            let tangent = if axis = 1 then first else normal.Cross first
            probe.Clear()
            this.LineariseShifted(index, positions, -length * tangent, probe)
            let turned = probe.Normal 0

            curvature <-
                curvature
                + Matrix3.Outer((turned - turned.Dot normal * normal) / length, tangent)

        curvature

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
