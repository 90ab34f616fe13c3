/// Samples of the paper's contact energy, and of each part it is built from.
module internal NoFreeSlide.FieldSubjects

open System

let barrier (name: string) (barrier: Barrier) : Subject =
    let draw (low: float) (high: float) (random: Random) (scale: float) =
        let gap = scale * Draw.between random low high

        let formula (g: Formula) =
            barrier.Formula(Formula.Named("d", scale), g)

        { Draw.ofJet "g" scale gap (fun g -> barrier.Jet(scale, g)) formula with
            Parts = [ barrier ] }

    { Name = name
      States =
        [ "half closed", draw 0.1 0.9
          "just inside the activation distance", draw 0.999 0.9999
          "nearly closed", draw 1e-4 1e-3
          if barrier.AllowsOverlap then
              "overlapping", draw -2.0 0.0 ] }

let smoothStep: Subject =
    let draw (low: float) (high: float) (random: Random) (scale: float) =
        Draw.ofJet
            "s"
            scale
            (scale * Draw.between random low high)
            (Jet.smoothStep scale)
            (Jet.smoothStepFormula (Formula.Named("w", scale)))

    { Name = "smooth-step"
      States =
        [ "rising", draw 0.1 0.9
          "near its foot", draw 1e-3 1e-2
          "near its top", draw 0.98 0.99 ] }

/// A normal is checked through v·n, for a fixed v.
let vertexNormal: Subject =
    let draw (dimension: int) (width: float) (random: Random) (scale: float) =
        let points, faces = Draw.patch random dimension

        let x =
            [| for at in points -> Vector3(width * at.X, at.Y, at.Z) |]
            |> Array.map (Draw.placement random dimension scale)

        let fan = Fans(dimension, x.Length, faces).Around(0).ToArray()
        let v = Draw.vector random dimension

        { Description = ""
          Arguments = Sample.positions scale x
          Axes = dimension
          Evaluate =
            fun x derivatives ->
                if derivatives.WantsGradient then
                    VertexNormal.addGradient dimension 0 (ReadOnlySpan fan) (ReadOnlySpan x) v derivatives.Gradient

                let links =
                    Chain.borrowLinks (VertexNormal.linkCount (ReadOnlySpan fan)) derivatives

                VertexNormal.addHessian dimension 0 (ReadOnlySpan fan) (ReadOnlySpan x) v 0 links derivatives
                v.Dot(VertexNormal.value dimension 0 (ReadOnlySpan fan) (ReadOnlySpan x))
          Formula = fun x -> VectorFormula.Named("v", v).Dot(VertexNormal.formula dimension 0 fan x)
          Invariant = false
          Parts = [] }

    { Name = "vertex-normal"
      States =
        Draw.inBothDimensions (fun dimension ->
            [ "a bumpy fan", draw dimension 1.0; "a fan of slivers", draw dimension 1e-2 ]) }

/// A function of offsets and normals. The last sample lies at the given share of its support radius.
let field (name: string) (field: Field) : Subject =
    let draw (count: int) (reach: float) (random: Random) (scale: float) =
        let radii = Array.init count (fun _ -> scale * Draw.between random 0.9 1.1)

        let arguments (i: int) =
            let offset =
                radii[i]
                * (if i = count - 1 then reach else Draw.between random 0.2 0.7)
                * (Draw.vector random 3).Normalised

            let normal = (Vector3.Axis 1 + 0.6 * Draw.vector random 3).Normalised

            [| { Symbol = $"d{i}"
                 Label = $"offset {i}"
                 At = offset
                 Scale = scale
                 Motion = Direction }
               { Symbol = $"n{i}"
                 Label = $"normal {i}"
                 At = normal
                 Scale = 1.0
                 Motion = Direction } |]

        let sample (inputs: VectorFormula[]) (i: int) (radius: float) =
            SampleFormula(inputs[2 * i], inputs[2 * i + 1], Formula.Named($"R{i}", radius))

        { Description = ""
          Arguments = Array.init count arguments |> Array.concat
          Axes = 3
          Evaluate =
            fun inputs derivatives ->
                let samples = Neighbourhood(ReadOnlySpan inputs, ReadOnlySpan radii)

                if derivatives.WantsGradient then
                    field.AddGradient(samples, 1.0, derivatives.Gradient)

                if derivatives.WantsHessian then
                    field.AddHessian(samples, 1.0, derivatives)

                field.Value samples
          Formula = fun inputs -> field.Formula(Array.mapi (sample inputs) radii)
          Invariant = true
          Parts = [ field ] }

    { Name = name
      States =
        [ "three samples", draw 3 0.5
          "seven samples", draw 7 0.5
          "a sample just inside its support", draw 4 0.9999
          "a sample just outside its support", draw 4 1.0001 ] }

/// The whole contact energy, through the normals. The activation distance is put a given depth above the gap.
let contact (name: string) (field: Field) : Subject =
    let draw (dimension: int) (barrier: Barrier) (query: Vector3) (depth: float) (random: Random) (scale: float) =
        let points, faces = Draw.patch random dimension

        let x =
            Array.append points [| query + 0.1 * Draw.vector random dimension |]
            |> Array.map (Draw.placement random dimension scale)

        let fans = Fans(dimension, x.Length, faces)
        let radii = x |> Array.map (fun _ -> scale * Draw.between random 1.45 1.55)

        let near =
            Array.init points.Length id
            |> Array.filter (fun sample -> (x[points.Length] - x[sample]).Length < radii[sample])

        let inputs =
            near
            |> Array.collect (fun sample ->
                [| x[points.Length] - x[sample]
                   VertexNormal.value dimension sample (fans.Around sample) (ReadOnlySpan x) |])

        let side = float (sign query.Y)

        let gap =
            side
            * field.Value(Neighbourhood(ReadOnlySpan inputs, ReadOnlySpan(Array.map (Array.get radii) near)))

        let term =
            FieldContact(field, barrier, fans, radii, gap + depth * scale, Stiffness = 3.0)

        term.Add(points.Length, ReadOnlySpan near, side)
        Sample.ofTerm dimension scale x 0 term

    { Name = name
      States =
        Draw.inBothDimensions (fun dimension ->
            let beyondRim = if dimension = 3 then 2.2 else 3.2

            [ "over a bumpy patch", draw dimension (CubicPenalty()) (Vector3(0.2, 0.3)) 0.2
              "behind it, with the log barrier", draw dimension (LogBarrier()) (Vector3(0.2, -0.5)) 0.2
              "just inside the activation distance", draw dimension (CubicPenalty()) (Vector3(0.2, 0.3)) 1e-4
              "where the field fades", draw dimension (CubicPenalty()) (Vector3(beyondRim, 0.5)) 0.2 ]) }
