/// The scales of rigid bodies and of constraints.
module internal NoFreeSlide.RigidScales

/// The most that a frame turns in one iteration, in radians. Up to there a joint's linearisation errs by an eighth of
/// its arm, from which Newton's method converges.
[<Literal>]
let MostTurn = 0.5

/// Collision detection follows chords. A turn by θ of a body that reaches R from its centre leaves its chord by R θ²/8,
/// and that is kept under a tenth of an edge, which is how deep a core lies.
let mostTurn (reach: float) (edge: float) : float =
    min MostTurn (sqrt (8.0 * CoreVertex.Depth * edge / reach))

/// A smaller turn stretches a body by under 10⁻¹⁰ if it is made along a straight line, so it needs no arc.
[<Literal>]
let StraightTurn = 1e-5

/// The most by which a solve may leave a constraint unmet, in sizes of its body. Drift would show in results from 10⁻⁶.
[<Literal>]
let Violation = 1e-7

/// A step that restores constraints may raise the Lagrangian by their work. Twice that makes the merit function an
/// exact penalty (Han 1977):  2 ‖λ‖ ‖r‖
let restoringCredit (multiplier: Vector3) (violation: Vector3) : float =
    2.0 * multiplier.Length * violation.Length

/// How deep a rigid body's core lies under a vertex: a tenth of the widest face there, or of the body's thickness.
let coreDepth (width: float) (thickness: float) : float = CoreVertex.Depth * min width thickness

/// The shares s of four points, or of three in the plane, with Σ s = 0 and Σ s x = v. Any affine motion keeps them.
let shares (points: Vector3[]) (vector: Vector3) : float[] =
    let own = (Simplex.edges (System.ReadOnlySpan points)).Inverse.TransposeTimes vector
    let later = Array.init (points.Length - 1) (fun edge -> own[edge])
    Array.append [| -Array.sum later |] later

/// The least force that a body of a linkage counts as bearing, given the most that any bears. The forces in joints are
/// found to about 10⁻¹³ of that, which is then within the tolerance of the balance.
let leastLoad (most: float) : float = 1e-8 * most
