module NoFreeSlide.Tests.Core.Inversion

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

[<Tests>]
let tests =
    testList
        "inversion"
        [ seeded
              "a cell keeps a tenth of its volume all along the allowed step, and no more at its end"
              300
              (fun random ->
                  let x = [| Vector3.Zero; Vector3.Axis 0; Vector3.Axis 1; Vector3.Axis 2 |]
                  let step = Array.init 4 (fun _ -> 3.0 * random.Vector())
                  let limit = Inversion.limitStep (ReadOnlySpan x) (ReadOnlySpan step)

                  let volumeAt (t: float) =
                      6.0
                      * Simplex.signedVolume (
                          ReadOnlySpan(Array.map2 (fun (p: Vector3) (move: Vector3) -> p + t * move) x step)
                      )

                  for t in 0.0..0.01..1.0 do
                      Expect.isGreaterThan (volumeAt (t * limit)) (0.1 - 1e-9) "the volume"

                  if limit < 1.0 then
                      within 1e-6 (volumeAt limit) 0.1 "the volume at the limit") ]
