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

[<Tests>]
let moving =
    seeded "moving items are paired if they meet, and not for travelling together" 10 (fun random ->
        let count, margin = 100, 0.03
        let start = Array.init count (fun _ -> random.Vector())
        let own = Array.init count (fun _ -> 0.3 * random.Vector())
        let tree = BoundingVolumeHierarchy([| 0 .. count - 1 |], 1, start)

        let pairs (shift: Vector3) =
            tree.RefitBothEnds(start, own |> Array.map (fun move -> move + shift), margin, [||])
            let overlaps = BroadPhase()
            overlaps.Find(tree, tree)

            set
                [ for group in 0 .. overlaps.Count - 1 do
                      for partner in overlaps.Partners(group).ToArray() -> overlaps.Item group, partner ]

        let meet (a, b) =
            [ 0.0..0.02..1.0 ]
            |> List.exists (fun t -> (start[a] - start[b] + t * (own[a] - own[b])).Length <= 2.0 * margin)

        let meeting =
            List.allPairs [ 0 .. count - 1 ] [ 0 .. count - 1 ] |> List.filter meet

        Expect.isEmpty (set meeting - pairs Vector3.Zero) "the pairs that were missed"
        Expect.equal (pairs (Vector3(5, -3, 4))) (pairs Vector3.Zero) "the pairs under a common shift")

[<Tests>]
let crowd =
    test "each of 1,500 bodies finds the floor and its neighbour above" {
        let square (index: int) =
            Body(
                $"{index}",
                BodyKind.Solid,
                Shapes.Rectangle(0.1, 0.1, 1, 1),
                Translate = Vector3(0.2 * float (index / 2) - 75.0, 0.051 + 0.102 * float (index % 2))
            )

        let ground = Body("floor", BodyKind.Obstacle, Shapes.Line(160.0, 50))

        let result =
            Scenes.last (Scene(Dimension = 2, Time = TimeSettings(0.05, 0.2), Bodies = ground :: List.init 1500 square))

        for body in Seq.tail result.Bodies do
            within 0.02 body.ContactForce.Y (10.0 * Scenes.gravity) $"the force on body {body.Name}"
    }
