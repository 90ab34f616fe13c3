/// Finds experiment scripts and runs them in F# Interactive, with our libraries referenced.
module internal NoFreeSlide.Scripts

open System
open System.Diagnostics
open System.IO
open NoFreeSlide.Foundation

/// The command's --meshes and --contact. Either may be null.
type Choices = { Meshes: string; Contact: string }

let private home = AppContext.BaseDirectory
let private bundledFolder = Path.Combine(home, "experiments")

let private libraries: string list =
    [ for name in [ "Core"; "Verify"; "Runtime"; "IO"; "Lab" ] do
          Path.Combine(home, $"NoFreeSlide.{name}.dll")
      Path.Combine(home, "MathNet.Numerics.dll") ]

/// The bundled experiments, each with the first line of its script.
let bundled () : (string * string)[] =
    Directory.GetFiles(bundledFolder, "*.fsx")
    |> Array.map (fun path ->
        Path.GetFileNameWithoutExtension path, (Seq.head (File.ReadLines path)).TrimStart('/', ' '))
    |> Array.sort

/// A script that other scripts load so that an editor, or a plain `dotnet fsi`, finds the libraries.
let references () : string =
    String.concat
        "\n"
        [ "#if !NOFREESLIDE"
          yield! List.map (sprintf "#r @\"%s\"") libraries
          "#endif"
          "" ]

let private locate (name: string) : string =
    let names = bundled () |> Array.map fst

    if Array.contains name names then
        Path.Combine(bundledFolder, name + ".fsx")
    elif not (name.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase)) then
        raise (InputException $"There is no experiment called '{name}'. {Spelling.Suggest(name, names)}")
    elif File.Exists name then
        name
    else
        raise (InputException $"{name}: There is no such file. Check the path.")

/// Runs a script and returns F# Interactive's exit code, and whether it reported a compilation error.
let private interpret (script: string) (folder: string) (choices: Choices) : int * bool =
    let arguments =
        [ "fsi"
          "--nologo"
          "--optimize+"
          "--define:NOFREESLIDE"
          "--utf8output"
          yield! List.map ((+) "-r:") libraries
          "--exec"
          script ]

    let start = ProcessStartInfo("dotnet", arguments, RedirectStandardError = true)
    start.Environment["NOFREESLIDE_OUT"] <- Path.GetFullPath folder

    start.Environment["NOFREESLIDE_MESHES"] <-
        if isNull choices.Meshes then
            ""
        else
            Path.GetFullPath choices.Meshes

    start.Environment["NOFREESLIDE_CONTACT"] <- choices.Contact
    start.Environment["DOTNET_TC_QuickJit"] <- "0"
    start.Environment["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] <- "1"

    use running =
        try
            Process.Start start
        with :? ComponentModel.Win32Exception ->
            raise (InputException "Scripts run in F# Interactive. Install the .NET SDK, and put dotnet on the PATH.")

    let mutable badInput = false

    for line in
        Seq.initInfinite (fun _ -> running.StandardError.ReadLine())
        |> Seq.takeWhile (isNull >> not) do
        badInput <-
            badInput
            || line.Contains ": error FS"
            || line.Contains "NoFreeSlide.InputException"

        Console.Error.WriteLine line

    running.WaitForExit()
    running.ExitCode, badInput

/// Runs one experiment into a folder, and says whether it ended with all its claims holding.
let private runOne (name: string) (folder: string) (choices: Choices) : bool =
    let script = locate name

    if not (isNull choices.Meshes || Directory.Exists choices.Meshes) then
        raise (InputException $"--meshes {choices.Meshes}: There is no such folder. Check the path.")

    Directory.CreateDirectory folder |> ignore
    File.Delete(Path.Combine(folder, "results.json"))
    Console.Error.WriteLine $"Running {name} into {folder}"

    match interpret script folder choices with
    | 0, _ -> Claims.read folder |> List.forall _.Holds
    | 130, _ -> raise (OperationCanceledException())
    | _, true -> raise (InputException $"{script}: The script has the mistake shown above. Correct it and run again.")
    | _ -> false

let private runAll (folder: string) (choices: Choices) : bool =
    let outcomes =
        [ for name, about in bundled () -> name, about, runOne name (Path.Combine(folder, name)) choices ]

    Page.write
        (Path.Combine(folder, "index.html"))
        "Experiments"
        [ for name, about, passed in outcomes do
              Page.link $"{name}/report.html" name
              Page.paragraph (if passed then about else $"{about} It failed.")
              Claims.table (Claims.read (Path.Combine(folder, name))) ]

    Claims.write
        folder
        [ for name, _, _ in outcomes do
              for claim in Claims.read (Path.Combine(folder, name)) ->
                  { claim with
                      Name = $"{name}: {claim.Name}" } ]

    outcomes |> List.forall (fun (_, _, passed) -> passed)

/// Runs a bundled experiment, a script, or "all". The folder may be null.
let run (name: string) (folder: string) (choices: Choices) : bool =
    let fallback =
        Path.Combine(
            "results",
            (if name = "all" then
                 ""
             else
                 Path.GetFileNameWithoutExtension name)
        )

    let chosen = if isNull folder then fallback else folder

    if name = "all" then
        runAll chosen choices
    else
        runOne name chosen choices
