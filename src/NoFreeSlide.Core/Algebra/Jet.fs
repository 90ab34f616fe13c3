namespace NoFreeSlide

/// A function of one variable, with its first two derivatives, at one point.
[<Struct>]
type internal Jet =
    { Value: float
      Slope: float
      Curvature: float }

    /// Whether it has any value or slope here.
    member jet.IsActive: bool = jet.Value <> 0.0 || jet.Slope <> 0.0

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Jet =
    let inline constant (value: float) : Jet =
        { Value = value
          Slope = 0.0
          Curvature = 0.0 }

    /// A step from 0 at s = 0 to 1 at s = width, C² at both ends. With t = s / width:
    ///   t³ (10 − 15t + 6t²)     slope 30 t² (1 − t)² / width     curvature 60 t (1 − t)(1 − 2t) / width²
    let smoothStep (width: float) (s: float) : Jet =
        let t = s / width

        if t <= 0.0 then
            constant 0.0
        elif t >= 1.0 then
            constant 1.0
        else
            { Value = t * t * t * (10.0 - 15.0 * t + 6.0 * t * t)
              Slope = 30.0 * t * t * (1.0 - t) * (1.0 - t) / width
              Curvature = 60.0 * t * (1.0 - t) * (1.0 - 2.0 * t) / (width * width) }

    /// Its value alone, for the width 1.
    let inline unitStep (t: float) : float =
        if t <= 0.0 then 0.0
        elif t >= 1.0 then 1.0
        else t * t * t * (10.0 - 15.0 * t + 6.0 * t * t)

    let inline unitSlope (t: float) : float =
        if t <= 0.0 || t >= 1.0 then
            0.0
        else
            30.0 * t * t * (1.0 - t) * (1.0 - t)

    let smoothStepFormula (width: Formula) (s: Formula) : Formula =
        let t = Formula.Min(Formula 1.0, Formula.Max(Formula.Zero, s / width))
        6.0 * t ** 5.0 - 15.0 * t ** 4.0 + 10.0 * t ** 3.0
