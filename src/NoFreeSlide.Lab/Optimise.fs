/// Minimisers for inverse problems. Each takes a function that gives a value and its gradient, and returns the points
/// it went through with their values, from the start to the best.
[<RequireQualifiedAccess>]
module NoFreeSlide.Optimise

open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

[<Literal>]
let private MostHalvings = 20

/// An objective of the positions as a function of the parameters, with its adjoint gradient.
let objective (equilibrium: Equilibrium) (term: EnergyTerm) (values: float[]) : float * float[] =
    equilibrium.Solve values |> ignore
    equilibrium.Value term, equilibrium.Gradient term

/// Gradient descent with backtracking. The first trial is the given multiple of the gradient, and each later one is
/// Barzilai and Borwein's. It ends early where no step lowers the value. A solve that fails counts as too long a step.
let descend
    (steps: int)
    (firstRate: float)
    (evaluate: float[] -> float * float[])
    (start: float[])
    : (float[] * float) list =
    let at (point: Vector<float>) =
        let value, gradient = evaluate (point.ToArray())
        point, value, CreateVector.Dense gradient

    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec from (remaining: int) (rate: float) (point: Vector<float>, value: float, gradient: Vector<float>) =
        let attempt (halvings: int) =
            let tried = rate * 0.5 ** float halvings

            try
                let _, lower, _ as next = at (point - tried * gradient)

                if lower < value - 0.1 * tried * gradient.DotProduct gradient then
                    Some(tried, next)
                else
                    None
            with :? SolverException ->
                None

        match Seq.init (if remaining > 0 then MostHalvings else 0) attempt |> Seq.tryPick id with
        | Some(tried, (moved, _, turned as next)) ->
            let curvature = (moved - point).DotProduct(turned - gradient)

            let guess =
                if curvature > 0.0 then
                    (moved - point).DotProduct(moved - point) / curvature
                else
                    2.0 * tried

            (point.ToArray(), value) :: from (remaining - 1) guess next
        | None -> [ point.ToArray(), value ]

    from steps firstRate (at (CreateVector.DenseOfArray start))

/// MathNet.Numerics' BFGS method within bounds. Scale the parameters and the objective to be about 1.
/// It ends early where its line search gives up or a solve fails.
let bfgs
    (steps: int)
    (bounds: (float * float) list)
    (evaluate: float[] -> float * float[])
    (start: float[])
    : (float[] * float) list =
    let history = ResizeArray<float[] * float>()

    let record (point: Vector<float>) =
        let value, gradient = evaluate (point.ToArray())

        if history.Count = 0 || value < snd history[history.Count - 1] then
            history.Add(point.ToArray(), value)

        struct (value, CreateVector.Dense gradient)

    let limits (pick: float * float -> float) =
        CreateVector.DenseOfEnumerable(Seq.map pick bounds)

    try
        BfgsBMinimizer(1e-9, 1e-10, 0.0, steps)
            .FindMinimum(ObjectiveFunction.Gradient record, limits fst, limits snd, CreateVector.DenseOfArray start)
        |> ignore
    with
    | :? OptimizationException
    | :? SolverException when history.Count > 0 -> ()

    List.ofSeq history
