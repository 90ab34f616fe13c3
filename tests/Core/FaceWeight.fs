module NoFreeSlide.Tests.Core.FaceWeight

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

[<Tests>]
let tests =
    testList
        "face weight"
        [ for size in [ 2; 3 ] do
              seeded $"a cone ends at its outline, on stretched and thin faces of {size} corners" 200 (fun random ->
                  let draw () =
                      Vector3(random.NextDouble(), random.NextDouble(), float (size - 2) * random.NextDouble())

                  let rest = Array.init size (fun _ -> draw ())

                  if size = 3 then
                      rest[2] <- rest[1] + 10.0 ** (-3.0 * random.NextDouble()) * (rest[2] - rest[1])

                  let cone =
                      { Openings = FaceWeight.openings (ReadOnlySpan [| Vector3.Zero; yield! rest |])
                        Reach = 0.1 }

                  let face =
                      rest |> Array.map (fun at -> Vector3(5.0 * at.X + at.Y, 0.5 * at.Y, at.Z))

                  let outline = Array.zeroCreate size
                  FaceWeight.outline (ReadOnlySpan face) cone (Span outline)
                  let up = 0.999 * cone.Reach * (Simplex.areaVector (ReadOnlySpan face)).Normalised

                  for corner, tip in Array.zip face outline do
                      let footprint (share: float) =
                          FaceWeight.value (ReadOnlySpan [| corner + share * (tip - corner) + up; yield! face |]) cone

                      Expect.isGreaterThan (footprint 0.99) 0.0 "just inside"
                      Expect.equal (footprint 1.0) 0.0 "on the outline") ]
