/// Checks a function that we know nothing of but its formula and some positions. It finds its domain and its branches.
module internal NoFreeSlide.Exploration

open System

/// The random points around one stencil. With fewer, a fault in a tenth of the space would often be missed.
[<Literal>]
let private Draws = 40

/// The stencils that are explored, and the points of each at which differences are taken too.
let private explored, differenced = 4, 3

/// The most switches of one stencil that are sought, and the most stencils that are examined after the cheap check.
let private mostSwitches, mostSuspects = 40, 60

/// An error within so many times the formula's own rounding is no fault of the code.
[<Literal>]
let private RoundingMargin = 30.0

/// Rounding is measured once an error is this large, a tenth of the limit.
[<Literal>]
let private Suspicious = 1e-10

let private mixed (seed: int) (index: int) : int = 7919 * seed + index

/// The checks of a sample that may be ill conditioned. What rounding explains, and differences that never settle, are
/// left out.
let private examine (random: Random) (differences: bool) (derivation: Derivation) (sample: Sample) : string * Findings =
    let found = Checker.examine random differences derivation sample
    let rounding = lazy (Properties.rounding random sample derivation)

    let beyondRounding (mismatch: Mismatch) =
        if mismatch.Error > Suspicious && mismatch.Error <= RoundingMargin * rounding.Value then
            Mismatch.none
        else
            mismatch

    let resolved (scan: StepScan) =
        if scan.Best.Error < 1e-6 then scan
        elif rounding.Value > 1e-8 then Differences.skipped
        else { scan with Best = scan.Settled }

    sample.Description,
    { found with
        Gradient = resolved found.Gradient
        Hessian = resolved found.Hessian
        Symbolic = beyondRounding found.Symbolic
        Symmetry = beyondRounding found.Symmetry
        Consistency = beyondRounding found.Consistency
        Invariance = beyondRounding found.Invariance }

/// A sample at the positions that were given, where the term must be defined.
let private atGiven (random: Random) (differences: bool) (derivation: Derivation) (sample: Sample) : Evidence =
    let point = Sample.point sample
    let exact = Sample.expand sample Request.ExactHessian point

    let fault (text: string) =
        { Evidence.none with
            Faults = [ $"{text} ({sample.Description})" ] }

    match Properties.singularity derivation point with
    | _ when not (Double.IsFinite exact.Value) -> fault $"its energy is {exact.Value} at the given positions"
    | _ when not exact.IsFinite -> fault "its derivatives are not numbers at the given positions"
    | Some what when Sample.isGenerated sample ->
        fault
            $"its formula has no derivative at the given positions, where it takes {what}. Give that case a branch of its own, or derive it by hand"
    | Some _ ->
        // Only differences can judge code that is more careful than its formula.
        let found = Checker.examine random differences derivation sample

        let settled (scan: StepScan) =
            if Array.forall (Array.forall ((=) 0.0)) exact.Hessian then
                Differences.skipped
            else
                { scan with Best = scan.Settled }

        { Evidence.none with
            Samples =
                [ sample.Description,
                  { found with
                      Symbolic = Mismatch.none
                      Gradient = settled found.Gradient
                      Hessian = settled found.Hessian } ] }
    | None ->
        { Evidence.none with
            Samples = [ examine random differences derivation sample ] }

/// A point is in the domain if the formula has derivatives there, well short of overflow, and the code does not forbid
/// it.
let private isInDomain (derivation: Derivation) (sample: Sample) (point: float[]) : bool =
    let formula = Properties.reference derivation point

    formula.IsFinite
    && abs formula.Value < 1e150
    && (Properties.singularity derivation point).IsNone
    && (Sample.expand sample Request.Value point).Value <> infinity

/// A random move of some share of the scale, halved until it ends in the domain. So it finds the term's own length.
let private shaken
    (random: Random)
    (sample: Sample)
    (isAllowed: float[] -> bool)
    (share: float)
    (start: float[])
    : float[] option =
    let move =
        Sample.scales sample
        |> Array.map (fun scale -> share * scale * (2.0 * random.NextDouble() - 1.0))

    Seq.init 40 (fun halvings -> Array.map2 (fun at by -> at + 0.5 ** float halvings * by) start move)
    |> Seq.tryFind isAllowed

/// Checks one function at its point, at random points near and far, and on both sides of each of its switches.
let around (seed: int) (sample: Sample) : Evidence =
    let random, derivation, given =
        Random seed, Sample.derivation sample, Sample.point sample

    let isAllowed = isInDomain derivation sample

    // Each third draw goes on from the last, and so gets further than one move could.
    let drawn =
        Seq.init Draws id
        |> Seq.scan
            (fun (last: float[] option) index ->
                let start = if index % 3 = 2 then defaultArg last given else given
                shaken random sample isAllowed (1.2 * 10.0 ** (-3.0 * random.NextDouble() ** 3.0)) start)
            None
        |> Seq.choose id
        |> List.ofSeq

    let switches = Switches(sample, derivation)

    let sought =
        List.init (min mostSwitches switches.Count) (fun index -> switches.Seek(index, given :: drawn))

    let check (how: string) (wanted: int) (points: float[] list) =
        let samples = points |> List.map (fun point -> Sample.movedTo point how sample)

        let chosen =
            samples |> Seq.filter Sample.isActive |> Seq.truncate wanted |> List.ofSeq

        samples
        |> List.map (fun one ->
            examine random (List.exists (LanguagePrimitives.PhysicalEquality one) chosen) derivation one)

    atGiven random true derivation sample
    |> Evidence.add
        { Samples =
            check "shaken" differenced drawn
            @ (sought
               |> List.collect (fun (switch, points) ->
                   check $"beside the switch {switch.Test}" 1 (List.filter isAllowed points)))
          Switches = List.map fst sought
          Faults = []
          Notes =
            [ if switches.Count > mostSwitches then
                  $"only {mostSwitches} of its {switches.Count} switches were sought" ] }

/// The cheap check of every stencil, at its point and if asked shaken. Those that it doubts are examined, the worst
/// first.
let everyStencil (seed: int) (shakes: bool) (stencils: Sample[]) : Evidence =
    let screen (index: int) (sample: Sample) =
        let random, given = Random(mixed seed index), Sample.point sample

        let isAllowed (point: float[]) =
            Double.IsFinite (Sample.expand sample Request.Value point).Value

        let isSingular = Sample.isGenerated sample && not (Sample.isActive sample)

        [ max
              (Properties.alongDirections random sample)
              (if isSingular || not (isAllowed given) then
                   2.0 * Suspicious
               else
                   0.0),
          true,
          sample
          for point in
              Option.toList (
                  if shakes then
                      shaken random sample isAllowed 0.1 given
                  else
                      None
              ) do
              let moved = Sample.movedTo point "shaken" sample
              Properties.alongDirections random moved, false, moved ]
        |> List.filter (fun (error, _, _) -> error > Suspicious || System.Double.IsNaN error)

    let suspects =
        Array.Parallel.mapi screen stencils
        |> Seq.concat
        |> Seq.sortByDescending (fun (error, _, _) -> if Double.IsNaN error then infinity else error)

    [ for _, isGiven, sample in Seq.truncate mostSuspects suspects do
          let random, derivation = Random seed, Sample.derivation sample

          if isGiven then
              atGiven random false derivation sample
          elif isInDomain derivation sample (Sample.point sample) then
              { Evidence.none with
                  Samples = [ examine random false derivation sample ] } ]
    |> Evidence.all

/// Every stencil gets the cheap check, and a few are explored: active ones first.
let term (seed: int) (stencils: Sample[]) : Evidence =
    let some =
        Seq.append (stencils |> Seq.filter Sample.isActive |> Seq.truncate (explored - 1)) stencils
        |> Seq.distinctBy _.Description
        |> Seq.truncate explored
        |> Array.ofSeq

    everyStencil seed true stencils
    |> Evidence.add (Evidence.all (Array.Parallel.mapi (fun index -> around (mixed seed index)) some))

/// A law of the user's in each of some states. A state that lies outside its domain is left out.
let subject (seed: int) (subject: Subject) : Evidence =
    let samples = Array.ofSeq (Checker.samples seed subject)

    let check (index: int) (sample: Sample) =
        if index = 0 then
            around seed sample
        else
            atGiven (Random(mixed seed index)) true (Sample.derivation sample) sample

    let isSampled (state: string) =
        samples |> Array.exists _.Description.StartsWith($"{state},")

    Evidence.all (Array.Parallel.mapi check samples)
    |> Evidence.add
        { Evidence.none with
            Notes =
                [ for state, _ in subject.States do
                      if not (isSampled state) then
                          $"it is not defined or not active in the state '{state}'" ] }
