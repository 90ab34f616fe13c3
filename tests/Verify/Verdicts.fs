/// What the checker says of terms that it knows nothing about.
module NoFreeSlide.Tests.Verify.Verdicts

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

/// Links of length 1, along a skew line or in the plane z = 0.
let private chain (term: FormulaTerm) (count: int) (parameter: int -> float) (direction: Vector3) =
    for link in 0 .. count - 1 do
        term.Add([ link; link + 1 ], parameter link)

    [ for link in 0..count -> float link * direction.Normalised ]

let private ofLength (formula: Formula -> Formula) =
    let term = FormulaTerm("mine", fun x _ -> formula (x[1] - x[0]).Length)
    Verify.Term(term, chain term 2 float (Vector3(1, 2, 2)))

let private says (passes: bool) (fragment: string) (verdict: Verdict) =
    Expect.equal verdict.Passed passes (string verdict)
    Expect.stringContains (string verdict) fragment "the verdict"

/// A spring of zero length, with a fault in the Hessian that a function of its stiffness gives.
let private spring (block: float -> Matrix3) =
    let derived =
        HandDerived(fun x p derivatives ->
            derivatives.AddGradient(0, p[0] * (x[0] - x[1]))
            derivatives.AddGradient(1, p[0] * (x[1] - x[0]))
            derivatives.AddHessian(0, 0, block p[0])
            derivatives.AddHessian(1, 1, block p[0])
            derivatives.AddMirrored(0, 1, -block p[0])
            p[0] / 2.0 * (x[1] - x[0]).SquaredLength)

    FormulaTerm("spring", (fun x p -> p[0] / 2.0 * (x[1] - x[0]).SquaredLength), derived)

[<Tests>]
let tests =
    testList
        "verdicts"
        [ for power, smoothness in [ 1.0, "C⁰"; 1.5, "C¹"; 2.0, "C¹"; 2.5, "C²"; 3.0, "C²" ] do
              test $"a ramp to the power {power} is {smoothness}" {
                  ofLength (fun r -> r + Formula.Max(Formula.Zero, r - 1.3) ** power)
                  |> says true $"{smoothness} at the switch"
              }

          test "a jump of a millionth fails" {
              ofLength (fun r -> r * r + Formula.IfNegative(r - 0.2, Formula 1e-6, Formula.Zero))
              |> says false "jumps at the switch l < 0.2"
          }

          test "a branch that cannot be reached is named" {
              ofLength (fun r -> Formula.IfNegative(r + 1.0, r, r * r))
              |> says true "was not reached"
          }

          for room in [ 1e-2; 1e-5; 1e-8 ] do
              test $"a pole {room} away is no fault" { ofLength (fun r -> -log(1.0 + room - r)) |> says true "passed" }

          test "a spring with no stiffness at rest is no fault" {
              ofLength (fun r -> (r - 1.0) ** 4.0) |> says true "passed"
          }

          test "a term that is undefined at the given positions fails" {
              ofLength (fun r -> log (r - 1.001)) |> says false "at the given positions"
          }

          test "one wrong stencil in a thousand is found" {
              let term = spring (fun _ -> Matrix3.Identity)

              Verify.Term(term, chain term 1000 (fun link -> if link = 617 then 1.0001 else 1.0) (Vector3(1, 2, 2)))
              |> says false "stencil 617"
          }

          test "flat positions do not hide a fault out of their plane" {
              let term =
                  spring (fun k -> k * Matrix3(Vector3.Axis 0, Vector3.Axis 1, Vector3.Zero))

              let flat = chain term 2 (fun _ -> 1.0) (Vector3(3, 4))
              Verify.Term(term, flat) |> says true "IN 3D IT FAILS"
              Verify.Term(term, flat, 3) |> says false "axis z"
              let line = Body("line", BodyKind.Particles, Mesh(flat, []))

              Verify.Term(term, Simulation(Scene(Bodies = [ line ])).Positions)
              |> says false "axis z"
          }

          test "a derivation names its parameters and its natural arguments" {
              let text = VerifyReport.Show("neo-hookean", Notation.Text, 0)

              for line in
                  [ "J = det(F)"
                    "dE/dI1 = V*mu/2"
                    "dE/dJ = V*(-mu/J + lambda*log(J)/J)"
                    "dJ/dF = cof(F)" ] do
                  Expect.stringContains text line "the derivation"
          }

          test "every derivation fits on a page" {
              for subject in Catalogue.subjects do
                  for notation in [ Notation.Text; Notation.Latex ] do
                      Expect.isLessThan
                          (VerifyReport.Show(subject.Name, notation, 0).Split('\n').Length)
                          130
                          subject.Name
          } ]
