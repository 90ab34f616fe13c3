/// Everything that `verify` checks. A test fails if the core has a term, barrier or field that is not run here.
module internal NoFreeSlide.Catalogue

let subjects: Subject list =
    [ MechanicsSubjects.inertia
      MechanicsSubjects.bodyForce
      MechanicsSubjects.spring
      yield! Seq.map MechanicsSubjects.material MaterialModels.builtIn
      MechanicsSubjects.membrane
      MechanicsSubjects.bending
      FieldSubjects.barrier "cubic-penalty" (CubicPenalty())
      FieldSubjects.barrier "log-barrier" (LogBarrier())
      FieldSubjects.barrier "inverse-barrier" (InverseBarrier())
      FieldSubjects.smoothStep
      FieldSubjects.vertexNormal
      FieldSubjects.field "imls-field" (ImlsField())
      FieldSubjects.field "rimls-field" (RobustImlsField())
      SmoothSubjects.sheet
      SmoothSubjects.crossing
      FieldSubjects.contact "imls" (ImlsField())
      FieldSubjects.contact "rimls" (RobustImlsField())
      yield! PairSubjects.distances
      PairSubjects.nodeToSegment
      PairSubjects.guard
      PairSubjects.ipc
      PairSubjects.convergent
      PairSubjects.friction ]

/// A subject by its name. Those that earlier releases gave to parts of the smooth model stand for the whole of it.
let tryFind (name: string) : Subject option =
    match name with
    | "sphere-exact-normal"
    | "smooth-field"
    | "footprint" -> Some SmoothSubjects.sheet
    | _ -> subjects |> List.tryFind (fun subject -> subject.Name = name)

/// A subject's formula and derivatives, at its first sample.
let show (notation: Notation) (seed: int) (subject: Subject) : string =
    let sample = Seq.head (Checker.samples seed subject)

    Listing.write
        notation
        $"{subject.Name}: {sample.Description}"
        (Sample.derivation sample)
        (Sample.symbols sample)
        (Sample.point sample)
