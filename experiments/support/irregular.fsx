// Irregular meshes of smooth shapes. Every surface vertex lies on the true shape.
module Irregular

#load "references.fsx"

open System
open NoFreeSlide

/// Triangles on a grid over the unit square, each vertex moved by up to a quarter of a cell and each diagonal drawn by
/// lot. A direction that wraps is closed; the ends of another stay straight.
let surface (cellsU: int, wrapsU: bool) (cellsV: int, wrapsV: bool) (place: float -> float -> Vector3) =
    let random = Random(cellsU + 100 * cellsV)
    let count (cells: int) (wraps: bool) = if wraps then cells else cells + 1
    let countU, countV = count cellsU wrapsU, count cellsV wrapsV

    let shaken (cells: int) (wraps: bool) (step: int) =
        (float step
         + (if wraps || step % cells > 0 then
                0.5 * random.NextDouble() - 0.25
            else
                0.0))
        / float cells

    let points =
        [ for v, u in List.allPairs [ 0 .. countV - 1 ] [ 0 .. countU - 1 ] ->
              place (shaken cellsU wrapsU u) (shaken cellsV wrapsV v) ]

    let cells =
        [ for v, u in List.allPairs [ 0 .. cellsV - 1 ] [ 0 .. cellsU - 1 ] do
              let corners =
                  [ for i, j in [ 0, 0; 1, 0; 1, 1; 0, 1 ] -> (v + j) % countV * countU + (u + i) % countU ]

              let first = random.Next 2

              for start in [ first; first + 2 ] -> seq { for k in 0..2 -> corners[(start + k) % 4] } ]

    Mesh(points, cells)

/// An open tube along x, about the origin.
let tube (radius: float) (length: float) (around: int) (along: int) =
    surface (around, true) (along, false) (fun u v ->
        Vector3(length * (v - 0.5), radius * cos (Math.Tau * u), radius * sin (Math.Tau * u)))

/// The surface of a ring about y.
let torus (radius: float) (tubeRadius: float) (around: int) (across: int) =
    surface (across, true) (around, true) (fun u v ->
        let out = radius + tubeRadius * cos (Math.Tau * u)
        Vector3(out * cos (Math.Tau * v), tubeRadius * sin (Math.Tau * u), out * sin (Math.Tau * v)))

/// Moves each vertex by up to a tenth of a cell along each axis, and then back to its distance from a centre.
let private shake (cell: float) (centreOf: Vector3 -> Vector3) (mesh: Mesh) =
    let random = Random mesh.CellCount

    let draw () =
        0.2 * cell * (random.NextDouble() - 0.5)

    mesh.Moved(fun at ->
        let moved = at + Vector3(draw (), draw (), draw ())
        centreOf moved + (at - centreOf at).Length * (moved - centreOf moved).Normalised)

/// A solid ball.
let ball (radius: float) (cells: int) =
    Shapes.Sphere(radius, cells)
    |> shake (2.0 * radius / float cells) (fun _ -> Vector3.Zero)

/// A solid cylinder along z: a disc, extruded. Vertex `layer × the disc's count + i` lies over the disc's vertex i.
let cylinder (radius: float) (length: float) (across: int) (layers: int) =
    let disc = Shapes.Disc(radius, across)
    let count = disc.Vertices.Count

    let points =
        [ for layer, at in Seq.allPairs [ 0..layers ] disc.Vertices ->
              at + Vector3(0.0, 0.0, length * (float layer / float layers - 0.5)) ]

    // With its corners in ascending order, a prism splits into three tetrahedra that fit its neighbours'.
    let cells =
        [ for layer, cell in Seq.allPairs [ 0 .. layers - 1 ] (Seq.init disc.CellCount (disc.Cell >> Array.sort)) do
              let corners (level: int) = Array.map ((+) (level * count)) cell

              yield!
                  Array.append (corners layer) (corners (layer + 1))
                  |> Seq.windowed 4
                  |> Seq.map Seq.ofArray ]

    let shaken =
        Mesh(points, cells)
        |> shake (2.0 * radius / float across) (fun at -> Vector3(0.0, 0.0, at.Z))

    let flatEnds (rest: Vector3) (at: Vector3) =
        if abs rest.Z > 0.499 * length then
            Vector3(at.X, at.Y, rest.Z)
        else
            at

    Mesh(Seq.map2 flatEnds points shaken.Vertices, cells)
