module NoFreeSlide.Tests.Cli.Bench

open System.Text.Json.Nodes
open Expecto
open NoFreeSlide.Tests

[<Tests>]
let tests =
    test "bench prints JSON with a matrix and a scene called free-fall" {
        let result =
            JsonNode.Parse(Tools.command [ "bench"; "--quick"; "--json" ] |> succeeds)

        let keys (node: JsonNode) =
            [ for entry in node.AsObject() -> entry.Key ]

        let matrix, scene = result.["factorisations"].[0], result.["scenes"].[0]
        Expect.equal (string matrix["matrix"], string scene["name"]) ("free-fall", "free-fall") "the names"
        Expect.containsAll (keys matrix) [ "seconds"; "csparseSeconds"; "cholmodSeconds" ] "a factorisation"

        Expect.containsAll
            (keys scene)
            [ "dofs"; "secondsPerIteration"; "iterationsPerStep"; "peakMegabytes" ]
            "a scene"
    }
