module NoFreeSlide.Tests.Runtime.WideStencils

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// One mat slides on another, with enough contacts for their remainders to stay outside the matrix.
let private mats (linear: string) =
    let mat (name: string) (height: float) (turn: float) =
        Body(
            name,
            BodyKind.Solid,
            Shapes.Box(Vector3(0.4, 0.02, 0.4), 14, 1, 14),
            Translate = Vector3(0, height, 0),
            Rotate = Vector3(0, turn, 0),
            Velocity = Vector3(turn / 100.0, -0.1, 0)
        )

    Scene(
        Time = TimeSettings(0.01, 0.03),
        Contact = ContactSettings(Friction = 0.3),
        Solver = SolverSettings(Linear = linear),
        Bodies = [ Scenes.floor 1.0 4; mat "lower" 0.012 0.0; mat "upper" 0.034 20.0 ]
    )

[<Tests>]
let tests =
    testList
        "wide stencils"
        [ test "a compact matrix and its remainder make the whole one, and give the same motion" {
              let simulation = Simulation(mats "auto", 2)
              let last, random = Seq.last (simulation.Run()), Random 3
              let vector = simulation.World.FreeVertices |> Array.map (fun _ -> random.Vector())

              let product (compact: bool) =
                  let potential, at = simulation.Potential, simulation.State.Positions
                  let model = Solvers.Linearisation potential
                  potential.BeginSolve at
                  model.Expand(at, Request.ApproximateHessian, compact, null)
                  model.AddToMatrix(potential.InnerTerms, at)
                  let matrix = model.Matrix
                  let result = Array.zeroCreate vector.Length
                  matrix.Multiply(ReadOnlySpan vector, Span result)

                  if compact then
                      matrix.Remainder.AddProduct(vector, result)

                  result, matrix.BlockCount

              let (split, few), (whole, many) = product true, product false
              Expect.isLessThan (2 * few) many "the blocks"

              below
                  1e-12
                  (Array.max (Array.map2 (fun (one: Vector3) other -> (one - other).Length) split whole)
                   / Array.max (Array.map (fun (row: Vector3) -> row.Length) whole))
                  "the difference"

              let direct = Scenes.last (mats "cholesky")

              within
                  1e-4
                  (last.Body "upper").Velocity.X
                  (direct.Body "upper").Velocity.X
                  "the speed that friction leaves"
          } ]
