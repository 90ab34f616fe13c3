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

/// The friction F(t) along a step, on which each contact slips by u + t δu.
[<Sealed>]
type internal FrictionCourse() =
    /// They place a fraction within a millionth, which is finer than the zone in which a contact sticks.
    [<Literal>]
    let Bisections = 20

    let slips = Buffer<struct (Vector3 * Vector3 * float * float)>()

    let slope (t: float) : float =
        let mutable sum = 0.0

        for struct (u, change, strength, epsilon) in slips.Slice(0, slips.Count) do
            let now = u + t * change
            let struct (secant, _) = Slip.secant epsilon now.Length
            sum <- sum + strength * secant * now.Dot change

        sum

    member _.Clear() : unit = slips.Clear()

    member _.Add(slip: Vector3, change: Vector3, strength: float, epsilon: float) : unit =
        slips.Add(struct (slip, change, strength, epsilon))

    /// F(t) − F(0) − t F′(0)
    member _.Rise(t: float) : float =
        let mutable sum = -t * slope 0.0

        for struct (u, change, strength, epsilon) in slips.Slice(0, slips.Count) do
            let rise = Slip.value epsilon (u + t * change).Length - Slip.value epsilon u.Length
            sum <- sum + strength * rise

        sum

    /// The t below a limit at which F′(t) − F′(0) reaches some amount.
    member _.WhereSlopeRises(amount: float, limit: float) : float =
        let goal = slope 0.0 + amount
        let mutable low = 0.0
        let mutable high = limit

        for _ in 1..Bisections do
            let middle = 0.5 * (low + high)

            if slope middle < goal then
                low <- middle
            else
                high <- middle

        high
