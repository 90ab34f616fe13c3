/// Random numbers, frames and patches of surface for the catalogue's samples.
module internal NoFreeSlide.Draw

open System

let between (random: Random) (low: float) (high: float) : float =
    low + (high - low) * random.NextDouble()

/// A vector with each of its first so many coordinates between −1 and 1.
let vector (random: Random) (axes: int) : Vector3 =
    let coordinate (axis: int) =
        if axis < axes then between random -1.0 1.0 else 0.0

    Vector3(coordinate 0, coordinate 1, coordinate 2)

/// Scales points, turns them and shifts them at random, so that no check leans on the axes or the origin.
let placement (random: Random) (axes: int) (scale: float) : Vector3 -> Vector3 =
    let axis =
        if axes = 3 then
            (vector random 3).Normalised
        else
            Vector3.Axis 2

    let rotation = Matrix3.Rotation(axis, between random -3.0 3.0)
    let shift = vector random axes
    fun point -> scale * (rotation * point + shift)

let shaken (random: Random) (axes: int) (amount: float) (points: Vector3[]) : Vector3[] =
    points |> Array.map (fun point -> point + amount * vector random axes)

/// A bumpy open surface with edges near 1 that faces +y, and its faces. Vertex 0 is in the middle.
let patch (random: Random) (dimension: int) : Vector3[] * int[] =
    let flat, faces =
        if dimension = 3 then
            let rim =
                Array.init 6 (fun index ->
                    Vector3(cos (float index * Math.Tau / 6.0), 0.0, -sin(float index * Math.Tau / 6.0)))

            Array.append [| Vector3.Zero |] rim,
            [| for index in 1..6 do
                   yield! [ 0; index; index % 6 + 1 ] |]
        else
            Array.map (fun x -> Vector3(x, 0.0)) [| 0.0; 2.0; 1.0; -1.0; -2.0 |], [| 1; 2; 2; 0; 0; 3; 3; 4 |]

    shaken random dimension 0.2 flat, faces

/// The same states in three dimensions and in two.
let inBothDimensions (states: int -> (string * 'State) list) : (string * 'State) list =
    [ for dimension in [ 3; 2 ] do
          for name, state in states dimension -> $"{name} in {dimension}D", state ]

/// A function of one number, as a sample.
let ofJet (symbol: string) (scale: float) (at: float) (jet: float -> Jet) (formula: Formula -> Formula) : Sample =
    { Description = ""
      Arguments =
        [| { Symbol = symbol
             Label = symbol
             At = Vector3(at, 0.0)
             Scale = scale
             Motion = Direction } |]
      Axes = 1
      Evaluate =
        fun x derivatives ->
            let result = jet x[0].X
            derivatives.AddGradient(0, Vector3(result.Slope, 0.0))
            derivatives.AddHessian(0, 0, Matrix3.Diagonal result.Curvature)
            result.Value
      Formula = fun x -> formula x[0].X
      Invariant = false
      Parts = [] }
