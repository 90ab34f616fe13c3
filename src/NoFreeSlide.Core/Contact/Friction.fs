namespace NoFreeSlide

open System

/// Smoothed Coulomb friction (Li et al. 2020). Each stencil is a contact as it was last taken up, with the normal n and
/// weights c for which Σ cₐ xₐ moves as its two sides part. The solver sets its normal force λ. xᵗ is the step's start,
/// less any elastic slip. With the slip u = (I − n nᵀ) Σ cₐ (xₐ − xₐᵗ) and y = ‖u‖:
///   E = μ λ f(y),     f(y) = y²/ε − y³/3ε² below ε, and y − ε/3 above
///   ∂E/∂xₐ = μ λ cₐ (f′/y) u     ∂²E/∂xₐ∂x_b = μ λ cₐ c_b ((f′/y)(I − n nᵀ) + (f″ − f′/y) u uᵀ/y²)
/// Where the coefficient grows with the speed, f gains a drag ν y²/2.
[<Sealed>]
type internal Friction() =
    inherit InnerTerm("friction")

    let weights = Lists<float>()
    let starts, splits = Lists<Vector3>(), Buffer<int>()
    let contacts, drags = Buffer<struct (Vector3 * float * float)>(), Buffer<float>()

    // By stencil, the force over its limit as Newton's method expects it. There are none outside a solve.
    let duals = Buffer<Vector3>()

    // By stencil at the present point, its slip and the block that its Hessian is made of.
    let slips, blocks = Buffer<Vector3>(), Buffer<Matrix3>()

    // The gains of the stencils that have one, and by stencil its place among them, or −1.
    let gains, gainOf = Buffer<SlipGain>(), Buffer<int>()

    let blockAt (index: int) (u: Vector3) : Matrix3 =
        let struct (n, strength, epsilon) = contacts[index]
        let struct (secant, slope) = Slip.secant epsilon u.Length
        let w = if index < duals.Count then duals[index] else secant * u
        let across = Matrix3.Identity - Matrix3.Outer(n, n)

        strength
        * secant
        * (across - Matrix3.SymmetricOuter(0.5 * slope * w, u.Normalised))
        + strength * drags[index] * across

    let slip (index: int) (x: ReadOnlySpan<Vector3>) : Vector3 =
        let struct (n, _, _) = contacts[index]
        let c = weights[index]
        let start = starts[index]
        let mutable move = Vector3.Zero

        for a in 0 .. x.Length - 1 do
            move <- move + c[a] * (x[a] - start[a])

        move - n.Dot move * n

    /// A sliding contact has no stiffness along its slip, so Newton's step shoots through the narrow zone where it
    /// would stick. The primal-dual method (Chan, Golub and Mulet 1999) linearises m(y) w = u instead, with m = y/f′
    /// and the force w as an unknown of its own. The Hessian is then μ λ (I − n nᵀ − m′ sym(w ûᵀ))/m, and after a step
    /// δu
    ///   w ← (u + δu − m′ (û·δu) w)/m,  cut to the unit disc
    /// A contact that the step would reverse gets w = 0, with which it cannot overshoot.
    member _.Expect(course: FrictionCourse) : unit =
        for index in 0 .. course.Count - 1 do
            let struct (u, change, _, epsilon) = course[index]
            let struct (secant, slope) = Slip.secant epsilon u.Length
            let w, next = (if index < duals.Count then duals[index] else secant * u), u + change
            let linear = secant * (next - slope * u.Normalised.Dot change * w)

            let updated =
                if u.Dot next < 0.0 && w.Dot next < 0.0 then
                    Vector3.Zero
                else
                    linear / max 1.0 linear.Length

            if index < duals.Count then
                duals[index] <- updated
            else
                duals.Add updated

    /// Lays a course from the present point along a direction, which has a row for every vertex.
    member this.Aim(direction: Vector3[], course: FrictionCourse) : unit =
        course.Clear()

        for index in 0 .. this.Count - 1 do
            let struct (n, strength, epsilon) = contacts[index]
            let c = weights[index]
            let vertices = this.Stencil index
            let mutable move = Vector3.Zero

            for a in 0 .. c.Length - 1 do
                move <- move + c[a] * direction[vertices[a]]

            let across = move - n.Dot move * n

            let change =
                if gainOf[index] < 0 then
                    across
                else
                    gains.At(gainOf[index]).Change across

            course.Add(slips[index], across, change, strength, epsilon, drags[index])

    /// Makes the positions of all vertices the present point.
    member this.Place(positions: Vector3[]) : unit =
        slips.Clear()
        blocks.Clear()

        for index in 0 .. this.Count - 1 do
            let struct (u, _) = this.SlipAt(index, positions)

            slips.Add(
                if gainOf[index] < 0 then
                    u
                else
                    gains.At(gainOf[index]).Slip u
            )

            blocks.Add Matrix3.Zero

    member _.Weights(index: int) : ReadOnlySpan<float> = weights[index]

    /// Δ = Σ cₐ (xₐ − xₐᵗ), at the positions of all vertices.
    member private this.MoveAt(index: int, positions: Vector3[]) : Vector3 =
        let vertices = this.Stencil index
        let c = weights[index]
        let start = starts[index]
        let mutable move = Vector3.Zero

        for a in 0 .. vertices.Length - 1 do
            move <- move + c[a] * (positions[vertices[a]] - start[a])

        move

    /// A stencil's slip u at the positions of all vertices, and its ε.
    member this.SlipAt(index: int, positions: Vector3[]) : struct (Vector3 * float) =
        let struct (n, _, epsilon) = contacts[index]
        let move = this.MoveAt(index, positions)
        struct (move - n.Dot move * n, epsilon)

    /// How far its sides have come toward each other since the step's start.
    member this.Approach(index: int, positions: Vector3[]) : float =
        this.Normal(index).Dot(this.MoveAt(index, positions))

    /// Lets a stencil's normal turn in the inner model, by the curvature that it has at some positions. See `SlipGain`.
    member this.Turn(index: int, positions: Vector3[], curvature: Matrix3) : unit =
        let struct (u, _) = this.SlipAt(index, positions)
        gainOf[index] <- gains.Count
        gains.Add(SlipGain.Of(this.Approach(index, positions), curvature, u))

    /// The numbers of stencils under load that stick and that slip.
    member this.CountStates(positions: Vector3[]) : struct (int * int) =
        let mutable sticking, slipping = 0, 0

        for index in 0 .. this.Count - 1 do
            let struct (u, epsilon) = this.SlipAt(index, positions)

            if this.Strength index <> 0.0 && u.Length < epsilon then
                sticking <- sticking + 1
            elif this.Strength index <> 0.0 then
                slipping <- slipping + 1

        struct (sticking, slipping)

    override _.Split(index) = splits[index]

    /// μ λ, the most force that a stencil can bear.
    member _.Strength(index: int) : float =
        let struct (_, strength, _) = contacts[index]
        strength

    member _.SetStrength(index: int, strength: float) : unit =
        let struct (n, _, epsilon) = contacts[index]
        contacts[index] <- struct (n, strength, epsilon)

    member _.Normal(index: int) : Vector3 =
        let struct (n, _, _) = contacts[index]
        n

    /// Gives a stencil its ν.
    member _.SetDrag(index: int, drag: float) : unit = drags[index] <- drag

    /// Adds a stencil's gradient at the present point, as it would be with some strength:  μ λ cₐ (f′/y) u
    member this.AddGradientFor(index: int, strength: float, gradient: Vector3[]) : unit =
        let struct (_, _, epsilon) = contacts[index]
        let struct (secant, _) = Slip.secant epsilon slips[index].Length
        let force = strength * (secant + drags[index]) * slips[index]
        let c = weights[index]
        let vertices = this.Stencil index

        for a in 0 .. c.Length - 1 do
            let row = &gradient[vertices[a]]
            row <- row + c[a] * force

    override this.AddGradient(weight, gradient) =
        for index in 0 .. this.Count - 1 do
            if this.Strength index <> 0.0 then
                this.AddGradientFor(index, weight * this.Strength index, gradient)

    override this.Stiffen(index) =
        let isStiff = this.Strength index <> 0.0

        if isStiff then
            let block = blockAt index slips[index]

            blocks[index] <-
                if gainOf[index] < 0 then
                    block
                else
                    gains.At(gainOf[index]).Stiffness block

        isStiff

    override _.AddBlocks(index, a, weight, places, row) =
        let c = weights[index]
        Blocks.addScaled (weight * c[a] * blocks[index]) c places row

    override this.Clear() =
        duals.Clear()
        gains.Clear()
        gainOf.Clear()
        this.Stencils.Clear()
        weights.Clear()
        starts.Clear()
        splits.Clear()
        contacts.Clear()
        drags.Clear()

    /// Adds friction to a stencil of any contact model, from the gradient g of its energy. The
    /// gradient's sum over the first side is λ n, and cₐ = gₐ·n / λ. The coefficient is negative for a stencil that
    /// takes a doubly counted contact back. ε is the slip in one step from which friction has its full force.
    member this.Add
        (
            vertices: ReadOnlySpan<int>,
            start: ReadOnlySpan<Vector3>,
            gradient: ReadOnlySpan<Vector3>,
            split: int,
            coefficient: float,
            epsilon: float
        ) : unit =
        let mutable force = Vector3.Zero

        for a in 0 .. split - 1 do
            force <- force + gradient[a]

        if force.SquaredLength > 0.0 then
            this.Stencils.Add vertices
            contacts.Add(struct (force.Normalised, coefficient * force.Length, epsilon))
            drags.Add 0.0
            gainOf.Add -1
            starts.Add start
            splits.Add split
            weights.Open()

            for row in gradient do
                weights.Append(row.Dot force / force.SquaredLength) |> ignore

    override this.IsIdle(index, _) = this.Strength index = 0.0

    override _.Evaluate(index, x, derivatives) =
        let struct (_, strength, epsilon) = contacts[index]
        let c = weights[index]
        let u = slip index x
        let struct (secant, _) = Slip.secant epsilon u.Length

        for a in 0 .. (if derivatives.WantsGradient then x.Length else 0) - 1 do
            derivatives.AddGradient(a, strength * c[a] * (secant + drags[index]) * u)

        if derivatives.WantsHessian then
            let block = blockAt index u
            let hessian = derivatives.Hessian

            for a in 0 .. c.Length - 1 do
                for b in 0 .. c.Length - 1 do
                    let entry = &hessian[a * c.Length + b]
                    entry <- entry + c[a] * c[b] * block

        strength * (Slip.value epsilon u.Length + 0.5 * drags[index] * u.SquaredLength)

    override this.Formula(index, x) =
        let struct (n, strength, fullSlip) = contacts[index]

        let move =
            Array.map3
                (fun (c: float) now (start: Vector3) -> c * (now - VectorFormula start))
                (weights[index].ToArray())
                x
                (starts[index].ToArray())
            |> Array.sum

        let y, epsilon =
            VectorFormula.Named("n", n).Cross(move).Length, Formula.Named("epsilon", fullSlip)

        let dry =
            Formula.IfNegative(y - epsilon, y ** 2.0 / epsilon - y ** 3.0 / (3.0 * epsilon ** 2.0), y - epsilon / 3.0)

        Formula.Named("strength", strength)
        * (if drags[index] = 0.0 then
               dry
           else
               dry + Formula.Named("nu", drags[index]) / 2.0 * y ** 2.0)
