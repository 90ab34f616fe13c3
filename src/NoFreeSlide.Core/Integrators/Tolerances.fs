/// Default tolerances. Each follows from one body's own size L and load a, and the time step h, so a scene in other
/// units gives the same result, and a far-off body changes nothing.
module internal NoFreeSlide.Tolerances

/// A speed, as shares of a size a step and of the speed of a fall through that size. A weightless body has only the
/// first.
let private speed (ofSize: float) (ofFall: float) (size: float) (acceleration: float) (step: float) : float =
    min
        (ofSize * size / step)
        (if acceleration > 0.0 then
             ofFall * sqrt (acceleration * size)
         else
             infinity)

/// The longest last update of a static solve: sensitivities are checked against differences of solutions, and it is
/// still clear of rounding.
let ofStaticSolve (size: float) : float = 1e-9 * size

/// The speed from which friction has its full force. A body that sticks creeps by under 1% of its size in 1,000 steps;
/// less creep costs more iterations wherever sliding ends.
let creep (size: float) (acceleration: float) (step: float) : float = speed 1e-5 3e-4 size acceleration step

/// The slip in one step without inertia from which friction has its full force. What such runs measure is elastic give,
/// often under 10⁻⁴ of the size, and the creep must be small beside that.
let staticCreep (size: float) : float = 2e-8 * size

/// The longest last update of a time step, as a speed: about half of IPC's at steps of 5 ms. With friction a step must
/// also resolve the creep; without, that is infinite.
let ofTimeStep (size: float) (acceleration: float) (step: float) (creep: float) : float =
    min (speed 2.5e-5 1e-3 size acceleration step) (creep / 4.0)

/// The force that may stay unbalanced, as a share of all that acts on a body. An impact brings some thirty weights, and
/// the rest should still be under 1% of one.
[<Literal>]
let Balance = 3e-4

/// The share that a body's net force and couple may keep, as long as iterating still lessens it. They act as a
/// coefficient of friction would, step after step, so they must stay under what the smooth surfaces leave.
[<Literal>]
let NetBalance = 1e-5

/// The force that rounding a position x makes at a vertex of stiffness k: that of some 30 units in the last place.
let roundingForce (stiffness: float) (position: Vector3) (size: float) : float =
    7e-15 * stiffness * (position.Length + size)

/// The same for one unit in the last place, below which no iteration can bring a force.
let lastPlaceForce (stiffness: float) (position: Vector3) : float = 2e-16 * stiffness * position.Length

/// The side of a cube with a particle's mass and density, which stands for its size.
let particleSize (dimension: int) (mass: float) (density: float) : float =
    (mass / density) ** (1.0 / float dimension)

/// An elastic energy is a small difference of terms about as large as a vertex's stiffness times its edge squared.
let elasticMagnitude (stiffness: float) (edge: float) : float = stiffness * edge * edge

/// The rounding in a sum of energies: 16 units in the last place. With less, the line search chases it.
let energyRounding (magnitude: float) : float = 16.0 * 2.2e-16 * magnitude

/// How many times stiffer than its inertia an elastic vertex is:  E h² / ρ e², for the step h and the edge e
let stiffnessOverInertia (young: float) (density: float) (edge: float) (step: float) : float =
    young / density * pown (step / edge) 2

/// From there on, rounding in the stiffness is a tenth of the inertia, and Newton's method can no longer remove it.
[<Literal>]
let MostStiffnessOverInertia = 1e14

/// The force that one unit in the last place of a position x makes in a cell with the edge e:  E e^(d−2) ε ‖x‖
let placingForce (dimension: int) (young: float) (edge: float) (away: float) : float =
    1.1e-16 * away * young * pown edge (dimension - 2)

/// From this share of a body's weight, its forces may be off by the 1% at which runs warn.
[<Literal>]
let PlacingShare = 0.005

/// A scene this many times its size from the origin would gain two digits there.
[<Literal>]
let FarInSizes = 100.0

/// The length of the update that would follow one of some length, from the rate at which the last two fell. Twice that
/// rate is taken for safety, and no rate is better than the share to which each update's own equations are solved.
let nextUpdate (length: float) (before: float) (accuracy: float) : float =
    if 2.0 * length < before then
        length * max accuracy (2.0 * length / before)
    else
        length

/// A step p that undoes part of the last, l, of which the share t was taken, is cut to where the secant through the two
/// finds no step:  t (l·l) / (l·l − p·l)
let secantShare (taken: float) (lastSquared: float) (along: float) : float =
    taken * lastSquared / (lastSquared - along)
