module NoFreeSlide.Tests.Runtime.BroadPhase

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Collision
open NoFreeSlide.Tests

[<Tests>]
let tests =
    seeded
        "the broad phase finds the same overlaps as trying all pairs, however far the points have moved"
        30
        (fun random ->
            let count = random.Next(1, 200)

            let scatter () =
                Array.init count (fun _ -> random.Vector())

            let rest, now, margin = scatter (), scatter (), random.Between(0.01, 0.3)
            let tree = BoundingVolumeHierarchy([| 0 .. count - 1 |], 1, rest)
            tree.Refit(ReadOnlySpan now, ReadOnlySpan.Empty, margin)
            let overlaps = BroadPhase()
            overlaps.Find(tree, tree)

            let found =
                [ for group in 0 .. overlaps.Count - 1 do
                      for partner in overlaps.Partners(group).ToArray() -> overlaps.Item group, partner ]

            let near (a, b) =
                [ 0..2 ]
                |> List.forall (fun axis -> abs ((now[a] - now[b])[axis]) <= 2.0 * margin)

            Expect.equal
                (List.sort found)
                (List.allPairs [ 0 .. count - 1 ] [ 0 .. count - 1 ] |> List.filter near)
                "the pairs")
