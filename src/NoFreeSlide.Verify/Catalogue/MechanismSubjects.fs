/// Samples of the constraints of rigid bodies and joints. Their nodes are drawn freely, since a Lagrangian is defined
/// where its constraints are not met, too.
module internal NoFreeSlide.MechanismSubjects

open System

/// A skew frame whose nodes begin at some index.
let private frame (dimension: int) (first: int) (random: Random) (scale: float) : RigidFrame =
    let direction (axis: int) =
        scale
        * (Vector3.Axis axis
           + (if axis < dimension then 0.3 else 0.0) * Draw.vector random dimension)

    RigidFrame(
        dimension,
        first,
        scale * Draw.vector random dimension,
        Matrix3.Columns(direction 0, direction 1, direction 2)
    )

let private sampleOf (dimension: int) (random: Random) (scale: float) (term: EnergyTerm) : Sample =
    let nodes = Array.init 15 (fun _ -> scale * Draw.vector random dimension)

    { Sample.ofTerm dimension scale nodes 0 term with
        Invariant = false }

let rigidity: Subject =
    let sample (dimension: int) (random: Random) (scale: float) =
        Rigidity([| frame dimension 0 random scale |], [| RigidScales.MostTurn |])
        |> sampleOf dimension random scale

    { Name = "rigidity"
      States = Draw.inBothDimensions (fun dimension -> [ "strained", sample dimension ]) }

let private jointOf (dimension: int) (kind: JointKind) (hasSecond: bool) (random: Random) (scale: float) : Sample =
    let place =
        { Kind = kind
          At = scale * Draw.vector random dimension
          Axis =
            if dimension = 2 && kind <> JointKind.Slider then
                Vector3.Axis 2
            else
                (Draw.vector random dimension).Normalised
          Lever = scale
          Force = 12
          Moment = if kind = JointKind.Ball then -1 else 13
          Coordinate =
            if kind = JointKind.Hinge || kind = JointKind.Slider then
                14
            else
                -1 }

    let second =
        if hasSecond then
            Some(frame dimension 6 random scale)
        else
            None

    JointTerm(place, frame dimension 0 random scale, second)
    |> sampleOf dimension random scale

let private linear (dimension: int) (random: Random) (scale: float) : Sample =
    let term = LinearConstraints "joints"
    term.Add(Array.init 4 (fun node -> node, Draw.between random -1.0 1.0), 4)
    sampleOf dimension random scale term

let joint: Subject =
    let states (dimension: int) =
        [ for kind in Enum.GetValues<JointKind>() do
              $"{kind} of two bodies".ToLowerInvariant(), jointOf dimension kind true
          "hinge to the world", jointOf dimension JointKind.Hinge false
          "a vertex held to a frame", linear dimension ]

    { Name = "joint"
      States = Draw.inBothDimensions states }

let limits: Subject =
    let sample (low: float, high: float) (random: Random) (scale: float) =
        JointLimits(0, 1, low * scale, high * scale, 2.0) |> sampleOf 2 random scale

    { Name = "joint-limits"
      States =
        [ "within them", sample (-2.0, 2.0)
          "below them", sample (2.0, 3.0)
          "above them", sample (-3.0, -2.0) ] }

/// A point of a slave at some height over a master's face, which has moved since.
let tie: Subject =
    let sample (dimension: int) (height: float) (axes: int) (random: Random) (scale: float) =
        let corners =
            [| Vector3.Zero; Vector3.Axis 0; Vector3.Axis 2 |] |> Array.take dimension

        let rest =
            Array.append (Draw.shaken random dimension 0.1 corners) [| Vector3(0.3, height); Vector3.Zero |]
            |> Array.map (Draw.placement random dimension scale)

        let face =
            { Nodes = [| 0 .. dimension - 1 |]
              Points = Array.take dimension rest
              Corners = dimension
              Breadth = 1.0 }

        let shapes = face.Shapes(Vector3(1.0, 1.0, 1.0) / float dimension)

        let row =
            { Nodes = [| 0..dimension |]
              Weights = Array.append (Array.map (~-) shapes.Values) [| 1.0 |]
              Gradients = Array.append (face.Gradients shapes) [| Vector3.Zero |]
              Give = 0.3 }

        let term = TieTerm dimension
        term.Add(row, dimension + 1, axes, rest)

        { Sample.ofTerm dimension scale (Draw.shaken random dimension (0.2 * scale) rest) 0 term with
            Invariant = false }

    { Name = "tie"
      States =
        Draw.inBothDimensions (fun dimension ->
            [ "near the face", sample dimension 0.0 7
              "off the face", sample dimension 0.7 7
              "along one axis", sample dimension 0.7 2 ]) }
