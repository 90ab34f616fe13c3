/// The surfaces that are fitted to CAD's meshes, against the shapes that they were made from.
module NoFreeSlide.Tests.Runtime.Creases

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Surfaces
open NoFreeSlide.Tests

let private fitted (dimension: int) (angle: Nullable<float>) (mesh: Mesh) =
    let body = Body("part", BodyKind.Obstacle, mesh, CreaseAngle = angle)
    Simulation(Scene(Dimension = dimension, Bodies = [ body ]), 1).Potential.Contact.Shapes[0]

let private byEvidence = Nullable()

/// The points and triangles of a profile that is turned about y, with a row for each of its pieces.
let private lathe (around: int) (profile: Vector3 list) =
    let count = profile.Length

    [ for turn, at in List.allPairs [ 0 .. around - 1 ] profile ->
          Matrix3.Rotation(Vector3.Axis 1, Math.Tau * float turn / float around) * at ],
    [ for turn, piece in List.allPairs [ 0 .. around - 1 ] [ 0 .. count - 2 ] do
          let here, next = turn * count + piece, (turn + 1) % around * count + piece
          [ here; next; next + 1 ]
          [ here; next + 1; here + 1 ] ]

let private meshOf (points: Vector3 list, cells: int list list) = Mesh(points, Seq.map Seq.ofList cells)

/// The farthest that a fitted surface is from some other, given the distance of a point in the meridian plane.
let private error (surface: FittedSurface) (back: Vector3 -> Vector3) (distance: Vector3 -> float) =
    SurfacePicture(surface, 4).Points
    |> Seq.map (back >> fun at -> abs (distance (Vector3(Double.Hypot(at.X, at.Z), at.Y))))
    |> Seq.max

let private fromSegment (start: Vector3) (finish: Vector3) (at: Vector3) =
    let along = finish - start

    (at
     - start
     - Math.Clamp((at - start).Dot along / along.SquaredLength, 0.0, 1.0) * along)
        .Length

let private fromProfile (profile: Vector3 list) (at: Vector3) =
    List.pairwise profile
    |> List.map (fun (start, finish) -> fromSegment start finish at)
    |> List.min

/// A profile as a program exports it: turned, scaled, moved and in single precision. Also the way back.
let private exported (random: Random) (profile: Vector3 list) =
    let turn = Matrix3.Rotation(random.Vector().Normalised, random.Between(0, 3))
    let scale, shift = 10.0 ** random.Between(-3, 2), 2.0 * random.Vector()

    let single (at: Vector3) =
        Vector3(float (float32 at.X), float (float32 at.Y), float (float32 at.Z))

    let mesh =
        (meshOf (lathe (random.Next(14, 60)) profile)).Moved(fun at -> single (scale * (turn * at + shift)))

    fitted 3 byEvidence mesh, (fun (at: Vector3) -> turn.Transpose * (at / scale - shift))

let private objOf (shading: string) (corner: int -> string) =
    let points, cells = lathe 6 [ Vector3(1, 0); Vector3(1, 1) ]
    use scratch = new Places.Scratch()

    [ for at in points do
          $"v {at.X} {at.Y} {at.Z}\nvn {at.X} 0 {at.Z}"
      shading
      for cell in cells do
          "f " + String.Join(' ', List.map ((+) 1 >> corner) cell) ]
    |> fun lines -> MeshFile.Load(scratch.Write("prism.obj", String.Join('\n', lines)))

[<Tests>]
let tests =
    testList
        "creases"
        [ test "a wavy sheet far from the origin is still fitted through its vertices" {
              let wavy (far: Vector3) =
                  Shapes
                      .Plane(0.04, 0.012, 12, 2)
                      .Moved(fun at -> far + at + Vector3(0, 0.0012 * sin (400.0 * at.X), 0))

              for far in [ Vector3.Zero; Vector3(1000, 0, -700) ] do
                  for shape in (fitted 3 byEvidence (wavy far)).Fit.Shapes do
                      for corner in 0..2 do
                          Expect.isLessThan
                              (abs (shape.Value(FaceFrame.corner corner)).X)
                              6e-6
                              "a thousandth of an edge"
          }

          test "a point beyond a hollow crease is in front until it passes the next sheet" {
              let hollow =
                  [| { Line = Vector3(1, 0, 0)
                       Slope = tan (Math.PI / 8.0) } |]

              let isBefore (beyond: float) =
                  CreaseRounding.isBeforeNext hollow (Vector3(-beyond, 0)) 1.0

              Expect.equal (List.map isBefore [ -1.0; 0.99; 1.01 ]) [ true; true; false ] "at a turn of 45°"
          }

          seeded "a shaft's lead-in is a cone with a crease, at any angle" 8 (fun random ->
              let length, slope =
                  random.Between(0.2, 1.0), tan (Double.DegreesToRadians(random.Between(5, 35)))

              let profile =
                  [ Vector3(1, -random.Between(0.5, 5))
                    Vector3(1, 0)
                    Vector3(1.0 - slope * length, length) ]

              let surface, back = exported random profile
              Expect.equal surface.Sheets.Length 2 "the sheets"
              below 2e-5 (error surface back (fromProfile profile)) "the error")

          seeded "a fillet is a torus, and its neighbours stay straight up to it" 6 (fun random ->
              let radius, pieces = random.Between(0.25, 0.4), random.Next(3, 9)
              let centre = Vector3(1.0 - radius, 0)

              let arc =
                  [ for step in 0..pieces ->
                        centre
                        + radius
                          * Matrix3.Rotation(Vector3.Axis 2, Math.PI / 2.0 * float step / float pieces).Transpose.X ]

              let foot, top = Vector3(1, -random.Between(0.5, 3)), Vector3(0.2, radius)
              let surface, back = exported random (foot :: arc @ [ top ])

              let distance (at: Vector3) =
                  if at.Y < 0.0 then at.X - 1.0
                  elif at.X < centre.X then at.Y - radius
                  else (at - centre).Length - radius

              // The facets sag by up to 0.025, which is a tenth of the least radius.
              Expect.equal (Array.distinct surface.Pieces.SheetOf).Length 3 "the pieces"
              below (0.01 * 0.025) (error surface back distance) "the error")

          test "in 2D a chamfer of 10° between straight runs is a crease, unless creaseAngle says otherwise" {
              let points = [ for step in -4 .. 4 -> Vector3(step, 0.176 * float (max 0 step)) ]
              let mesh = Mesh(points, [ for start in 0..7 -> seq [ start; start + 1 ] ])
              Expect.equal (fitted 2 byEvidence mesh).Sheets.Length 2 "the sheets"
              Expect.equal (fitted 2 (Nullable 15.0) mesh).Sheets.Length 1 "those with an angle of 15°"

              Expect.equal
                  (fitted 2 (Nullable 20.0) (Shapes.Arc(1, 0, 360, 12))).Sheets.Length
                  12
                  "those of a dodecagon"

              refuses [ "bodies.part.creaseAngle"; "0 to 65" ] (fun () -> fitted 2 (Nullable 90.0) mesh)
          }

          test "a hexagonal prism is round if its OBJ file's normals or smoothing group say so" {
              Expect.equal (fitted 3 byEvidence (objOf "s off" string)).Sheets.Length 6 "the sheets without either"

              for mesh in [ objOf "s 1" string; objOf "" (fun vertex -> $"{vertex}//{vertex}") ] do
                  below 1e-4 (error (fitted 3 byEvidence mesh) id (fun at -> at.X - 1.0)) "the error"
          }

          for format in [ "msh"; "stl" ] do
              test $"inspect writes the surface of a filleted pin that Gmsh saved as {format}" {
                  use scratch = new Places.Scratch()

                  let gmsh =
                      Tools.onPath "gmsh"
                      |> Seq.tryHead
                      |> Option.defaultWith (fun () -> Places.missing "Gmsh")

                  let part, picture = scratch.Path $"pin.{format}", scratch.Path "pin.vtu"

                  let geometry =
                      "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0,0,0, 0,2,0, 1}; Fillet{1}{1}{0.4}\n"

                  Tools.run gmsh [ "-2"; "-clmax"; "0.2"; scratch.Write("pin.geo", geometry); "-o"; part ]
                  |> succeeds
                  |> ignore

                  let said =
                      succeeds (Tools.command [ "inspect"; part; "--surface"; picture; "--json" ])

                  Expect.stringContains said "\"sheets\": 2" "the figures"

                  for at in (MeshFile.Load picture).Vertices do
                      let out = Vector3(Double.Hypot(at.X, at.Z) - 0.6, at.Y - 1.6)
                      let distance = (Vector3.Max(out, Vector3.Zero)).Length - 0.4
                      below (5e-4 * 0.2) (min (abs distance) (abs at.Y)) "the distance from the part"
              } ]
