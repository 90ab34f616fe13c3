module NoFreeSlide.Tests.Verify.Catalogue

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private contracts =
    [ typeof<EnergyTerm>; typeof<MaterialModel>; typeof<Barrier>; typeof<Field> ]

[<Tests>]
let tests =
    testList
        "verify"
        [ for subject in Catalogue.subjects do
              test $"{subject.Name} passes" {
                  Expect.isEmpty (String.concat "\n" (Catalogue.check 11 subject).Failures) "the failures"
              }

          test "every term, material, barrier and field is in the catalogue" {
              let covered =
                  Catalogue.subjects
                  |> Seq.collect (Checker.samples 0)
                  |> Seq.collect _.Parts
                  |> Seq.map _.GetType()

              let existing =
                  [ typeof<EnergyTerm>; typeof<Simulation>; typeof<SceneFile> ]
                  |> Seq.collect _.Assembly.GetTypes()
                  |> Seq.filter (fun kind -> not kind.IsAbstract && List.exists kind.IsSubclassOf contracts)
                  // These only select or weigh another term's stencils, or a part of its Hessian.
                  |> Seq.except [ typeof<Model.PartialTerm>; typeof<GapCurvature>; typeof<Model.WeightedTerm> ]

              Expect.contains existing typeof<Friction> "the types that were found"
              Expect.isEmpty (Seq.except covered existing |> Seq.map _.Name |> String.concat ", ") "unchecked types"
          }

          for name in [ "cubic-penalty"; "log-barrier"; "neo-hookean"; "imls-field" ] do
              test $"SymPy confirms {name}, and objects to a wrong derivative" {
                  use scratch = new Places.Scratch()
                  let script = VerifyReport.Show(name, Notation.Sympy, 0)
                  let output = Tools.python "sympy" [ scratch.Write("right.py", script) ] |> succeeds
                  Expect.stringContains output "SymPy confirms" "the output"

                  let wrong =
                      script.Replace("\nE = ", "\nE = 1.001*(").Replace("\n\"\"\"\nGRADIENT", ")\n\"\"\"\nGRADIENT")

                  Expect.stringContains
                      (Tools.python "sympy" [ scratch.Write("wrong.py", wrong) ]).Output
                      "DISAGREES"
                      "the output"
              }

          test "a scene in contact passes, assembled and by term" {
              let simulation = SceneFile.Parse(Scenes.dropJson).CreateSimulation 1
              Seq.last (simulation.Run()) |> ignore
              let verdicts = List.ofSeq (simulation.Verify())

              Expect.containsAll
                  (List.map (fun (verdict: Verdict) -> verdict.Name) verdicts)
                  [ "contact"; "elasticity"; "assembled" ]
                  "the terms"

              Expect.isEmpty (verdicts |> Seq.collect _.Failures |> String.concat "\n") "the failures"
          } ]
