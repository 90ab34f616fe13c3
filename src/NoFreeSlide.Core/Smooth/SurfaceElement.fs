namespace NoFreeSlide

open System

/// A vertex, an edge or a face of a smooth surface, with all that is settled at rest.
[<ReferenceEquality>]
type internal SurfaceElement =
    {
        Corners: int
        /// The corners, and then the neighbours that the bulges depend on.
        Vertices: int[]
        Shape: FacePolynomial
        /// By the opposite corner; a segment has just the last. None if the element does not bend.
        Bulges: EdgeBulge[]
        Sides: Ramps
        /// The lines of the creases at its corners that are convex from the front, and from the back.
        FrontCreases: CreaseLine[]
        BackCreases: CreaseLine[]
    }

    /// An element that only carries points.
    static member Bare(corners: int[]) : SurfaceElement =
        { Corners = corners.Length
          Vertices = corners
          Shape = FaceFit.flat
          Bulges = [||]
          Sides = { Lines = [||]; Narrowing = 0.0 }
          FrontCreases = [||]
          BackCreases = [||] }

/// An element as one contact uses it.
[<Struct>]
type internal ElementUse =
    {
        Element: SurfaceElement
        /// +1 for the front, −1 for the back, and 0 for both.
        Side: float
        /// How far the surface may sink toward its facets before the guard would feel them.
        Room: float
        /// The height at which the face's weight ends.
        Reach: float
        /// The height ℓ up to which its weight overlaps its neighbours'.
        Blending: float
        /// Whether the contact is this face's. Otherwise it is a neighbour that is blended in and takes a share.
        IsOwn: bool
    }

    member used.Creases: CreaseLine[] =
        if used.Side > 0.0 then
            used.Element.FrontCreases
        else
            used.Element.BackCreases

    /// The same with one of its creases rounded as if it had another slope. Few contacts need such a copy.
    static member Flattened(used: ElementUse, index: int, slope: float) : ElementUse =
        let creases =
            Array.updateAt
                index
                { used.Creases[index] with
                    Slope = slope }
                used.Creases

        { used with
            Element =
                { used.Element with
                    FrontCreases = creases
                    BackCreases = creases } }

    static member Owned(used: ElementUse, isOwn: bool) : ElementUse = { used with IsOwn = isOwn }

    static member Of(used: ElementUse, element: SurfaceElement) : ElementUse = { used with Element = element }

/// An element where it is now.
[<Struct>]
type internal Pose = { Frame: FaceFrame; Bulge: Vector3 }

/// The bulges of an element's edges as one vector, and its derivatives.
module internal Bulges =
    /// Bending lifts an edge by at most this share of its length: an arc of 23°. Each bit more widens every search.
    [<Literal>]
    let MostLift = 0.05

    /// The most that the three bulges lift any point of a face.
    let margin (longestEdge: float) : float = 4.0 / 3.0 * MostLift * longestEdge

    /// The same for given bulges.
    let mostLift (bulge: Vector3) : float =
        4.0 / 3.0 * max (abs bulge.X) (max (abs bulge.Y) (abs bulge.Z))

    /// How much less than its margin an element is lifted by some bulges, at least. Beside the face they count double.
    let unusedMargin (element: SurfaceElement) (bulge: Vector3) : float =
        if element.Bulges.Length = 0 then
            0.0
        else
            max 0.0 (margin element.Bulges[0].Length - 2.0 * mostLift bulge)

    /// A hollow that bending makes may take this share of the room between the cores, on each of the two bodies. Deeper
    /// ones stay faceted.
    let room (ofPair: float) : float = 0.4 * ofPair

    /// The parabola of each edge:  4 (λ₁λ₂, λ₀λ₂, λ₀λ₁)
    let inline basis (at: Vector3) : Vector3 =
        let rest = 1.0 - at.X - at.Y
        4.0 * Vector3(at.X * at.Y, rest * at.Y, rest * at.X)

    let inline private axisOf (element: SurfaceElement) (edge: int) : int = 3 - element.Bulges.Length + edge

    /// The limit on a bulge of some sign. Where it sinks a side in use, that side's height at rest adds to the room.
    let private limit (used: inref<ElementUse>) (edge: int) (sign: float) : float =
        let lift = MostLift * used.Element.Bulges[edge].Length

        if used.Side * sign > 0.0 then
            lift
        else
            let room =
                max (0.25 * used.Room) (used.Room - sign * used.Element.Shape.MiddleHeights[axisOf used.Element edge])

            if used.Side = 0.0 then min lift room else room

    let private saturated (used: inref<ElementUse>) (edge: int) (bulge: float) : Jet =
        EdgeBulge.saturate (limit &used edge (if bulge < 0.0 then -1.0 else 1.0)) bulge

    /// The bulges before their limits. `places` gives the row of x for each of the element's vertices.
    let unlimited (element: SurfaceElement) (places: ReadOnlySpan<int>) (x: ReadOnlySpan<Vector3>) : Vector3 =
        let mutable total = Vector3.Zero

        for edge in 0 .. element.Bulges.Length - 1 do
            let bulge = element.Bulges[edge]

            total <-
                total
                + bulge.Value(bulge.Vectors(places, x)) * Vector3.Axis(axisOf element edge)

        total

    let limited (used: inref<ElementUse>) (bulges: Vector3) : Vector3 =
        let mutable total = Vector3.Zero

        for edge in 0 .. used.Element.Bulges.Length - 1 do
            let axis = axisOf used.Element edge
            total <- total + (saturated &used edge bulges[axis]).Value * Vector3.Axis axis

        total

    let value (used: inref<ElementUse>) (places: ReadOnlySpan<int>) (x: ReadOnlySpan<Vector3>) : Vector3 =
        limited &used (unlimited used.Element places x)

    /// Adds ∇(v·bulges).
    let addGradient
        (used: inref<ElementUse>)
        (places: ReadOnlySpan<int>)
        (x: ReadOnlySpan<Vector3>)
        (v: Vector3)
        (gradient: Span<Vector3>)
        : unit =
        for edge in 0 .. used.Element.Bulges.Length - 1 do
            let bulge, along = used.Element.Bulges[edge], v[axisOf used.Element edge]

            if along <> 0.0 then
                let vectors = bulge.Vectors(places, x)
                let s = saturated &used edge (bulge.Value vectors)
                bulge.AddGradient(places, vectors.Cofactor, along * s.Slope, gradient)

    /// Adds the Jacobian to a link for each vertex, and ∇²(v·bulges).
    let differentiate
        (used: inref<ElementUse>)
        (places: ReadOnlySpan<int>)
        (x: ReadOnlySpan<Vector3>)
        (v: Vector3)
        (links: Span<Link>)
        (derivatives: Derivatives)
        : unit =
        for edge in 0 .. used.Element.Bulges.Length - 1 do
            let bulge, axis = used.Element.Bulges[edge], axisOf used.Element edge
            let vectors = bulge.Vectors(places, x)
            let s, cofactor = saturated &used edge (bulge.Value vectors), vectors.Cofactor

            let moving = bulge.Moving

            for last in 0 .. moving.Length - 1 do
                let i = moving[last]
                let gradient = bulge.Gradient(cofactor, i)
                let bent = v[axis] * s.Curvature * gradient

                links[i] <-
                    { links[i] with
                        Block = links[i].Block + Matrix3.Outer(s.Slope * Vector3.Axis axis, gradient) }

                derivatives.AddHessian(places[i], places[i], Matrix3.Outer(bent, gradient))

                for j in ReadOnlySpan(moving, 0, last) do
                    let block =
                        v[axis] * s.Slope * bulge.Hessian(vectors, i, j)
                        + Matrix3.Outer(bent, bulge.Gradient(cofactor, j))

                    derivatives.AddMirrored(places[i], places[j], block)

    /// The lift at some barycentric coordinates.
    let formula (used: ElementUse) (x: VectorFormula[]) (first: Formula) (second: Formula) : Formula =
        let shares = [| 1.0 - first - second; first; second |]

        let lift (edge: int) (bulge: EdgeBulge) =
            let axis, raw = axisOf used.Element edge, bulge.Formula x

            let limited (sign: float) =
                EdgeBulge.saturateFormula (limit &used edge sign) raw

            4.0
            * shares[(axis + 1) % 3]
            * shares[(axis + 2) % 3]
            * Formula.IfNegative(raw, limited -1.0, limited 1.0)

        used.Element.Bulges |> Array.mapi lift |> Array.sum
