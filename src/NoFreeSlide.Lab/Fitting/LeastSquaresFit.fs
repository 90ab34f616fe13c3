/// Levenberg and Marquardt's method on whole runs. Its Jacobian comes from differences of runs, which are wide enough
/// to pass over the ripple of single impacts. Between those it is updated from each step (Broyden 1965) and from the
/// adjoint gradient, so a step costs one run however many numbers there are.
module internal NoFreeSlide.LeastSquaresFit

open MathNet.Numerics.LinearAlgebra

/// The step of the differences, in coordinates: far above what the solver's tolerance leaves, and still local.
[<Literal>]
let private Difference = 5e-3

/// No coordinate moves further at once, since the run would be another kind of motion.
[<Literal>]
let private LongestStep = 0.7

/// The fit ends once no coordinate would move by more: four digits of each number.
[<Literal>]
let private Settled = 1e-4

/// A fit that is still moving after so many trials is not going to settle.
[<Literal>]
let private MostTrials = 80

/// Numbers whose effects on the data lie within about 4° of cancelling cannot be told apart under any noise.
[<Literal>]
let private Alike = 0.05

type Outcome =
    { Best: Trial
      HasSettled: bool
      Jacobian: Matrix<float> }

let size (trial: Trial) : float =
    (CreateVector.Dense trial.Residuals).L2Norm()

/// A run that fails, or whose numbers the scene refuses, counts as too long a step.
let private attempt (action: unit -> 'Result) : 'Result option =
    try
        Some(action ())
    with
    | :? SolverException
    | :? InputException -> None

let private differences (misfit: Misfit) (at: Trial) : Matrix<float> =
    let column (index: int) (least: float, most: float) =
        [ Difference; -Difference ]
        |> List.filter (fun step -> least <= at.Point[index] + step && at.Point[index] + step <= most)
        |> List.tryPick (fun step ->
            attempt (fun () ->
                let moved = misfit.Run(Array.updateAt index (at.Point[index] + step) at.Point)
                Array.map2 (fun after before -> (after - before) / step) moved.Residuals at.Residuals))
        |> Option.defaultValue (Array.zeroCreate at.Residuals.Length)

    CreateMatrix.DenseOfColumnArrays(Array.mapi column misfit.Bounds)

/// The damped step. A coordinate at a bound that the gradient pushes against stays.
let private propose (misfit: Misfit) (at: Trial) (jacobian: Matrix<float>) (damping: float) : float[] =
    let gradient = jacobian.TransposeThisAndMultiply(CreateVector.Dense at.Residuals)

    let isFree =
        misfit.Bounds
        |> Array.mapi (fun index (least, most) ->
            if
                (at.Point[index] <= least && gradient[index] > 0.0)
                || (at.Point[index] >= most && gradient[index] < 0.0)
            then
                0.0
            else
                1.0)
        |> CreateMatrix.DenseOfDiagonalArray

    let normal = isFree * jacobian.TransposeThisAndMultiply jacobian * isFree
    let diagonal = damping * (normal.Diagonal() + 1e-6 * normal.Trace()) + 1e-30

    let step =
        (normal + CreateMatrix.DenseOfDiagonalVector diagonal).Solve(-(isFree * gradient))

    let share = min 1.0 (LongestStep / step.InfinityNorm())

    misfit.Bounds
    |> Array.mapi (fun index (least, most) -> at.Point[index] + share * step[index] |> max least |> min most)

/// The least changes by which a Jacobian explains the last step, and then the gradient at its end.
let private updated (jacobian: Matrix<float>) (before: Trial) (after: Trial) : Matrix<float> =
    let step = CreateVector.Dense after.Point - CreateVector.Dense before.Point
    let residuals = CreateVector.Dense after.Residuals
    let surprise = residuals - CreateVector.Dense before.Residuals - jacobian * step
    let secant = jacobian + surprise.OuterProduct step / step.DotProduct step

    match attempt after.Gradient with
    | Some gradient when size after > 0.0 ->
        secant
        + residuals.OuterProduct(CreateVector.Dense gradient - secant.TransposeThisAndMultiply residuals)
          / residuals.DotProduct residuals
    | _ -> secant

/// Minimises from the scene's own numbers, and reports each improvement.
let minimise (misfit: Misfit) (report: Trial -> unit) : Outcome =
    let mutable best = misfit.Run misfit.Start
    report best
    let mutable jacobian, isFresh = differences misfit best, true
    let mutable damping, trials, hasSettled = 1e-3, 0, false

    while not hasSettled && trials < MostTrials do
        let point = propose misfit best jacobian damping

        let isShort =
            Array.forall2 (fun next now -> abs (next - now) < Settled) point best.Point

        trials <- trials + 1

        match
            (if isShort then
                 None
             else
                 attempt (fun () -> misfit.Run point))
        with
        | Some trial when size trial < size best ->
            report trial
            jacobian <- updated jacobian best trial
            best <- trial
            isFresh <- false
            damping <- max 1e-6 (damping / 10.0)
        | _ when not isFresh ->
            jacobian <- differences misfit best
            isFresh <- true
        | _ ->
            hasSettled <- isShort
            damping <- max 0.1 (10.0 * damping)

    { Best = best
      HasSettled = hasSettled
      Jacobian = jacobian }

/// What the data cannot tell: the numbers that they do not feel, and those whose effects can cancel.
let ambiguities (names: string[]) (jacobian: Matrix<float>) : string list =
    let lengths = jacobian.ColumnNorms 2.0

    // An effect this much below the misfit's own unit is what the solver's tolerance leaves.
    let felt, unfelt =
        [ 0 .. names.Length - 1 ] |> List.partition (fun index -> lengths[index] > 1e-4)

    [ for index in unfelt do
          $"The data hardly depend on {names[index]}, so its value means nothing. Measure something that it changes."
      if felt.Length > 1 then
          let directions =
              CreateMatrix.DenseOfColumnVectors [ for index in felt -> jacobian.Column index / lengths[index] ]

          let modes = directions.TransposeThisAndMultiply(directions).Svd()

          for mode in 0 .. felt.Length - 1 do
              if sqrt modes.S[mode] < Alike then
                  let involved =
                      [ for place, index in List.indexed felt do
                            if abs modes.U[place, mode] > 0.2 then
                                names[index] ]

                  $"""The data cannot tell {String.concat " from " involved}: other values of them fit as well. Hold one fixed, or measure more.""" ]
