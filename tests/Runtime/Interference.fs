/// Bodies touch where they are drawn: fits against Lamé's solution, and starts that only touch.
module NoFreeSlide.Tests.Runtime.Interference

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

let private rollers =
    [ FixedRegion(Vector3(-1e3, -1e3), Vector3(1e-12, 1e3), Axes = "x")
      FixedRegion(Vector3(-1e3, -1e3), Vector3(1e3, 1e-12), Axes = "y") ]

/// A quarter of a ring from a radius to twice that.
let private ring (name: string) (inner: float) (cells: int) (young: float) =
    let mesh =
        Shapes
            .Rectangle(1.0, 1.0, cells / 2, cells)
            .Moved(fun at ->
                let angle = Math.PI / 2.0 * (at.Y + 0.5)
                inner * 2.0 ** (at.X + 0.5) * Vector3(cos angle, sin angle))

    Body(name, BodyKind.Solid, mesh, Order = 2, Material = Material(Young = young, Poisson = 0.0), Fixed = rollers)

/// A tube that is larger than its hub's bore by some share.
let private fit (radius: float) (young: float) (share: float) (onTube: int, onHub: int) (contact: ContactSettings) =
    let bodies =
        [ ring "tube" (radius * (1.0 + share) / 2.0) onTube young
          ring "hub" radius onHub young ]

    Simulation(Scene(Dimension = 2, Gravity = Vector3.Zero, Contact = contact, Bodies = bodies), 1)

/// With ν = 0, each of the two gives by 5/3 p r/E.
let private lame (young: float) (share: float) = 0.3 * young * share

let private strip (thickness: float) (contact: ContactSettings) =
    let body =
        box "strip" BodyKind.Solid (Vector3(0.3, thickness, 0.05)) (Vector3(0, thickness / 2.0, 0)) steel

    Simulation(Scene(Time = TimeSettings(0.002, 0.04), Contact = contact, Bodies = [ floor 2.0 3; body ]), 1)

[<Tests>]
let tests =
    testList
        "interference"
        [ for radius, young, share, cells in
              [ 0.02, 2e11, 1e-3, (10, 14)
                3.0, 1e7, 4e-3, (16, 8)
                2e-4, 7e10, 5e-4, (9, 13) ] do
              test $"a shrink fit of {radius} m with {cells} cells has Lamé's pressure, up to the ends of its arc" {
                  let simulation = fit radius young share cells (ContactSettings())
                  let result = Seq.last (simulation.Run())
                  within 0.02 ((result.Body "hub").ContactForce.Y / radius) (lame young share) "the mean pressure"

                  for vertex in simulation.VerticesOf "hub" do
                      if simulation.View.Rest[vertex].Length < 1.01 * radius then
                          within 0.1 result.ContactPressures[vertex] (lame young share) $"the pressure at {vertex}"

                  Expect.isEmpty simulation.Warnings "the warnings"
              }

          for share in [ 0.0; -1e-4 ] do
              test $"a fit of {share} on unlike meshes bears nothing" {
                  let result = Seq.last ((fit 0.02 2e11 share (10, 14) (ContactSettings())).Run())
                  below (1e-4 * lame 2e11 1e-3) ((result.Body "hub").ContactForce.Y / 0.02) "the mean pressure"
              }

          test "an overlap too deep for a fit is refused with its depth, its place and the cure" {
              refuses [ "'tube'"; "'hub'"; "depth of 0.001 m"; "near ("; "coarser" ] (fun () ->
                  fit 0.02 2e11 0.05 (10, 14) (ContactSettings()))
          }

          test "a law that gives too much is reported, with a figure that is right to a factor of two" {
              let simulation = fit 0.02 2e11 1e-3 (10, 14) (ContactSettings(Stiffness = 2e19))

              let error =
                  1.0
                  - ((Seq.last (simulation.Run())).Body "hub").ContactForce.Y
                    / 0.02
                    / lame 2e11 1e-3

              let said =
                  Text.RegularExpressions.Regex.Match(Seq.exactlyOne simulation.Warnings, @"([0-9.]+)% too low")

              Expect.isGreaterThan error 0.02 "the error"
              below (log 2.0) (log (float said.Groups[1].Value / 100.0 / error)) "the logarithm of the ratio"
          }

          for thickness in [ 1e-3; 2e-5 ] do
              test $"a strip of {thickness} m that starts on the floor keeps its shape and its place" {
                  let simulation = strip thickness (ContactSettings())

                  for step in simulation.Run() do
                      let heights = step.Positions |> Seq.skip 16 |> Seq.map _.Y
                      within 1e-3 (Seq.max heights) thickness "the top"
                      below (1e-3 * thickness) (Seq.min heights) "the bottom"
              }

          test "meshes that are to stay separate never touch" {
              for step in (strip 1e-3 (ContactSettings(Separate = true))).Run() do
                  Expect.isGreaterThan (step.Positions |> Seq.skip 16 |> Seq.map _.Y |> Seq.min) 0.0 "the bottom"
          }

          seeded "a ball that is set down on a facet is not launched" 4 (fun random ->
              let radius = 10.0 ** random.Between(-3, 1)
              let turn = Matrix3.Rotation(random.Vector().Normalised, 1.0)
              let mesh = Shapes.Sphere(radius, 4).Moved((*) turn)
              let lowest = mesh.Vertices |> Seq.map _.Y |> Seq.min

              let ball =
                  Body("ball", BodyKind.Solid, mesh, Translate = Vector3(0, -lowest, 0), Material = steel)

              let scene =
                  Scene(
                      Time = TimeSettings(1e-3, 3e-3),
                      Gravity = Vector3.Zero,
                      Bodies = [ floor (9.0 * radius) 2; ball ]
                  )

              below (1e-9 * radius) (moved "ball" (run scene)).Length "the motion") ]
