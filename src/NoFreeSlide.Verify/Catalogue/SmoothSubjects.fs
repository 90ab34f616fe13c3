/// Samples of the smooth model's contact energy and of its footprint.
module internal NoFreeSlide.SmoothSubjects

open System

let footprint: Subject =
    let draw (dimension: int) (query: Vector3) (random: Random) (scale: float) =
        let points =
            [| query
               Vector3.Axis 0
               yield! (if dimension = 3 then [ Vector3(0.0, 0.0, -1.0) ] else [])
               Vector3.Zero |]

        let x =
            Draw.shaken random dimension 0.02 points
            |> Array.map (Draw.placement random dimension scale)

        let cone =
            { Openings = float (sign query.Y) * FaceWeight.openings (ReadOnlySpan x)
              Reach = 0.6 * scale }

        { Description = ""
          Arguments = Sample.positions scale x
          Axes = dimension
          Evaluate =
            fun x derivatives ->
                FaceWeight.addDerivatives (ReadOnlySpan x) cone derivatives
                FaceWeight.value (ReadOnlySpan x) cone
          Formula = fun x -> FaceWeight.formula x cone
          Invariant = true
          Parts = [] }

    { Name = "footprint"
      States =
        [ "beyond a side", draw 3 (Vector3(0.5, 0.3, 0.1))
          "beyond a corner, behind the face", draw 3 (Vector3(-0.1, -0.3, 0.1))
          "near the end of the reach", draw 3 (Vector3(0.3, 0.5, -0.3))
          "beyond a segment", draw 2 (Vector3(-0.1, 0.3)) ] }

/// A query between two vertices, over a patch. With a gate, every second face is the stencil's own.
let contact: Subject =
    let draw (dimension: int) (query: Vector3) (gated: bool) (distance: float) (random: Random) (scale: float) =
        let points, faces = Draw.patch random dimension
        let ends = Draw.shaken random dimension 0.05 [| query; query |]

        let x =
            Array.append points ends |> Array.map (Draw.placement random dimension scale)

        let fans = Fans(dimension, x.Length, faces)
        let side = float (sign query.Y)

        let term =
            SmoothContact(dimension, x.Length, CubicPenalty(), distance * scale, Stiffness = 3.0)

        term.Open(
            ReadOnlySpan
                [| { Vertex = points.Length
                     Weight = 0.25 }
                   { Vertex = points.Length + 1
                     Weight = 0.75 } |],
            0.5,
            side,
            0.05 * scale,
            1.0
        )

        for sample in 0 .. min 3 (points.Length - 1) do
            term.AddSample(
                sample,
                fans.Around sample,
                scale * Draw.between random 1.45 1.55,
                Draw.between random 0.5 2.0
            )

        for index, corners in Array.indexed (if gated then Array.chunkBySize dimension faces else [||]) do
            let cone =
                { Openings =
                    side
                    * FaceWeight.openings (ReadOnlySpan [| x[0]; yield! Array.map (Array.get x) corners |])
                  Reach = 0.55 * scale }

            if
                FaceWeight.value (ReadOnlySpan [| x[points.Length]; yield! Array.map (Array.get x) corners |]) cone >
                    0.0
            then
                term.AddFace(ReadOnlySpan corners, cone, index % 2 = 0)

        Sample.ofTerm dimension scale x 0 term

    { Name = "smooth"
      States =
        Draw.inBothDimensions (fun dimension ->
            let beyondRim =
                if dimension = 3 then
                    Vector3(0.9, -0.4, -0.55)
                else
                    Vector3(2.2, -0.4)

            [ "over a bumpy patch", draw dimension (Vector3(0.2, 0.3)) false 0.6
              "shared between faces", draw dimension (Vector3((if dimension = 3 then 0.5 else 1.0), 0.3)) true 0.6
              "behind a rim", draw dimension beyondRim true 0.8
              "where the support ends", draw dimension (Vector3(0.0, 1.3)) false 2.0 ]) }
