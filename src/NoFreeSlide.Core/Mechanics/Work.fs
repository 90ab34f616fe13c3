/// The sums of the energy ledger.
module internal NoFreeSlide.Work

/// The work of some forces over a move, where their values at its end have some share θ and those at its start the
/// rest. Also the most by which it could differ, had they changed at any other time on the way.
///   W = Σ ((1 − θ) f₀ + θ f₁)·Δx     ΔW = (1 − θ) |Σ (f₁ − f₀)·Δx|
let along
    (share: float)
    (before: Vector3[], after: Vector3[])
    (start: Vector3[], finish: Vector3[])
    : struct (float * float) =
    let mutable early, late = 0.0, 0.0

    for vertex in 0 .. start.Length - 1 do
        let move = finish[vertex] - start[vertex]
        early <- early + before[vertex].Dot move
        late <- late + after[vertex].Dot move

    struct ((1.0 - share) * early + share * late, (1.0 - share) * abs (late - early))

/// How far off the work of a joint may be that has turned by some angle. What it drives moves along arcs, while the work
/// of forces is summed along their chords:  ΔW = |W| θ²/6
let chordDoubt (work: float) (angle: float) : float = abs work * angle * angle / 6.0

/// The rounding in a body's strain energy, which is a small difference of terms about as large as its modulus times
/// its volume. Those are also made from positions that are some distance from the origin, on edges of some length.
let strainRounding (modulus: float) (volume: float) (distance: float) (edge: float) : float =
    modulus * volume * (1e-14 + pown (1e-14 * distance / edge) 2)

/// The rounding in a sum of energies of one sign.
let sumRounding (energy: float) : float = 1e-13 * abs energy
