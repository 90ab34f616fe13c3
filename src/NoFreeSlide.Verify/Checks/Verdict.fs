namespace NoFreeSlide

open System

/// What all checks found in one sample, or the worst of that over several.
type internal Findings =
    { Gradient: StepScan
      Hessian: StepScan
      Symbolic: Mismatch
      Symmetry: Mismatch
      Consistency: Mismatch
      Invariance: Mismatch
      TaylorOrder: float option }

/// The outcome of checking one term. Errors are relative, and the worst over all samples.
[<Sealed>]
type Verdict internal (name: string, samples: (string * Findings) list, reproduce: string) =
    static let differenceLimit = 1e-6
    static let exactLimit = 1e-9

    let error (read: Findings -> Mismatch) : float =
        samples |> Seq.map (snd >> read) |> Mismatch.worst |> _.Error

    let failure (reference: string, limit: float, read: Findings -> Mismatch) : string option =
        samples
        |> List.map (fun (description, findings) -> description, read findings)
        |> List.filter (fun (_, mismatch) -> mismatch.Error >= limit)
        |> List.sortByDescending (fun (_, mismatch) -> mismatch.Error)
        |> List.tryHead
        |> Option.map (fun (description, worst) ->
            FormattableString.Invariant
                $"{name}: the {worst.Entry} is {worst.Code:G12}, but {reference} {worst.Reference:G12} (error {worst.Error:G2}, limit {limit:G1}; {description}). Reproduce: {reproduce}")

    let failures =
        if samples.IsEmpty then
            [ $"{name}: it is inactive in every sample, which proves nothing. Check it in a state where it pushes." ]
        else
            List.choose
                failure
                [ "differences of the value give", differenceLimit, _.Gradient.Best
                  "differences of the gradient give", differenceLimit, _.Hessian.Best
                  "the formula gives", exactLimit, _.Symbolic
                  "its mirror entry is", exactLimit, _.Symmetry
                  "with the exact Hessian it is", exactLimit, _.Consistency
                  "before it was", exactLimit, _.Invariance ]

    member _.Name: string = name
    member _.Passed: bool = failures.IsEmpty

    /// The number of samples in which the term was active.
    member _.Samples: int = samples.Length

    /// The gradient against differences of the value. It passes below 1e-6.
    member _.GradientError: float = error _.Gradient.Best

    /// The Hessian against differences of the gradient. It passes below 1e-6.
    member _.HessianError: float = error _.Hessian.Best

    /// The value, gradient and Hessian against the formula's. It passes below 1e-9.
    member _.SymbolicError: float = error _.Symbolic

    /// For each failed check: the worst entry, both values, and how to reproduce it.
    member _.Failures: Collections.Generic.IReadOnlyList<string> = failures

    member internal _.SymmetryError: float = error _.Symmetry
    member internal _.InvarianceError: float = error _.Invariance

    /// The median order of the Taylor remainder; NaN if the function is quadratic.
    member internal _.TaylorOrder: float =
        match samples |> List.choose (snd >> _.TaylorOrder) |> List.sort with
        | [] -> nan
        | orders -> orders[orders.Length / 2]

    /// The gradient's and the Hessian's error at each step of the scan, in the first sample.
    member internal _.StepScans: (float[] * float[]) option =
        List.tryHead samples
        |> Option.map (fun (_, first) -> first.Gradient.Errors, first.Hessian.Errors)

    override this.ToString() : string =
        if this.Passed then
            FormattableString.Invariant
                $"{name} passed in {this.Samples} samples: gradient {this.GradientError:G2}, Hessian {this.HessianError:G2}, symbolic {this.SymbolicError:G2}"
        else
            String.Join('\n', failures)
