/// The defining formulas of the fields, as the papers state them. They share no code with the kernels they check.
module internal NoFreeSlide.FieldFormulas

/// A surface sample as a query sees it: d = x − xᵢ, nᵢ and Rᵢ.
type Sample =
    { Offset: VectorFormula
      Normal: VectorFormula
      Radius: Formula }

let private closeness (sample: Sample) : Formula =
    Formula.Max(Formula.Zero, 1.0 - sample.Offset.SquaredLength / sample.Radius ** 2.0)

let kernel (sample: Sample) : Formula = closeness sample ** 4.0
let height (sample: Sample) : Formula = sample.Normal.Dot sample.Offset
let coverage (samples: Sample[]) : Formula = Array.sumBy kernel samples

let private meanHeight (weight: Sample -> Formula) (samples: Sample[]) : Formula =
    Array.sumBy (fun sample -> weight sample * height sample) samples
    / Array.sumBy weight samples

let imls (samples: Sample[]) : Formula = meanHeight kernel samples

/// ∇f⁰ with respect to the query, by the quotient rule.
let imlsSlope (samples: Sample[]) : VectorFormula =
    let ofKernel (sample: Sample) =
        -8.0 * closeness sample ** 3.0 / sample.Radius ** 2.0 * sample.Offset

    let ofMoment (sample: Sample) =
        height sample * ofKernel sample + kernel sample * sample.Normal

    (Array.sumBy ofMoment samples - imls samples * Array.sumBy ofKernel samples)
    / coverage samples

let robustImls (samples: Sample[]) : Formula =
    let plain = imls samples
    let slope = imlsSlope samples
    let residualWidth = Formula.Named("sigma_r", 0.5)
    let normalWidth = Formula.Named("sigma_n", 1.0)

    let weight (sample: Sample) =
        kernel sample
        * exp (-(((height sample - plain) / (residualWidth * sample.Radius)) ** 2.0))
        * exp (-(sample.Normal - slope).SquaredLength / normalWidth ** 2.0)

    meanHeight weight samples
