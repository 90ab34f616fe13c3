module NoFreeSlide.Tests.Verify.Generated

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// A random formula that is smooth and finite everywhere.
// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private randomFormula (random: Random) (depth: int) (x: VectorFormula[]) : Formula =
    let next () = randomFormula random (depth - 1) x

    match (if depth = 0 then 0 else random.Next(1, 10)) with
    | 0 -> x[random.Next 2].Dot(VectorFormula(random.Vector()))
    | 1 -> next () - -next()
    | 2 -> next () * next ()
    | 3 -> next () / (2.0 + sin (next ()))
    | 4 -> log (1.0 + next () ** 2.0)
    | 5 -> sqrt (2.0 + cos (next ()))
    | 6 -> exp (sin (next ()))
    | 7 -> atan2 (next ()) (3.0 + cos (next ()))
    | 8 -> Formula.Max(Formula.Zero, next ()) ** 4.0 + next ()
    | _ -> 1.0 * next () + 0.0 * next ()

[<Tests>]
let tests =
    testList
        "generated derivatives"
        [ seeded "of a random formula agree with differences" 20 (fun random ->
              let seed = random.Next()
              let term = FormulaTerm("random", fun x _ -> randomFormula (Random seed) 3 x)
              term.Add [ 0; 1 ]
              let verdict = Verify.Term(term, [ random.Vector(); random.Vector() ])
              Expect.isTrue verdict.Passed (string verdict))

          test "take no NaN from a branch that is not taken" {
              let term =
                  FormulaTerm(
                      "guarded",
                      fun x _ -> Formula.IfNegative(x[0].X, (x[0].X * x[0].Y) ** 3.0, x[0].X ** 3.5 * log x[0].X)
                  )

              term.Add [ 0 ]
              let verdict = Verify.Term(term, [ Vector3(-5, 2, 3) ])
              Expect.isTrue verdict.Passed (string verdict)
          }

          test "of a material simulate as the hand-derived law does" {
              let generated =
                  FormulaMaterial(
                      "mine",
                      fun mu lambda f ->
                          mu / 2.0 * (f.SquaredNorm - 3.0) - mu * log f.Determinant
                          + lambda / 2.0 * log f.Determinant ** 2.0
                  )

              Expect.isTrue (Verify.Material generated).Passed "the checks"

              let sag (material: Material) =
                  let wall = FixedRegion(Vector3(-1, -1, -1), Vector3(-0.5, 1, 1))

                  let beam =
                      Body(
                          "beam",
                          BodyKind.Solid,
                          Shapes.Box(Vector3(1, 0.2, 0.2), 6, 2, 2),
                          Material = material,
                          Fixed = [ wall ]
                      )

                  (Scenes.last (Scene(Bodies = [ beam ]))).Body("beam").Centre.Y

              within 1e-9 (sag (Material(Model = generated))) (sag (Material())) "the sag"
          }

          for model in Material.Models do
              test $"{model.Name} has Young's modulus and Poisson's ratio at small strain" {
                  let strain = 1e-7

                  let f =
                      Matrix3(
                          Vector3(1.0 + strain, 0, 0),
                          Vector3(0, 1.0 - 0.3 * strain, 0),
                          Vector3(0, 0, 1.0 - 0.3 * strain)
                      )

                  let stress = model.Stress(Lame.FromYoung(2e6, 0.3), f)
                  within 1e-5 stress.X.X (2e6 * strain) "the stress along the pull"
                  below 1e-5 (stress.Y.Y / stress.X.X) "the stress across it"
              } ]
