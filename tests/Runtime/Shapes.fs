module NoFreeSlide.Tests.Runtime.Shapes

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Meshes
open NoFreeSlide.Model
open NoFreeSlide.Tests

[<Tests>]
let tests =
    testList
        "shapes"
        [ for name, mesh, size, boundary, tolerance in
              [ "box", Shapes.Box(Vector3(1, 2, 3), 3, 4, 5), 6.0, 22.0, 1e-12
                "rectangle", Shapes.Rectangle(2, 3, 3, 4), 6.0, 10.0, 1e-12
                "sphere", Shapes.Sphere(1, 16), 4.0 / 3.0 * Math.PI, 4.0 * Math.PI, 0.01
                "disc", Shapes.Disc(1, 16), Math.PI, Math.Tau, 0.01
                "torus", Shapes.Torus(1, 0.25, 65, 8), Math.Tau * Math.PI / 16.0, Math.Tau * Math.Tau / 4.0, 0.01 ] do
              test $"the {name} has its closed-form size and a closed outward boundary" {
                  let surface = Surface(Topology.Boundary mesh, 0, 3)
                  within tolerance (MeshQuality.TotalSize mesh) size "the size"
                  within tolerance (MeshQuality.TotalSize surface.Mesh) boundary "the boundary"
                  within 1e-10 surface.EnclosedVolume (MeshQuality.TotalSize mesh) "the enclosed size"
                  Expect.isEmpty (MeshQuality.Defects(mesh, true)) "defects"
              }

          seeded "a jittered plane faces up and keeps its area" 20 (fun random ->
              let surface = Surface(Shapes.Plane(2, 3, 7, 9, 0.25, random.Next()), 0, 3)
              within 1e-12 (MeshQuality.TotalSize surface.Mesh) 6.0 "the area"

              Expect.all
                  [ 0 .. surface.Mesh.CellCount - 1 ]
                  (fun face -> surface.RestNormal(face).Y > 0.999)
                  "the normals") ]
