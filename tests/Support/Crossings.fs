/// Counts crossing triangles. It shares no code with the product's collision detection, not even vectors.
module NoFreeSlide.Tests.Crossings

open NoFreeSlide

/// Six times the signed volume of a tetrahedron.
let private volume (a: float[]) (b: float[]) (c: float[]) (d: float[]) =
    let minor i j =
        (c[i] - a[i]) * (d[j] - a[j]) - (c[j] - a[j]) * (d[i] - a[i])

    (b[0] - a[0]) * minor 1 2
    + (b[1] - a[1]) * minor 2 0
    + (b[2] - a[2]) * minor 0 1

/// The ends lie on opposite sides of the triangle, and the segment passes each of its edges the same way round.
let private pierces (p: float[]) (q: float[]) (triangle: float[][]) =
    let a, b, c = triangle[0], triangle[1], triangle[2]
    let above, under = volume a b c p, volume a b c q

    let turns () =
        [ volume p q a b; volume p q b c; volume p q c a ]

    let flat = 1e-13 * (Array.map2 (fun u v -> abs (u - v)) p a |> Array.sum) ** 3.0

    min above under < -flat
    && max above under > flat
    && (List.min (turns ()) >= 0.0 || List.max (turns ()) <= 0.0)

let count (surfaces: Mesh seq) =
    let triangles =
        [| for surface in surfaces do
               let points = [| for at in surface.Vertices -> [| at.X; at.Y; at.Z |] |]

               for cell in 0 .. surface.CellCount - 1 do
                   let corners = surface.Cell cell |> Array.map (Array.get points)

                   let bound pick =
                       Array.init 3 (fun axis -> corners |> Array.map (Array.item axis) |> pick)

                   corners, bound Array.min, bound Array.max |]
        |> Array.sortBy (fun (_, low: float[], _) -> low[0])

    let anyEdgePierces (own: float[][]) (other: float[][]) =
        let isShared (point: float[]) =
            other |> Array.exists (LanguagePrimitives.PhysicalEquality point)

        [ 0, 1; 1, 2; 2, 0 ]
        |> List.exists (fun (p, q) -> not (isShared own[p] || isShared own[q]) && pierces own[p] own[q] other)

    let mutable crossings = 0

    for first in 0 .. triangles.Length - 1 do
        let own, low, high = triangles[first]
        let mutable second = first + 1

        while second < triangles.Length
              && (let _, start, _ = triangles[second] in start[0] <= high[0]) do
            let other, otherLow, otherHigh = triangles[second]

            if
                otherLow[1] <= high[1]
                && low[1] <= otherHigh[1]
                && otherLow[2] <= high[2]
                && low[2] <= otherHigh[2]
            then
                crossings <-
                    crossings
                    + (if anyEdgePierces own other || anyEdgePierces other own then
                           1
                       else
                           0)

            second <- second + 1

    crossings
