namespace NoFreeSlide

open System

/// The barrier of Incremental Potential Contact (Li et al. 2020), a stencil for each pair of primitives:
///   E = κ w m b(s),     b(s) = −(s − d̂²)² ln(s / d̂²)
/// s is the squared distance, m the mollifier of two edges, and w a weight, which is 1 in the original method.
/// The smooth model's guard is the same energy with another barrier b.
[<Sealed>]
type internal PairBarrier(name: string, barrier: Barrier, distance: float) =
    inherit RowTerm(name)

    let pairs = Buffer<struct (PairKind * float * float * float)>()

    let law: Barrier =
        match barrier with
        | :? SquaredBarrier as squared -> squared.OfDistance
        | _ -> RootedBarrier barrier

    /// The barrier as a function B(r) = b(r²) of the distance.
    member _.Law: Barrier = law

    /// b″(s) for a stiffness and weight of 1.
    member _.Curvature(squared: float) : float =
        barrier.Jet(distance * distance, squared).Curvature

    /// The force at a gap, for a stiffness and weight of 1.
    member _.Force(gap: float) : float =
        -2.0 * gap * barrier.Jet(distance * distance, gap * gap).Slope

    override this.Clear() =
        this.Rows.Clear()
        this.Stencils.Clear()
        pairs.Clear()

    /// Adds a pair with an activation distance of its own, and the same force at the same share of that.
    member this.Add(kind: PairKind, vertices: ReadOnlySpan<int>, weight: float, threshold: float, own: float) : unit =
        this.Stencils.Add vertices
        pairs.Add(struct (kind, weight * pown (distance / own) 3, threshold, own))

    /// Adds a pair. The threshold is the mollifier's, or zero for none.
    member this.Add(kind: PairKind, vertices: ReadOnlySpan<int>, weight: float, threshold: float) : unit =
        this.Add(kind, vertices, weight, threshold, distance)

    /// −1 for a stencil that takes a doubly counted contact back.
    member _.Sign(index: int) : int =
        let struct (_, weight, _, _) = pairs[index]
        sign weight

    /// A stencil as a row in the distance r. It returns κ w m, r and d̂, and adds the slopes
    ///   j = ∇r + (B/B′) ∇ln m
    member this.Row(index: int, x: ReadOnlySpan<Vector3>, slopes: Span<Vector3>) : struct (float * float * float) =
        let struct (kind, weight, threshold, own) = pairs[index]
        let closest = Proximity.closest kind x
        let r = (closest.Separation x).Length
        let b = barrier.Jet(own * own, r * r)
        let m = Mollifier.evaluate threshold x
        Distance.addGradient closest x (0.5 / r) slopes

        if 0.0 < m.Value && m.Value < 1.0 && b.Slope <> 0.0 then
            Mollifier.addGradient x (b.Value / (2.0 * r * b.Slope) * m.Slope / m.Value) slopes

        struct (this.Stiffness * weight * m.Value, r, own)

    override _.Split(index) =
        let struct (kind, _, _, _) = pairs[index]
        Proximity.split kind

    override this.Linearise(index, x, scratch, rows) =
        let j = scratch.Borrow x.Length
        let struct (weight, gap, own) = this.Row(index, x, j)
        this.AddOnlyRow(index, x, rows, { Barrier = law; Distance = own }, weight, gap, gap, j)

    override this.Expand(index, x, derivatives) =
        let struct (kind, weight, threshold, own) = pairs[index]
        let closest = Proximity.closest kind x
        let squared = (closest.Separation x).SquaredLength
        let b = barrier.Jet(own * own, squared)
        let m = Mollifier.evaluate threshold x
        let scale = this.Stiffness * weight

        if derivatives.WantsGradient && b.IsActive then
            Distance.addGradient closest x (scale * m.Value * b.Slope) derivatives.Gradient

            if m.Value < 1.0 then
                Mollifier.addGradient x (scale * m.Slope * b.Value) derivatives.Gradient

        if derivatives.WantsHessian && b.IsActive then
            let ofDistance = derivatives.Borrow x.Length
            Distance.addGradient closest x 1.0 ofDistance
            derivatives.AddOuter(scale * m.Value * b.Curvature, ofDistance)
            Distance.addHessian kind closest x (scale * m.Value * b.Slope) derivatives

            if m.Value < 1.0 then
                Mollifier.addHessian x (scale * m.Slope * b.Value) derivatives
                let ofCross = derivatives.Borrow x.Length
                Mollifier.addGradient x 1.0 ofCross
                derivatives.AddOuter(scale * m.Curvature * b.Value, ofCross)
                derivatives.AddSymmetricOuter(scale * m.Slope * b.Slope, ofCross, ofDistance)

        if squared > 0.0 then
            scale * m.Value * b.Value
        else
            Double.PositiveInfinity

    override this.Formula(index, x) =
        let struct (kind, weight, threshold, own) = pairs[index]

        Formula.Named("kappa", this.Stiffness)
        * Formula.Named("w", weight)
        * (Mollifier.formula threshold x).Called("m", "the mollifier, which fades out parallel edges")
        * barrier.Formula(
            Formula.Named("d", own) ** 2.0,
            (Distance.formula kind x).Called("s", "the squared distance between the two primitives")
        )
