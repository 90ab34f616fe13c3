module NoFreeSlide.Tests.Core.RobustImls

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

[<Tests>]
let tests =
    testList
        "robust field"
        [ seeded "it lies between its samples' heights, even where their support ends" 300 (fun random ->
              let offsets =
                  Array.init 3 (fun _ -> random.Between(0.9, 0.999) * random.Vector().Normalised)

              let normals = Array.init 3 (fun _ -> random.Vector().Normalised)
              let heights = Array.map2 (fun (d: Vector3) n -> d.Dot n) offsets normals
              let inputs = Array.concat (Array.transpose [ offsets; normals ])

              let samples = Neighbourhood(ReadOnlySpan inputs, ReadOnlySpan [| 1.0; 1.0; 1.0 |])

              let fit = RobustImls.fit samples
              let gradient = Array.zeroCreate inputs.Length
              RobustImls.addGradient samples fit 1.0 (Span gradient)

              Expect.isTrue
                  (fit.Height >= Array.min heights - 1e-12
                   && fit.Height <= Array.max heights + 1e-12)
                  $"the height {fit.Height}"

              Expect.all gradient (fun row -> Double.IsFinite row.Length) "the gradient is finite") ]
