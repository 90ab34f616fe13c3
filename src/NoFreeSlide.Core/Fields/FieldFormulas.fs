/// The defining formulas of the fields, as the papers state them. They share no code with the kernels they check.
module internal NoFreeSlide.FieldFormulas

let private closeness (sample: SampleFormula) : Formula =
    Formula.Max(Formula.Zero, 1.0 - sample.Offset.SquaredLength / sample.Radius ** 2.0)

let kernel (sample: SampleFormula) : Formula = sample.Weight

let height (sample: SampleFormula) : Formula =
    (sample.Normal.Dot sample.Offset).Called "f"

let coverage (samples: SampleFormula[]) : Formula = Array.sumBy kernel samples

let private meanHeight (weight: SampleFormula -> Formula) (samples: SampleFormula[]) : Formula =
    Array.sumBy (fun sample -> weight sample * height sample) samples
    / Array.sumBy weight samples

let imls (samples: SampleFormula[]) : Formula = meanHeight kernel samples

/// ∇f⁰ with respect to the query, by the quotient rule.
let imlsSlope (samples: SampleFormula[]) : VectorFormula =
    let ofKernel (sample: SampleFormula) =
        -8.0 * closeness sample ** 3.0 / sample.Radius ** 2.0 * sample.Offset

    let ofMoment (sample: SampleFormula) =
        height sample * ofKernel sample + kernel sample * sample.Normal

    (Array.sumBy ofMoment samples - imls samples * Array.sumBy ofKernel samples)
    / coverage samples

let robustImls (samples: SampleFormula[]) : Formula =
    let plain = imls samples
    let slope = imlsSlope samples
    let residualWidth = Formula.Named("sigma_r", 0.5)
    let normalWidth = Formula.Named("sigma_n", 1.0)

    let weight (sample: SampleFormula) =
        kernel sample
        * exp (-(((height sample - plain) / (residualWidth * sample.Radius)) ** 2.0))
        * exp (-(sample.Normal - slope).SquaredLength / normalWidth ** 2.0)

    meanHeight weight samples
