/// Time steps and load steps that must not blow up or stop on a saddle, against closed forms.
module NoFreeSlide.Tests.Runtime.Stability

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private energy (step: StepResult) =
    step.KineticEnergy + step.Energies["elasticity"]

let private weightless (integrator: string) (step: float) (steps: int) (bodies: Body list) =
    Scene(
        Time = TimeSettings(step, step * float steps, Integrator = integrator),
        Gravity = Vector3.Zero,
        Bodies = bodies
    )

let private endAt (x: float) =
    FixedRegion(Vector3(x, -9, -9), Vector3(x, 9, 9))

/// The decay in one period of the first mode of a body that is clamped at x ≤ 0, over 2π β ω / 2.
let private decay (body: Material -> Body) (rate: float) (axis: int) =
    let ratio, steps = 0.04, 60

    let material =
        Material(Young = 1e9, Poisson = 0.0, Thickness = 0.002, Damping = 2.0 * ratio / rate)

    let time =
        TimeSettings(Math.Tau / rate / float steps, 4.0 * Math.Tau / rate, Integrator = "newmark")

    let contact = ContactSettings(Model = "none")

    let results =
        run (
            Scene(
                Time = time,
                Gravity = (if axis = 0 then 100.0 else 1.0) * Vector3.Axis axis,
                Contact = contact,
                Bodies = [ body material ]
            )
        )

    let fastest (period: int) =
        results[period * steps .. (period + 1) * steps]
        |> Array.map _.Body("body").Velocity[axis]
        |> Array.max

    below (0.01 * (Array.last results).Dissipated) (Array.last results).Gain "the gain"
    log (fastest 1 / fastest 3) / 2.0 / (Math.Tau * ratio)

[<Tests>]
let tests =
    testList
        "stability"
        [ test "a stiff body is warned of where rounding matters, and only there" {
              let warnings (young: float) (away: float) =
                  let mesh = Shapes.Box(Vector3(0.005, 0.005, 0.005), 1, 1, 1)

                  let body =
                      Body(
                          "grain",
                          BodyKind.Solid,
                          mesh,
                          Material = Material(Young = young),
                          Translate = Vector3(away, 0, 0)
                      )

                  String.concat
                      " "
                      (Simulation(Scene(Time = TimeSettings(0.001, 0.001), Bodies = [ body ]), 1).Warnings)

              Expect.stringContains (warnings 2e11 1000.0) "nearer to the origin" "steel a kilometre away"
              Expect.stringContains (warnings 1e22 0.0) "inertia is lost in rounding" "an absurd modulus"
              Expect.equal (warnings 2e11 0.0 + warnings 1e6 1000.0) "" "steel here, and rubber there"
          }

          seeded "under newmark a stiff body that tumbles keeps its energy" 4 (fun random ->
              let top =
                  Body(
                      "top",
                      BodyKind.Solid,
                      Shapes.Box(Vector3(0.2, 0.1, 0.05), 2, 1, 1),
                      AngularVelocity = 700.0 * random.Vector().Normalised,
                      Material = Material(Young = 10.0 ** random.Between(8, 12))
                  )

              let results = run (weightless "newmark" 0.005 200 [ top ])

              for step in results do
                  within 0.02 (energy step) (energy results[0]) "the energy")

          for integrator in [ "bdf2"; "newmark" ] do
              seeded
                  $"under {integrator} a stiff block that lands on a corner with friction gains nothing"
                  6
                  (fun random ->
                      let block =
                          Body(
                              "block",
                              BodyKind.Solid,
                              Shapes.Box(Vector3(0.1, 0.05, 0.08), 1, 1, 1),
                              Rotate = 90.0 * random.Vector(),
                              Translate = Vector3(0, 0.075, 0),
                              Velocity = Vector3(random.Between(-1, 1), -1, 0),
                              Material = steel
                          )

                      let time = TimeSettings(0.005, 0.15, Integrator = integrator)
                      let contact = ContactSettings(Friction = random.Between(0.3, 1.0))

                      let results =
                          run (
                              Scene(
                                  Time = time,
                                  Gravity = Vector3.Zero,
                                  Contact = contact,
                                  Bodies = [ floor 2.0 4; block ]
                              )
                          )

                      Expect.isLessThan
                          (results |> Array.map energy |> Array.max)
                          (1.005 * energy results[0])
                          "the energy")

          for shortening in [ 3.0; 100.0 ] do
              test $"a pinned strip that is shortened {shortening} times past Euler's strain bears π² E I / L²" {
                  let strain = Math.PI ** 2.0 * 1e-6 / 12.0 / 0.04

                  let pushed =
                      FixedRegion(
                          Vector3(0.1, -1, -1),
                          Vector3(1, 1, 1),
                          Displacement = [ string (-0.2 * shortening * strain); "0"; "0" ]
                      )

                  let strip =
                      Body(
                          "strip",
                          BodyKind.Shell,
                          Shapes.Plane(0.2, 0.02, 20, 2),
                          Material = Material(Young = 1e9, Poisson = 0.0),
                          Fixed = [ endAt -0.1; pushed ]
                      )

                  let ending = last (Scene(Gravity = Vector3.Zero, Bodies = [ strip ]))
                  within 0.01 ending.Reactions[0].Force.X (1e9 * 0.02 * 1e-3 * strain) "the load"
              }

          test "a two-bar truss snaps through at its limit load, says so, and books what it loses" {
              // With the rise 1 and the half span 20, the load is k y (1 − y²) / 400. It peaks at y = 1/√3, and the
              // jump to y = −2/√3 loses 3 k / 1600.
              let peak = 2.0 / sqrt 27.0 * 1000.0

              let apex =
                  Body(
                      "apex",
                      BodyKind.Particles,
                      Mesh([ Vector3(0, 1) ], []),
                      Loads = [ Load(Force = [ "0"; $"{-peak} * t / 0.805" ]) ]
                  )

              let feet =
                  Body("feet", BodyKind.Obstacle, Mesh([ Vector3(-20, 0); Vector3(20, 0) ], []))

              let simulation =
                  Simulation(
                      Scene(
                          Dimension = 2,
                          Time = TimeSettings(0.01, 1.0, Integrator = "quasi-static"),
                          Gravity = Vector3.Zero,
                          Contact = ContactSettings(Model = "none"),
                          Bodies = [ apex; feet ],
                          Springs =
                              [ for foot in 0..1 ->
                                    Spring(SpringEnd "apex", SpringEnd("feet", foot), 4e5, Length = sqrt 401.0) ]
                      ),
                      1
                  )

              let ending = Seq.last (simulation.Run())
              within 0.02 ending.Dissipated 750.0 "the loss"
              below (0.01 * ending.Dissipated) ending.Gain "the gain"

              Expect.stringContains
                  (Seq.exactlyOne simulation.Warnings)
                  "jumped to another equilibrium in step 81"
                  "the warning"
          }

          for order in [ 1; 2 ] do
              test $"a bar of order {order} has the damping ratio β ω / 2" {
                  let bar (material: Material) =
                      Body(
                          "body",
                          BodyKind.Solid,
                          Shapes.Box(Vector3(0.4, 0.02, 0.02), 12 / order, 1, 1),
                          Translate = Vector3(0.2, 0, 0),
                          Order = order,
                          Material = material,
                          Fixed = [ endAt 0.0 ]
                      )

                  within 0.02 (decay bar (Math.PI / 0.8 * 1000.0) 0) 1.0 "the decay"
              }

          test "so has a clamped strip that bends" {
              let strip (material: Material) =
                  Body(
                      "body",
                      BodyKind.Shell,
                      Shapes.Plane(0.22, 0.02, 22, 2),
                      Translate = Vector3(0.09, 0, 0),
                      Material = material,
                      Fixed = [ FixedRegion(Vector3(-1, -1, -1), Vector3(0, 1, 1)) ]
                  )

              within 0.03 (decay strip (3.516 / 0.04 * 0.002 * sqrt (1e6 / 12.0)) 1) 1.0 "the decay"
          }

          test "damping spares a body that turns" {
              let spin (damping: float) =
                  let material = Material(Young = 1e7, Damping = damping)
                  let mesh = Shapes.Box(Vector3(0.2, 0.1, 0.05), 2, 1, 1)

                  let top =
                      Body("top", BodyKind.Solid, mesh, AngularVelocity = Vector3(0, 0, 360), Material = material)

                  energy (last (weightless "newmark" 0.005 200 [ top ]))

              within 0.005 (spin 0.01) (spin 0.0) "the energy"
          }

          test "a stiff body falls rightly, or the run says that it may not" {
              for exponent in 14..24 do
                  let block =
                      box
                          "block"
                          BodyKind.Solid
                          (Vector3(0.1, 0.1, 0.1))
                          Vector3.Zero
                          (Material(Young = 10.0 ** exponent))

                  let simulation = Simulation(dynamic "smooth" 0.005 10 [ block ], 1)

                  if simulation.Warnings.Count = 0 then
                      within
                          1e-3
                          -(moved "block" (Seq.toArray (simulation.Run()))).Y
                          (eulerDistance gravity 0.005 10)
                          $"at 1e{exponent}"
                  else
                      Expect.isGreaterThan exponent 17 "the modulus that is warned of"
          }

          test "an obstacle's displacement at the start places it, and a region's is warned of" {
              let lifted =
                  Body("floor", BodyKind.Obstacle, Shapes.Plane(1, 1, 4, 4), Displacement = [ "0"; "0.05"; "0" ])

              let results = run (dynamic "smooth" 0.005 10 [ lifted; cube "cube" 0.1 2 0.05 ])
              within 1e-12 (results[0].Body "floor").Centre.Y 0.05 "the floor's height"
              below 1e-3 (moved "cube" results).Y "the cube's move"

              refuses [ "'cube'"; "'floor'" ] (fun () ->
                  Simulation(dynamic "smooth" 0.005 10 [ lifted; cube "cube" 0.1 2 0.0 ]))

              let jolted =
                  FixedRegion(Vector3(-1, -1, -1), Vector3(1, 0, 1), Displacement = [ "0.01"; "0"; "0" ])

              let held =
                  Body("held", BodyKind.Solid, Shapes.Box(Vector3(1, 1, 1), 2, 2, 2), Fixed = [ jolted ])

              Expect.stringContains
                  (Simulation(dynamic "none" 0.005 1 [ held ])).Warnings[0]
                  "fixed.0.displacement is 0.01 m"
                  "the warning"
          }

          seeded "a wire that passes close by a sharp tip leaves it alone" 12 (fun random ->
              let tip = Vector3(0, 1, 0)

              let corners =
                  tip :: [ for x, z in [ 0.2, 0.0; -0.1, 0.17; -0.1, -0.17 ] -> Vector3(x, 0, z) ]

              // It moves in a plane that has the whole spike on one side.
              let turn = random.Between(0, Math.Tau)
              let normal = Vector3(cos turn, 0.21, sin turn).Normalised
              let along = normal.Cross(Vector3.Axis 1).Normalised
              let down, middle = normal.Cross along, tip + 0.002 * normal
              let ends = [ for side in [ -1.0; 1.0 ] -> middle - 0.3 * down + side * along ]

              let bodies =
                  [ Body("spike", BodyKind.Solid, Mesh(corners, [ seq [ 0; 1; 2; 3 ] ]))
                    Body("wire", BodyKind.Obstacle, Mesh(ends, [ seq [ 0; 1 ] ]), Velocity = down) ]

              below 1e-12 (moved "spike" (run (weightless "backward-euler" 0.02 30 bodies))).Length "its move")

          seeded "without inertia, blocks that tumble with friction come to rest on the floor" 10 (fun random ->
              let block (height: float) =
                  Body(
                      $"block at {height}",
                      BodyKind.Solid,
                      Shapes.Rectangle(0.1, 0.05, 2, 1),
                      Rotate = Vector3(0, 0, random.Between(0, 180)),
                      Translate = Vector3(random.Between(-0.03, 0.03), height)
                  )

              let scene =
                  Scene(
                      Dimension = 2,
                      Time = TimeSettings(1.0, 2.0, Integrator = "quasi-static"),
                      Contact = ContactSettings(Friction = 0.5),
                      Bodies = [ Body("floor", BodyKind.Obstacle, Shapes.Line(10, 5)); block 0.06; block 0.18 ]
                  )

              within 1e-3 -((last scene).Body "floor").ContactForce.Y (10.0 * gravity) "the load on the floor") ]
