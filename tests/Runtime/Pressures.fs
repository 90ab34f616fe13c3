/// Loads that must arrive as they were given: the patch test, weights and clamps.
module NoFreeSlide.Tests.Runtime.Pressures

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private slab (axis: int) (at: float) =
    let low = Vector3(-9, -9, -9) + (9.0 + at) * Vector3.Axis axis
    low, low + 18.0 * (Vector3(1, 1, 1) - Vector3.Axis axis)

let private inPlane (dimension: int) (at: Vector3) =
    if dimension = 3 then at else Vector3(at.X, at.Y)

let private roller (dimension: int) (axis: int) (at: float) =
    let low, high = slab axis at
    FixedRegion(inPlane dimension low, inPlane dimension high, Axes = "xyz".Substring(axis, 1))

/// A block of 1 by 0.5 that stands on some height, with rollers on its low sides.
let private block (dimension: int) (order: int) (cells: int) (bottom: float) (loads: Load list) =
    Body(
        $"block at {bottom}",
        BodyKind.Solid,
        (if dimension = 3 then
             Shapes.Box(Vector3(1, 0.5, 1), cells, 2, cells)
         else
             Shapes.Rectangle(1, 0.5, cells, 2)),
        Translate = inPlane dimension (Vector3(0.5, bottom + 0.25, 0.5)),
        Order = order,
        Material = steel,
        Loads = loads,
        Fixed =
            [ for axis in 0 .. dimension - 1 do
                  if axis <> 1 || bottom = 0.0 then
                      roller dimension axis 0.0 ]
    )

[<Tests>]
let tests =
    testList
        "pressures"
        [ for dimension, order in List.allPairs [ 2; 3 ] [ 1; 2 ] do
              let pressed =
                  let low, high =
                      Vector3(-9, 1, (if dimension = 3 then -9.0 else 0.0)),
                      Vector3(9, 1, (if dimension = 3 then 9.0 else 0.0))

                  block dimension order 3 0.5 [ Load(Region = Region(low, high), Pressure = "5e7") ]

              let plane =
                  let mesh =
                      if dimension = 3 then
                          Shapes.Plane(9, 9, 2, 2)
                      else
                          Shapes.Line(9, 2)

                  Body("plane", BodyKind.Obstacle, mesh, Translate = Vector3(0, 0.5))

              for name, under in [ "an unlike mesh", block dimension order 2 0.0 []; "a rigid plane", plane ] do
                  test $"in {dimension}D, cells of order {order} pass an even pressure to {name}, up to their corners" {
                      let simulation =
                          Simulation(
                              Scene(Dimension = dimension, Gravity = Vector3.Zero, Bodies = [ pressed; under ]),
                              1
                          )

                      let ending = Seq.last (simulation.Run())

                      for body in [ pressed; under ] |> List.filter (fun body -> body.Kind = BodyKind.Solid) do
                          for vertex in simulation.VerticesOf body.Name do
                              if abs (simulation.View.Rest[vertex].Y - 0.5) < 1e-9 then
                                  within
                                      (if dimension = 2 then 0.005 else 0.01)
                                      ending.ContactPressures[vertex]
                                      5e7
                                      $"at {simulation.View.Rest[vertex]}"
                  }

          for time in [ null; TimeSettings(100.0, 300.0) ] do
              test $"quadratic cells hang as a column does, by ρ g (L s − s²/2) / E; in time: {not (isNull time)}" {
                  let column =
                      Body(
                          "column",
                          BodyKind.Solid,
                          Shapes.Box(Vector3(0.1, 0.4, 0.1), 1, 2, 1),
                          Order = 2,
                          Material = Material(Young = 1e9, Poisson = 0.0),
                          Fixed = [ FixedRegion(Vector3(-1, 0.2, -1), Vector3(1, 1, 1)) ]
                      )

                  let simulation = Simulation(Scene(Time = time, Bodies = [ column ]), 1)

                  for rest, at in Seq.zip simulation.View.Rest (Seq.last (simulation.Run())).Positions do
                      let s = 0.2 - rest.Y
                      below 1e-10 (at - rest + Vector3(0, 1e-6 * gravity * (0.4 * s - s * s / 2.0))).Length "the error"
              }

          test "a strip that is clamped over a tab sags by 3 ρ g L⁴ / 2 E t²" {
              let strip =
                  Body(
                      "strip",
                      BodyKind.Shell,
                      Shapes.Plane(0.24, 0.04, 12, 2),
                      Translate = Vector3(0.08, 0, 0),
                      Material = Material(Young = 2e10, Poisson = 0.0, Thickness = 0.002),
                      Fixed = [ FixedRegion(Vector3(-1, -1, -1), Vector3(0, 1, 1)) ]
                  )

              let lowest = (last (Scene(Bodies = [ strip ]))).Positions |> Seq.map _.Y |> Seq.min
              within 0.015 -lowest (1.5 * 1000.0 * gravity * 0.2 ** 4.0 / (2e10 * 4e-6)) "the sag"
          }

          test "two quarters of balls, whose sides are flush, press on each other with Hertz's peak" {
              use scratch = new Places.Scratch()

              let gmsh =
                  Tools.onPath "gmsh"
                  |> Seq.tryHead
                  |> Option.defaultWith (fun () -> Places.missing "Gmsh")

              //   a³ = 3 P (R/2) / 4 E*     p₀ = 3 P / 2π a²
              let radius, force = 0.01, 100.0

              let patch =
                  Math.Cbrt(0.375 * force * radius / (steel.Young / 2.0 / (1.0 - steel.Poisson ** 2.0)))

              let quarter (name: string) (up: float) (cells: float) (held: FixedRegion list) (loads: Load list) =
                  let geometry =
                      $"""SetFactory("OpenCASCADE"); Sphere(1) = {{0, {up}, 0, {radius}}}; Box(2) = {{0, 0, 0, 1, {up}, 1}};
                      BooleanIntersection{{ Volume{{1}}; Delete; }}{{ Volume{{2}}; Delete; }}
                      Field[1] = MathEval; Field[1].F = "{patch / cells:F9} + 0.6 * Max(0, Sqrt(x*x + 9*y*y + z*z) - {1.1 * patch:F9})";
                      Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0;
                      """

                  let file = scratch.Path $"{name}.msh"

                  Tools.run gmsh [ "-3"; "-order"; "2"; scratch.Write($"{name}.geo", geometry); "-o"; file ]
                  |> succeeds
                  |> ignore

                  Body(
                      name,
                      BodyKind.Solid,
                      MeshFile.Load file,
                      Order = 2,
                      Material = steel,
                      Loads = loads,
                      Fixed = roller 3 0 0.0 :: roller 3 2 0.0 :: held
                  )

              let load =
                  Load(
                      Region = Region(Vector3(-1, radius, -1), Vector3(1, 1, 1)),
                      Force = [ "0"; string (-force / 4.0); "0" ]
                  )

              let bodies =
                  [ quarter "lower" -radius 6.6 [ roller 3 1 -radius ] []
                    quarter "upper" radius 6.0 [] [ load ] ]

              let peak =
                  Seq.max (last (Scene(Gravity = Vector3.Zero, Bodies = bodies))).ContactPressures

              within 0.02 peak (1.5 * force / Math.PI / patch ** 2.0) "the peak"
          } ]
