module NoFreeSlide.Tests.Runtime.Smooth

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private idle (results: StepResult[]) =
    Expect.exists results (fun step -> step.Contacts > 0) "the bodies touch"
    Expect.all results (fun step -> step.GuardShare = 0.0) "the guard is idle"

/// The largest second difference of the force along a path, over the largest force. A jump in the force leaves it
/// near 1, and a jump in the stiffness makes it fall in proportion to the step; a C² energy does better.
let private roughness (probe: Probe) (path: float -> Vector3) (steps: int) =
    let forces =
        Array.init (steps + 1) (fun step -> probe.At(path (float step / float steps)).Force)

    let bend (three: Vector3[]) =
        (three[0] - 2.0 * three[1] + three[2]).Length

    (forces |> Array.windowed 3 |> Array.map bend |> Array.max)
    / (forces |> Array.map _.Length |> Array.max)

let private slot =
    Mesh(
        [ Vector3(-1, 1)
          Vector3(-0.04, 1)
          Vector3(-0.04, 0.5)
          Vector3(-0.04, 0)
          Vector3(0.04, 0)
          Vector3(0.04, 0.5)
          Vector3(0.04, 1)
          Vector3(1, 1) ],
        [ for index in 0..6 -> seq [ index + 1; index ] ]
    )

[<Tests>]
let tests =
    testList
        "smooth"
        [ test "a block slides over a stiff slab with another mesh" {
              let below = FixedRegion(Vector3(-1, -1, -1), Vector3(1, -0.05, 1))

              let slab =
                  Body(
                      "slab",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.4, 0.05, 0.2), 13, 2, 7),
                      Translate = Vector3(0, -0.025, 0),
                      Material = Material(Young = 1e8),
                      Fixed = [ below ]
                  )

              let block =
                  Body(
                      "block",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.1, 0.1, 0.1), 4, 4, 4),
                      Translate = Vector3(-0.05, 0.0505, 0.003),
                      Acceleration = Vector3(0.01 * gravity, 0, 0)
                  )

              let results = run (dynamic "smooth" 0.01 100 [ slab; block ])

              within
                  0.01
                  (((Array.last results).Body "block").Centre.X + 0.05)
                  (eulerDistance (0.01 * gravity) 0.01 100)
                  "the travel"

              idle results
          }

          for cells in [ [ 4; 4; 4 ]; [ 2; 6; 4 ]; [ 3; 3; 3 ]; [ 5; 4; 3 ] ] do
              test $"three stacked blocks of {cells} cells do not drift" {
                  let blocks =
                      cells
                      |> List.mapi (fun level count -> cube $"block {level}" 0.1 count (0.0005 + 0.1005 * float level))

                  let results = run (dynamic "smooth" 0.01 200 (floor 1.0 10 :: blocks))

                  for block in Seq.tail (Array.last results).Bodies do
                      below 1e-4 (Vector3(block.Centre.X, 0, block.Centre.Z).Length) $"the drift of {block.Name}"

                  idle results
              }

          for turn in [ 0.0; 45.0 ] do
              test $"two cubes of eight vertices stack, {turn}° apart" {
                  let mesh = Shapes.Box(Vector3(1, 1, 1), 1, 1, 1)

                  let lower =
                      Body(
                          "lower",
                          BodyKind.Solid,
                          mesh,
                          Translate = Vector3(0, 0.51, 0),
                          Material = Material(Young = 1e8)
                      )

                  let upper =
                      Body(
                          "upper",
                          BodyKind.Solid,
                          mesh,
                          Translate = Vector3(0, 1.53, 0),
                          Rotate = Vector3(0, turn, 0),
                          Material = lower.Material
                      )

                  let results = run (dynamic "smooth" 0.01 100 [ floor 4.0 1; lower; upper ])

                  let heights =
                      (Array.last results).Positions
                      |> Seq.skip 4
                      |> Seq.map _.Y
                      |> Seq.sort
                      |> Array.ofSeq

                  below 0.01 (heights[11] - heights[4]) "the gap"
                  within 0.005 ((Array.last results).Body "upper").ContactForce.Y (1000.0 * gravity) "the force"
                  idle results
              }

          test "refining a mesh does not change the stiffness" {
              let force (cells: int) =
                  let scene =
                      Scene(
                          Contact = ContactSettings(Distance = 0.001),
                          Bodies = [ floor 1.0 9; cube "cube" 0.1 cells 0.00099 ]
                      )

                  Simulation(scene).Evaluate().["contact"].Gradient
                  |> Seq.skip 100
                  |> Seq.sumBy _.Y

              // κ δ² over the bottom, whose rim carries strips and tips that shrink with the cells. The upright
              // creases add half a cell each, and the sides' points are too high to touch.
              let pressure = 1e6 * (0.01 / 0.5) ** 2.0

              for cells in [ 8; 16 ] do
                  let width = 0.5 * 0.1 / float cells * (2.0 + sqrt 2.0) / 3.0
                  let strips = 4.0 * width * (0.1 + width + 0.05 / float cells)
                  within 0.02 -(force cells) (pressure * (0.01 + strips)) $"the force with {cells} cells"
          }

          test "a point on a thin solid does not feel its far side" {
              let force (thickness: float) =
                  let plate = Shapes.Box(Vector3(1, thickness, 1), 4, 1, 4)
                  let point = Mesh([ Vector3(0.1, thickness / 2.0 + 0.006, 0.05) ], [])

                  let scene =
                      Scene(
                          Contact = ContactSettings(Distance = 0.01, Stiffness = 1e6),
                          Bodies =
                              [ Body("plate", BodyKind.Solid, plate)
                                Body("point", BodyKind.Particles, point) ]
                      )

                  -(Seq.last (Simulation(scene).Evaluate().["contact"].Gradient)).Y

              // κ a (d − g)², and a particle of a litre has an area of 0.01.
              for thickness in [ 0.1; 0.001 ] do
                  within 1e-9 (force thickness) (1e6 * 0.01 * 0.004 ** 2.0) $"the force at a thickness of {thickness}"
          }

          for name, mesh, path in
              [ "off the rim of a bent sheet",
                Shapes.Plane(1, 1, 6, 6, 0.2).Moved(fun at -> at + Vector3(0, -0.2 * at.X * at.X, 0)),
                fun t -> Vector3(0.3 + 0.3 * t, 0.005 - 0.03 * t, 0.1)
                "round the rim to the back",
                Shapes.Plane(1, 1, 6, 6),
                fun t -> Vector3(0.5 + 0.03 * cos (4.0 * t - 2.0), 0.03 * sin (4.0 * t - 2.0), 0.1)
                "over the edge of a box",
                Shapes.Box(Vector3(1, 1, 1), 2, 2, 2),
                fun t -> Vector3(0.5 + 0.03 * cos (3.0 * t - 0.7), 0.5 + 0.03 * sin (3.0 * t - 0.7), 0.1)
                "into a narrow slot", slot, fun t -> Vector3(0.01 - 0.02 * t, 1.1 - 1.07 * t) ] do
              test $"the energy is C² {name}" {
                  let probe = Probe(mesh, ContactSettings(Distance = 0.05), path 0.0)

                  Expect.isLessThan
                      (roughness probe path 32000)
                      (roughness probe path 8000 / 10.0)
                      "the roughness at a quarter of the step"
              } ]

[<Tests>]
let slivers =
    test "a plank slides across two rods of sliver faces" {
        let around = 40

        let ring (z: float) =
            [ for step in 0 .. around - 1 ->
                  0.02
                  * Vector3(
                      cos (System.Math.Tau * float step / float around),
                      sin (System.Math.Tau * float step / float around)
                  )
                  + Vector3(0, 0, z) ]

        let faces =
            [ for a in 0 .. around - 1 do
                  let b = (a + 1) % around
                  seq [ a; b; b + around ]
                  seq [ a; b + around; a + around ] ]

        let rod (x: float) =
            Body($"rod {x}", BodyKind.Obstacle, Mesh(ring -0.08 @ ring 0.08, faces), Translate = Vector3(x, 0, 0))

        let plank =
            Body(
                "plank",
                BodyKind.Solid,
                Shapes.Box(Vector3(0.4, 0.02, 0.2), 6, 1, 2),
                Translate = Vector3(0, 0.0312, 0),
                Acceleration = Vector3(0.1, 0, 0),
                Material = Material(Young = 1e9)
            )

        let results = run (dynamic "smooth" 0.01 40 [ rod -0.1; rod 0.1; plank ])
        within 0.01 (moved "plank" results).X (eulerDistance 0.1 0.01 40) "the travel"
    }
