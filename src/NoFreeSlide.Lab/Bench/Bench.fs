namespace NoFreeSlide

open System
open System.Text.Json
open System.Text.Json.Nodes
open NoFreeSlide.Foundation
open NoFreeSlide.Linear
open NoFreeSlide.Meshes

/// What the `bench` command measures, as tables and as JSON.
[<Sealed>]
type internal Bench(meshes: string, quick: bool) =
    let announce (name: string) : unit =
        Console.Error.WriteLine $"Timing {name}"

    let scene (name: string, steps: int) : Timings.SceneTiming * Timings.Factorisation option =
        announce name
        let simulation = PaperScenes.load name (Option.ofObj meshes) []
        let timing = Timings.run name (if quick then min steps 4 else steps) simulation

        timing,
        (if name = "free-fall" then
             Some(Timings.factorise name simulation)
         else
             None)

    let block (cells: int) : Timings.Factorisation =
        announce $"a block of {cells}³ cells"

        let body =
            Body("block", BodyKind.Solid, Grid.Make([| cells; cells; cells |], fun at -> at / 2.0))

        Timings.factorise
            $"block-{cells}"
            (Simulation(
                Scene(Time = TimeSettings(0.005, 1.0), Contact = ContactSettings(Model = "none"), Bodies = [ body ])
            ))

    /// One slab slides on another. More cells make them wider, so the contact grows with the vertices.
    let slabs (cells: int) : Timings.SceneTiming =
        announce $"slabs of {cells}² cells"

        let slab (count: int) (cell: float) =
            Shapes.Box(Vector3(cell * float count, 0.02, cell * float count), count, 1, count)

        let below = FixedRegion(Vector3(-99.0, -1.0, -99.0), Vector3(99.0, -0.005, 99.0))

        let bodies =
            [ Body("lower", BodyKind.Solid, slab cells 0.021, Fixed = [ below ])
              Body(
                  "upper",
                  BodyKind.Solid,
                  slab cells 0.02,
                  Translate = Vector3(0.0, 0.0206, 0.0),
                  Velocity = Vector3(0.1, 0.0, 0.0)
              ) ]

        let contact =
            ContactSettings(Distance = 5e-4, Pairs = [ ContactPair("lower", "upper", Tested = "upper") ])

        Timings.run
            $"slabs-{cells}"
            4
            (Simulation(Scene(Time = TimeSettings(0.005, 1.0), Contact = contact, Bodies = bodies)))

    let papers, matrices =
        // On the real meshes, contact is at its heaviest within ten steps.
        let steps = if isNull meshes then 20 else 10

        [ "free-fall", steps
          if not (isNull meshes) then
              "armadillo-on-mat", 16
          if not quick then
              "torus-tunnel", steps
              "catch", 12 ]
        |> List.map scene
        |> List.unzip

    let scenes =
        papers
        @ [ for name, make, steps in
                [ "mats", HeavyScenes.mats (if quick then 6 else 40), 10
                  "pile", HeavyScenes.pile (if quick then 2 else 4), 20 ] do
                for model in [ "smooth"; "ipc" ] do
                    announce $"{name} under {model}"
                    Timings.run $"{name}-{model}" (if quick then 4 else steps) (make model) ]
        @ [ for side in (if quick then [ 1; 2 ] else [ 5; 16 ]) do
                announce $"a bin of {4 * side * side} rigid cubes"
                // By then they have come to rest.
                Timings.run $"bin-{4 * side * side}" (if quick then 12 else 35) (HeavyScenes.bin side 4 0.0) ]
        @ [ for side in (if quick then [] else [ 4; 6 ]) do
                announce $"a heap of {6 * side * side} rigid cubes"
                Timings.run $"heap-{6 * side * side}" 45 (HeavyScenes.bin side 6 0.07) ]

    let factorisations = List.choose id matrices @ [ block (if quick then 12 else 25) ]

    /// The second has ten times the vertices of the first. One run of the first is too short to time on a busy
    /// machine, so it runs several times, before and after the second.
    let small, large =
        let few, many, repeats = if quick then 10, 34, 1 else 40, 129, 3
        let before = List.init repeats (fun _ -> slabs few)
        let large = slabs many
        Timings.mean (before @ List.init repeats (fun _ -> slabs few)), large

    let growth =
        List.map2 (fun (phase, before) (_, after) -> phase, after / before) small.Phases large.Phases

    let phaseName (phase: Phase) : string =
        JsonNamingPolicy.CamelCase.ConvertName(string phase)

    let number (value: float) : string =
        if Double.IsFinite value then value.ToString "G3" else "-"

    member _.Notes: string seq =
        [ $"{Environment.ProcessorCount} cores, {Runtime.InteropServices.RuntimeInformation.ProcessArchitecture}."
          if isNull meshes then
              PaperScenes.standInNote
          if isNull CholmodCholesky.Unfitness then
              $"CHOLMOD uses the BLAS kernels for {Cholmod.BlasKernels}. If this processor is newer, set OPENBLAS_CORETYPE."
          else
              $"CHOLMOD was not run. {CholmodCholesky.Unfitness}" ]

    member _.Tables: string[] seq seq =
        let optional = Option.defaultValue nan >> number

        [ [ [| "Matrix"
               "Unknowns"
               "GFlop"
               "Ours, s"
               "CSparse, s"
               "CHOLMOD, s"
               "CHOLMOD at its best with" |]
            for row in factorisations do
                let cholmod =
                    [ optional (Option.map fst row.Cholmod)
                      row.Cholmod |> Option.map snd |> Option.defaultValue "" ]

                [| row.Matrix
                   string row.Unknowns
                   number row.Gigaflop
                   number row.Seconds
                   optional row.CSparseSeconds
                   yield! cholmod |] ]
          [ [| "Scene"
               "Unknowns"
               "Steps in contact"
               "s/iteration"
               "Iterations/step"
               "s/step"
               "Peak MB" |]
            for row in scenes @ [ small; large ] do
                let times =
                    [ row.SecondsPerIteration
                      row.IterationsPerStep
                      row.SecondsPerIteration * row.IterationsPerStep ]

                [| row.Name
                   string row.Dofs
                   string row.Steps
                   yield! List.map number times
                   string (int row.PeakMegabytes) |] ]
          [ [| "ms/iteration"; yield! List.map (fst >> phaseName) growth |]
            for row in scenes @ [ small; large ] do
                [| row.Name
                   yield! row.Phases |> List.map (fun (_, seconds) -> (1e3 * seconds).ToString "F1") |]
            [| "growth at 10 times the vertices"; yield! List.map (snd >> number) growth |] ] ]

    member _.Json: JsonNode =
        let finite (value: float) =
            if Double.IsFinite value then Some value else None

        let byPhase (values: (Phase * float) list) =
            dict [ for phase, value in values -> phaseName phase, finite value ]

        JsonSerializer.SerializeToNode
            {| factorisations =
                [ for row in factorisations ->
                      {| matrix = row.Matrix
                         seconds = row.Seconds
                         csparseSeconds = row.CSparseSeconds
                         cholmodSeconds = Option.map fst row.Cholmod |} ]
               scenes =
                [ for row in scenes @ [ small; large ] ->
                      {| name = row.Name
                         dofs = row.Dofs
                         secondsPerIteration = finite row.SecondsPerIteration
                         iterationsPerStep = finite row.IterationsPerStep
                         peakMegabytes = row.PeakMegabytes
                         secondsByPhase = byPhase row.Phases |} ]
               growth = byPhase growth |}
