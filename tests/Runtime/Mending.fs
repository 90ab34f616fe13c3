module NoFreeSlide.Tests.Runtime.Mending

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private cellsOf (mesh: Mesh) =
    [ for cell in 0 .. mesh.CellCount - 1 -> List.ofArray (mesh.Cell cell) ]

let private meshOf (points: Vector3 seq) (cells: int list list) = Mesh(points, List.map Seq.ofList cells)

let private loose (mesh: Mesh) =
    let corners = List.concat (cellsOf mesh)

    meshOf
        [ for vertex in corners -> mesh.Vertices[vertex] ]
        (List.chunkBySize (mesh.Cell 0).Length [ 0 .. corners.Length - 1 ])

let private joined (meshes: Mesh list) =
    let starts = meshes |> List.scan (fun count mesh -> count + mesh.Vertices.Count) 0

    meshOf
        (Seq.collect (fun (mesh: Mesh) -> mesh.Vertices) meshes)
        [ for mesh, start in Seq.zip meshes starts do
              yield! List.map (List.map ((+) start)) (cellsOf mesh) ]

let private patch (cells: int) (x: float) =
    Shapes.Plane(0.3, 0.3, cells, cells).Moved(fun at -> at + Vector3(x, 0, 0))

/// A wall under the line x = 0, from which it hangs.
let private rib (cells: int) =
    Shapes.Plane(0.3, 0.3, cells, cells).Moved(fun at -> Vector3(0, at.X - 0.15, at.Z))

let private clamp = FixedRegion(Vector3(-1, -1, -1), Vector3(-0.07, 1, 1))

[<Tests>]
let tests =
    testList
        "mending"
        [ for name, floor in
              [ "T-junctions", joined [ patch 3 -0.15; patch 7 0.15 ]
                "loose and doubled faces", loose (joined [ patch 4 -0.15; patch 4 0.15; patch 4 0.15 ])
                "a rib below", joined [ patch 4 -0.15; rib 4; patch 4 0.15 ]
                "two boxes that touch",
                joined
                    [ for x in [ -0.15; 0.15 ] ->
                          Shapes
                              .Box(Vector3(0.3, 0.1, 0.3), 3, 1, 3)
                              .Boundary()
                              .Moved(fun at -> at + Vector3(x, -0.05, 0)) ] ] do
              test $"a block slides freely over a floor with {name}" {
                  let block =
                      Body(
                          "block",
                          BodyKind.Solid,
                          Shapes.Box(Vector3(0.1, 0.05, 0.1), 3, 1, 3),
                          Translate = Vector3(-0.07, 0.0254, 0.013),
                          Acceleration = Vector3(2, 0, 0)
                      )

                  let results =
                      Scenes.runApart (
                          Scenes.dynamic "smooth" 0.01 35 [ Body("floor", BodyKind.Obstacle, floor); block ]
                      )

                  within 1e-3 (Scenes.moved "block" results).X (Scenes.eulerDistance 2.0 0.01 35) "the travel"
              }

          test "a sheet of loose triangles hangs together, and keeps its vertex numbers for springs and results" {
              let whole = Shapes.Plane(0.2, 0.2, 4, 4)
              let corners = List.concat (cellsOf whole)

              let run (mesh: Mesh) (hung: int) =
                  let hook = Body("hook", BodyKind.Obstacle, Mesh([ Vector3(0.1, 0.3, 0.1) ], []))

                  Scenes.last (
                      Scene(
                          Time = TimeSettings(0.01, 0.05),
                          Bodies = [ Body("sheet", BodyKind.Shell, mesh, Fixed = [ clamp ]); hook ],
                          Springs = [ Spring(SpringEnd "hook", SpringEnd("sheet", hung), 0.1) ]
                      )
                  )

              let clean, mended =
                  run whole (List.last corners), run (loose whole) (corners.Length - 1)

              for own, vertex in List.indexed corners do
                  below 1e-6 (mended.Positions[own] - clean.Positions[vertex]).Length $"vertex {own}"
          }

          test "mending says what it did, and can be turned off" {
              let sheet (mends: bool) =
                  Simulation(
                      Scene(
                          Contact = ContactSettings(Model = "none"),
                          Bodies = [ Body("sheet", BodyKind.Shell, loose (patch 1 0), Mend = mends) ]
                      )
                  )

              Expect.sequenceEqual
                  (sheet true).Notices
                  [ "bodies.sheet.mesh: 2 repeated vertices were welded." ]
                  "the notices"

              Expect.sequenceEqual ((sheet false).VerticesOf "sheet") [ 0..5 ] "the vertices"
          }

          test "solids that touch in one mesh are not glued" {
              let cubes =
                  joined
                      [ for y in [ 0.05; -0.05 ] ->
                            Shapes.Box(Vector3(0.1, 0.1, 0.1), 1, 1, 1).Moved(fun at -> at + Vector3(0, y, 0)) ]

              let top = FixedRegion(Vector3(-1, 0.09, -1), Vector3(1, 1, 1))

              let last =
                  Scenes.last (
                      Scenes.dynamic "smooth" 0.01 10 [ Body("cubes", BodyKind.Solid, cubes, Fixed = [ top ]) ]
                  )

              within
                  1e-2
                  (cubes.Vertices[15] - last.Positions[15]).Y
                  (Scenes.eulerDistance Scenes.gravity 0.01 10)
                  "the lower one's fall"
          }

          test "a rib on a shell keeps its angle" {
              let plate = joined [ patch 2 -0.15; patch 2 0.15; rib 2 ]
              let held = FixedRegion(Vector3(-1, -0.001, -1), Vector3(1, 1, 1))
              let stiff = Material(Young = 1e10, Thickness = 0.01)

              let shell =
                  Body(
                      "shell",
                      BodyKind.Shell,
                      plate,
                      Fixed = [ held ],
                      Material = stiff,
                      Acceleration = Vector3(5, 0, 0)
                  )

              let moved =
                  Scenes.moved "shell" (Scenes.run (Scenes.dynamic "smooth" 0.02 10 [ shell ]))

              below 1e-4 moved.X "the sway, which on a hinge would be 0.02 m"
          } ]
