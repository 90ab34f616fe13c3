module NoFreeSlide.Tests.Core.CreaseRuns

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

[<Tests>]
let tests =
    testList
        "runs of creases"
        [ seeded "two runs of pieces may cross if any of their pieces do" 300 (fun random ->
              let direction () =
                  Vector3(random.Between(-1, 1), random.Between(-1, 1), random.Between(-1, 1))

              let along, meeting = direction().Normalised, direction ()

              // A cubic that passes near the meeting point, at any angle to the other.
              let run () =
                  let tangent = (along + 10.0 ** random.Between(-2, 0.5) * direction ()).Normalised
                  let bow, twist = 0.3 * direction (), 0.1 * direction ()
                  let start, off = random.Between(-1, 0), 0.01 * direction ()

                  let at (s: float) =
                      meeting + off + s * (tangent + s * (bow + s * twist))

                  Array.init 17 (fun k -> at (start + float k / 16.0))

              let a, b = run (), run ()

              let bend (p: Vector3[]) =
                  CreaseCrossing.bend p[0] p[1] p[15] p[16]

              let may bendA bendB (ends: Vector3[]) =
                  CreaseCrossing.mayCross 1e-3 0.05 bendA bendB (System.ReadOnlySpan ends)

              let anyPiece =
                  Seq.allPairs [ 0..15 ] [ 0..15 ]
                  |> Seq.exists (fun (i, j) -> may 0.0 0.0 [| a[i]; a[i + 1]; b[j]; b[j + 1] |])

              Expect.isTrue (may (bend a) (bend b) [| a[0]; a[16]; b[0]; b[16] |] || not anyPiece) "they may cross") ]
