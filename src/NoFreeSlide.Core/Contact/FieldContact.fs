namespace NoFreeSlide

open System

/// The contact energy of the paper, κ b(ψ), with a stencil for each vertex near another body's field.
[<Sealed>]
type internal FieldContact
    private (lists: Lists<int>, field: Field, barrier: Barrier, fans: Fans, radii: float[], distance: float) =
    inherit RowTerm("contact", lists)

    let stencils = FieldStencils(lists, fans.Dimension, fans.VertexCount)
    let energy = FieldEnergy(stencils, field, barrier, distance)
    let sides = Buffer<float>()

    new(field: Field, barrier: Barrier, fans: Fans, radii: float[], distance: float) =
        FieldContact(Lists(), field, barrier, fans, radii, distance)

    override this.Clear() =
        this.Rows.Clear()
        stencils.Clear()
        sides.Clear()

    member _.Add(query: int, samples: ReadOnlySpan<int>, side: float) : unit =
        sides.Add side
        stencils.Open query

        for sample in samples do
            stencils.AddSample(sample, fans.Around sample, radii[sample])

    /// The row's slopes are j = ∇E / a b′, so it is as stiff across the field's fade as the energy is.
    override this.Linearise(index, x, scratch, rows) =
        let own = scratch.Inner(Request.Gradient, x.Length)
        let struct (a, gap) = energy.Evaluate(index, x, this.Stiffness, sides[index], own)
        let force = a * barrier.Jet(distance, gap).Slope
        own.Scale(if force <> 0.0 then 1.0 / force else 0.0)

        this.AddOnlyRow(
            index,
            x,
            rows,
            { Barrier = barrier
              Distance = distance },
            a,
            gap,
            gap,
            own.Gradient
        )

    override this.Expand(index, x, derivatives) =
        let struct (a, gap) =
            energy.Evaluate(index, x, this.Stiffness, sides[index], derivatives)

        a * barrier.Jet(distance, gap).Value

    override this.Formula(index, x) =
        Formula.Named("kappa", this.Stiffness) * energy.Formula(index, x, sides[index])
