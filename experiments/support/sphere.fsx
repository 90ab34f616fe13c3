// An irregular mesh of the unit sphere.
module Sphere

#load "references.fsx"

open System
open NoFreeSlide

/// The convex hull of a Fibonacci spiral whose points are each moved by up to a third of their spacing.
let irregular (count: int) (seed: int) =
    let random = Random seed

    let shake () =
        sqrt (4.0 * Math.PI / float count) * (random.NextDouble() - 0.5) * 2.0 / 3.0

    let point (index: int) =
        let y, turn =
            1.0 - (2.0 * float index + 1.0) / float count, float index * Math.PI * (3.0 - sqrt 5.0)

        (Vector3(sqrt (1.0 - y * y) * cos turn, y, sqrt (1.0 - y * y) * sin turn)
         + Vector3(shake (), shake (), shake ()))
            .Normalised

    let points = Array.init count point

    /// A new point replaces the faces that it sees by a fan to their horizon.
    let grow (faces: (int * int * int) list) (apex: int) =
        let seen, kept =
            faces
            |> List.partition (fun (a, b, c) ->
                (points[b] - points[a]).Cross(points[c] - points[a]).Dot(points[apex] - points[a]) > 0.0)

        let edges =
            set
                [ for a, b, c in seen do
                      yield! [ a, b; b, c; c, a ] ]

        [ for a, b in edges do
              if not (edges.Contains(b, a)) then
                  a, b, apex ]
        @ kept

    Mesh(points, [ for a, b, c in List.fold grow [ 0, 1, 2; 0, 2, 1 ] [ 3 .. count - 1 ] -> seq [ a; b; c ] ])
