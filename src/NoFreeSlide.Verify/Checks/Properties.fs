/// The checks that need no step size: against the formula, for symmetry, and under rigid motion.
module internal NoFreeSlide.Properties

open System

/// The value, gradient and Hessian against those of the defining formula.
let symbolic (sample: Sample) (exact: Expansion) : Mismatch =
    let derivation = Sample.derivation sample
    let values = derivation.Graph.Evaluate(Sample.point sample)
    let scales, labels = Sample.scales sample, Sample.labels sample
    let size = Mismatch.size scales exact.Gradient
    let compare = Differences.compareColumn scales labels exact

    Mismatch.worst
        [ Mismatch.between
              (max size (abs exact.Value))
              [| 1.0 |]
              (fun _ -> "value")
              [| exact.Value |]
              [| values[derivation.Value] |]
          Mismatch.between
              size
              scales
              (fun row -> $"gradient at {labels[row]}")
              exact.Gradient
              (Array.map (Array.get values) derivation.Gradient)
          for column in 0 .. scales.Length - 1 do
              compare column (Array.init scales.Length (fun row -> values[derivation.Second(row, column)])) ]

/// The Hessian against its transpose.
let symmetry (sample: Sample) (exact: Expansion) : Mismatch =
    exact.Hessian
    |> Array.mapi (Differences.compareColumn (Sample.scales sample) (Sample.labels sample) exact)
    |> Mismatch.worst

/// A line search asks for the value alone, and Newton's method for an approximate Hessian: neither may change it.
let consistency (sample: Sample) (exact: Expansion) : Mismatch =
    let scales, labels = Sample.scales sample, Sample.labels sample
    let size = Mismatch.size scales exact.Gradient

    Mismatch.worst
        [ for request in [ Request.Value; Request.Gradient; Request.ApproximateHessian ] do
              let partial = Sample.expand sample request (Sample.point sample)

              Mismatch.between
                  (max size (abs exact.Value))
                  [| 1.0 |]
                  (fun _ -> $"value when asked for {request}")
                  [| partial.Value |]
                  [| exact.Value |]

              if request <> Request.Value then
                  Mismatch.between
                      size
                      scales
                      (fun row -> $"gradient at {labels[row]} when asked for {request}")
                      partial.Gradient
                      exact.Gradient ]

/// The value after a random rigid motion against the value before it.
let invariance (random: Random) (sample: Sample) (exact: Expansion) : Mismatch =
    let draw () = 2.0 * random.NextDouble() - 1.0

    let vector () =
        Vector3(draw (), draw (), (if sample.Axes = 3 then draw () else 0.0))

    let rotation =
        Matrix3.Rotation(
            (if sample.Axes = 3 then
                 vector().Normalised
             else
                 Vector3.Axis 2),
            3.0 * draw ()
        )

    let shift = sample.Arguments[0].Scale * vector ()

    let move (argument: Argument) =
        { argument with
            At =
                rotation * argument.At
                + (if argument.Motion = Position then shift else Vector3.Zero) }

    let after =
        Sample.expand
            sample
            Request.Value
            (Sample.point
                { sample with
                    Arguments = Array.map move sample.Arguments })

    let size =
        max (abs exact.Value) (Mismatch.size (Sample.scales sample) exact.Gradient)

    Mismatch.between size [| 1.0 |] (fun _ -> "value after a rigid motion") [| after.Value |] [| exact.Value |]
