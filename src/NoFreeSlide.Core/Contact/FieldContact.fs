namespace NoFreeSlide

open System

/// The contact energy of the paper, κ b(ψ), with a stencil for each vertex near another body's field.
[<Sealed>]
type internal FieldContact
    private (lists: Lists<int>, field: Field, barrier: Barrier, fans: Fans, radii: float[], distance: float) =
    inherit ContactTerm("contact", lists)

    let stencils = FieldStencils(lists, fans.Dimension, fans.VertexCount)
    let energy = FieldEnergy(stencils, field, barrier, distance)
    let sides = Buffer<float>()

    new(field: Field, barrier: Barrier, fans: Fans, radii: float[], distance: float) =
        FieldContact(Lists(), field, barrier, fans, radii, distance)

    override _.Clear() =
        stencils.Clear()
        sides.Clear()

    member _.Add(query: int, samples: ReadOnlySpan<int>, side: float) : unit =
        sides.Add side
        stencils.Open query

        for sample in samples do
            stencils.AddSample(sample, fans.Around sample, radii[sample])

    override this.Evaluate(index, x, derivatives) =
        let struct (value, gaussNewton) =
            energy.Evaluate(index, x, this.Stiffness, sides[index], derivatives)

        if derivatives.Request = Request.ApproximateHessian then
            derivatives.AddOuter(gaussNewton, derivatives.Gradient)

        value

    override this.Formula(index, x) =
        Formula.Named("kappa", this.Stiffness) * energy.Formula(index, x, sides[index])
