/// Nothing that a release offered may be lost. NOFREESLIDE_LISTING names a file to which the present listing is
/// written.
module NoFreeSlide.Tests.Architecture.Releases

open System
open System.IO
open Expecto
open NoFreeSlide.Tests

[<Tests>]
let tests =
    test "every release's interface is still there" {
        let now =
            Interface.listing AppContext.BaseDirectory (Places.inRepository "docs/scene.schema.json")

        for path in Option.toList (Option.ofObj (Environment.GetEnvironmentVariable "NOFREESLIDE_LISTING")) do
            File.WriteAllLines(path, now)

        let releases = Directory.GetFiles(Places.data "releases")
        Expect.isNonEmpty releases "the listings"

        for path in releases do
            let released = File.ReadAllLines path
            let owner (line: string) = line.Split(' ')[..1]

            // A new abstract member would break every class that inherits the type.
            let newDuties =
                now
                |> List.except released
                |> List.filter (fun line ->
                    line.Contains " abstract " && Array.exists (owner >> (=) (owner line)) released)

            Expect.isEmpty (String.concat "\n" (Array.except now released)) $"lost since {Path.GetFileName path}"
            Expect.isEmpty (String.concat "\n" newDuties) $"abstract since {Path.GetFileName path}"
    }
