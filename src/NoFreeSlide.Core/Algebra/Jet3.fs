namespace NoFreeSlide

/// A function of three variables, with its first two derivatives, at one point.
[<Struct>]
type internal Jet3 =
    { Value: float
      Gradient: Vector3
      Hessian: Matrix3 }

module internal Jet3 =
    let linear (value: float) (gradient: Vector3) : Jet3 =
        { Value = value
          Gradient = gradient
          Hessian = Matrix3.Zero }

    let constant (value: float) : Jet3 = linear value Vector3.Zero

    let scale (alpha: float) (f: Jet3) : Jet3 =
        { Value = alpha * f.Value
          Gradient = alpha * f.Gradient
          Hessian = alpha * f.Hessian }

    /// α f + β g
    let combine (alpha: float) (f: Jet3) (beta: float) (g: Jet3) : Jet3 =
        { Value = alpha * f.Value + beta * g.Value
          Gradient = alpha * f.Gradient + beta * g.Gradient
          Hessian = alpha * f.Hessian + beta * g.Hessian }

    ///   ∇(f g) = g ∇f + f ∇g     ∇²(f g) = g ∇²f + f ∇²g + ∇f ∇gᵀ + ∇g ∇fᵀ
    let product (f: Jet3) (g: Jet3) : Jet3 =
        { Value = f.Value * g.Value
          Gradient = g.Value * f.Gradient + f.Value * g.Gradient
          Hessian =
            g.Value * f.Hessian
            + f.Value * g.Hessian
            + Matrix3.SymmetricOuter(f.Gradient, g.Gradient) }

    /// s(f), given s at f's value:  ∇ = s′ ∇f     ∇² = s′ ∇²f + s″ ∇f ∇fᵀ
    let compose (s: Jet) (f: Jet3) : Jet3 =
        { Value = s.Value
          Gradient = s.Slope * f.Gradient
          Hessian = s.Slope * f.Hessian + Matrix3.Outer(s.Curvature * f.Gradient, f.Gradient) }
