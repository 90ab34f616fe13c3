/// Compiles scripts, and keeps the result until the script, what it loads or our libraries change.
module internal NoFreeSlide.ScriptCache

open System
open System.Diagnostics
open System.IO
open System.Security.Cryptography
open System.Text.RegularExpressions

/// A compiled script that has not been used for so many days is deleted.
[<Literal>]
let private KeptDays = 30.0

let private home = Path.GetDirectoryName typeof<Plot>.Assembly.Location

/// The assemblies that a script can use.
let libraries: string list =
    [ for name in [ "Core"; "Verify"; "Runtime"; "IO"; "Lab" ] do
          Path.Combine(home, $"NoFreeSlide.{name}.dll")
      Path.Combine(home, "MathNet.Numerics.dll") ]

let private dotnetRoot =
    Path.GetFullPath(Path.Combine(Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."))

/// The program that runs this one.
let dotnet: string = Path.Combine(dotnetRoot, "dotnet")

/// Under .NET 10 an explicit tail call with spans and large structs may, about once in 10⁷ calls, lose what it writes
/// if garbage is collected meanwhile. A recursive function that calls itself last still becomes a loop.
let optimisation: string list = [ "--optimize+"; "--tailcalls-" ]

let private quoted (line: string) : string list =
    [ for found in Regex.Matches(line, "\"([^\"]*)\"") -> found.Groups[1].Value.Replace(@"\\", @"\") ]

/// The lines that count when we run a script: all but those for an editor.
let private linesOf (path: string) : string[] =
    Regex.Replace(File.ReadAllText path, @"(?ms)^#if !NOFREESLIDE\b.*?^#endif", "").Split '\n'

let private named (directive: string) (path: string) : string list =
    [ for line in linesOf path do
          if Regex.IsMatch(line, $@"^\s*#{directive}\b") then
              for file in quoted line -> Path.GetFullPath(Path.Combine(Path.GetDirectoryName path, file)) ]

/// A script and all that it loads.
let sources (script: string) : string list =
    let found = ResizeArray [ Path.GetFullPath script ]
    let mutable next = 0

    while next < found.Count do
        found.AddRange(named "load" found[next] |> List.filter File.Exists |> List.except found)
        next <- next + 1

    List.ofSeq found

/// The libraries that a script names by their files.
let references (script: string) : string list =
    sources script |> List.collect (named "r") |> List.filter File.Exists

/// Whether a script uses what only F# Interactive offers.
let needsInteractive (script: string) : bool =
    sources script
    |> Seq.collect linesOf
    |> Seq.exists (fun line ->
        Regex.IsMatch(line, @"^\s*#(r|i|I|time|quit|q)\b|\bfsi\.|\bINTERACTIVE\b|\bCOMPILED\b|GetCommandLineArgs"))

/// A hash of some files' contents.
let digest (files: string list) : string =
    Convert.ToHexStringLower(
        SHA256.HashData(files |> Seq.collect (File.ReadAllBytes >> SHA256.HashData) |> Array.ofSeq)
    )

let private folder () : string =
    let setting (name: string) =
        Environment.GetEnvironmentVariable name
        |> Option.ofObj
        |> Option.filter ((<>) "")

    let usual =
        if OperatingSystem.IsWindows() then
            Environment.GetFolderPath Environment.SpecialFolder.LocalApplicationData
        else
            setting "XDG_CACHE_HOME"
            |> Option.defaultValue (
                Path.Combine(Environment.GetFolderPath Environment.SpecialFolder.UserProfile, ".cache")
            )

    try
        let chosen =
            Directory.CreateDirectory(
                setting "NOFREESLIDE_CACHE"
                |> Option.defaultValue (Path.Combine(usual, "nofreeslide"))
            )

        chosen.CreateSubdirectory("scripts").FullName
    with
    | :? IOException
    | :? UnauthorizedAccessException -> Directory.CreateTempSubdirectory("nofreeslide-").FullName

/// The compiler of the newest SDK for this runtime.
let private compiler () : string option =
    let sdks = Path.Combine(dotnetRoot, "sdk")

    (if Directory.Exists sdks then
         Directory.GetDirectories(sdks, $"{Environment.Version.Major}.*")
     else
         [||])
    |> Seq.sortDescending
    |> Seq.map (fun sdk -> Path.Combine(sdk, "FSharp", "fsc.dll"))
    |> Seq.tryFind File.Exists

let private forgetOld (cache: string) : unit =
    for entry in DirectoryInfo(cache).GetDirectories() do
        if
            Regex.IsMatch(entry.Name, "^[0-9a-f]{32}")
            && (DateTime.UtcNow - entry.LastWriteTimeUtc).TotalDays > KeptDays
        then
            entry.Delete true

let private build (fsc: string) (script: string) (symbols: string list) (output: string) : int * string =
    let arguments =
        [ fsc
          "--nologo"
          yield! optimisation
          "--debug:embedded"
          "--targetprofile:netcore"
          "--nowin32manifest"
          "--nocopyfsharpcore"
          "--nowarn:221,988"
          "--utf8output"
          $"--out:{output}"
          yield! List.map ((+) "--define:") ("NOFREESLIDE" :: symbols)
          yield! List.map ((+) "-r:") (typeof<unit>.Assembly.Location :: libraries)
          Path.GetFullPath script ]

    use running =
        Process.Start(ProcessStartInfo(dotnet, arguments, RedirectStandardOutput = true, RedirectStandardError = true))

    let errors = running.StandardError.ReadToEndAsync()
    let messages = running.StandardOutput.ReadToEnd() + errors.Result
    running.WaitForExit()
    running.ExitCode, messages.Trim()

/// The path of a script's assembly, or else the compiler's messages. Several processes may compile one at once.
let compile (symbols: string list) (script: string) : Result<string, string> =
    let files = sources script @ references script
    let identity = String.concat "\n" (symbols @ files @ [ digest (files @ libraries) ])

    let key =
        Convert.ToHexStringLower(SHA256.HashData(Text.Encoding.UTF8.GetBytes identity), 0, 16)

    let cache = folder ()
    let entry, file = Path.Combine(cache, key), $"script-{key}.dll"

    match compiler () with
    | _ when File.Exists(Path.Combine(entry, file)) ->
        Directory.SetLastWriteTimeUtc(entry, DateTime.UtcNow)
        Ok(Path.Combine(entry, file))
    | None -> Error "Scripts need the F# compiler. Install the .NET SDK."
    | Some fsc ->
        forgetOld cache
        let draft = Directory.CreateDirectory($"{entry}-{Guid.NewGuid():N}").FullName

        try
            match build fsc script symbols (Path.Combine(draft, file)) with
            | 0, warnings ->
                if warnings <> "" then
                    Console.Error.WriteLine warnings

                Directory.CreateDirectory entry |> ignore
                File.Move(Path.Combine(draft, file), Path.Combine(entry, file), true)
                Ok(Path.Combine(entry, file))
            | _, errors -> Error errors
        finally
            Directory.Delete(draft, true)

/// Runs the top level of a compiled script.
let start (assembly: Reflection.Assembly) : unit =
    let entry = assembly.EntryPoint

    let arguments: obj[] =
        if entry.GetParameters().Length = 0 then
            [||]
        else
            [| Array.empty<string> |]

    entry.Invoke(null, Reflection.BindingFlags.DoNotWrapExceptions, null, arguments, null)
    |> ignore
