namespace NoFreeSlide

/// Whatever a term remembers from one step to the next. The run commits it once a solve is accepted, puts it back when
/// a step is dropped or gone through again for its derivatives, and stores it in checkpoints.
type internal IStepState =
    /// Its key in a checkpoint.
    abstract Name: string

    /// Moves on to the end of a solve.
    abstract Commit: positions: Vector3[] -> unit

    abstract Save: unit -> float[]

    /// No numbers stand for the state at the start of a run.
    abstract Restore: saved: float[] -> unit
