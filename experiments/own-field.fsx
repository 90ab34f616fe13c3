// A field of our own. As a plugin it adds the contact model "bisector", which `ripple` then compares with the others.
#load "support/references.fsx"

open NoFreeSlide

/// The weighted sums of 1, a sample's normal n, the offset d from it to the query, and d·n.
let summands (sample: SampleFormula) =
    let d, n = sample.Offset, sample.Normal

    [| Formula 1.0; n.X; n.Y; n.Z; d.X; d.Y; d.Z; d.Dot n |]
    |> Array.map ((*) sample.Weight)

/// On a sphere, a chord is square to the sum of the normals at its ends. So with m the mean normal, the height is
///   ψ = Σ w d·(n + m) / Σ w m·(n + m)
let distance (sums: Formula[]) =
    let mean = sums |> Array.map (fun sum -> sum / sums[0])

    let n, d =
        VectorFormula(mean[1], mean[2], mean[3]), VectorFormula(mean[4], mean[5], mean[6])

    (mean[7] + d.Dot n / n.Length) / (n.Length + 1.0)

let field = FormulaField("bisector", summands, distance)
Registry.Shared.Add field

#if !PLUGIN
let experiment =
    Experiment("own-field", "On a regular polygon the field is that of the circle through its corners.")

experiment.Verified(Verify.Field field)

let height = 0.01

let probe =
    Probe(Shapes.Arc(1.0, 0.0, 360.0, 24), ContactSettings(Model = "bisector", Distance = 0.02), Vector3(2, 0))

let readings =
    [ for step in 0..200 do
          let outward = Vector3(cos (0.01 * float step), sin (0.01 * float step))
          outward, probe.At((1.0 + height) * outward) ]

readings
|> List.map (fun (_, reading) -> abs (reading.Gap / height - 1.0))
|> List.max
|> experiment.AtMost "relative error of the distance from the circle" 1e-4

readings
|> List.map (fun (outward, reading) -> outward.Cross(reading.Force.Normalised).Length)
|> List.max
|> experiment.AtMost "tangential over normal force" 1e-4
#endif
