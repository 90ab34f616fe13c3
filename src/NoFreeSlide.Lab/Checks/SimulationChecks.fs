namespace NoFreeSlide

open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// The checks of `verify --scene`, for a simulation of your own.
[<Extension; AbstractClass; Sealed>]
type SimulationChecks =
    /// A verdict for each term that is active at the present state, and one for the assembled gradient and Hessian.
    [<Extension>]
    static member Verify
        (simulation: Simulation, [<Optional; DefaultParameterValue(0)>] seed: int)
        : System.Collections.Generic.IReadOnlyList<Verdict> =
        let verdicts, _ = SceneCheck.run simulation seed $"simulation.Verify(seed = {seed})"
        verdicts
