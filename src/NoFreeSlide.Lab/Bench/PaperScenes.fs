/// The bundled scenes of the paper's 3D examples.
module internal NoFreeSlide.PaperScenes

open System.IO

let standInNote: string =
    "Small generated shapes stand in for the real meshes. Those are published in the input folder of "
    + "github.com/ipc-sim/IPC: put Armadillo13K.msh, bunny.msh, dolphin5K.msh and mat40x40.msh "
    + "in a folder, and name it with --meshes."

/// A scene on the real meshes if their folder is given, and on stand-ins otherwise.
let load (name: string) (meshes: string option) (settings: string list) : Simulation =
    let scenes =
        Path.Combine(Path.GetDirectoryName(typeof<Plot>.Assembly.Location), "experiments", "scenes")

    match meshes with
    | Some folder ->
        SceneFile.Load(
            Path.Combine(scenes, "paper", name + ".json"),
            Array.ofList ($"meshFolder={Path.GetFullPath folder}" :: settings)
        )
    | None -> SceneFile.Load(Path.Combine(scenes, name + ".json"), Array.ofList settings)
    |> _.CreateSimulation()
