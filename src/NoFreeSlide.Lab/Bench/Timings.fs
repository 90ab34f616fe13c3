/// Times factorisations and Newton iterations.
module internal NoFreeSlide.Timings

open System
open System.Diagnostics
open NoFreeSlide.Foundation
open NoFreeSlide.Linear

type Factorisation =
    {
        Matrix: string
        Unknowns: int
        Gigaflop: float
        Seconds: float
        CSparseSeconds: float option
        /// CHOLMOD's best time, and the threads that gave it.
        Cholmod: (float * string) option
    }

type SceneTiming =
    {
        Name: string
        Dofs: int
        Steps: int
        SecondsPerIteration: float
        IterationsPerStep: float
        PeakMegabytes: float
        /// Seconds an iteration.
        Phases: (Phase * float) list
    }

/// CSparse takes about a second for each gigaflop.
[<Literal>]
let private MostCSparseGigaflop = 10.0

let private best (repeats: int) (solver: ILinearSolver) : float =
    let once (_: int) =
        let watch = Stopwatch.StartNew()

        if solver.Factorise() then
            watch.Elapsed.TotalSeconds
        else
            invalidOp "The benchmark's matrix is not positive definite."

    List.init repeats once |> List.min

let private timeCholmod (matrix: BlockMatrix) (threads: int) : float * string =
    let solver = CholmodCholesky()
    solver.Analyse matrix

    [ for blas in List.distinct [ 1; threads ] do
          for openMp in [ false; true ] do
              Cholmod.UseThreads(blas, openMp)
              best 3 solver, $"""{blas} BLAS threads, OpenMP {if openMp then "on" else "off"}""" ]
    |> List.min

/// Factorises the matrix of a simulation's next Newton iteration with each solver. Orderings are not timed.
let factorise (name: string) (simulation: Simulation) : Factorisation =
    let struct (_, matrix) =
        simulation.Potential.Expand(simulation.State.Positions, Request.ApproximateHessian, null)

    // Values do not change the time, and a buckling sheet must not end a factorisation early.
    for row in 0 .. matrix.Rows - 1 do
        matrix.Blocks[matrix.RowStarts[row]] <- 2.0 * matrix.Blocks[matrix.RowStarts[row]]

    let ours = SupernodalCholesky simulation.Workers
    ours.Analyse matrix
    let reference = CSparseCholesky()

    { Matrix = name
      Unknowns = matrix.Dimension * matrix.Rows
      Gigaflop = ours.Flops / 1e9
      Seconds = best 3 ours
      CSparseSeconds =
        if ours.Flops / 1e9 > MostCSparseGigaflop then
            None
        else
            reference.Analyse matrix
            Some(best 1 reference)
      Cholmod =
        if isNull CholmodCholesky.Unfitness then
            Some(timeCholmod matrix simulation.Workers.Count)
        else
            None }

/// Runs so many steps, and averages over those that end in contact.
let run (name: string) (steps: int) (simulation: Simulation) : SceneTiming =
    GC.Collect(2, GCCollectionMode.Aggressive, true, true)
    let phases = List.ofArray (Enum.GetValues<Phase>())

    let clocks () =
        simulation.SolverSeconds
        :: [ for phase in phases -> simulation.Potential.Clock[phase] ]

    let readings =
        [ for step in simulation.Run() |> Seq.truncate (steps + 1) ->
              step.Contacts, step.Iterations, clocks (), Environment.WorkingSet ]

    let inContact =
        [ for (_, _, before, _), (contacts, iterations, after, _) in List.pairwise readings do
              if contacts > 0 then
                  float iterations, List.map2 (-) after before ]

    let iterations = List.sumBy fst inContact

    let seconds (index: int) =
        (inContact |> List.sumBy (snd >> List.item index)) / iterations

    { Name = name
      Dofs = simulation.DegreesOfFreedom
      Steps = inContact.Length
      SecondsPerIteration = seconds 0
      IterationsPerStep = iterations / float inContact.Length
      PeakMegabytes = readings |> List.map (fun (_, _, _, bytes) -> float bytes / 1e6) |> List.max
      Phases = phases |> List.mapi (fun index phase -> phase, seconds (index + 1)) }

/// Averages the times of several runs of one scene.
let mean (runs: SceneTiming list) : SceneTiming =
    { List.head runs with
        SecondsPerIteration = runs |> List.averageBy _.SecondsPerIteration
        Phases =
            [ for readings in runs |> List.map _.Phases |> List.transpose ->
                  fst (List.head readings), List.averageBy snd readings ] }
