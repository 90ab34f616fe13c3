/// How near some vertices are to a rigid motion of a reference shape.
module internal NoFreeSlide.RigidFit

open System

/// The best rotation, which is the polar one of Σ (x − x̄)(X − X̄)ᵀ (Kabsch 1976), and the farthest that a vertex is
/// from where it puts it. The positions are moved by the step, if one is given.
let fit
    (vertices: int[])
    (reference: Vector3[])
    (positions: Vector3[])
    (step: ReadOnlySpan<Vector3>)
    : struct (Matrix3 * float) =
    let mutable from, onto, covariance, farthest =
        Vector3.Zero, Vector3.Zero, Matrix3.Zero, 0.0

    for place in 0 .. vertices.Length - 1 do
        from <- from + reference[place] / float vertices.Length

        onto <-
            onto
            + (positions[vertices[place]]
               + (if step.IsEmpty then Vector3.Zero else step[vertices[place]]))
              / float vertices.Length

    for place in 0 .. vertices.Length - 1 do
        let at =
            positions[vertices[place]]
            + (if step.IsEmpty then Vector3.Zero else step[vertices[place]])

        covariance <- covariance + Matrix3.Outer(at - onto, reference[place] - from)

    let svd = Decompose.Svd covariance
    let rotation = svd.U * svd.V.Transpose

    for place in 0 .. vertices.Length - 1 do
        let at =
            positions[vertices[place]]
            + (if step.IsEmpty then Vector3.Zero else step[vertices[place]])

        farthest <- max farthest (at - onto - rotation * (reference[place] - from)).SquaredLength

    struct (rotation, sqrt farthest)

/// The least that is left of any length on the straight way from one rotation to another:  √(1 − ‖R₁ − R₀‖²_F / 8)
let shrinkage (first: Matrix3) (second: Matrix3) : float =
    sqrt (max 0.0 (1.0 - (second - first).SquaredNorm / 8.0))

/// A small vector at rest, carried by the deformation that best takes some edges e at rest to e′:
///   F v,     F = (Σ e′ eᵀ)(Σ e eᵀ)⁻¹
let carried (dimension: int) (edges: struct (Vector3 * Vector3) seq) (vector: Vector3) : Vector3 =
    let mutable present = Matrix3.Zero

    let mutable rest =
        Matrix3.Outer(Vector3(0.0, 0.0, float (3 - dimension)), Vector3.Axis 2)

    for struct (before, after) in edges do
        present <- present + Matrix3.Outer(after, before)
        rest <- rest + Matrix3.Outer(before, before)

    present * (rest.Cofactor * vector) / rest.Determinant
