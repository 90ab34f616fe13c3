namespace NoFreeSlide

/// Smoothed Coulomb friction as a function of the slip y:  f(y) = y²/ε − y³/3ε² below ε, and y − ε/3 above
module internal Slip =
    let value (epsilon: float) (y: float) : float =
        if y < epsilon then
            y * y / epsilon * (1.0 - y / (3.0 * epsilon))
        else
            y - epsilon / 3.0

    /// 1/m = f′/y, and m′.
    let secant (epsilon: float) (y: float) : struct (float * float) =
        if y < epsilon then
            let ratio = 2.0 - y / epsilon
            struct (ratio / epsilon, 1.0 / (ratio * ratio))
        else
            struct (1.0 / y, 1.0)

    /// The return mapping: what is beyond ε has slipped for good, and the rest is elastic.
    let elastic (epsilon: float) (u: Vector3) : Vector3 =
        if u.Length < epsilon then u else epsilon * u.Normalised

    /// The gradient of v·elastic(u), which beyond ε is  ε (v − (û·v) û)/‖u‖
    let pullElastic (epsilon: float) (u: Vector3) (v: Vector3) : Vector3 =
        if u.Length < epsilon then
            v
        else
            epsilon / u.Length * (v - u.Normalised.Dot v * u.Normalised)

    /// The speed of a slip y, of which some is elastic, over a length of time.
    let speed (elastic: float) (time: float) (y: float) : float = max 0.0 (y - elastic) / time

    /// So much of a coefficient stays Coulomb's, since the rest is kept as a multiple of it.
    [<Literal>]
    let private LeastDry = 0.01

    /// A coefficient μ(y) that grows with the slip, as the convex law μ₀ (f′ + ν y) with the same force at some slip
    /// and about the same slope. One that falls is held, so that each iteration leads downhill. Returns μ₀ and ν:
    ///   μ₀ ν = μ′     μ₀ = μ − μ′ m
    let tangentLaw (epsilon: float) (y: float) (coefficient: float, slope: float) : struct (float * float) =
        let struct (over, _) = secant epsilon y
        let viscous = System.Math.Clamp(slope, 0.0, (1.0 - LeastDry) * coefficient * over)
        let dry = coefficient - viscous / over
        struct (dry, (if viscous > 0.0 then viscous / dry else 0.0))

/// The friction F(t) along a step, on which each contact moves by t δ and slips by u + t δu.
[<Sealed>]
type internal FrictionCourse() =
    let slips, drags =
        Buffer<struct (Vector3 * Vector3 * float * float)>(), Buffer<float>()

    let moves = Buffer<Vector3>()

    member _.Clear() : unit =
        slips.Clear()
        moves.Clear()
        drags.Clear()

    member _.Add(slip: Vector3, move: Vector3, change: Vector3, strength: float, epsilon: float, drag: float) : unit =
        moves.Add move
        slips.Add(struct (slip, change, strength, epsilon))
        drags.Add drag

    member _.Count: int = slips.Count

    member _.Item
        with get (index: int): struct (Vector3 * Vector3 * float * float) = slips[index]

    /// F′(t)
    member _.Slope(t: float) : float =
        let mutable sum = 0.0

        for index in 0 .. slips.Count - 1 do
            let struct (u, change, strength, epsilon) = slips[index]

            if strength <> 0.0 then
                let now = u + t * change
                let struct (secant, _) = Slip.secant epsilon now.Length
                sum <- sum + strength * (secant + drags[index]) * now.Dot moves[index]

        sum
