module NoFreeSlide.Tests.Runtime.LayerJumps

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// Carries a plate towards the middle of an obstacle, and has contact look for a jump in each short move that raises the
/// layer's energy. Gives the energy at the end of every such move, with what is left of it if a jump was removed.
let private approach (obstacle: Mesh) (isGuarded: bool) (seed: int) =
    let random = Random seed
    let offset = random.Vector()
    let direction = offset / offset.Length

    let plate =
        Body(
            "plate",
            BodyKind.Solid,
            Shapes.Box(Vector3(0.7, 0.07, 0.4), 2, 1, 2),
            Rotate = 180.0 * random.Vector(),
            Translate = 1.3 * direction
        )

    let simulation =
        Simulation(dynamic "smooth" 0.01 1 [ plate; Body("obstacle", BodyKind.Obstacle, obstacle) ], 1)

    let potential = simulation.Potential

    let step =
        potential.World.BodyOf
        |> Array.map (fun body -> if body = 0 then -0.02 * direction else Vector3.Zero)

    let energy (positions: Vector3[]) =
        positions.CopyTo(simulation.State.Positions, 0)
        potential.MoveTo simulation.State.Positions
        simulation.Evaluate().["contact"].Energy

    let advance (start: Vector3[]) =
        let fraction =
            if isGuarded then
                0.5 * potential.Contact.LimitStep(start, step)
            else
                1.0

        Array.map2 (fun point along -> point + fraction * along) start step

    [ for start, finish in Seq.pairwise (Seq.scan (fun at _ -> advance at) potential.World.Rest [ 1..60 ]) do
          let before, after = energy start, energy finish

          if after > before then
              let isRemoved = potential.Contact.RemoveJump(start, finish, after - before)
              after, (if isRemoved then Some(energy finish) else None) ]

[<Tests>]
let tests =
    testList
        "jumps in the layer"
        [ test "a steep rise on a smooth surface is no jump" {
              let moves = List.collect (approach (Shapes.Sphere(0.5, 6)) true) [ 1; 2 ]
              Expect.isNonEmpty moves "the moves into the layer"
              Expect.all moves (snd >> Option.isNone) "the layer is left alone"
          }

          // Without the guard, the plate's edges soon get under the ring's creases.
          test "a jump under a coarse crease is removed, and takes energy with it" {
              let removed =
                  [ for energy, left in List.collect (approach (Shapes.Torus(0.5, 0.2, 12, 2)) false) [ 1..6 ] do
                        if left.IsSome then
                            energy, left.Value ]

              Expect.isNonEmpty removed "the jumps"
              Expect.all removed (fun (energy, left) -> left < energy) "the energy falls"
          } ]
