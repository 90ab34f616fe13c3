namespace NoFreeSlide

/// Three formulas, with the operations of a Vector3.
[<Sealed>]
type VectorFormula(x: Formula, y: Formula, z: Formula) =
    /// A constant.
    new(value: Vector3) = VectorFormula(Formula value.X, Formula value.Y, Formula value.Z)

    member _.X: Formula = x
    member _.Y: Formula = y
    member _.Z: Formula = z

    static member Zero: VectorFormula = VectorFormula Vector3.Zero

    /// A constant that is printed by name.
    static member Named(name: string, value: Vector3) : VectorFormula =
        VectorFormula(
            Formula.Named(name + "_x", value.X),
            Formula.Named(name + "_y", value.Y),
            Formula.Named(name + "_z", value.Z)
        )

    static member (+)(a: VectorFormula, b: VectorFormula) : VectorFormula =
        VectorFormula(a.X + b.X, a.Y + b.Y, a.Z + b.Z)

    static member (-)(a: VectorFormula, b: VectorFormula) : VectorFormula =
        VectorFormula(a.X - b.X, a.Y - b.Y, a.Z - b.Z)

    static member (~-)(a: VectorFormula) : VectorFormula = VectorFormula(-a.X, -a.Y, -a.Z)

    static member (*)(scale: Formula, a: VectorFormula) : VectorFormula =
        VectorFormula(scale * a.X, scale * a.Y, scale * a.Z)

    static member (*)(scale: float, a: VectorFormula) : VectorFormula = Formula scale * a

    static member (/)(a: VectorFormula, scale: Formula) : VectorFormula =
        VectorFormula(a.X / scale, a.Y / scale, a.Z / scale)

    member _.Dot(b: VectorFormula) : Formula = x * b.X + y * b.Y + z * b.Z

    member _.Cross(b: VectorFormula) : VectorFormula =
        VectorFormula(y * b.Z - z * b.Y, z * b.X - x * b.Z, x * b.Y - y * b.X)

    member a.SquaredLength: Formula = a.Dot a
    member a.Length: Formula = sqrt a.SquaredLength
    member a.Normalised: VectorFormula = a / a.Length

/// A 3 × 3 matrix of formulas, given by its rows, with the operations of a Matrix3.
[<Sealed>]
type MatrixFormula(x: VectorFormula, y: VectorFormula, z: VectorFormula) =
    /// The first row.
    member _.X: VectorFormula = x
    /// The second row.
    member _.Y: VectorFormula = y
    /// The third row.
    member _.Z: VectorFormula = z

    static member Identity: MatrixFormula =
        MatrixFormula(VectorFormula(Vector3.Axis 0), VectorFormula(Vector3.Axis 1), VectorFormula(Vector3.Axis 2))

    member _.Transpose: MatrixFormula =
        MatrixFormula(VectorFormula(x.X, y.X, z.X), VectorFormula(x.Y, y.Y, z.Y), VectorFormula(x.Z, y.Z, z.Z))

    static member (+)(a: MatrixFormula, b: MatrixFormula) : MatrixFormula =
        MatrixFormula(a.X + b.X, a.Y + b.Y, a.Z + b.Z)

    static member (-)(a: MatrixFormula, b: MatrixFormula) : MatrixFormula =
        MatrixFormula(a.X - b.X, a.Y - b.Y, a.Z - b.Z)

    static member (*)(scale: Formula, a: MatrixFormula) : MatrixFormula =
        MatrixFormula(scale * a.X, scale * a.Y, scale * a.Z)

    static member (*)(scale: float, a: MatrixFormula) : MatrixFormula = Formula scale * a

    static member (*)(a: MatrixFormula, v: VectorFormula) : VectorFormula =
        VectorFormula(a.X.Dot v, a.Y.Dot v, a.Z.Dot v)

    static member (*)(a: MatrixFormula, b: MatrixFormula) : MatrixFormula =
        let columns = b.Transpose
        MatrixFormula(columns * a.X, columns * a.Y, columns * a.Z)

    member _.Trace: Formula = x.X + y.Y + z.Z
    member _.Determinant: Formula = x.Dot(y.Cross z)

    /// tr AᵀA
    member _.SquaredNorm: Formula = x.SquaredLength + y.SquaredLength + z.SquaredLength

    member a.Inverse: MatrixFormula =
        1.0 / a.Determinant * MatrixFormula(y.Cross z, z.Cross x, x.Cross y).Transpose
