// Surfaces as CAD programs export them: one row of long triangles for each piece of a profile, in single precision.
module Cad

#load "references.fsx"

open System
open NoFreeSlide

/// Copies of a profile, each joined to the next by a row of triangles.
let private swept (profile: Vector3 list) (copies: int) (rows: int) (place: int -> Vector3 -> Vector3) =
    let count = profile.Length

    let single (at: Vector3) =
        Vector3(float (float32 at.X), float (float32 at.Y), float (float32 at.Z))

    let cells =
        [ for row, piece in List.allPairs [ 0 .. rows - 1 ] [ 0 .. count - 2 ] do
              let here, next = row * count + piece, (row + 1) % copies * count + piece
              seq [ here; next; next + 1 ]
              seq [ here; next + 1; here + 1 ] ]

    Mesh([ for copy, at in List.allPairs [ 0 .. copies - 1 ] profile -> single (place copy at) ], cells)

/// A profile in the x-y plane, turned about y.
let lathe (around: int) (profile: Vector3 list) =
    swept profile around around (fun copy at ->
        Matrix3.Rotation(Vector3.Axis 1, Math.Tau * (float copy + 0.3) / float around)
        * at)

/// A profile in the x-y plane, which becomes the z-y plane, drawn out along x.
let extruded (first: float) (last: float) (profile: Vector3 list) =
    swept profile 2 1 (fun copy at -> Vector3((if copy = 0 then first else last), at.Y, at.X))

/// The points of a quarter circle in six pieces, from an angle in degrees.
let fillet (centre: Vector3) (radius: float) (start: float) =
    [ for step in 0..6 ->
          let angle = Double.DegreesToRadians(start + 15.0 * float step)
          centre + radius * Vector3(cos angle, sin angle) ]

/// The profile of a groove about some x, with its floor at y = 0 between two fillets.
let groove (middle: float) (floor: float) (radius: float) (depth: float) =
    let left, right = middle - floor / 2.0, middle + floor / 2.0

    [ Vector3(left - radius, depth)
      yield! fillet (Vector3(left, radius)) radius 180.0
      yield! fillet (Vector3(right, radius)) radius 270.0
      Vector3(right + radius, depth) ]
