namespace NoFreeSlide

/// The squared distances between primitives, as formulas.
[<AbstractClass; Sealed>]
type SquaredDistance =
    /// Between x₀ and the edge x₁x₂.
    static member PointEdge(x: VectorFormula[]) : Formula = Distance.formula PairKind.PointEdge x

    /// Between x₀ and the triangle x₁x₂x₃.
    static member PointTriangle(x: VectorFormula[]) : Formula =
        Distance.formula PairKind.PointTriangle x

    /// Between the edges x₀x₁ and x₂x₃.
    static member EdgeEdge(x: VectorFormula[]) : Formula = Distance.formula PairKind.EdgeEdge x
