namespace NoFreeSlide

open System

/// The law of some contacts, and the gap at which it begins to push.
[<Struct>]
type internal ContactLaw =
    { Barrier: Barrier
      Distance: float }

    /// The force at a depth δ, for a factor a on the law:  −a b′(d − δ)
    member law.Force(factor: float, depth: float) : float =
        -factor * law.Barrier.Jet(law.Distance, law.Distance - depth).Slope

/// That law as the rows of one stencil have it. Their force is f = −b′.
[<Struct>]
type internal RowLaw =
    {
        Law: ContactLaw
        /// A linearised gap may close further than a true one can. So below this, an infinite barrier goes on as its
        /// Taylor parabola.
        Floor: float
        /// The share of the law that they have.
        Firmness: float
    }

    member own.Jet(gap: float) : Jet =
        if gap >= own.Law.Distance && own.Law.Distance > 0.0 then
            Jet.constant 0.0
        else
            let beyond = if gap < own.Floor then gap - own.Floor else 0.0

            let b =
                own.Law.Barrier.Jet(own.Law.Distance, (if beyond = 0.0 then gap else own.Floor))

            { Value = own.Firmness * (b.Value + beyond * (b.Slope + 0.5 * beyond * b.Curvature))
              Slope = own.Firmness * (b.Slope + beyond * b.Curvature)
              Curvature = own.Firmness * b.Curvature }

    member own.Force(gap: float) : float = -(own.Jet gap).Slope

    /// About the gap at which the force is λ, from a guess. Each step takes the force for a power of the depth δ:
    ///  δ ← δ (λ/f)^(f/δ b″)
    member own.GapFor(force: float, guess: float) : float =
        let mutable left = 4

        let mutable depth =
            if guess < own.Law.Distance then
                own.Law.Distance - guess
            else
                0.5 * own.Law.Distance

        while left > 0 do
            let b = own.Jet(own.Law.Distance - depth)
            let ratio = force / -b.Slope

            if abs (ratio - 1.0) > 0.02 && b.Curvature > 0.0 then
                depth <- depth * Math.Pow(ratio, min 1.0 (-b.Slope / (depth * b.Curvature)))
                left <- left - 1
            else
                left <- 0

        own.Law.Distance - depth
