module NoFreeSlide.Tests.Runtime.Ipc

open System
open System.IO
open System.Text.Json.Nodes
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private load (name: string) (key: string) =
    JsonNode.Parse(File.ReadAllText(Places.data $"reference/{name}.json")).[key].AsArray()

let private rows (node: JsonNode) =
    [| for row in node.AsArray() -> [| for entry in row.AsArray() -> entry.GetValue<float>() |] |]

let private vectors (node: JsonNode) =
    rows node
    |> Array.map (fun row -> Vector3(row[0], row[1], (if row.Length = 3 then row[2] else 0.0)))

/// The case as a scene at its rest positions. Bodies list their vertices one after the other.
let private sceneOf (case: JsonNode) =
    let dimension, rest =
        case["dimension"].GetValue<int>(), vectors case["rest_positions"]

    let cells =
        rows case[if dimension = 3 then "faces" else "edges"]
        |> Array.map (Array.map int)

    let body (id: int, members: int[]) =
        let own = cells |> Array.filter (fun cell -> Array.contains cell[0] members)

        let mesh =
            Mesh(Array.map (Array.get rest) members, own |> Seq.map (Seq.map (fun vertex -> vertex - members[0])))

        let everything = FixedRegion(Vector3(-9, -9, -9), Vector3(9, 9, 9))

        Body(
            $"body {id}",
            (if own.Length = 0 then
                 BodyKind.Particles
             else
                 BodyKind.Obstacle),
            mesh,
            Fixed = [ everything ]
        )

    let bodies =
        Array.init rest.Length id
        |> Array.groupBy (fun vertex -> case["body_id"].[vertex].GetValue<int>())
        |> Array.map body

    Scene(
        Dimension = dimension,
        Contact = ContactSettings(Model = "ipc", Distance = case["dhat"].GetValue<float>(), Stiffness = 1.0),
        Bodies = bodies
    )

let private timeOfImpact (kind: PairKind) (x: Vector3[]) (step: Vector3[]) (floor: float) =
    Ccd.timeOfImpact kind (ReadOnlySpan x) (ReadOnlySpan step) floor (Span(Array.zeroCreate 4))

[<Tests>]
let tests =
    testList
        "ipc"
        [ for case in load "ipc-potential" "cases" do
              test $"""the potential of {case["name"]} is the toolkit's""" {
                  let simulation = Simulation(sceneOf case, 1)
                  (vectors case["vertices"]).CopyTo(simulation.State.Positions, 0)
                  simulation.Potential.MoveTo simulation.State.Positions
                  let contact, expected = simulation.Evaluate()["contact"], vectors case["gradient"]
                  within 1e-9 contact.Energy (case["potential"].GetValue<float>()) "the energy"

                  let error =
                      Seq.map2 (fun (a: Vector3) b -> (a - b).Length) contact.Gradient expected
                      |> Seq.max

                  below 1e-9 (error / (expected |> Array.map _.Length |> Array.max)) "the gradient"
              }

          for query in load "ccd" "queries" do
              test $"""collision detection stops short of {query["kind"]} {query["name"]}""" {
                  let kind =
                      if string query["kind"] = "edge_edge" then
                          PairKind.EdgeEdge
                      else
                          PairKind.PointTriangle

                  let x = vectors query["positions_t0"]

                  let time =
                      timeOfImpact
                          kind
                          x
                          (Array.map2 (-) (vectors query["positions_t1"]) x)
                          (query["min_distance"].GetValue<float>() + 1e-6)

                  match query["independent_first_contact_time"] with
                  | null -> Expect.equal time 1.0 "a miss is let through"
                  | contact ->
                      Expect.isLessThan time (contact.GetValue<float>()) "the time is safe"
                      Expect.isGreaterThan time (0.99 * contact.GetValue<float>()) "the time is useful"
              }

          for kind in [ PairKind.PointTriangle; PairKind.EdgeEdge ] do
              seeded $"a random {kind} move stays above its floor" 300 (fun random ->
                  let x, step =
                      Array.init 4 (fun _ -> random.Vector()), Array.init 4 (fun _ -> 2.0 * random.Vector())

                  let distance (t: float) =
                      Proximity.squaredDistance
                          kind
                          (ReadOnlySpan(Array.map2 (fun (p: Vector3) (move: Vector3) -> p + t * move) x step))
                      |> sqrt

                  let floor = 0.2 * distance 0.0
                  let time = timeOfImpact kind x step floor
                  Expect.isGreaterThan time 0.0 "the time"
                  Expect.all [ 0.0..0.005..1.0 ] (fun t -> distance (t * time) >= floor * (1.0 - 1e-9)) "the distance")

          for kind, count in
              [ PairKind.PointPoint, 2
                PairKind.PointEdge, 3
                PairKind.PointTriangle, 4
                PairKind.EdgeEdge, 4 ] do
              seeded $"the quick test never clears a {kind} move that comes within its floor" 300 (fun random ->
                  let x, step =
                      Array.init count (fun _ -> random.Vector()), Array.init count (fun _ -> 0.3 * random.Vector())

                  let distance (t: float) =
                      let at = Array.map2 (fun (p: Vector3) (move: Vector3) -> p + t * move) x step
                      sqrt (Proximity.squaredDistance kind (ReadOnlySpan at))

                  let clears (floor: float) =
                      Ccd.staysApart kind (ReadOnlySpan x) (ReadOnlySpan step) floor

                  let least = List.min (List.map distance [ 0.0..0.02..1.0 ])
                  Expect.isFalse (clears (1.000001 * least)) "a floor that is reached"

                  for vertex in 0 .. (if kind = PairKind.EdgeEdge then 1 else 0) do
                      x[vertex] <- x[vertex] + Vector3(20, 0, 0)

                  Expect.isTrue (clears 10.0) "a pair that is far apart")

          test "a cube that overlaps the floor is refused" {
              refuses [ "'cube'"; "'floor'"; "overlaps"; "near (" ] (fun () ->
                  Simulation(Scenes.dynamic "ipc" 0.01 1 [ Scenes.floor 1.0 7; Scenes.cube "cube" 0.1 2 -0.01 ]))
          }

          test "a cube inside another is refused" {
              refuses [ "'small' lies inside 'large'" ] (fun () ->
                  Simulation(
                      Scenes.dynamic "ipc" 0.01 1 [ Scenes.cube "large" 1.0 2 0.0; Scenes.cube "small" 0.1 2 0.3 ]
                  ))
          } ]
