namespace NoFreeSlide

open System

/// A straight piece of a crease's curve, in the coordinates of the element that carries it.
[<Struct>]
type internal CreasePiece =
    {
        Corners: int
        Start: Vector3
        End: Vector3
        /// At rest.
        Length: float
        /// The shares of that between which it counts: 0 and 1, but near a corner.
        From: float
        To: float
    }

/// Two pieces that may cross, and the side σ = ±1 of the second on which the first lies.
[<Struct>]
type internal Crossing =
    { First: CreasePiece
      Second: CreasePiece
      Side: float
      Layer: Layer }

/// The layer between two creases that cross. For pieces a₀a₁ and b₀b₁, the coordinates (λ₁, λ₂, h) of a₀ over the
/// triangle (b₀, b₁, b₀ + a₀ − a₁) are the places of the closest points on the two lines, and the distance between
/// those:
///   E = k m(‖N‖) w(λ₁) w(λ₂) b(σ h − τ)
/// w is 1 along a piece and hands over to the next, so that the pieces of a crease add up to exactly one. m fades
/// the energy out where the lines are parallel, by the triangle's doubled area ‖N‖.
module internal CreaseCrossing =
    /// The sines of the angles between which crossings fade in. Closer to parallel, the closest points race along the
    /// lines as the bodies move, and Newton's method cannot follow; the points of the creases bear the load there.
    let private leastSine, fullSine = 0.05, 0.25

    ///   w(λ) = smoothStep(λ − from + c/2) − smoothStep(λ − to + c/2), each of the hand-over's width c
    let private along (crossing: inref<Crossing>) (piece: CreasePiece) (place: float) : Jet =
        let width = crossing.Layer.Handover / piece.Length

        let rise, fall =
            Jet.smoothStep width (place - piece.From + 0.5 * width),
            Jet.smoothStep width (place - piece.To + 0.5 * width)

        { Value = rise.Value - fall.Value
          Slope = rise.Slope - fall.Slope
          Curvature = rise.Curvature - fall.Curvature }

    /// The shares of a piece between which it counts, given the hand-over's width and how far its ends are from their
    /// crease's corners, all in its own length. Its weight ends one such width short of a corner.
    let counted (width: float) (before: float) (after: float) : struct (float * float) =
        let from = Math.Clamp(1.5 * width - before, 0.0, 1.0)
        struct (from, Math.Clamp(1.0 + after - 1.5 * width, from, 1.0))

    /// How much of a crease does not cross at a corner, given the way along it and the way to the corner's core. An
    /// acute tip is thinner there than its core is deep, so the cores would take a crease that passes behind it for one
    /// that has sunk in. It is all that stands out beyond the core, and nothing from a right angle on, whose ratio is
    /// 0.71.
    let spared (way: Vector3) (toCore: Vector3) : float =
        let along = toCore.Dot way.Normalised
        max 0.0 (min along (3.0 * (along - 0.75 * toCore.Cross(way.Normalised).Length)))

    /// The triangle, from the ends a₀, a₁, b₀, b₁.
    let frame (ends: ReadOnlySpan<Vector3>) : FaceFrame =
        FaceFrame.ofEdges 3 ends[2] (ends[3] - ends[2]) (ends[0] - ends[1])

    /// σ: the side that the same places on the cores show. The guard keeps those the right way round.
    let side (ends: ReadOnlySpan<Vector3>) (feet: ReadOnlySpan<Vector3>) : float =
        let triangle = frame ends
        let at = triangle.Coordinates ends[0]

        let between =
            feet[0] + at.Y * (feet[1] - feet[0]) - feet[2] - at.X * (feet[3] - feet[2])

        if triangle.Normal.Dot between < 0.0 then -1.0 else 1.0

    /// The points of the two pieces' lines that are nearest to each other.
    let nearest (ends: ReadOnlySpan<Vector3>) : struct (Vector3 * Vector3) =
        let at = (frame ends).Coordinates ends[0]
        struct (ends[0] + at.Y * (ends[1] - ends[0]), ends[2] + at.X * (ends[3] - ends[2]))

    /// Whether a way s from a crease leads away from one of its faces, whose direction t is square to it:
    ///   s·t < −c sin α
    /// Within that slack, a piece at the least angle α would meet the face within a hand-over c.
    let liesAway (handover: float) (face: inref<FaceFrame>) (start: Vector3) (along: Vector3) (way: Vector3) : bool =
        let intoFace = face.Point(Vector3(1.0 / 3.0, 1.0 / 3.0)) - start
        way.Dot (along.Cross(intoFace).Cross along).Normalised < -leastSine * handover

    /// Cuts a range of u down to where a line is behind a plane, with that slack:  n·(way + u along) ≤ c sin α
    let clip
        (handover: float)
        (normal: Vector3)
        (way: Vector3)
        (along: Vector3)
        (struct (least: float, most: float))
        : struct (float * float) =
        let height, rate = normal.Dot way - leastSine * handover, normal.Dot along

        if rate > 0.0 then
            struct (least, min most (-height / rate))
        elif rate < 0.0 then
            struct (max least (-height / rate), most)
        elif height > 0.0 then
            struct (infinity, -infinity)
        else
            struct (least, most)

    /// m, with its derivatives by ln ‖N‖.
    let mollifier (crossing: inref<Crossing>) (frame: inref<FaceFrame>) : Jet =
        let sine =
            frame.First.Cross(frame.Second).Length
            / (crossing.First.Length * crossing.Second.Length)

        let m = Jet.smoothStep (fullSine - leastSine) (sine - leastSine)

        { m with
            Slope = sine * m.Slope
            Curvature = sine * (m.Slope + sine * m.Curvature) }

    let gap (crossing: inref<Crossing>) (at: Vector3) : float =
        crossing.Side * at.Z - crossing.Layer.Thickness

    /// w(λ₁) w(λ₂)
    let weight (crossing: inref<Crossing>) (at: Vector3) : Jet3 =
        Jet3.product
            (Jet3.compose (along &crossing crossing.Second at.X) (Jet3.linear 0.0 (Vector3.Axis 0)))
            (Jet3.compose (along &crossing crossing.First at.Y) (Jet3.linear 0.0 (Vector3.Axis 1)))

    /// A bound on the angle between the chord of a run of pieces and any of them, from its first and last two points. A
    /// cubic curve turns furthest from its chord at an end, and the factor is for what it lacks of being one.
    let bend (first: Vector3) (second: Vector3) (lastButOne: Vector3) (last: Vector3) : float =
        let chord = (last - first).Normalised

        let inline off (piece: Vector3) = (piece.Normalised - chord).Length
        2.0 * max (off (second - first)) (off (last - lastButOne))

    /// Whether some pieces of two runs may cross within reach, given the runs' chords and their bends θ. The way
    /// between the closest points is square to both pieces, so with d the way between the chords' middles,
    ///   |d·(v × N)|/‖N‖² ≤ ½ + (2c + e/sin α)/‖u‖,     e = Σ θ ‖chord‖ + 2 reach Σθ/sin α
    /// and likewise for v. For single pieces, e is 0. Runs that stay nearly parallel never cross.
    let mayCross
        (handover: float)
        (reach: float)
        (bend: float)
        (otherBend: float)
        (ends: ReadOnlySpan<Vector3>)
        : bool =
        let u, v = ends[1] - ends[0], ends[3] - ends[2]
        let between = 0.5 * (ends[2] + ends[3] - ends[0] - ends[1])
        let normal, turn = u.Cross v, bend + otherBend

        let sine, sag =
            normal.Length / (u.Length * v.Length), bend * u.Length + otherBend * v.Length

        let inline isWithin (piece: Vector3) (other: Vector3) =
            let slack = (sag + 2.0 * reach * turn / sine) / sine + 2.0 * handover
            abs (between.Cross(other).Dot normal) < (0.5 + slack / piece.Length) * normal.SquaredLength

        // Along either chord, the way between the closest points is at most reach · θ.
        let inline overlaps (piece: Vector3) (other: Vector3) =
            let axis = piece.Normalised

            abs (between.Dot axis) <
                0.5 * (piece.Length + abs (other.Dot axis))
                + sag
                + reach * turn
                + 4.0 * handover

        sine + turn > 0.25 * leastSine
        && overlaps u v
        && overlaps v u
        && between.Length < reach + sag + 0.5 * (u.Length + v.Length) + 4.0 * handover
        && (sine <= 2.0 * turn
            || (isWithin u v
                && isWithin v u
                && abs (between.Dot normal) < (reach + sag) * normal.Length))

    /// The gap between two pieces with these ends, and their weight m w w.
    let measure (crossing: inref<Crossing>) (ends: ReadOnlySpan<Vector3>) : struct (float * float) =
        let triangle = frame ends
        let at = triangle.Coordinates ends[0]
        let m = (mollifier &crossing &triangle).Value
        struct (gap &crossing at, (if m > 0.0 then m * (weight &crossing at).Value else 0.0))

    let formula (crossing: Crossing) (a: VectorFormula[]) (b: VectorFormula[]) : Formula =
        let u, v, r = a[1] - a[0], b[1] - b[0], b[0] - a[0]
        let normal = u.Cross v

        let weight (piece: CreasePiece) (other: VectorFormula) =
            let place = piece.Length * r.Cross(other).Dot normal / normal.SquaredLength

            let step (from: float) =
                Jet.smoothStepFormula (Formula 1.0) ((place - from * piece.Length) / crossing.Layer.Handover + 0.5)

            step piece.From - step piece.To

        let sine = normal.Length / (crossing.First.Length * crossing.Second.Length)
        let gap = -crossing.Side * r.Dot normal.Normalised - crossing.Layer.Thickness

        Formula.Named("kappa", crossing.Layer.Stiffness)
        * (Jet.smoothStepFormula (Formula(fullSine - leastSine)) (sine - leastSine))
            .Called("m", "the mollifier, which fades out parallel creases")
        * (weight crossing.First v * weight crossing.Second u)
            .Called("w", "1 where the pieces cross, and fading beyond their ends")
        * crossing.Layer.Law.Barrier.Formula(
            Formula.Named("d", crossing.Layer.Law.Distance),
            gap.Called("g", "the distance between the pieces' lines")
        )
