namespace NoFreeSlide

open System

/// A face under a query: its corners' places in the stencil, and its cone.
[<Struct>]
type internal WeightedFace =
    {
        First: int
        Second: int
        /// −1 for a segment.
        Third: int
        FaceSupport: FaceSupport
        /// Whether the stencil's samples are this face's. Otherwise it is a neighbour that takes a share.
        IsOwn: bool
    }

/// The share of a contact that belongs to some faces of a smooth sheet:
///   p = A s(B) / B
/// A sums the footprints of those faces, and B those of all faces of the sheet. Over the sheet s(B) = 1 and the shares
/// add up to 1 exactly; beyond a rim or crease they fade. Without faces the share is 1.
[<Sealed>]
type internal PartitionOfUnity(stencils: FieldStencils) =
    let faces = Lists<WeightedFace>()

    let corners
        (index: int)
        (x: ReadOnlySpan<Vector3>)
        (face: WeightedFace)
        (derivatives: Derivatives)
        : ReadOnlySpan<Vector3> =
        let points = derivatives.Borrow(if face.Third < 0 then 3 else 4)
        points[0] <- stencils.Query(index, x)
        points[1] <- x[face.First]
        points[2] <- x[face.Second]

        if face.Third >= 0 then
            points[3] <- x[face.Third]

        Span.op_Implicit points

    /// A, B, and q(B) = s(B)/B with its derivatives.
    let sums (index: int) (x: ReadOnlySpan<Vector3>) (derivatives: Derivatives) : struct (float * float * Jet) =
        let mutable own, all = 0.0, 0.0

        for face in faces[index] do
            let omega = FaceWeight.value (corners index x face derivatives) face.FaceSupport
            all <- all + omega
            own <- own + (if face.IsOwn then omega else 0.0)

        let s = Jet.smoothStep PartitionOfUnity.Whole all
        let q = s.Value / all
        let slope = (s.Slope - q) / all

        struct (own,
                all,
                (if all > 0.0 then
                     { Value = q
                       Slope = slope
                       Curvature = (s.Curvature - 2.0 * slope) / all }
                 else
                     Jet.constant 0.0))

    /// The sum of footprints from which a query counts as wholly over a sheet.
    static member Whole: float = 0.25

    member _.Faces: Lists<WeightedFace> = faces

    member _.Value(index: int, x: ReadOnlySpan<Vector3>, derivatives: Derivatives) : float =
        if faces[index].IsEmpty then
            1.0
        else
            let struct (own, _, q) = sums index x derivatives
            own * q.Value

    /// Writes ∇p, and adds scale · ∇²p if the exact Hessian is wanted.
    member _.Differentiate
        (index: int, x: ReadOnlySpan<Vector3>, gradient: Span<Vector3>, scale: float, derivatives: Derivatives)
        : unit =
        let struct (own, _, q) = sums index x derivatives
        let exact = derivatives.Request = Request.ExactHessian
        let ofOwn = derivatives.Borrow x.Length
        let ofAll = derivatives.Borrow x.Length

        for face in faces[index] do
            let points = corners index x face derivatives

            let inner =
                derivatives.Inner((if exact then Request.ExactHessian else Request.Gradient), points.Length)

            FaceWeight.addDerivatives points face.FaceSupport inner

            let links =
                Chain.borrowLinks (stencils.Anchors(index).Length + points.Length - 1) derivatives

            let first = stencils.LinkQuery(index, 0, links)

            for corner in 1 .. points.Length - 1 do
                let vertex =
                    if corner = 1 then face.First
                    elif corner = 2 then face.Second
                    else face.Third

                links[first + corner - 1] <-
                    { Input = corner
                      Vertex = vertex
                      Block = Matrix3.Identity }

            for link in links do
                let part = link.Block * inner.Gradient[link.Input]
                ofAll[link.Vertex] <- ofAll[link.Vertex] + part
                ofOwn[link.Vertex] <- ofOwn[link.Vertex] + (if face.IsOwn then part else Vector3.Zero)

            if exact then
                inner.ScaleHessian(scale * (own * q.Slope + (if face.IsOwn then q.Value else 0.0)))
                Chain.addHessian (Span.op_Implicit links) inner derivatives

        for a in 0 .. x.Length - 1 do
            gradient[a] <- q.Value * ofOwn[a] + own * q.Slope * ofAll[a]

        if exact then
            derivatives.AddSymmetricOuter(scale * q.Slope, ofOwn, ofAll)
            derivatives.AddOuter(scale * own * q.Curvature, ofAll)

    member _.Formula(index: int, x: VectorFormula[]) : Formula =
        let footprint (face: WeightedFace) =
            let points =
                [| stencils.QueryFormula(index, x)
                   x[face.First]
                   x[face.Second]
                   if face.Third >= 0 then
                       x[face.Third] |]

            FaceWeight.formula points face.FaceSupport

        match faces[index].ToArray() with
        | [||] -> Formula 1.0
        | all ->
            let total = Array.sumBy footprint all

            Array.sumBy footprint (Array.filter _.IsOwn all) / total
            * Jet.smoothStepFormula (Formula PartitionOfUnity.Whole) total
