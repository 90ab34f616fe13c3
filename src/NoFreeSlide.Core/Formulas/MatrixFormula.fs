namespace NoFreeSlide

/// A 3 × 3 matrix of formulas, given by its rows, with the operations of a Matrix3.
[<Sealed>]
type MatrixFormula internal (x: VectorFormula, y: VectorFormula, z: VectorFormula, structure: Structure<Formula>) =
    let principalValues (isSymmetric: bool) (name: string) : VectorFormula =
        let frames =
            Formula(
                Frames(
                    isSymmetric,
                    [ for row in [ x; y; z ] do
                          yield! [ row.X; row.Y; row.Z ] ]
                )
            )

        let value (index: int) =
            Formula(Principal(index, frames)).Printed(Call($"{name}{index + 1}", [ structure ]))

        VectorFormula(value 0, value 1, value 2)

    new(x: VectorFormula, y: VectorFormula, z: VectorFormula) =
        MatrixFormula(x, y, z, Call("rows", [ x.Structure; y.Structure; z.Structure ]))

    /// The first row.
    member _.X: VectorFormula = x
    /// The second row.
    member _.Y: VectorFormula = y
    /// The third row.
    member _.Z: VectorFormula = z

    member internal _.Structure: Structure<Formula> = structure
    member internal _.Printed(written: Structure<Formula>) : MatrixFormula = MatrixFormula(x, y, z, written)

    /// The same matrix under a name, which a derivation that is shown defines apart.
    member a.Called(name: string) : MatrixFormula = a.Printed(Defined(name, structure))

    static member Identity: MatrixFormula =
        MatrixFormula(
            VectorFormula(Vector3.Axis 0),
            VectorFormula(Vector3.Axis 1),
            VectorFormula(Vector3.Axis 2),
            Symbol "I"
        )

    /// The matrix with these columns.
    static member Columns(x: VectorFormula, y: VectorFormula, z: VectorFormula) : MatrixFormula =
        MatrixFormula(x, y, z).Transpose.Printed(Call("columns", [ x.Structure; y.Structure; z.Structure ]))

    /// a bᵀ
    static member Outer(a: VectorFormula, b: VectorFormula) : MatrixFormula =
        MatrixFormula(a.X * b, a.Y * b, a.Z * b, Call("*", [ a.Structure; Call("transpose", [ b.Structure ]) ]))

    member _.Transpose: MatrixFormula =
        MatrixFormula(
            VectorFormula(x.X, y.X, z.X),
            VectorFormula(x.Y, y.Y, z.Y),
            VectorFormula(x.Z, y.Z, z.Z),
            Call("transpose", [ structure ])
        )

    static member (+)(a: MatrixFormula, b: MatrixFormula) : MatrixFormula =
        MatrixFormula(a.X + b.X, a.Y + b.Y, a.Z + b.Z, Call("+", [ a.Structure; b.Structure ]))

    static member (-)(a: MatrixFormula, b: MatrixFormula) : MatrixFormula =
        MatrixFormula(a.X - b.X, a.Y - b.Y, a.Z - b.Z, Call("-", [ a.Structure; b.Structure ]))

    static member (*)(scale: Formula, a: MatrixFormula) : MatrixFormula =
        MatrixFormula(scale * a.X, scale * a.Y, scale * a.Z, Call("*", [ Scalar scale; a.Structure ]))

    static member (*)(scale: float, a: MatrixFormula) : MatrixFormula = Formula scale * a

    static member (*)(a: MatrixFormula, v: VectorFormula) : VectorFormula =
        VectorFormula(a.X.Dot v, a.Y.Dot v, a.Z.Dot v, Call("*", [ a.Structure; v.Structure ]))

    static member (*)(a: MatrixFormula, b: MatrixFormula) : MatrixFormula =
        let columns = b.Transpose
        MatrixFormula(columns * a.X, columns * a.Y, columns * a.Z, Call("*", [ a.Structure; b.Structure ]))

    member _.Trace: Formula = (x.X + y.Y + z.Z).Printed(Call("tr", [ structure ]))
    member _.Determinant: Formula = x.Dot(y.Cross z).Printed(Call("det", [ structure ]))

    /// tr AᵀA
    member _.SquaredNorm: Formula =
        (x.SquaredLength + y.SquaredLength + z.SquaredLength).Printed(Call("squared", [ structure ]))

    /// ∂ det A / ∂A
    member _.Cofactor: MatrixFormula =
        MatrixFormula(y.Cross z, z.Cross x, x.Cross y, Call("cof", [ structure ]))

    member a.Inverse: MatrixFormula =
        (1.0 / a.Determinant * a.Cofactor.Transpose).Printed(Call("inverse", [ structure ]))

    /// In falling order; the last is negative where the determinant is. A formula that is symmetric in them has the
    /// right derivatives where they coincide too.
    member _.SingularValues: VectorFormula = principalValues false "singular"

    /// Those of the symmetric part, in falling order, with derivatives like the singular values'.
    member a.Eigenvalues: VectorFormula =
        (0.5 * (a + a.Transpose)).Printed(structure).OwnEigenvalues

    member private _.OwnEigenvalues: VectorFormula = principalValues true "eigen"

    /// R of the polar decomposition A = R S. With i₁, i₂ and i₃ the symmetric polynomials of the singular values:
    ///   R = ((i₁² − i₂) A − A AᵀA + i₁ cof A) / (i₁ i₂ − i₃)
    member a.PolarRotation: MatrixFormula =
        let s = a.SingularValues
        let first = s.X + s.Y + s.Z
        let second = (first * first - a.SquaredNorm) / 2.0

        (1.0 / (first * second - a.Determinant)
         * ((first * first - second) * a - a * (a.Transpose * a) + first * a.Cofactor))
            .Printed(Call("rotation", [ structure ]))

    /// S of the polar decomposition.
    member a.PolarStretch: MatrixFormula =
        (a.PolarRotation.Transpose * a).Printed(Call("stretch", [ structure ]))

    /// Σ f(λᵢ) qᵢ qᵢᵀ over the eigenvalues and eigenvectors of the symmetric part, such as its logarithm. Single
    /// eigenvectors have no derivative where values coincide, but this has.
    member a.MapEigenvalues(f: System.Func<Formula, Formula>) : MatrixFormula =
        let symmetric = 0.5 * (a + a.Transpose)

        let entries (m: MatrixFormula) =
            [| for row in [ m.X; m.Y; m.Z ] -> [| row.X; row.Y; row.Z |] |]

        let mapped = MatrixFunction.expand f.Invoke (entries symmetric)

        let row (i: int) =
            VectorFormula(mapped[i].[0], mapped[i].[1], mapped[i].[2])

        let described = Scalar(f.Invoke(Formula(Input -1).Printed(Symbol "eigenvalue")))
        MatrixFormula(row 0, row 1, row 2, Call("map", [ described; structure ]))
