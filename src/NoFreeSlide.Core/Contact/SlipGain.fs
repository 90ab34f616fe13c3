namespace NoFreeSlide

/// How a contact's slip follows a move δ of its bodies along each other. The slip u = (I − n nᵀ) Δ is the part of the
/// step's whole move Δ that lies across the normal. Where the surfaces have the relative curvature K, δ turns the
/// normal by K δ, so the way a = −n·Δ by which they have approached in this step becomes slip as well:
///   δu = G δ,     G = I + a K
/// A corner that has fallen by ten times its radius slips eleven times as far as it moves. With G = I, Newton's method
/// would overshoot by as much, and cycle: random scenes of cloth then have twice as many steps of over 60 iterations.
[<Struct>]
type internal SlipGain =
    private
        { Gain: Matrix3
          Root: Matrix3
          First: Vector3 }

    /// That of a contact with the slip u₀. In a hollow G is less than I, and is left at I, which errs on the short side.
    static member Of(approach: float, curvature: Matrix3, slip: Vector3) : SlipGain =
        let eigen = Decompose.SymmetricEigen(approach * curvature)
        let gains = Vector3(1.0, 1.0, 1.0) + Vector3.Max(eigen.Eigenvalues, Vector3.Zero)

        let withValues (values: Vector3) =
            eigen.Q * Matrix3.FromDiagonal values * eigen.Q.Transpose

        { Gain = withValues gains
          Root = withValues (Vector3(sqrt gains.X, sqrt gains.Y, sqrt gains.Z))
          First = slip }

    /// G δ
    member own.Change(move: Vector3) : Vector3 = own.Gain * move

    /// The slip, given the one u that a normal which does not turn would leave:  u₀ + G (u − u₀)
    member own.Slip(unturned: Vector3) : Vector3 =
        own.First + own.Gain * (unturned - own.First)

    /// For a force with the slope B by the slip, the symmetric stand-in √G B √G for B G. They agree while it sticks.
    member own.Stiffness(bySlip: Matrix3) : Matrix3 = own.Root * bySlip * own.Root

module internal SlipGains =
    /// No rounded crease has a radius much under a hundredth of an edge, so a shorter approach than this share of one
    /// gains little. That spares all resting and sliding contacts the cost of their curvature.
    [<Literal>]
    let LeastApproach = 1e-3

    /// The curvature is a difference of normals over this share of the approach, which is within the radius up to a
    /// gain of 1,000.
    [<Literal>]
    let Probe = 1e-3
