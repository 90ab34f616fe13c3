/// Convex bodies that all but touch, as the separating axis theorem tells, must not feel each other.
module NoFreeSlide.Tests.Runtime.NearMisses

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// A block whose edges run along the columns of a matrix, which leans it by up to 30°.
let private block (random: Random) (size: float) =
    let lean = if random.Next 2 = 0 then 0.0 else 0.55

    let edges =
        Matrix3(Vector3(1, random.Between(-lean, lean), 0), Vector3(0, 1, random.Between(-lean, lean)), Vector3.Axis 2)
        * Matrix3.FromDiagonal(size * (Vector3(1, 1, 1) + 0.3 * random.Vector()))

    let cells = random.Next(1, 3)
    Shapes.Box(Vector3(1, 1, 1), cells, cells, cells).Moved(fun at -> edges * at), List.init 3 edges.Column

/// How far the second body must go along a way for some plane to part it from the first.
let private clearing (first: Vector3[]) (second: Vector3[]) (edges: Vector3 list) (way: Vector3) =
    [ for one, other in List.allPairs edges edges do
          let axis = one.Cross(other).Normalised

          if axis.Dot way > 1e-3 then
              let heights (points: Vector3[]) = Array.map axis.Dot points
              (Array.max (heights first) - Array.min (heights second)) / axis.Dot way ]
    |> List.min

[<Tests>]
let tests =
    testList
        "near misses"
        [ // One pose in a hundred has a crease that passes just behind another.
          Checks.seeded "two blocks a hair apart have no contact energy" 12 (fun random ->
              let size = 10.0 ** random.Between(-2, 1)
              let (lower, lowerEdges), (upper, upperEdges) = block random size, block random size
              let kind = if random.Next 2 = 0 then BodyKind.Rigid else BodyKind.Solid
              let away = Vector3(0, 5.0 * size, 0)

              let bodies =
                  [ Body("lower", kind, lower); Body("upper", kind, upper, Translate = away) ]

              let simulation = Simulation(Scenes.dynamic "smooth" 0.01 1 bodies, 1)
              let potential, rest = simulation.Potential, simulation.World.Rest

              let count, total =
                  simulation.World.Bodies[0].VertexCount, simulation.World.VertexCount

              for _ in 1..400 do
                  let turn =
                      Matrix3.Rotation(random.Vector().Normalised, Math.PI * random.NextDouble() ** 3.0)

                  let shift, way = 0.5 * size * random.Vector(), random.Vector().Normalised

                  let turned =
                      rest[count .. total - 1] |> Array.map (fun at -> turn * (at - away) + shift)

                  let edges = lowerEdges @ List.map (fun (edge: Vector3) -> turn * edge) upperEdges
                  let length = clearing rest[.. count - 1] turned edges way + 1e-7 * size

                  let positions =
                      Array.concat [ rest[.. count - 1]; Array.map ((+) (length * way)) turned; rest[total..] ]

                  potential.MoveTo positions
                  Expect.equal (potential.Value(potential.Contact.Terms, positions)) 0.0 $"the energy at {shift}") ]
