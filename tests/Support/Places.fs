/// Where tests find and leave files.
module NoFreeSlide.Tests.Places

open System
open System.IO
open Expecto

[<TailCall>]
let rec private above (folder: string) =
    if File.Exists(Path.Combine(folder, "NoFreeSlide.sln")) then
        folder
    else
        above (Path.GetDirectoryName folder)

let root = above AppContext.BaseDirectory
let inRepository (path: string) = Path.Combine(root, path)

let data (path: string) =
    Path.Combine(root, "tests", "data", path)

/// Skips a test whose optional tool or data is absent. CI installs them all, so there it fails instead.
let missing (what: string) =
    if Environment.GetEnvironmentVariable "NOFREESLIDE_ALL_TESTS" = "1" then
        failtest $"This test needs {what}."
    else
        skiptest $"Skipped: this test needs {what}."

/// How many cases to try: what an environment variable says, or else a few.
let count (variable: string) (few: int) =
    match Int32.TryParse(Environment.GetEnvironmentVariable variable) with
    | true, many -> many
    | _ -> few

/// The folder of the IPC project's meshes, which this repository does not carry.
let meshes () =
    match Environment.GetEnvironmentVariable "NOFREESLIDE_MESHES" with
    | folder when Directory.Exists folder -> folder
    | null
    | "" -> skiptest "Skipped: this test needs NOFREESLIDE_MESHES to name a folder with the paper's meshes."
    | folder -> failtest $"NOFREESLIDE_MESHES is {folder}, which is no folder."

/// A fresh folder that is deleted with the value.
type Scratch() =
    let folder = Directory.CreateTempSubdirectory("nofreeslide-").FullName

    member _.Folder = folder
    member _.Path(name: string) = Path.Combine(folder, name)

    member this.Write(name: string, text: string) =
        File.WriteAllText(this.Path name, text)
        this.Path name

    member this.Read(name: string) = File.ReadAllText(this.Path name)

    interface IDisposable with
        member _.Dispose() = Directory.Delete(folder, true)
