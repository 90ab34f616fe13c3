/// How squarely a point x₀ stands over a face x₁ …: 1 if its projection is inside, and falling smoothly to 0 on a cone
/// around each side. With λₖ the barycentric coordinates and h the height:
///   ω = Π smoothStep(1 + oₖ λₖ / h)
/// oₖ is the face's altitude over side k at rest, divided by the cone's slope, and has the sign of h. Because the cone
/// closes at h = 0, a face casts no ledge beyond its rim, and a point may round the rim from one side to the other.
module internal NoFreeSlide.Footprint

open System

/// Below 1, so that the cones of two faces at a right-angled edge do not meet.
[<Literal>]
let ConeSlope = 0.7

/// The factors oₖ for the front of a face. Those for its back are their negatives.
let openings (rest: ReadOnlySpan<Vector3>) : Vector3 =
    let third =
        if rest.Length = 4 then
            1.0 / (FaceHeight.slope rest 3).Length
        else
            0.0

    Vector3(1.0 / (FaceHeight.slope rest 1).Length, 1.0 / (FaceHeight.slope rest 2).Length, third)
    / ConeSlope

let inline private factor (x: ReadOnlySpan<Vector3>) (openings: Vector3) (height: float) (k: int) : Jet =
    Jet.smoothStep 1.0 (1.0 + openings[k - 1] * FaceHeight.coordinate x k / height)

let value (x: ReadOnlySpan<Vector3>) (openings: Vector3) : float =
    let height = FaceHeight.value x
    let mutable product = if height * openings.X > 0.0 then 1.0 else 0.0

    for k in 1 .. x.Length - 1 do
        if product > 0.0 then
            product <- product * (factor x openings height k).Value

    product

/// Adds ∇ω, and ∇²ω if it is wanted. Through ln ω = Σ ln sₖ(uₖ), with uₖ = oₖ λₖ / h:
///   ∇u = (o ∇λ − u ∇h) / h     ∇²u = (o ∇²λ − u ∇²h − ∇u ∇hᵀ − ∇h ∇uᵀ) / h     ∇²ω = ω ∇² ln ω + ∇ω ∇ωᵀ / ω
let addDerivatives (x: ReadOnlySpan<Vector3>) (openings: Vector3) (derivatives: Derivatives) : unit =
    let omega, height = value x openings, FaceHeight.value x
    let ofHeight = derivatives.Borrow x.Length
    FaceHeight.addGradient x 1.0 ofHeight

    for k in 1 .. (if omega > 0.0 then x.Length - 1 else 0) do
        let s = factor x openings height k
        let u = openings[k - 1] * FaceHeight.coordinate x k / height
        let slope = omega * s.Slope / s.Value
        let ofRatio = derivatives.Borrow x.Length

        for a in 0 .. x.Length - 1 do
            ofRatio[a] <-
                (openings[k - 1] * FaceHeight.coordinateGradient x k a - u * ofHeight[a])
                / height

            derivatives.AddGradient(a, slope * ofRatio[a])

        if derivatives.WantsHessian then
            FaceHeight.addCoordinateHessian x k (slope * openings[k - 1] / height) derivatives
            FaceHeight.addHessian x (-slope * u / height) derivatives
            derivatives.AddSymmetricOuter(-slope / height, ofRatio, ofHeight)
            derivatives.AddOuter((omega * s.Curvature - slope * s.Slope) / s.Value, ofRatio)

    if derivatives.WantsHessian && omega > 0.0 then
        derivatives.AddOuter(1.0 / omega, derivatives.Gradient)

let formula (x: VectorFormula[]) (openings: Vector3) : Formula =
    let coordinates =
        if x.Length = 4 then
            let normal = (x[2] - x[1]).Cross(x[3] - x[1])
            [ for a, b in [ 2, 3; 3, 1; 1, 2 ] -> (x[a] - x[0]).Cross(x[b] - x[0]).Dot normal / normal.SquaredLength ]
        else
            [ for a, b in [ 1, 2; 2, 1 ] -> (x[0] - x[b]).Dot(x[a] - x[b]) / (x[a] - x[b]).SquaredLength ]

    coordinates
    |> List.mapi (fun k coordinate ->
        Jet.smoothStepFormula (Formula 1.0) (1.0 + openings[k] * coordinate / FaceHeight.formula x))
    |> List.reduce (*)
