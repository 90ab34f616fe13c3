module NoFreeSlide.Tests.IO.MeshFile

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private figure (path: string) (name: string) =
    let struct (figures, _) = MeshReport.Inspect path
    float (figures[name].ToJsonString())

[<Tests>]
let tests =
    testList "mesh files" [
        for name in [ "gmsh-2.2.msh"; "gmsh-4.1.msh"; "mixed-orientation.msh"; "unused-vertices.msh"; "surface.obj" ] do
            test $"{name} is the L-shaped block" {
                let figure = figure (Places.data $"formats/{name}")
                Expect.equal (figure "vertices", figure "cells") (103.0, (if name.Contains "surface" then 202.0 else 240.0)) "the counts"
                within 1e-6 (figure "volume") 0.008 "the volume"
                within 1e-6 (figure "area") 0.28 "the area"
            }

        test "OBJ faces may be polygons, with texture and negative indices" {
            use scratch = new Places.Scratch()
            let path = scratch.Write("quad.obj", "v 0 0 0\nv 2 0 0 # note\nv 2 1 0\nv 0 1 0\nvt 0 0\nf 1/1 2//1 -2/1/1 -1\n")
            Expect.equal (figure path "cells", figure path "area") (2.0, 2.0) "two triangles"
        }

        test "a wrong number is refused with its line" {
            use scratch = new Places.Scratch()
            let path = scratch.Write("bad.obj", "v 0 0 0\nv 1,5 0 0\n")
            refuses [ "bad.obj:2"; "'1,5'"; "decimal point" ] (fun () -> MeshFile.Load path)
        }
    ]
