namespace NoFreeSlide

open System

/// The space over one side of a face in which a point counts as standing on it.
[<Struct>]
type internal FaceSupport =
    {
        /// For each corner, the face's altitude there at rest over the cone's slope. Negative for the face's back.
        Openings: Vector3
        /// The height at which the cone ends.
        Reach: float
    }

/// How squarely a point x₀ stands over a face x₁ …: 1 if its projection is inside, and falling smoothly to 0 on a cone
/// around each side and over the last third of the reach H. With λₖ the barycentric coordinates, h the height, and oₖ
/// the openings:
///   ω = smoothStep(3 (1 − |h|/H)) Π smoothStep(1 + oₖ λₖ / h)
/// The cone closes at h = 0, so a face casts no ledge beyond its rim, and a point may round the rim to the other side.
module internal FaceWeight =
    /// Below 1, so that the supports of two faces at a right-angled edge do not meet.
    [<Literal>]
    let ConeSlope = 0.7

    /// The openings for the front of a face.
    let openings (rest: ReadOnlySpan<Vector3>) : Vector3 =
        let third =
            if rest.Length = 4 then
                1.0 / (FaceHeight.slope rest 3).Length
            else
                0.0

        Vector3(1.0 / (FaceHeight.slope rest 1).Length, 1.0 / (FaceHeight.slope rest 2).Length, third)
        / ConeSlope

    /// Writes the corners, in the plane of the face x, of a front cone where it is widest. There λⱼ ≥ −H/oⱼ, so
    ///   yₖ = xₖ + Σⱼ (H/oⱼ) (xₖ − xⱼ)
    let outline (x: ReadOnlySpan<Vector3>) (cone: FaceSupport) (corners: Span<Vector3>) : unit =
        let mutable total, weighted = 0.0, Vector3.Zero

        for j in 0 .. x.Length - 1 do
            let share = cone.Reach / cone.Openings[j]
            total <- total + share
            weighted <- weighted + share * (x[j] - x[0])

        for k in 0 .. x.Length - 1 do
            corners[k] <- x[k] + total * (x[k] - x[0]) - weighted

    let inline private byHeight (cone: FaceSupport) (height: float) : Jet =
        Jet.smoothStep (cone.Reach / 3.0) (cone.Reach - abs height)

    let inline private ratio (x: ReadOnlySpan<Vector3>) (cone: FaceSupport) (height: float) (k: int) : float =
        cone.Openings[k - 1] * FaceHeight.coordinate x k / height

    let value (x: ReadOnlySpan<Vector3>) (cone: FaceSupport) : float =
        let height = FaceHeight.value x

        let mutable product =
            if height * cone.Openings.X > 0.0 then
                (byHeight cone height).Value
            else
                0.0

        for k in 1 .. x.Length - 1 do
            if product > 0.0 then
                product <- product * (Jet.smoothStep 1.0 (1.0 + ratio x cone height k)).Value

        product

    /// Adds ∇ω, and ∇²ω if it is wanted, through ln ω = ln s₀(h) + Σ ln sₖ(uₖ) with uₖ = oₖ λₖ / h:
    ///   ∇u = (o ∇λ − u ∇h) / h     ∇²u = (o ∇²λ − u ∇²h − ∇u ∇hᵀ − ∇h ∇uᵀ) / h
    ///   ∇²ω = ω ∇² ln ω + ∇ω ∇ωᵀ / ω
    let addDerivatives (x: ReadOnlySpan<Vector3>) (cone: FaceSupport) (derivatives: Derivatives) : unit =
        let omega, height = value x cone, FaceHeight.value x
        let ofHeight = derivatives.Borrow x.Length
        FaceHeight.addGradient x 1.0 ofHeight

        for k in 0 .. (if omega > 0.0 then x.Length - 1 else -1) do
            let u = if k = 0 then 0.0 else ratio x cone height k

            let s =
                if k = 0 then
                    byHeight cone height
                else
                    Jet.smoothStep 1.0 (1.0 + u)

            let slope = omega * s.Slope / s.Value
            let byCoordinate = if k = 0 then 0.0 else cone.Openings[k - 1] / height
            let alongHeight = if k = 0 then -float(sign height) else -u / height
            let ofArgument = derivatives.Borrow x.Length

            for a in 0 .. x.Length - 1 do
                ofArgument[a] <- byCoordinate * FaceHeight.coordinateGradient x k a + alongHeight * ofHeight[a]
                derivatives.AddGradient(a, slope * ofArgument[a])

            if derivatives.WantsHessian then
                FaceHeight.addHessian x (slope * alongHeight) derivatives
                derivatives.AddOuter((omega * s.Curvature - slope * s.Slope) / s.Value, ofArgument)

            if derivatives.WantsHessian && k > 0 then
                FaceHeight.addCoordinateHessian x k (slope * byCoordinate) derivatives
                derivatives.AddSymmetricOuter(-slope / height, ofArgument, ofHeight)

        if derivatives.WantsHessian && omega > 0.0 then
            derivatives.AddOuter(1.0 / omega, derivatives.Gradient)

    let formula (x: VectorFormula[]) (cone: FaceSupport) : Formula =
        let height = FaceHeight.formula x
        let step = Jet.smoothStepFormula (Formula 1.0)

        let coordinates =
            if x.Length = 4 then
                let normal = (x[2] - x[1]).Cross(x[3] - x[1])
                [ for a, b in [ 2, 3; 3, 1; 1, 2 ] -> (x[a] - x[0]).Cross(x[b] - x[0]).Dot normal / normal.SquaredLength ]
            else
                [ for a, b in [ 1, 2; 2, 1 ] -> (x[0] - x[b]).Dot(x[a] - x[b]) / (x[a] - x[b]).SquaredLength ]

        coordinates
        |> List.mapi (fun k coordinate -> step (1.0 + cone.Openings[k] * coordinate / height))
        |> List.fold (*) (step (3.0 * (1.0 - Formula.Max(height, -height) / cone.Reach)))
