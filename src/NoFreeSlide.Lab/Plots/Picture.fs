/// Renders triangle meshes to a PNG, flat-shaded with a depth buffer, so that pictures need no graphics card.
module internal NoFreeSlide.Picture

open System
open System.IO
open SkiaSharp
open NoFreeSlide.Foundation

/// A view's width in pixels. It is drawn twice as large and scaled down, which smooths the edges.
[<Literal>]
let private Side = 420

/// From a little above and to the right.
let private camera =
    Matrix3.Rotation(Vector3.Axis 0, 0.38) * Matrix3.Rotation(Vector3.Axis 1, -0.5)

let private light = Vector3(-0.35, 0.55, 0.75).Normalised

let private fill
    (pixels: SKColor[])
    (depths: float[])
    (width: int)
    (corners: Vector3[])
    (colour: ScottPlot.Color)
    : unit =
    let a, b, c = corners[0], corners[1], corners[2]
    let normal = (b - a).Cross(c - a)

    let shade (channel: byte) =
        byte (min 255.0 ((40.0 + float channel) * (0.4 + 0.65 * abs (normal.Normalised.Dot light))))

    let low, high = Vector3.Min(a, Vector3.Min(b, c)), Vector3.Max(a, Vector3.Max(b, c))

    for y in int low.Y .. int high.Y do
        for x in int low.X .. int high.X do
            let point = Vector3(float x + 0.5, float y + 0.5)

            let u, v =
                (point - a).Cross(c - a).Z / normal.Z, (b - a).Cross(point - a).Z / normal.Z

            let depth = a.Z + u * (b.Z - a.Z) + v * (c.Z - a.Z)
            let place = pixels.Length - (y + 1) * width + x

            if u >= 0.0 && v >= 0.0 && u + v <= 1.0 && depth > depths[place] then
                depths[place] <- depth
                pixels[place] <- SKColor(shade colour.R, shade colour.G, shade colour.B)

let private render (width: int) (height: int) (project: Vector3 -> Vector3) (meshes: Mesh list) : SKImage =
    let pixels, depths =
        Array.create (width * height) SKColors.White, Array.create (width * height) Double.NegativeInfinity

    for index, mesh in List.indexed meshes do
        let surface = if mesh.Corners = 4 then mesh.Boundary() else mesh

        for cell in 0 .. (if surface.Corners = 3 then surface.CellCount else 0) - 1 do
            let corners =
                surface.Cell cell |> Array.map (fun vertex -> project surface.Vertices[vertex])

            fill pixels depths width corners Drawing.palette[index % Drawing.palette.Length]

    use bitmap = new SKBitmap(width, height, Pixels = pixels)
    SKImage.FromBitmap bitmap

let save (path: string) (views: (string * Mesh list) list) : unit =
    NativeLibraries.registration.Force()

    let bounds =
        Box.Around(
            ReadOnlySpan(
                views
                |> Seq.collect snd
                |> Seq.collect _.Vertices
                |> Seq.map ((*) camera)
                |> Array.ofSeq
            )
        )

    let extent = bounds.Max - bounds.Min
    let scale = 1.9 * float Side / max extent.X (extent.Y / 1.3)
    let height = int (scale * extent.Y / 2.0) + 20

    let project (point: Vector3) =
        scale * (camera * point - 0.5 * (bounds.Min + bounds.Max))
        + Vector3(float Side, float height)

    use surface = SKSurface.Create(SKImageInfo(Side * views.Length, height + 36))
    use font = new SKFont(SKTypeface.FromFamilyName ScottPlot.Fonts.Default, 20f)
    use ink = new SKPaint(Color = SKColors.Black, IsAntialias = true)
    surface.Canvas.Clear SKColors.White

    for index, (caption, meshes) in List.indexed views do
        use image = render (2 * Side) (2 * height) project meshes
        let place = SKRect.Create(float32 (index * Side), 0f, float32 Side, float32 height)
        surface.Canvas.DrawImage(image, place, SKSamplingOptions SKFilterMode.Linear)
        surface.Canvas.DrawText(caption, place.MidX, place.Bottom + 22f, SKTextAlign.Center, font, ink)

    use picture = surface.Snapshot()
    use encoded = picture.Encode()
    File.WriteAllBytes(path, encoded.ToArray())
