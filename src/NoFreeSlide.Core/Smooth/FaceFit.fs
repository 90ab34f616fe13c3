/// Turns the patches at a face's corners into its shape at rest, three polynomials (H, S, C). The smooth surface stands
/// H = Σ λₐ Hₐ over the facet, where Hₐ is the height of corner a's patch, so neighbours agree along their edge.
/// A point at the height H + t is t S + t² C from it, to second order:
///   S = (1 + ‖∇H‖²)^−½     C = −½ S⁵ ∇Hᵀ ∇²H ∇H
module internal NoFreeSlide.FaceFit

open System

/// The nodes of a lattice with so many parts a side, on the face grown by some barycentric margin.
let private lattice (parts: int) (isSegment: bool) (margin: float) : Vector3[] =
    let place (step: int) =
        float step / float parts * (1.0 + (if isSegment then 2.0 else 3.0) * margin)
        - margin

    FacePolynomial.Powers(parts, isSegment)
    |> Array.map (fun (i, j) -> Vector3(place i, (if isSegment then 0.0 else place j)))

/// The polynomial of some degree through values at some nodes, or nearest to them if there are more.
type Interpolation(degree: int, isSegment: bool, nodes: Vector3[]) =
    let powers = FacePolynomial.Powers(degree, isSegment)

    let cardinals =
        let column (i: int, j: int) =
            nodes
            |> Array.map (fun at -> pown (at.X - 1.0 / 3.0) i * pown (at.Y - 1.0 / 3.0) j)

        Array.init nodes.Length (LeastSquares(Array.map column powers, Array.zeroCreate powers.Length)).Influence

    member _.Nodes: Vector3[] = nodes

    member _.Through(values: Vector3[]) : FacePolynomial =
        let coefficients = Array.zeroCreate powers.Length

        for node in 0 .. values.Length - 1 do
            for k in 0 .. powers.Length - 1 do
                coefficients[k] <- coefficients[k] + cardinals[node][k] * values[node]

        FacePolynomial(degree, isSegment, coefficients)

/// By the number of corners less 2. Degree 6 follows an arc of 30° to 1e-6 of its radius, and the margin covers the
/// zone in which neighbours are blended. Degree 2 cannot ring, and serves where that fails.
let private fine, private coarse =
    let ofDegree (degree: int) (margin: float) =
        [| for isSegment in [ true; false ] -> Interpolation(degree, isSegment, lattice degree isSegment margin) |]

    ofDegree 6 0.1, ofDegree 2 0.0

/// A long face of a cone stands as 1/ρ over its facet, where ρ is the cone's radius. That needs a higher degree, and
/// nodes that keep away from the apex. On other faces, whose ρ does not halve, there is no such rule.
let private ofCone (frame: FaceFrame) (patch: Patch) : Interpolation list =
    let corners = Array.init frame.Corners FaceFrame.corner
    let radius (at: Vector3) = patch.ConeRadius(frame.Point at)
    let radii = Array.map radius corners
    let least = max (0.9 * Array.min radii) (0.12 * Array.max radii)

    [ if Array.min radii < 0.5 * Array.max radii then
          Interpolation(10, false, lattice 28 false 0.15 |> Array.filter (fun at -> radius at > least)) ]

let flat: FacePolynomial = FacePolynomial(0, true, [| Vector3(0.0, 1.0, 0.0) |])

/// ∇H and ∇²H in space.
let private inSpace (frame: FaceFrame) (shape: FacePolynomial) (at: Vector3) : struct (Vector3 * Matrix3) =
    let height = shape.Expand(at).Jet 0
    struct (frame.Dual.TransposeTimes height.Gradient, frame.Dual.Transpose * height.Hessian * frame.Dual)

let private interpolate (frame: FaceFrame) (patches: Patch[]) (rule: Interpolation) : FacePolynomial option =
    let phi = Array.zeroCreate VertexPatch.TermCount

    let height (at: Vector3) =
        let mutable total = 0.0

        for a in 0 .. patches.Length - 1 do
            if not (isNull patches[a]) && FaceFrame.barycentric at a <> 0.0 then
                total <-
                    total
                    + FaceFrame.barycentric at a
                      * patches[a].HeightAlong(frame.Point at, frame.Normal, Span phi)

        Vector3(total, 0.0)

    let heights = Array.map height rule.Nodes

    // An arc that stands a quarter of its chord high turns by over 100°, which no smooth face does.
    if
        heights
        |> Array.forall (fun h -> abs h.X < 0.25 * max frame.First.Length frame.Second.Length)
    then
        let surface = rule.Through heights

        let distance (at: Vector3) (h: Vector3) =
            let struct (slope, curvature) = inSpace frame surface at
            let s = 1.0 / sqrt (1.0 + slope.SquaredLength)
            Vector3(h.X, s, -0.5 * pown s 5 * slope.Dot(curvature * slope))

        Some(rule.Through(Array.map2 distance rule.Nodes heights))
    else
        None

/// Neighbours whose distance from a patch passes this share of an edge are not on any smooth surface that we could
/// find.
[<Literal>]
let private Rough = 0.01

/// The error of a face's surface, in metres. Between the vertices it is about a tenth of the patches' at a vertex.
let error (patches: Patch[]) : float =
    0.1
    * (patches
       |> Array.map (fun patch -> if isNull patch then 0.0 else patch.Error)
       |> Array.max)

/// The shape of a face. Where the mesh is rough, a high degree would only follow its noise.
let fit (frame: FaceFrame) (patches: Patch[]) : FacePolynomial =
    [ if Array.exists (isNull >> not) patches then
          if error patches < 0.1 * Rough * max frame.First.Length frame.Second.Length then
              yield! ofCone frame (Array.find (isNull >> not) patches)
              fine[frame.Corners - 2]

          coarse[frame.Corners - 2] ]
    |> List.tryPick (interpolate frame patches)
    |> Option.defaultValue flat

/// How far the smooth surface lies behind the facet and in front of it, at most, on a lattice of sixths.
let extent (corners: int) (shape: FacePolynomial) : struct (float * float) =
    let mutable behind, before = 0.0, 0.0

    for i in 0 .. (if shape.Degree = 0 then -1 else 6) do
        for j in 0 .. (if corners = 3 then 6 - i else 0) do
            let height = shape.Value(Vector3(float i / 6.0, float j / 6.0)).X
            behind <- max behind -height
            before <- max before height

    // The extreme of a paraboloid may lie between the points, by up to this share.
    struct (1.04 * behind, 1.04 * before)

/// The largest convex curvature of the front and of the back, in the middle: the eigenvalues of ∓∇²H.
let curvatures (frame: FaceFrame) (shape: FacePolynomial) : struct (float * float) =
    let middle =
        if frame.Corners = 3 then
            Vector3(1.0 / 3.0, 1.0 / 3.0)
        else
            Vector3(0.5, 0.0)

    let struct (_, bend) = inSpace frame shape middle
    let half = sqrt (max 0.0 (0.5 * bend.SquaredNorm - 0.25 * bend.Trace * bend.Trace))
    struct (max 0.0 (half - 0.5 * bend.Trace), max 0.0 (half + 0.5 * bend.Trace))

/// The signed distance of a point from the surface at rest, to first order, and the normal there.
let distance (frame: FaceFrame) (shape: FacePolynomial) (point: Vector3) : struct (float * Vector3) =
    let at = frame.Coordinates point
    let struct (slope, _) = inSpace frame shape at
    let values = shape.Value at
    struct ((at.Z - values.X) * values.Y, (frame.Normal - slope).Normalised)
