namespace NoFreeSlide

open System

/// Node-to-segment contact: a penalty on the height h of a vertex over its closest face, on the side σ = ±1.
///   E = κ b(σ h)
/// The force is along that face's normal, so it turns abruptly when another face becomes the closest.
[<Sealed>]
type internal NodeToSegment(barrier: Barrier, distance: float) =
    inherit RowTerm("contact")

    let sides = Buffer<float>()

    override this.Clear() =
        this.Rows.Clear()
        this.Stencils.Clear()
        sides.Clear()

    /// Adds a vertex followed by the corners of its face.
    member this.Add(vertices: ReadOnlySpan<int>, side: float) : unit =
        this.Stencils.Add vertices
        sides.Add side

    override this.Linearise(index, x, scratch, rows) =
        let gap = sides[index] * FaceHeight.value x
        let j = scratch.Borrow x.Length
        FaceHeight.addGradient x sides[index] j

        this.AddOnlyRow(
            index,
            x,
            rows,
            { Barrier = barrier
              Distance = distance },
            this.Stiffness,
            gap,
            gap,
            j
        )

    override this.Expand(index, x, derivatives) =
        let b = barrier.Jet(distance, sides[index] * FaceHeight.value x)
        let slope = this.Stiffness * sides[index] * b.Slope

        if derivatives.WantsGradient then
            FaceHeight.addGradient x slope derivatives.Gradient

        if derivatives.WantsHessian then
            let ofHeight = derivatives.Borrow x.Length
            FaceHeight.addGradient x 1.0 ofHeight
            derivatives.AddOuter(this.Stiffness * b.Curvature, ofHeight)
            FaceHeight.addHessian x slope derivatives

        this.Stiffness * b.Value

    override this.Formula(index, x) =
        Formula.Named("kappa", this.Stiffness)
        * barrier.Formula(Formula.Named("d", distance), (sides[index] * FaceHeight.formula x).Called "g")
