namespace NoFreeSlide

/// A weight that falls off across some lines of a face's plane. Each line r = (r₁, r₂, r₀) gives the factor
///   smoothStep(c + (r₁ λ₁ + r₂ λ₂ + r₀ + e)(1/ℓ + 1/w))
/// so it falls over a width that grows with a length ℓ, up to w.
[<Struct>]
type internal Ramps =
    {
        Lines: Vector3[]
        /// c: the factor's argument on the line itself.
        Centre: float
        /// e, which moves all lines out.
        Shift: float
        /// 1/w
        Narrowing: float
    }

/// How squarely a point stands over a face, and how clear of its creases. Both are functions of (λ₁, λ₂, ℓ): the
/// point's barycentric coordinates, and a length. Beside the face's sides that is a fixed height, and at creases the
/// depth.
module internal FaceWeight =
    /// Up to the height ℓ, the weights of two faces overlap across a fold of up to twice this slope, 70°.
    [<Literal>]
    let private ConeSlope = 0.7

    /// A weight reaches at most this share of the face's least altitude beyond it. Further out its polynomials run
    /// wild.
    [<Literal>]
    let private Overhang = 0.3

    /// The width of the fade at a crease, where the way to it at a right angle is 1. It is half gone on the plane that
    /// halves the crease, and wholly before the other sheet.
    [<Literal>]
    let private FadeWidth = 0.8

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
          Centre = 1.0
          Shift = 0.0
          Narrowing = narrowing rest }

    /// The line of a convex crease through a point, with the sheet on its left. In the plane, every crease runs along
    /// Z. The surface turns there by some angle, and a point that is δ deep is as near to the other sheet at δ
    /// tan(turn/2) from the line. A blade counts as having 20°. The line moves in by a trim, where the crease's curve
    /// does.
    let creaseLine (rest: FaceFrame) (point: Vector3) (direction: Vector3) (turn: float) (trim: float) : Vector3 =
        let inward = (rest.Normal.Cross direction).Normalised
        line rest (FadeWidth * tan (System.Math.Clamp(turn, 0.1, 2.8) / 2.0)) (point + trim * inward) inward

    /// The fade at some creases, of (λ₁, λ₂, δ + ρ). A point belongs to the sheet that it is least deep under, so a
    /// sheet acts on a wedge that narrows with the depth δ. Even at no depth the fade has a width, by the rounding ρ,
    /// or a body that has sunk in by a hair would catch on the side of the next. Where the law begins at some distance,
    /// the wedge starts that far out.
    let creases (lines: Vector3[]) (activation: float) (rounding: float) : Ramps =
        let centre = 0.5 - 1.0 / FadeWidth

        { Lines = lines
          Centre = centre
          Shift = activation / FadeWidth - centre * rounding
          Narrowing = 0.0 }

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

    let isInside (lines: Vector3[]) (at: Vector3) : bool =
        let mutable next = 0

        while next < lines.Length && inside lines[next] at >= 0.0 do
            next <- next + 1

        next = lines.Length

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
    let value (ramps: inref<Ramps>) (at: Vector3) (start: float) : float =
        let steepness = 1.0 / at.Z + ramps.Narrowing
        let mutable product, next = start, 0

        while product > 0.0 && next < ramps.Lines.Length do
            let argument =
                ramps.Centre + steepness * (inside ramps.Lines[next] at + ramps.Shift)

            product <-
                if argument < 1.0 then
                    product * Jet.unitStep argument
                else
                    product

            next <- next + 1

        product

    /// Multiplies a weight and its gradient by the factors. With s the distance inside a line, u = s (1/ℓ + 1/w) has
    /// ∂u/∂ℓ = −s/ℓ².
    let multiply (ramps: inref<Ramps>) (at: Vector3) (weight: byref<float>) (gradient: byref<Vector3>) : unit =
        let inverse = 1.0 / at.Z
        let steepness = inverse + ramps.Narrowing

        for line in ramps.Lines do
            let s = inside line at + ramps.Shift
            let u = ramps.Centre + steepness * s

            if u < 1.0 then
                let factor = Jet.unitStep u
                let slope = weight * Jet.unitSlope u
                let ofLine = Vector3(steepness * line.X, steepness * line.Y, -s * inverse * inverse)
                gradient <- factor * gradient + slope * ofLine
                weight <- factor * weight

    /// The same with the Hessian, for which ∂²u/∂ℓ² = 2 s/ℓ³.
    let jet (ramps: inref<Ramps>) (at: Vector3) (start: Jet3) : Jet3 =
        let inverse = 1.0 / at.Z
        let steepness = inverse + ramps.Narrowing
        let mutable product = start

        for line in ramps.Lines do
            let s = inside line at + ramps.Shift

            if ramps.Centre + steepness * s < 1.0 && product.Value > 0.0 then
                let mixed = -inverse * inverse * Vector3(line.X, line.Y, -s * inverse)

                let u =
                    { Value = ramps.Centre + steepness * s
                      Gradient = Vector3(steepness * line.X, steepness * line.Y, -s * inverse * inverse)
                      Hessian = Matrix3.SymmetricOuter(mixed, Vector3.Axis 2) }

                product <- Jet3.product product (Jet3.compose (Jet.smoothStep 1.0 u.Value) u)

        product

    let formula (ramps: Ramps) (at: VectorFormula) : Formula =
        let factor (r: Vector3) =
            let width = at.Z / (1.0 + ramps.Narrowing * at.Z)
            Jet.smoothStepFormula (Formula 1.0) (ramps.Centre + (r.X * at.X + r.Y * at.Y + r.Z + ramps.Shift) / width)

        ramps.Lines |> Array.map factor |> Array.fold (*) (Formula 1.0)
