namespace NoFreeSlide

open System

/// A smooth signed distance ψ to a sampled surface, positive outside. It is defined where the coverage is positive.
[<AbstractClass>]
type internal Field() =
    abstract Value: samples: Neighbourhood -> float

    /// Adds scale · ∇ψ.
    abstract AddGradient: samples: Neighbourhood * scale: float * gradient: Span<Vector3> -> unit

    /// Adds scale · ∇²ψ.
    abstract AddHessian: samples: Neighbourhood * scale: float * derivatives: Derivatives -> unit

    abstract Formula: samples: FieldFormulas.Sample[] -> Formula

[<Sealed>]
type internal ImlsField() =
    inherit Field()
    override _.Value(samples) = (Imls.mean samples).Height

    override _.AddGradient(samples, scale, gradient) =
        Imls.addGradient samples (Imls.mean samples) scale gradient

    override _.AddHessian(samples, scale, derivatives) =
        Imls.addHessian samples (Imls.mean samples) scale derivatives

    override _.Formula(samples) = FieldFormulas.imls samples

[<Sealed>]
type internal RobustImlsField() =
    inherit Field()
    override _.Value(samples) = (RobustImls.fit samples).Height

    override _.AddGradient(samples, scale, gradient) =
        RobustImls.addGradient samples (RobustImls.fit samples) scale gradient

    override _.AddHessian(samples, scale, derivatives) =
        RobustImls.addHessian samples (RobustImls.fit samples) scale derivatives

    override _.Formula(samples) = FieldFormulas.robustImls samples
