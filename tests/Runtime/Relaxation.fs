module NoFreeSlide.Tests.Runtime.Relaxation

open Expecto
open NoFreeSlide
open NoFreeSlide.Solvers
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// A slender bar that buckles against a large free block, with no outside force.
let private strike (model: string) =
    let block = Body("block", BodyKind.Solid, Shapes.Rectangle(1, 1, 56, 56))

    let bar =
        Body(
            "bar",
            BodyKind.Solid,
            Shapes.Rectangle(0.005, 0.1, 1, 20),
            Rotate = Vector3(0, 0, 5),
            Translate = Vector3(0.1, 0.56),
            Velocity = Vector3(0, -8)
        )

    Scene(
        Dimension = 2,
        Gravity = Vector3.Zero,
        Time = TimeSettings(0.005, 0.015),
        Contact = ContactSettings(Model = model),
        Solver = SolverSettings(Tolerance = 1e-6),
        Bodies = [ block; bar ]
    )

[<Tests>]
let tests =
    testList
        "local relaxation"
        [ seeded "a move within a region changes its energy as it changes the whole" 10 (fun random ->
              let simulation =
                  Simulation(dynamic "smooth" 0.01 1 [ floor 1.0 4; cube "cube" 0.2 3 0.0008 ], 1)

              let start = Array.ofSeq simulation.Positions
              let region = start |> Array.map (fun _ -> random.Next 4 = 0)
              let whole, part = simulation.Potential, simulation.Potential.Within region

              let moved =
                  start
                  |> Array.mapi (fun vertex at ->
                      if part.World.IsFree vertex then
                          at + 2e-4 * random.Vector()
                      else
                          at)

              let energy (potential: IncrementalPotential) (positions: Vector3[]) =
                  potential.MoveTo positions
                  potential.Value positions

              within
                  1e-6
                  (energy part moved - energy part start)
                  (energy whole moved - energy whole start)
                  "the change")

          for model in [ "smooth"; "rimls"; "ipc" ] do
              test $"a strike under {model} keeps its momentum and its bits" {
                  let simulation = Simulation(strike model, 2)

                  let momentum () =
                      (simulation.World.Masses, simulation.State.Velocities)
                      ||> Array.map2 (*)
                      |> Array.fold (+) Vector3.Zero

                  let before = momentum ()
                  let ending = simulation.Run() |> Seq.last
                  Expect.isGreaterThan simulation.LocalIterations 0 "local iterations"
                  below (1e-6 * before.Length) (momentum () - before).Length "the change of momentum"

                  Expect.sequenceEqual
                      (Simulation(strike model, 2).Run() |> Seq.last).Positions
                      ending.Positions
                      "a second run"
              } ]
