namespace NoFreeSlide

open System

/// A function b of a gap g that is zero from the activation distance d upward, and should be C² there. A contact's
/// energy is κ b(g), times an area under the smooth model.
[<AbstractClass>]
type Barrier(name: string) =
    /// The name by which a scene selects it.
    member _.Name: string = name

    /// b, b′ and b″.
    abstract Evaluate: distance: float * gap: float -> struct (float * float * float)

    /// The definition of b, to which the symbolic check holds Evaluate.
    abstract Formula: distance: Formula * gap: Formula -> Formula

    /// Whether b is finite at and below g = 0.
    abstract AllowsOverlap: bool

    member internal this.Jet(distance: float, gap: float) : Jet =
        let struct (value, slope, curvature) = this.Evaluate(distance, gap)

        { Value = value
          Slope = slope
          Curvature = curvature }

    /// Whether b is positive, falling and convex, as far as 64 gaps can tell.
    member internal this.Repels(distance: float) : bool =
        Seq.init 64 (fun index -> this.Jet(distance, distance * (float index + 0.5) / 64.0))
        |> Seq.forall (fun b -> not b.IsActive || (b.Value > 0.0 && b.Slope < 0.0 && b.Curvature >= 0.0))

/// The cubic penalty, in units of gap³:
///   b(g) = (d − g)³ / 3     b′(g) = −(d − g)²     b″(g) = 2 (d − g)
[<Sealed>]
type internal CubicPenalty() =
    inherit Barrier("cubic")
    override _.AllowsOverlap = true

    override _.Evaluate(distance, gap) =
        let depth = max 0.0 (distance - gap)

        struct (depth * depth * depth / 3.0, -depth * depth, 2.0 * depth)

    override _.Formula(distance, gap) =
        Formula.IfNegative(gap - distance, (distance - gap) ** 3.0 / 3.0, Formula.Zero)

/// A penalty whose force is linear in the depth t = d − g, after a cubic toe from g = d to g = 0 that makes it C²:
///   b(g) = d (t² − d t + d²/3)     b′(g) = −d (2t − d)     b″(g) = 2d     for t > d
[<Sealed>]
type internal LinearPenalty() =
    inherit Barrier("linear")

    override _.AllowsOverlap = true

    override _.Evaluate(distance, gap) =
        let depth = max 0.0 (distance - gap)

        if gap >= 0.0 then
            struct (depth * depth * depth / 3.0, -depth * depth, 2.0 * depth)
        else
            struct (distance * (distance * distance / 3.0 - gap * depth), -distance * (depth - gap), 2.0 * distance)

    override _.Formula(distance, gap) =
        Formula.IfNegative(
            gap,
            distance ** 3.0 / 3.0 - distance ** 2.0 * gap + distance * gap ** 2.0,
            Formula.IfNegative(gap - distance, (distance - gap) ** 3.0 / 3.0, Formula.Zero)
        )

/// The clamped log barrier of Li et al., in units of gap². With t = d − g and l = ln(g/d):
///   b(g) = −t² l     b′(g) = 2 t l − t²/g     b″(g) = −2 l + 4 t/g + t²/g²
[<Sealed>]
type internal LogBarrier() =
    inherit Barrier("log")
    override _.AllowsOverlap = false

    override _.Evaluate(distance, gap) =
        if gap >= distance then
            struct (0.0, 0.0, 0.0)
        elif gap <= 0.0 then
            struct (Double.PositiveInfinity, 0.0, 0.0)
        else
            let depth = distance - gap
            let logarithm = log (gap / distance)
            let ratio = depth / gap

            struct (-depth * depth * logarithm,
                    depth * (2.0 * logarithm - ratio),
                    -2.0 * logarithm + ratio * (4.0 + ratio))

    override _.Formula(distance, gap) =
        Formula.IfNegative(gap - distance, -((gap - distance) ** 2.0) * log (gap / distance), Formula.Zero)

/// A barrier that grows as 1/g. The log barrier costs so little to close that Newton's method trades a gap away for a
/// longer sliding step, and then crawls. It has the units of IPC's, which is in g². With u = d² − g²:
///   b(g) = u³ / (d g)     b′(g) = −(6u² + u³/g²)/d     b″(g) = (24 u g + 6u²/g + 2u³/g³)/d
[<Sealed>]
type internal InverseBarrier() =
    inherit Barrier("inverse")
    override _.AllowsOverlap = false

    override _.Evaluate(distance, gap) =
        if gap >= distance then
            struct (0.0, 0.0, 0.0)
        elif gap <= 0.0 then
            struct (Double.PositiveInfinity, 0.0, 0.0)
        else
            let u = (distance - gap) * (distance + gap)
            let scaled, ratio = u / distance, u / (gap * gap)

            struct (scaled * u * u / gap,
                    -scaled * u * (6.0 + ratio),
                    scaled * gap * (24.0 + ratio * (6.0 + 2.0 * ratio)))

    override _.Formula(distance, gap) =
        Formula.IfNegative(gap - distance, (distance ** 2.0 - gap ** 2.0) ** 3.0 / (distance * gap), Formula.Zero)

/// Another barrier as a function of squared distances, in which IPC works. With g = √s:
///   b̃(s) = b(g)     b̃′ = b′/2g     b̃″ = (b″ − b′/g)/4s
[<Sealed>]
type internal SquaredBarrier(barrier: Barrier) =
    inherit Barrier(barrier.Name)
    member _.OfDistance: Barrier = barrier
    override _.AllowsOverlap = false

    override _.Evaluate(squaredDistance, squared) =
        let gap = sqrt squared
        let b = barrier.Jet(sqrt squaredDistance, gap)
        struct (b.Value, b.Slope / (2.0 * gap), (b.Curvature - b.Slope / gap) / (4.0 * squared))

    override _.Formula(squaredDistance, squared) =
        barrier.Formula(sqrt squaredDistance, sqrt squared)

/// The other way round: a barrier of squared distances as a function of the distance. With s = g²:
///   B(g) = b(s)     B′ = 2 g b′     B″ = 2 b′ + 4 s b″
[<Sealed>]
type internal RootedBarrier(barrier: Barrier) =
    inherit Barrier(barrier.Name)
    override _.AllowsOverlap = false

    override _.Evaluate(distance, gap) =
        let b = barrier.Jet(distance * distance, gap * abs gap)
        struct (b.Value, 2.0 * gap * b.Slope, 2.0 * b.Slope + 4.0 * gap * gap * b.Curvature)

    override _.Formula(distance, gap) =
        barrier.Formula(distance ** 2.0, gap ** 2.0)
