namespace NoFreeSlide

/// An implicit rule for one time step, as a backward Euler step of the length h̃ from an anchor x̂ with the velocity
/// v̂.
/// It ends at the minimum of ‖x − x̂ − h̃ v̂‖²_M / 2h̃² + E(x), with the velocity (x − x̂)/h̃, which friction opposes.
///
/// Positions and velocities are treated alike. Each has a value u and a rate F at the step's start, and a memory H.
[<Struct>]
type internal StepRule =
    {
        /// h̃
        Length: float
        /// The anchor is u + Anchor·(u, H, F).
        Anchor: Vector3
        /// The next step's memory is Memory·(u, H, F).
        Memory: Vector3
        /// How many times contact and damping count in E. The velocities' rates leave those out.
        ImpulseWeight: float
        /// The share that the forces at a step's end have in its work.
        EndShare: float
        /// The same for contact and damping.
        ImpulseEndShare: float
    }

    member rule.ReadsRates: bool = rule.Anchor.Z <> 0.0 || rule.Memory.Z <> 0.0

    /// The same step with the memory that BDF2 needs: the values at its start.
    static member KeepingValues(rule: StepRule) : StepRule = { rule with Memory = Vector3.Axis 0 }

    member rule.AnchorOf(value: Vector3, memory: Vector3, rate: Vector3) : Vector3 =
        value + (rule.Anchor.X * value + rule.Anchor.Y * memory + rule.Anchor.Z * rate)

    member rule.MemoryOf(value: Vector3, memory: Vector3, rate: Vector3) : Vector3 =
        rule.Memory.X * value + rule.Memory.Y * memory + rule.Memory.Z * rate
