namespace NoFreeSlide

/// A weight that falls off across some lines of a face's plane. Each line r = (r₁, r₂, r₀) gives the factor
///   smoothStep(1 + (r₁ λ₁ + r₂ λ₂ + r₀)(1/ℓ + 1/w))
/// so it falls over a width that grows with a height ℓ, up to w.
[<Struct>]
type internal Ramps =
    {
        Lines: Vector3[]
        /// 1/w
        Narrowing: float
    }

/// How squarely a point stands over a face. It is a function of the point's barycentric coordinates, at a fixed ℓ.
module internal FaceWeight =
    /// Up to the height ℓ, the weights of two faces overlap across a fold of up to twice this slope, 70°.
    [<Literal>]
    let private ConeSlope = 0.7

    /// A weight reaches at most this share of the face's least altitude beyond it. Further out its polynomials run
    /// wild.
    [<Literal>]
    let private Overhang = 0.3

    /// The height ℓ of a face's weight: that of its surface, and half of what bending may add. The thickness of the
    /// contact comes on top. A shell may fold sharply, and the blend of the two leaves then strays from both by about
    /// ℓ; so it gets only what a bend of 4° adds.
    let blending (height: float) (longestEdge: float) (mayFold: bool) : float =
        height + (if mayFold then 0.0075 else 0.025) * longestEdge

    /// How far apart at rest the feet of one point on two neighbouring faces can be, given its heights over them. The
    /// overhang allows for strain.
    let footSpread (height: float) (otherHeight: float) (longestEdge: float) : float =
        abs height + abs otherHeight + Overhang * longestEdge

    /// The sum of weights from which a point counts as wholly over a sheet. It is reached well beyond the last face.
    [<Literal>]
    let Whole = 0.25

    /// The distance inside a line of the face's plane, over a slope.
    let private line (rest: FaceFrame) (slope: float) (point: Vector3) (inward: Vector3) : Vector3 =
        Vector3(inward.Dot rest.First, inward.Dot rest.Second, inward.Dot(rest.Origin - point))
        / slope

    let narrowing (rest: FaceFrame) : float =
        ConeSlope / Overhang
        * (Array.init rest.Corners (rest.Slope >> _.Length) |> Array.max)

    /// 1 over the face, and falling beyond its sides. Each corner is bevelled, or a sliver's cone would reach far.
    let sides (rest: FaceFrame) : Ramps =
        let corner (a: int) =
            rest.Point(FaceFrame.corner (a % rest.Corners))

        let toward (a: int) (by: int) = (corner (a + by) - corner a).Normalised

        { Lines =
            [| for a in 0 .. rest.Corners - 1 do
                   line rest ConeSlope (corner (a + 1)) (rest.Slope a).Normalised
               for a in 0 .. (if rest.Corners = 3 then 2 else -1) do
                   line rest ConeSlope (corner a) (toward a 1 + toward a 2).Normalised |]
          Narrowing = narrowing rest }

    /// The weight also fades with the point's own height, over the last third of this reach.
    let reach (contactHeight: float) : float = 1.5 * contactHeight

    let byHeight (reach: float) (height: float) : Jet =
        Jet.smoothStep (reach / 3.0) (reach - height)

    /// How far beside a face its weight may be positive, for some ℓ. A bevel's corner is √2 further.
    let overhang (narrowing: float) (height: float) : float =
        sqrt 2.0 * ConeSlope / (1.0 / height + narrowing)

    /// A first test of whether points may have weight, by the box around their feet's coordinates: a weight reaches at
    /// most its overhang beyond each side, and the points are within some slack of their feet.
    let mayBeOver (frame: inref<FaceFrame>) (slack: float) (least: Vector3) (most: Vector3) : bool =
        let inline reaches (coordinate: float) (slope: Vector3) =
            let short = -Overhang - coordinate
            short < 0.0 || short * short < slack * slack * slope.SquaredLength

        reaches most.X frame.Dual.X
        && reaches most.Y frame.Dual.Y
        && reaches (1.0 - least.X - least.Y) (frame.Dual.X + frame.Dual.Y)

    /// Whether a face's polynomials still hold at some coordinates.
    let isNear (at: Vector3) : bool =
        min (min at.X at.Y) (1.0 - at.X - at.Y) > -2.0 * Overhang

    let inline private inside (line: Vector3) (at: Vector3) : float = line.X * at.X + line.Y * at.Y + line.Z

    /// Whether the weight may be positive for a point that is within some slack of the hull of some feet.
    /// Weights are laid out at rest, so a face that has shrunk makes the slack count for more.
    let mayCover
        (sides: inref<Ramps>)
        (frame: inref<FaceFrame>)
        (slack: float)
        (height: float)
        (feet: System.ReadOnlySpan<Vector3>)
        : bool =
        let overhang = 1.0 / (1.0 / height + sides.Narrowing)
        let mutable possible, next = true, 0

        while possible && next < sides.Lines.Length do
            let line = sides.Lines[next]
            let mutable short = infinity

            for at in feet do
                short <- System.Double.MinNative(short, -inside line at - overhang)

            possible <-
                short < 0.0
                || short * short < slack * slack * (line.X * frame.Dual.X + line.Y * frame.Dual.Y).SquaredLength

            next <- next + 1

        possible

    /// The product of the factors and a start.
    let value (ramps: inref<Ramps>) (height: float) (at: Vector3) (start: float) : float =
        let steepness = 1.0 / height + ramps.Narrowing
        let mutable product, next = start, 0

        while product > 0.0 && next < ramps.Lines.Length do
            let s = inside ramps.Lines[next] at

            if s < 0.0 then
                product <- product * Jet.unitStep (1.0 + steepness * s)

            next <- next + 1

        product

    /// The product, and its gradient.
    let slopes (ramps: inref<Ramps>) (height: float) (at: Vector3) : struct (float * Vector3) =
        let steepness = 1.0 / height + ramps.Narrowing
        let mutable weight, gradient = 1.0, Vector3.Zero

        for line in ramps.Lines do
            let u = 1.0 + steepness * inside line at

            if u < 1.0 then
                let factor = Jet.unitStep u

                gradient <-
                    factor * gradient
                    + weight * Jet.unitSlope u * steepness * Vector3(line.X, line.Y)

                weight <- factor * weight

        struct (weight, gradient)

    /// The same with the Hessian.
    let jet (ramps: inref<Ramps>) (height: float) (at: Vector3) : Jet3 =
        let steepness = 1.0 / height + ramps.Narrowing
        let mutable product = Jet3.constant 1.0

        for line in ramps.Lines do
            let u = 1.0 + steepness * inside line at

            if u < 1.0 && product.Value > 0.0 then
                let argument = Jet3.linear u (steepness * Vector3(line.X, line.Y))
                product <- Jet3.product product (Jet3.compose (Jet.smoothStep 1.0 u) argument)

        product

    let formula (ramps: Ramps) (height: float) (at: VectorFormula) : Formula =
        let width = height / (1.0 + ramps.Narrowing * height)

        ramps.Lines
        |> Array.map (fun r -> Jet.smoothStepFormula (Formula 1.0) (1.0 + (r.X * at.X + r.Y * at.Y + r.Z) / width))
        |> Array.fold (*) (Formula 1.0)
