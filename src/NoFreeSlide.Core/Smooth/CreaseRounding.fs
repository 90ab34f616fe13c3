namespace NoFreeSlide

open System

/// A crease as a line in the plane of a face.
[<Struct>]
type internal CreaseLine =
    {
        /// The distance inside it is r₁ λ₁ + r₂ λ₂ + r₀.
        Line: Vector3
        /// m = tan(turn/2): the slope of the plane that touches the crease evenly.
        Slope: float
    }

    member crease.Inside(at: Vector3) : float =
        crease.Line.X * at.X + crease.Line.Y * at.Y + crease.Line.Z

/// The convex creases of a face, as one contact meets them.
[<Struct>]
type internal Rounding =
    {
        Creases: CreaseLine[]
        /// L: how far from a crease its rounding begins.
        Length: float
        /// τ: how far the surface that touches stands off the sheet.
        Activation: float
        /// d: the gap at which the law begins.
        Toe: float
        /// c: 1, or 0 for the points of a face that lies against this one.
        Lean: float
    }

/// To the points of another body, a convex crease is rounded. At the distance s inside its line, moved out by m τ, the
/// sheet drops by
///   r = m t³ / (t² + ℓ²),  t = max(0, L − s),  ℓ = L / (1 + m²/2)
/// At t = ℓ it has the slope m and reaches the plane that halves the crease, so it joins the next sheet smoothly. The
/// two hand over across that plane, where their gaps g agree:
///   γ = smoothStep(½ + (s + m (c (g − d) − r)) / w)
/// A face that lies against the sheet cannot have come in through the next, however deep it is. If it were handed over,
/// sinking in would lower its energy, and of two bodies with flush sides one could hook into the other.
/// To another corner, m may be less; see `CornerMeeting`.
/// A sharp crease would give Newton's method a gap whose slope jumps. Below, the variables are (λ₁, λ₂, g).
module internal CreaseRounding =
    /// The hand-over takes this share of ℓ along the surface. Over more, the two gaps would differ by the law's toe.
    [<Literal>]
    let private Handover = 0.3

    /// It widens by this share of the law's toe, or a point deep in a soft layer would be thrown off sideways.
    [<Literal>]
    let private Widening = 0.8

    /// The length L with which a line that has no slope hands over within some width.
    let lengthFor (width: float) : float = width / Handover

    /// Whether two faces with these normals lie against each other: within 15°. At the hand-over of a right angle they
    /// would touch at 45°, and at that of a slight crease c matters little.
    let areFacing (normal: Vector3) (other: Vector3) : bool = normal.Dot other < -0.966

    /// The line of a crease through a point, with the sheet on its left. In the plane, every crease runs along Z. The
    /// surface turns there by some angle, and a blade counts as having 20°. The line moves in by a trim, where the
    /// crease's curve does.
    let line (rest: FaceFrame) (point: Vector3) (direction: Vector3) (turn: float) (trim: float) : CreaseLine =
        let inward = (rest.Normal.Cross direction).Normalised

        { Line = Vector3(inward.Dot rest.First, inward.Dot rest.Second, inward.Dot(rest.Origin - point) - trim)
          Slope = tan (min turn 2.8 / 2.0) }

    /// Whether a point at some height h has passed behind none of the sheets beyond some hollow creases. Beyond a line,
    /// that sheet rises by the turn:  h cos(turn) + s sin(turn) > 0
    let isBeforeNext (hollows: CreaseLine[]) (at: Vector3) (height: float) : bool =
        let mutable isBefore = true

        for crease in hollows do
            let s, m = crease.Inside at, crease.Slope
            isBefore <- isBefore && (s >= 0.0 || height * (1.0 - m * m) + 2.0 * m * s > 0.0)

        isBefore

    /// ℓ
    let private join (rounding: inref<Rounding>) (m: float) : float = rounding.Length / (1.0 + 0.5 * m * m)

    /// w
    let private width (rounding: inref<Rounding>) (m: float) : float =
        Handover * join &rounding m * (1.0 + m * m) + Widening * m * rounding.Toe

    /// r by s. With q = t² + ℓ²:  r′ = −m t² (t² + 3ℓ²)/q²     r″ = 2 m t ℓ² (3ℓ² − t²)/q³
    let private dropAt (rounding: inref<Rounding>) (m: float) (s: float) : Jet =
        let t, l = rounding.Length - s, join &rounding m
        let inverse = 1.0 / (t * t + l * l)

        if t <= 0.0 then
            Jet.constant 0.0
        else
            { Value = m * t * t * t * inverse
              Slope = -m * t * t * (t * t + 3.0 * l * l) * inverse * inverse
              Curvature = 2.0 * m * t * l * l * (3.0 * l * l - t * t) * inverse * inverse * inverse }

    let private inside (rounding: inref<Rounding>) (crease: CreaseLine) (at: Vector3) : float =
        crease.Inside at + crease.Slope * rounding.Activation

    let private across (crease: CreaseLine) (s: float) : Jet3 =
        Jet3.linear s (Vector3(crease.Line.X, crease.Line.Y))

    /// Σ r
    let drop (rounding: inref<Rounding>) (at: Vector3) : float =
        let mutable sum = 0.0

        for crease in rounding.Creases do
            let s = inside &rounding crease at

            if s < rounding.Length then
                sum <- sum + (dropAt &rounding crease.Slope s).Value

        sum

    let dropJet (rounding: inref<Rounding>) (at: Vector3) : Jet3 =
        let mutable sum = Jet3.constant 0.0

        for crease in rounding.Creases do
            let s = inside &rounding crease at

            if s < rounding.Length then
                sum <- Jet3.combine 1.0 sum 1.0 (Jet3.compose (dropAt &rounding crease.Slope s) (across crease s))

        sum

    /// Π γ
    let fade (rounding: inref<Rounding>) (at: Vector3) (gap: float) : Jet3 =
        let mutable product = Jet3.constant 1.0

        for crease in rounding.Creases do
            let s, m = inside &rounding crease at, crease.Slope
            let r, w = dropAt &rounding m s, width &rounding m
            let beside = 0.5 * w + s + m * (rounding.Lean * (gap - rounding.Toe) - r.Value)

            if beside < w then
                let ofLine =
                    Jet3.linear beside (Vector3(crease.Line.X, crease.Line.Y, rounding.Lean * m))

                let argument = Jet3.combine 1.0 ofLine -m (Jet3.compose r (across crease s))
                product <- Jet3.product product (Jet3.compose (Jet.smoothStep w beside) argument)

        product

    /// s and r
    let private parts (rounding: Rounding) (crease: CreaseLine) (at: VectorFormula) : Formula * Formula =
        let m = crease.Slope

        let s =
            crease.Line.X * at.X
            + crease.Line.Y * at.Y
            + crease.Line.Z
            + m * rounding.Activation

        let t = Formula.Max(rounding.Length - s, Formula.Zero)
        s, m * t ** 3.0 / (t ** 2.0 + Math.Pow(join &rounding m, 2.0))

    let dropFormula (rounding: Rounding) (at: VectorFormula) : Formula =
        rounding.Creases |> Array.sumBy (fun crease -> snd (parts rounding crease at))

    let fadeFormula (rounding: Rounding) (at: VectorFormula) (gap: Formula) : Formula =
        let factor (crease: CreaseLine) =
            let s, r = parts rounding crease at
            let w = width &rounding crease.Slope

            Jet.smoothStepFormula
                (Formula 1.0)
                (0.5 + (s + crease.Slope * (rounding.Lean * (gap - rounding.Toe) - r)) / w)

        rounding.Creases |> Array.map factor |> Array.fold (*) (Formula 1.0)
