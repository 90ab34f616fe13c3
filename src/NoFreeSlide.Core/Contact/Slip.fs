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

/// The friction F(t) along a step, on which each contact slips by u + t δu.
[<Sealed>]
type internal FrictionCourse() =
    let slips = Buffer<struct (Vector3 * Vector3 * float * float)>()

    member _.Clear() : unit = slips.Clear()

    member _.Add(slip: Vector3, change: Vector3, strength: float, epsilon: float) : unit =
        slips.Add(struct (slip, change, strength, epsilon))

    member _.Count: int = slips.Count

    member _.Item
        with get (index: int): struct (Vector3 * Vector3 * float * float) = slips[index]

    /// F′(t)
    member _.Slope(t: float) : float =
        let mutable sum = 0.0

        for struct (u, change, strength, epsilon) in slips.Slice(0, slips.Count) do
            if strength <> 0.0 then
                let now = u + t * change
                let struct (secant, _) = Slip.secant epsilon now.Length
                sum <- sum + strength * secant * now.Dot change

        sum
