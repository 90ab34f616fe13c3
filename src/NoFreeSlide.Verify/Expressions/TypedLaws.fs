/// The materials and barriers that a scene states as expressions.
module internal NoFreeSlide.TypedLaws

open System.Collections.Generic

/// The names that a material's energy may use besides its own parameters.
let materialNames: string list =
    [ "I1"; "I2"; "J"; "s1"; "s2"; "s3"; "mu"; "lambda" ]

/// With C = FᵀF:  I₁ = tr C     I₂ = tr cof C     J = det F
let material (energy: string) (parameters: IReadOnlyDictionary<string, float>) : MaterialModel =
    let density (mu: Formula) (lambda: Formula) (f: MatrixFormula) =
        let s = f.SingularValues

        let known =
            [ f.SquaredNorm
              f.Cofactor.SquaredNorm.Called "I2"
              f.Determinant
              s.X
              s.Y
              s.Z
              mu
              lambda ]

        let own =
            [ for KeyValue(name, value) in parameters -> name, Formula.Named(name, value) ]

        Expression.parse (List.zip materialNames known @ own) energy

    FormulaMaterial("typed", density)

let barrier (energy: string) : Barrier =
    FormulaBarrier("typed", fun distance gap -> Expression.parse [ "d", distance; "g", gap ] energy)
