/// Decompositions, against closed forms that need none.
module NoFreeSlide.Tests.Verify.Spectral

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private turn (random: Random) =
    Matrix3.Rotation(random.Vector().Normalised, random.Between(0, 3))

let private diagonal (values: Vector3) =
    Matrix3(values.X * Vector3.Axis 0, values.Y * Vector3.Axis 1, values.Z * Vector3.Axis 2)

/// Falling values, of which some are equal or all but equal.
let private stretches (random: Random) =
    let apart () =
        [| 0.0; 1e-12; 1e-7; 3e-5; 2e-4; 0.3 |][random.Next 6]

    let middle = random.Between(0.8, 1.2)
    Vector3(middle + apart (), middle, middle - apart ())

let private stiffness (model: MaterialModel) (f: Matrix3) =
    let blocks = Array.zeroCreate 9
    model.Stiffness(Lame.FromYoung(1.0, 0.3), f, ReadOnlySpan(Array.init 3 Vector3.Axis), Span blocks)
    Array.append [| model.Stress(Lame.FromYoung(1.0, 0.3), f) |] blocks

let private agree (name: string) (limit: float) (spectral: MatrixFormula -> Formula) (plain: MatrixFormula -> Formula) =
    let first, second =
        FormulaMaterial("a", (fun _ _ f -> spectral f)), FormulaMaterial("b", (fun _ _ f -> plain f))

    seeded name 60 (fun random ->
        let f = turn random * diagonal (stretches random) * turn random

        for one, other in Array.zip (stiffness first f) (stiffness second f) do
            below limit (sqrt (one - other).SquaredNorm) "the difference of a stress or a stiffness")

let private sum (u: Formula -> Formula) (values: VectorFormula) = u values.X + u values.Y + u values.Z
let private fibre = VectorFormula(Vector3(0.3, -0.5, 0.8))

[<Tests>]
let tests =
    testList
        "decompositions"
        [ seeded "multiply out to their matrix, also a flat or an inverted one" 200 (fun random ->
              let values = stretches random - Vector3(0, 0, [| 0.0; 1.0; 1.3 |][random.Next 3])
              let a = turn random * diagonal values * turn random

              let svd, eigen, polar =
                  Decompose.Svd a, Decompose.SymmetricEigen a, Decompose.Polar a

              below 1e-14 (svd.Values - values).Length "the singular values"
              below 1e-28 (svd.U * diagonal svd.Values * svd.V.Transpose - a).SquaredNorm "U Σ Vᵀ"

              below
                  1e-28
                  (eigen.Q * diagonal eigen.Eigenvalues * eigen.Q.Transpose
                   - 0.5 * (a + a.Transpose))
                      .SquaredNorm
                  "Q Λ Qᵀ"

              below 1e-28 (polar.Stretch - polar.Stretch.Transpose).SquaredNorm "the stretch's asymmetry"
              within 1e-14 polar.Rotation.Determinant 1.0 "the rotation's determinant")

          seeded "the polar rotation changes as its differences do" 30 (fun random ->
              let a, change = turn random * diagonal (stretches random), turn random

              let at (step: float) =
                  (Decompose.Polar(a + step * change)).Rotation

              let differences = 5e4 * (at 1e-5 - at -1e-5)
              below 1e-16 (Decompose.RotationChange(Decompose.Polar a, change) - differences).SquaredNorm "the error")

          agree "Σ s⁴ is ‖FᵀF‖²" 1e-8 (_.SingularValues >> sum (fun s -> s ** 4.0)) (fun f ->
              (f.Transpose * f).SquaredNorm)
          agree "Σ ln s is ln J" 1e-8 (_.SingularValues >> sum log) (fun f -> log f.Determinant)
          agree "Σ 1/λ is tr C⁻¹" 1e-8 (fun f -> (f.Transpose * f).Eigenvalues |> sum (fun e -> 1.0 / e)) (fun f ->
              f.Inverse.SquaredNorm)
          agree "R S is F" 1e-8 (fun f -> fibre.Dot(f.PolarStretch * f.PolarStretch * fibre)) (fun f ->
              (f * fibre).SquaredLength)

          agree
              "a matrix with its eigenvalues inverted is its inverse"
              1e-5
              (fun f -> fibre.Dot((f.Transpose * f).MapEigenvalues(fun e -> 1.0 / e) * fibre))
              (fun f -> (f.Inverse.Transpose * fibre).SquaredLength)

          test "a law that is not symmetric in the singular values fails where they coincide" {
              let largest = FormulaMaterial("largest", fun _ _ f -> f.SingularValues.X ** 2.0)
              Expect.isFalse (Verify.Material largest).Passed "the verdict"
          }

          test "SymPy confirms a law in the singular values" {
              use scratch = new Places.Scratch()
              let energy = "bodies.cube.material.energy=mu*(s1^3 + s2^3 + s3^3 - 3*log(J))"

              let script =
                  VerifyReport.Show(
                      SceneFile.Parse(Scenes.dropJson, energy).CreateSimulation 1,
                      "elasticity",
                      0,
                      Notation.Sympy
                  )

              let output = Tools.python "sympy" [ scratch.Write("law.py", script) ] |> succeeds
              Expect.stringContains output "SymPy confirms" "the output"
          } ]
