// Runs one of the paper's 3D scenes, and makes the claims that they share.
module Paper

#load "references.fsx"

open System.IO
open System.Text.Json.Nodes
open NoFreeSlide

/// A column of the paper's table.
type Published =
    { Unknowns: int
      SecondsPerIteration: float
      IterationsPerStep: float
      ContactVertices: int }

let private load (experiment: Experiment) (name: string) =
    let scenes, model =
        Path.Combine(__SOURCE_DIRECTORY__, "..", "scenes"), $"contact.model={experiment.Model}"

    match experiment.Meshes with
    | Some folder -> SceneFile.Load(Path.Combine(scenes, "paper", name + ".json"), model, $"meshFolder={folder}")
    | None ->
        experiment.Note(
            "Small generated shapes stand in for the real meshes, which are published in the input folder "
            + "of github.com/ipc-sim/IPC. Name a folder that holds them with --meshes."
        )

        SceneFile.Load(Path.Combine(scenes, name + ".json"), model)

/// The bodies' states after each step.
let run (experiment: Experiment) (name: string) (published: Published) =
    let simulation = (load experiment name).CreateSimulation()
    let steps, views = ResizeArray(), ResizeArray()

    simulation
    |> experiment.Run "run" (fun step ->
        steps.Add
            {| Time = step.Time
               Bodies = step.Bodies
               Crossings = simulation.CountCrossings()
               Volume = simulation.LeastVolumeRatio() |}

        if step.Step % (simulation.StepCount / 3) = 0 then
            views.Add($"t = {step.Time:G2} s", simulation.Surfaces()))

    experiment.Picture name (List.ofSeq views)

    Plot.create "Vertical contact force" "Time (s)" "Force (N)"
    |> Plot.lines
        [ for index, body in Seq.indexed steps[0].Bodies ->
              body.Name, [ for step in steps -> step.Time, step.Bodies[index].ContactForce.Y ] ]
    |> experiment.Plot "forces"

    let summary =
        JsonNode.Parse(File.ReadAllText(Path.Combine(experiment.Folder, "run", "summary.json")))

    let figure (key: string) = summary[key].GetValue<float>()

    experiment.Table
        "table"
        [ ""; "Unknowns"; "s/iteration"; "Iterations/step"; "Most contact vertices" ]
        [ [ experiment.Model
            int (figure "dofs")
            figure "secondsPerIteration"
            figure "newtonIterations" / figure "steps"
            int (figure "maxContactVertices") ]
          [ "the paper"
            published.Unknowns
            published.SecondsPerIteration
            published.IterationsPerStep
            ""
            published.ContactVertices ] ]

    // The solver lets no cell invert, so the claim is that none comes near to it.
    experiment.AtLeast "least ratio of a cell's volume to its rest volume" 0.01 (steps |> Seq.map _.Volume |> Seq.min)

    if experiment.Meshes.IsSome then
        experiment.AtMost
            "relative difference from the paper's unknowns"
            0.1
            (abs (figure "dofs" / float published.Unknowns - 1.0))

    if experiment.Model = "smooth" then
        experiment.AtMost "crossings of an edge and a face, in all steps" 0.0 (steps |> Seq.sumBy _.Crossings |> float)

    [ for step in steps -> step.Bodies ]
