module NoFreeSlide.Tests.Runtime.Linear

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Assembly
open NoFreeSlide.Foundation
open NoFreeSlide.Linear
open NoFreeSlide.Tests

/// The Hessian of a time step for two random blocks, so that the graph has separate pieces.
let private hessian (random: Random) (dimension: int) (cells: int) =
    let count () = random.Next(1, cells + 1)

    let block name =
        let mesh =
            if dimension = 3 then
                Shapes.Box(Vector3(1, 1, 1), count (), cells, count ())
            else
                Shapes.Rectangle(1, 1, 4 * count (), 4 * cells)

        Body(name, BodyKind.Solid, mesh)

    let scene =
        Scene(
            Dimension = dimension,
            Time = TimeSettings(0.1, 1),
            Contact = ContactSettings(Model = "none"),
            Bodies = [ block "a"; block "b" ]
        )

    let simulation = Simulation(scene, 1)

    let struct (_, matrix) =
        simulation.Potential.Expand(simulation.State.Positions, Request.ExactHessian, null)

    matrix

let private solve (solver: ILinearSolver) (matrix: BlockMatrix) (right: Vector3[]) =
    solver.Analyse matrix
    Expect.isTrue (solver.Factorise()) "the matrix is positive definite"
    let solution = Array.copy right
    Expect.isTrue (solver.Solve(Span solution)) "it is solved"
    solution

let private solvers: (string * (unit -> ILinearSolver)) list =
    [ "512-bit", fun () -> SupernodalCholesky(Workers 2, Arithmetic<Doubles512, float>(Workers 2))
      "256-bit", fun () -> SupernodalCholesky(Workers 3, Arithmetic<Doubles256, float>(Workers 3))
      "portable", fun () -> SupernodalCholesky(Workers 1, Arithmetic<Doubles128, float>(Workers 1))
      "CHOLMOD",
      fun () ->
          if isNull CholmodCholesky.Unfitness then
              CholmodCholesky()
          else
              Places.missing "libcholmod3" ]

[<Tests>]
let tests =
    testList
        "linear solvers"
        [ for name, make in solvers do
              for dimension in [ 2; 3 ] do
                  seeded $"{name} agrees with CSparse in {dimension}D" 4 (fun random ->
                      let matrix = hessian random dimension 9

                      let right =
                          Array.init matrix.Rows (fun _ -> random.Vector())
                          |> Array.map (fun v -> if dimension = 3 then v else Vector3(v.X, v.Y))

                      let expected = solve (CSparseCholesky()) matrix right

                      let errors =
                          Array.map2 (fun (a: Vector3) b -> (a - b).Length) (solve (make ()) matrix right) expected

                      below 1e-10 (Array.max errors / (expected |> Array.map _.Length |> Array.max)) "the error")

              seeded $"{name} reports an indefinite matrix" 4 (fun random ->
                  let matrix = hessian random 3 6
                  matrix.Blocks[matrix.RowStarts[random.Next matrix.Rows]] <- Matrix3.Diagonal -1.0
                  let solver = make ()
                  solver.Analyse matrix
                  Expect.isFalse (solver.Factorise()) "the factorisation fails")

          for dimension, stiffness, force in [ 2, 1.0, 1.0; 3, 1.0, 1.0; 3, 1e45, 1e-60; 3, 1e-50, 1e70 ] do
              seeded $"single precision solves in {dimension}D, with {stiffness} N/m and {force} N" 2 (fun random ->
                  let matrix = hessian random dimension 9

                  for place in 0 .. matrix.BlockCount - 1 do
                      matrix.Blocks[place] <- stiffness * matrix.Blocks[place]

                  // One load alone, whose effect decays across the mesh and never reaches the other block.
                  let right = Array.zeroCreate matrix.Rows
                  right[random.Next matrix.Rows] <- force * Vector3(1, 2)
                  let expected = solve (CSparseCholesky()) matrix right
                  let found = solve (SupernodalCholesky(Workers 2, IsRough = true)) matrix right
                  let errors = Array.map2 (fun (a: Vector3) b -> (a - b).Length) found expected
                  let error = Array.max errors / (expected |> Array.map _.Length |> Array.max)
                  below 1e-3 error "the error"
                  Expect.isGreaterThan error 1e-12 "single precision was used")

          test "only a large matrix of modest condition is factorised in single precision" {
              let isRough (cells: int) (condition: float) =
                  let matrix, direct = hessian (Random 3) 3 cells, SupernodalCholesky(Workers 2)
                  matrix.Condition <- condition
                  let solver = HybridSolver(direct, Workers 2)
                  solver.Analyse matrix
                  Expect.isTrue (solver.Factorise()) "it is positive definite"
                  direct.IsRough

              Expect.equal [ isRough 14 1e3; isRough 14 1e8; isRough 3 1e3 ] [ true; false; false ] "the choices"
          }

          for dimension in [ 2; 3 ] do
              seeded $"conjugate gradients solve, give up, or find a matrix indefinite in {dimension}D" 3 (fun random ->
                  let matrix = hessian random dimension 5
                  let right = Array.init matrix.Rows (fun _ -> random.Between(-1, 1) * Vector3(1, 2))

                  let solver, found, expected =
                      ConjugateGradients(matrix.Rows, Workers 3),
                      Array.copy right,
                      solve (CSparseCholesky()) matrix right

                  Expect.equal
                      (solver.Solve(matrix, null, Span found, 2), found)
                      (CgOutcome.TooSlow, right)
                      "too few iterations"

                  Expect.equal (solver.Solve(matrix, null, Span found, 2000)) CgOutcome.Converged "enough iterations"

                  below
                      1e-4
                      ((Array.map2 (fun (a: Vector3) b -> (a - b).Length) found expected |> Array.max)
                       / (expected |> Array.map _.Length |> Array.max))
                      "the error"

                  matrix.Blocks[1] <- 100.0 * matrix.Blocks[0]

                  Expect.equal
                      (solver.Solve(matrix, null, Span right, 2000))
                      CgOutcome.Indefinite
                      "a large block off the diagonal")

          test "a factorisation that fails is never reused, and no number is no solution" {
              let random = Random 1
              let matrix = hessian random 3 6
              let workers = Workers 2
              let solver = HybridSolver(SupernodalCholesky workers, workers)
              let right = Array.init matrix.Rows (fun _ -> random.Vector())
              solve solver matrix right |> ignore
              Expect.isTrue solver.HasFactor "a whole factor"
              let place = matrix.RowStarts[matrix.Rows / 2]
              let kept = matrix.Blocks[place]
              matrix.Blocks[place] <- Matrix3.Diagonal -1.0
              Expect.isFalse (solver.Factorise()) "the factorisation fails"
              matrix.Blocks[place] <- kept
              Expect.isFalse (solver.HasFactor || solver.Reuse matrix) "half a factor"

              right[0] <- Vector3(nan, 0, 0)

              Expect.notEqual
                  (ConjugateGradients(matrix.Rows, workers).Solve(matrix, null, Span right, 10))
                  CgOutcome.Converged
                  "a residual that is no number"
          }

          test "nested dissection orders every vertex once, and beats minimum degree on a block" {
              let block = Body("block", BodyKind.Solid, Shapes.Box(Vector3(1, 1, 1), 14, 14, 14))
              let simulation = Simulation(Scene(Bodies = [ block ]), 1)
              let pattern = SparsityPattern(simulation.World, simulation.Workers)
              let graph = Graph.Of(pattern.Build simulation.Potential.Terms)
              let ordering = NestedDissection.Order graph
              Expect.equal (NestedDissection.Order(graph, 3)) ordering "the same on three threads"
              Expect.equal (Array.sort ordering) [| 0 .. graph.Count - 1 |] "a permutation"

              Expect.isLessThan
                  (Elimination(graph, ordering).Work)
                  (0.7 * Elimination(graph, MinimumDegree.Order graph).Work)
                  "the work"
          } ]
