/// The signed distance ψ from a face's smooth surface, as a function of a point's coordinates Y = (λ₁, λ₂, h) and of
/// the bulges b. H, S and C are the face's shape at rest, and N the bulges' basis:
///   ψ = t S + t² C,     t = h − H − N·b
module internal NoFreeSlide.CurvedFace

/// ψ with its derivatives by Y and by b.
[<Struct>]
type Expansion =
    {
        Distance: Jet3
        ByBulge: Vector3
        /// ∂²ψ/∂Y∂b
        Mixed: Matrix3
        ByBulges: Matrix3
    }

let value (shape: FacePolynomial) (bulge: Vector3) (at: Vector3) : float =
    let values = shape.Value at
    let t = at.Z - values.X - (Bulges.basis at).Dot bulge
    t * (values.Y + t * values.Z)

/// ψ and ∂ψ/∂Y. The last of those is ψ_t = S + 2 t C, and ∂ψ/∂b = −ψ_t N.
let slopes (shape: FacePolynomial) (bulge: Vector3) (at: Vector3) : struct (float * Vector3) =
    let shaped, rest = shape.Slopes at, 1.0 - at.X - at.Y
    let t = at.Z - shaped.X.X - (Bulges.basis at).Dot bulge
    let byHeight = shaped.X.Y + 2.0 * t * shaped.X.Z

    let inline sideways (ofShape: Vector3) (ofBasis: Vector3) =
        t * (ofShape.Y + t * ofShape.Z)
        - byHeight * (ofShape.X + 4.0 * ofBasis.Dot bulge)

    let by1 = sideways shaped.Y (Vector3(at.Y, -at.Y, rest - at.X))
    let by2 = sideways shaped.Z (Vector3(at.X, rest - at.Y, -at.X))
    struct (t * (shaped.X.Y + t * shaped.X.Z), Vector3(by1, by2, byHeight))

/// With the second derivatives:
///   ∂²ψ/∂Y∂b = −∇ψ_t Nᵀ − ψ_t ∇N     ∂²ψ/∂b² = 2 C N Nᵀ
let expand (shape: FacePolynomial) (bulge: Vector3) (at: Vector3) : Expansion =
    let expansion, basis, rest = shape.Expand at, Bulges.basis at, 1.0 - at.X - at.Y

    let ofBasis =
        4.0
        * Matrix3(Vector3(at.Y, -at.Y, rest - at.X), Vector3(at.X, rest - at.Y, -at.X), Vector3.Zero)

    let twist = 4.0 * (bulge.Y + bulge.Z - bulge.X)

    let overBulge =
        { Value = at.Z - basis.Dot bulge
          Gradient = Vector3.Axis 2 - ofBasis * bulge
          Hessian = Matrix3(Vector3(8.0 * bulge.Z, twist), Vector3(twist, 8.0 * bulge.Y), Vector3.Zero) }

    let t = Jet3.combine 1.0 overBulge -1.0 (expansion.Jet 0)
    let s, tc = expansion.Jet 1, Jet3.product t (expansion.Jet 2)
    let byHeight = s.Value + 2.0 * tc.Value

    { Distance = Jet3.product t (Jet3.combine 1.0 s 1.0 tc)
      ByBulge = -byHeight * basis
      Mixed = -(Matrix3.Outer(s.Gradient + 2.0 * tc.Gradient, basis) + byHeight * ofBasis)
      ByBulges = Matrix3.Outer(2.0 * expansion.Values.Z * basis, basis) }

let formula (shape: FacePolynomial) (lift: Formula) (at: VectorFormula) : Formula =
    let values = shape.Formula at
    let t = at.Z - values.X - lift
    t * values.Y + t ** 2.0 * values.Z
