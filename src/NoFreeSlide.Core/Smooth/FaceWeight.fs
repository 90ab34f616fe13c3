namespace NoFreeSlide

/// A weight that falls off across some lines of a face's plane. Each line r = (r₁, r₂, r₀) gives the factor
///   smoothStep(c + (r₁ λ₁ + r₂ λ₂ + r₀)(1/ℓ + 1/w))
/// so it falls on a cone that opens with the height ℓ, up to the width w. The cone closes at the surface: there is no
/// ledge, and a point may round a rim to the back.
[<Struct>]
type internal Ramps =
    {
        Lines: Vector3[]
        /// c: the factor's argument on the line itself.
        Centre: float
        /// 1/w
        Narrowing: float
    }

/// How squarely a point stands over one side of a face. It is a function of (λ₁, λ₂, ℓ): the barycentric coordinates of
/// the point on the smooth surface, and the height of its foot, which the guard keeps positive.
module internal FaceWeight =
    /// The cones of two faces overlap across a fold of up to twice this slope, 70°. It is below 1, so that at a right
    /// angle they do not.
    [<Literal>]
    let private ConeSlope = 0.7

    /// A cone reaches at most this share of the face's least altitude beyond it. Further out its polynomials run wild.
    [<Literal>]
    let private Overhang = 0.3

    /// A sheet keeps its weight for a slope of 0.3 beyond a crease, and loses it over this slope more. Without that
    /// plateau, a block that is stacked flush on another would be squeezed off it.
    [<Literal>]
    let private CreaseSlope = 0.4

    /// The sum of weights from which a point counts as wholly over a sheet. It is reached wherever a crease's fade is
    /// not 0.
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
          Narrowing = narrowing rest }

    /// The line of a crease through a point, with the sheet on its left. In the plane, every crease runs along Z.
    let creaseLine (rest: FaceFrame) (point: Vector3) (direction: Vector3) : Vector3 =
        line rest CreaseSlope point (rest.Normal.Cross direction).Normalised

    /// The fade at some creases. It ends within 0.35 of a distance, the layer's plus twice the thickening, or the sheet
    /// would stand proud of the crease's own curve.
    let creases (lines: Vector3[]) (sides: Ramps) (distance: float) : Ramps =
        { Lines = lines
          Centre = 1.0 + 0.3 / CreaseSlope
          Narrowing = max sides.Narrowing (2.0 / distance) }

    /// The weight also fades with the point's own height, over the last third of this reach.
    let reach (contactHeight: float) : float = 1.5 * contactHeight

    let byHeight (reach: float) (height: float) : Jet =
        Jet.smoothStep (reach / 3.0) (reach - height)

    /// How far beside a face its weight may be positive, for a foot at some height. A bevel's corner is √2 further.
    let overhang (narrowing: float) (height: float) : float =
        sqrt 2.0 * ConeSlope / (1.0 / height + narrowing)

    /// A first test of whether points may have weight, by the box around their feet's coordinates: a cone reaches at
    /// most its overhang beyond each side, and the points are within some slack of their feet.
    let mayBeOver (frame: inref<FaceFrame>) (slack: float) (least: Vector3) (most: Vector3) : bool =
        let inline reaches (coordinate: float) (slope: Vector3) =
            let short = -Overhang - coordinate
            short < 0.0 || short * short < slack * slack * slope.SquaredLength

        reaches most.X frame.Dual.X
        && reaches most.Y frame.Dual.Y
        && reaches (1.0 - least.X - least.Y) (frame.Dual.X + frame.Dual.Y)

    let inline private inside (line: Vector3) (at: Vector3) : float = line.X * at.X + line.Y * at.Y + line.Z

    /// Whether the weight may be positive for a point that is within some slack of the hull of some feet.
    /// Weights are laid out at rest, so a face that has shrunk makes the slack count for more.
    let mayCover
        (sides: inref<Ramps>)
        (frame: inref<FaceFrame>)
        (slack: float)
        (highest: float)
        (feet: System.ReadOnlySpan<Vector3>)
        : bool =
        let overhang = 1.0 / (1.0 / highest + sides.Narrowing)
        let mutable possible, next = highest > 0.0, 0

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
        let mutable product, next = (if at.Z > 0.0 then start else 0.0), 0

        while product > 0.0 && next < ramps.Lines.Length do
            let argument = ramps.Centre + steepness * inside ramps.Lines[next] at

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
            let s = inside line at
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
        let mutable product = if at.Z > 0.0 then start else Jet3.constant 0.0

        for line in ramps.Lines do
            let s = inside line at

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
            Jet.smoothStepFormula (Formula 1.0) (ramps.Centre + (r.X * at.X + r.Y * at.Y + r.Z) / width)

        ramps.Lines |> Array.map factor |> Array.fold (*) (Formula 1.0)
