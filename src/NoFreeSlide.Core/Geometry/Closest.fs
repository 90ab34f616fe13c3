namespace NoFreeSlide

open System

/// Two primitives, by the order of their vertices in a stencil.
type internal PairKind =
    | PointPoint = 0
    | PointEdge = 1
    | PointTriangle = 2
    | EdgeEdge = 3
    /// Two edges, of which only the second's first end counts for the distance.
    | EdgeEnd = 4

/// The closest points of two primitives, as weights c with r = Σ cₐ xₐ the vector from the second to the first.
/// A vertex that is no corner of the closest features has weight exactly zero.
[<Struct>]
type internal Closest(c0: float, c1: float, c2: float, c3: float) =
    member _.Item
        with get (vertex: int): float =
            if vertex = 0 then c0
            elif vertex = 1 then c1
            elif vertex = 2 then c2
            else c3

    /// r, from differences so that it is accurate far from the origin. The weights sum to zero.
    member _.Separation(x: ReadOnlySpan<Vector3>) : Vector3 =
        let r = c1 * (x[1] - x[0])
        let r = if x.Length > 2 then r + c2 * (x[2] - x[0]) else r
        if x.Length > 3 then r + c3 * (x[3] - x[0]) else r

module internal Proximity =
    /// The number of vertices in the first primitive.
    let inline split (kind: PairKind) : int =
        if kind >= PairKind.EdgeEdge then 2 else 1

    let inline private clamp (t: float) : float =
        if t > 0.0 then (if t < 1.0 then t else 1.0) else 0.0

    /// The share of the way from a to b at which a point is nearest.
    let inline private along (point: Vector3) (a: Vector3) (b: Vector3) : float =
        clamp ((point - a).Dot(b - a) / (b - a).SquaredLength)

    let private pointTriangle (x: ReadOnlySpan<Vector3>) : Closest =
        let e1, e2, r = x[2] - x[1], x[3] - x[1], x[0] - x[1]
        let normal = e1.Cross e2
        let u = r.Cross(e2).Dot normal / normal.SquaredLength
        let v = e1.Cross(r).Dot normal / normal.SquaredLength

        if u > 0.0 && v > 0.0 && u + v < 1.0 then
            Closest(1.0, u + v - 1.0, -u, -v)
        else
            let s, t, w = along x[0] x[1] x[2], along x[0] x[1] x[3], along x[0] x[2] x[3]
            let first, second = (r - s * e1).SquaredLength, (r - t * e2).SquaredLength
            let third = (r - e1 - w * (e2 - e1)).SquaredLength

            if first <= second && first <= third then
                Closest(1.0, s - 1.0, -s, 0.0)
            elif second <= third then
                Closest(1.0, t - 1.0, 0.0, -t)
            else
                Closest(1.0, 0.0, w - 1.0, -w)

    /// The nearest point of the first line is clamped to its edge and projected on the second; if that projection
    /// is clamped too, it is projected back. Parallel edges may start anywhere, so they start at an end.
    let private edgeEdge (x: ReadOnlySpan<Vector3>) : Closest =
        let u, v = x[1] - x[0], x[3] - x[2]
        let normal = u.Cross v

        let parallelEdges =
            normal.SquaredLength <= 1e-20 * u.SquaredLength * v.SquaredLength

        let start =
            if parallelEdges then
                0.0
            else
                clamp ((x[2] - x[0]).Cross(v).Dot normal / normal.SquaredLength)

        let t = along (x[0] + start * u) x[2] x[3]

        let s =
            if t > 0.0 && t < 1.0 then
                start
            else
                along (x[2] + t * v) x[0] x[1]

        Closest(1.0 - s, s, t - 1.0, -t)

    let closest (kind: PairKind) (x: ReadOnlySpan<Vector3>) : Closest =
        match kind with
        | PairKind.PointPoint -> Closest(1.0, -1.0, 0.0, 0.0)
        | PairKind.PointEdge ->
            let t = along x[0] x[1] x[2]
            Closest(1.0, t - 1.0, -t, 0.0)
        | PairKind.PointTriangle -> pointTriangle x
        | PairKind.EdgeEdge -> edgeEdge x
        | _ ->
            let s = along x[2] x[0] x[1]
            Closest(1.0 - s, s, -1.0, 0.0)

    let squaredDistance (kind: PairKind) (x: ReadOnlySpan<Vector3>) : float =
        ((closest kind x).Separation x).SquaredLength
