/// The area-weighted unit normal at a vertex:  n = N / ‖N‖,  N = Σ a × b  over the wedges of its fan,
/// with a and b the edges to a wedge's next and previous vertex. In the plane, N = Σ perpendicular (a − b).
module internal NoFreeSlide.VertexNormal

open System

let private sum (dimension: int) (centre: int) (fan: ReadOnlySpan<Wedge>) (x: ReadOnlySpan<Vector3>) : Vector3 =
    let mutable total = Vector3.Zero

    for wedge in fan do
        let a = x[wedge.Next] - x[centre]
        let b = x[wedge.Previous] - x[centre]
        total <- total + (if dimension = 3 then a.Cross b else Simplex.perpendicular (a - b))

    total

let value (dimension: int) (centre: int) (fan: ReadOnlySpan<Wedge>) (x: ReadOnlySpan<Vector3>) : Vector3 =
    (sum dimension centre fan x).Normalised

/// 1 / ‖N‖. Faces that cancel exactly leave no normal, and then nothing to differentiate.
let private inverseLength (total: Vector3) : float =
    let length = total.Length
    if length > 0.0 then 1.0 / length else 0.0

/// Adds ∇(v·n) for a fixed v. With u = (I − n nᵀ) v / ‖N‖ it is ∇(u·N).
let addGradient
    (dimension: int)
    (centre: int)
    (fan: ReadOnlySpan<Wedge>)
    (x: ReadOnlySpan<Vector3>)
    (v: Vector3)
    (derivatives: Derivatives)
    : unit =
    let total = sum dimension centre fan x
    let n = total.Normalised
    let u = inverseLength total * (v - v.Dot n * n)

    for wedge in fan do
        let a = x[wedge.Next] - x[centre]
        let b = x[wedge.Previous] - x[centre]
        let alongA = if dimension = 3 then b.Cross u else -Simplex.perpendicular u
        let alongB = if dimension = 3 then u.Cross a else Simplex.perpendicular u
        derivatives.AddGradient(wedge.Next, alongA)
        derivatives.AddGradient(wedge.Previous, alongB)
        derivatives.AddGradient(centre, -(alongA + alongB))

/// The number of blocks in the Jacobian of one normal.
let linkCount (fan: ReadOnlySpan<Wedge>) : int = 2 * fan.Length + 1

/// Writes ∂n/∂x = (I − n nᵀ)/‖N‖ · ∂N/∂x into the links, and adds ∇²(v·n) for a fixed v:
///   (∂N/∂x)ᵀ Q (∂N/∂x) + ∇²(u·N),     Q = −(n uᵀ + u nᵀ)/‖N‖ − (v·n)(I − n nᵀ)/‖N‖²
let addHessian
    (dimension: int)
    (centre: int)
    (fan: ReadOnlySpan<Wedge>)
    (x: ReadOnlySpan<Vector3>)
    (v: Vector3)
    (input: int)
    (links: Span<Link>)
    (derivatives: Derivatives)
    : unit =
    let total = sum dimension centre fan x
    let n = total.Normalised
    let scale = inverseLength total
    let projector = scale * (Matrix3.Identity - Matrix3.Outer(n, n))
    let u = projector * v
    let quarterTurn = Matrix3.Skew(Vector3(0.0, 0.0, -1.0))
    let mutable atCentre = Matrix3.Zero

    for index in 0 .. fan.Length - 1 do
        let wedge = fan[index]
        let a = x[wedge.Next] - x[centre]
        let b = x[wedge.Previous] - x[centre]
        let alongA = if dimension = 3 then -Matrix3.Skew b else quarterTurn
        let alongB = if dimension = 3 then Matrix3.Skew a else -quarterTurn
        links[2 * index] <- { Input = input; Vertex = wedge.Next; Block = alongA }
        links[2 * index + 1] <- { Input = input; Vertex = wedge.Previous; Block = alongB }
        atCentre <- atCentre - alongA - alongB

        // u·(a × b) = −aᵀ [u]× b is bilinear in each pair of the face's corners.
        if dimension = 3 then
            let twist = -Matrix3.Skew u
            derivatives.AddMirrored(centre, wedge.Next, twist)
            derivatives.AddMirrored(wedge.Next, wedge.Previous, twist)
            derivatives.AddMirrored(wedge.Previous, centre, twist)

    links[2 * fan.Length] <- { Input = input; Vertex = centre; Block = atCentre }
    let bend = -scale * (Matrix3.SymmetricOuter(n, u) + v.Dot n * projector)

    for row in links do
        let left = row.Block.Transpose * bend

        for column in links do
            derivatives.AddHessian(row.Vertex, column.Vertex, left * column.Block)

    for index in 0 .. links.Length - 1 do
        links[index] <- { links[index] with Block = projector * links[index].Block }

let formula (dimension: int) (centre: int) (fan: Wedge[]) (x: VectorFormula[]) : VectorFormula =
    let areaVector (wedge: Wedge) =
        if dimension = 3 then
            0.5 * (x[wedge.Next] - x[centre]).Cross(x[wedge.Previous] - x[centre])
        else
            (x[wedge.Next] - x[wedge.Previous]).Cross(VectorFormula(Vector3.Axis 2))

    (Array.sumBy areaVector fan).Normalised
