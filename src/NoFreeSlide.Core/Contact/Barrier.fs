namespace NoFreeSlide

open System

/// A function b of a gap g that is zero from the activation distance d upward, and C² there.
[<AbstractClass>]
type internal Barrier() =
    abstract Evaluate: distance: float * gap: float -> Jet
    abstract Formula: distance: Formula * gap: Formula -> Formula

    /// Whether b is finite at and below g = 0.
    abstract AllowsOverlap: bool

/// The cubic penalty, in units of gap³:
///   b(g) = (d − g)³ / 3     b′(g) = −(d − g)²     b″(g) = 2 (d − g)
[<Sealed>]
type internal CubicPenalty() =
    inherit Barrier()
    override _.AllowsOverlap = true

    override _.Evaluate(distance, gap) =
        let depth = max 0.0 (distance - gap)

        { Value = depth * depth * depth / 3.0
          Slope = -depth * depth
          Curvature = 2.0 * depth }

    override _.Formula(distance, gap) =
        Formula.IfNegative(gap - distance, (distance - gap) ** 3.0 / 3.0, Formula.Zero)

/// The clamped log barrier of Li et al., in units of gap². With t = d − g and l = ln(g/d):
///   b(g) = −t² l     b′(g) = 2 t l − t²/g     b″(g) = −2 l + 4 t/g + t²/g²
[<Sealed>]
type internal LogBarrier() =
    inherit Barrier()
    override _.AllowsOverlap = false

    override _.Evaluate(distance, gap) =
        if gap >= distance then
            Jet.constant 0.0
        elif gap <= 0.0 then
            Jet.constant Double.PositiveInfinity
        else
            let depth = distance - gap
            let logarithm = log (gap / distance)
            let ratio = depth / gap

            { Value = -depth * depth * logarithm
              Slope = depth * (2.0 * logarithm - ratio)
              Curvature = -2.0 * logarithm + ratio * (4.0 + ratio) }

    override _.Formula(distance, gap) =
        Formula.IfNegative(gap - distance, -((gap - distance) ** 2.0) * log (gap / distance), Formula.Zero)

/// A barrier that grows as 1/√g, and so as 1/distance when g is a squared distance. It has the units of the log
/// barrier. That one costs so little to close that Newton's method trades a gap away for a longer sliding step, and
/// then crawls. With t = d − g and r = t/g:
///   b(g) = t³ / √(d g)     b′(g) = −t² (3 + r/2) / √(d g)     b″(g) = t (6 + 3r + 3r²/4) / √(d g)
[<Sealed>]
type internal InverseBarrier() =
    inherit Barrier()
    override _.AllowsOverlap = false

    override _.Evaluate(distance, gap) =
        if gap >= distance then
            Jet.constant 0.0
        elif gap <= 0.0 then
            Jet.constant Double.PositiveInfinity
        else
            let depth = distance - gap
            let ratio = depth / gap
            let scaled = depth / sqrt (distance * gap)

            { Value = scaled * depth * depth
              Slope = -scaled * depth * (3.0 + 0.5 * ratio)
              Curvature = scaled * (6.0 + ratio * (3.0 + 0.75 * ratio)) }

    override _.Formula(distance, gap) =
        Formula.IfNegative(gap - distance, (distance - gap) ** 3.0 / sqrt (distance * gap), Formula.Zero)
