/// The default distance and the adaptive stiffness of IPC, with the constants of its supplement (Li et al. 2020).
/// L is the diagonal of the deformable bodies' bounding box.
module internal NoFreeSlide.IpcScales

/// The stiffness stays within this factor of its least value.
[<Literal>]
let private Range = 100.0

///   d̂ = 10⁻³ L
let distance (size: float) : float = 1e-3 * size

/// At the gap g = 10⁻⁸ L the barrier is 10¹¹ times as stiff as the inertia of a vertex of mass m and weight w:
///   κ_min = 10¹¹ (m/h²) / (4 g² b″(g²) w)
let leastStiffness
    (term: PairBarrier)
    (distance: float)
    (size: float)
    (mass: float)
    (step: float)
    (weight: float)
    : float =
    let gap = min (1e-8 * size) (distance / 2.0)

    1e11 * (mass / (step * step))
    / (4.0 * gap * gap * term.Curvature(gap * gap) * weight)

/// The stiffness at which the barrier's gradient g_c best balances that of the rest, g_E, on the free vertices:
///   κ = −g_c·g_E / ‖g_c‖², within the range
let balancedStiffness (least: float) (free: int[]) (ofBarrier: Vector3[]) (ofRest: Vector3[]) : float =
    let squared = free |> Array.sumBy (fun vertex -> ofBarrier[vertex].SquaredLength)
    let along = free |> Array.sumBy (fun vertex -> ofBarrier[vertex].Dot ofRest[vertex])
    System.Math.Clamp((if squared > 0.0 then -along / squared else 0.0), least, Range * least)

/// The stiffness doubles while the smallest gap is under 10⁻⁹ L and still closing.
let adaptedStiffness (least: float) (size: float) (stiffness: float) (gapBefore: float) (gap: float) : float =
    if gapBefore < 1e-9 * size && gap < gapBefore then
        min (2.0 * stiffness) (Range * least)
    else
        stiffness
