module NoFreeSlide.Tests.Runtime.Joints

open System
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private parsed (json: string) (settings: string list) =
    SceneFile.Parse(json, Array.ofList settings).Scene

/// A bar of 1 kg and 1 m that lies along x, with a hinge at the origin.
let private bar =
    """{ "gravity": [0, -10, 0], "time": { "step": 0.005, "end": 0.5, "integrator": "newmark" }, "bodies": [
      { "name": "bar", "kind": "rigid", "mesh": { "shape": "box", "size": [1, 0.01, 0.1], "cells": 1 }, "translate": [0.5, 0, 0] }],
      "joints": [{ "name": "pivot", "kind": "hinge", "bodies": ["bar"], "at": [0, 0, 0], "axis": [0, 0, 1] }] }"""

/// Its moment of inertia about that.
let private inertia = 1.0 / 3.0 + 1e-4 / 12.0

/// A parallelogram of three bars and the world, which in space has three constraints too many. It hangs along −y.
let private linkage (dimension: int) =
    let vector (x: float) (y: float) (z: float) =
        if dimension = 3 then $"[{x}, {y}, {z}]" else $"[{x}, {y}]"

    let link (name: string) (size: string) (at: string) =
        $$"""{ "name": "{{name}}", "kind": "rigid", "mesh": { "shape": "box", "size": {{size}}, "cells": 1 }, "translate": {{at}} }"""

    let hinge (name: string) (bodies: string) (x: float) (y: float) =
        $$"""{ "name": "{{name}}", "kind": "hinge", "bodies": [{{bodies}}], "at": {{vector x y 0}}, "axis": [0, 0, 1] }"""

    $$"""{ "dimension": {{dimension}}, "contact": { "model": "none" }, "gravity": {{vector 0 -10 0}}, "time": { "step": 0.01, "end": 0.3 },
      "bodies": [{{link "left" (vector 0.001 1 1) (vector 0 -0.5 0)}}, {{link "right" (vector 0.001 1 1) (vector 2 -0.5 0)}},
                 {{link "beam" (vector 2 0.001 1) (vector 1 -1 0)}}],
      "joints": [{{hinge "a" "\"left\"" 0 0}}, {{hinge "b" "\"right\"" 2 0}}, {{hinge "c" "\"beam\", \"left\"" 0 -1}}, {{hinge "d" "\"beam\", \"right\"" 2 -1}}] }"""

/// A soft strip that is clamped at x = 0, and whose other end a hinge holds.
let private strip =
    """{ "dimension": 2, "section": "plane-stress", "gravity": [0, 0], "bodies": [
      { "name": "strip", "kind": "solid", "mesh": { "shape": "box", "size": [1, 0.02], "cells": [20, 1] }, "order": 2, "translate": [0.5, 0],
        "material": { "poisson": 0 }, "fixed": [{ "min": [-1, -1], "max": [0, 1] }] }],
      "joints": [{ "name": "end", "kind": "hinge", "bodies": [{ "body": "strip", "min": [1, -1], "max": [2, 1] }], "at": [1, 0], "load": 0.01 }] }"""

let private pivot (settings: string list) =
    Scenes.run (parsed bar settings) |> Array.map (fun step -> step.Joint "pivot")

[<Tests>]
let tests =
    testList
        "hinges and sliders"
        [ test "under newmark, what spins freely keeps its energy once it has started" {
              let afterEuler =
                  """time.stages=[{ "end": 0.005, "integrator": "backward-euler" }, { "end": 0.5 }]"""

              // The fastest has fifty steps a turn, which is what the manual asks for.
              for spin in [ 200; 800; 1440 ] do
                  for settings in
                      [ []
                        [ "joints=[]"; afterEuler ]
                        [ "joints=[]"
                          afterEuler
                          "bodies.bar.kind=solid"
                          "bodies.bar.material.young=2e11" ] ] do
                      let spinning =
                          [ "gravity=[0,0,0]"
                            $"bodies.bar.angularVelocity=[0,0,{spin}]"
                            $"bodies.bar.velocity=[0,{float spin * Math.PI / 360.0},0]" ]

                      let steps = Simulation(parsed bar (spinning @ settings), 1).Run() |> Array.ofSeq

                      // Backward Euler takes (ω h)² of the energy in one step, and these eighty may not take as much.
                      let turn = float spin * Math.PI / 180.0 * 0.005

                      below
                          (turn * turn)
                          (steps[100].KineticEnergy / steps[20].KineticEnergy - 1.0)
                          $"the change at {spin}°/s, with {settings}"
          }

          test "a pendulum's hinge bears its weight and its swing" {
              for state in (pivot [])[40..] do
                  let spin = sqrt (-10.0 * sin state.Position / inertia)
                  let along = Vector3(cos state.Position, sin state.Position)
                  within 1e-3 -state.Speed spin "the speed"
                  within 2e-3 (state.Force.Dot along) (10.0 * along.Y - 0.5 * spin * spin) "the tension"
                  below 1e-9 state.Moment.Length "the moment"
          }

          test "without inertia, a level bar falls until it hangs, or until a torque or a limit holds it" {
              let settled (settings: string list) =
                  Array.last (pivot ("time=null" :: settings))

              within 1e-7 (settled []).Position (-Math.PI / 2.0) "hanging"
              within 1e-7 (settled [ "joints.pivot.load=2.5" ]).Position (-Math.PI / 3.0) "under a torque"
              let stopped = settled [ "joints.pivot.limits=[-30, 10]" ]
              within 1e-7 stopped.Position (-Math.PI / 6.0) "at its limit"
              within 1e-7 stopped.Moment.Z (5.0 * cos stopped.Position) "the limit's moment"
          }

          for integrator in [ "backward-euler"; "bdf2"; "newmark" ] do
              test $"{integrator}: a bar stops at a limit, gains no energy there, and leaves it under a load" {
                  let settings =
                      [ $"time.integrator={integrator}"
                        "time.end=1.5"
                        "joints.pivot.limits=[-30, 10]"
                        "joints.pivot.load=table(t, 1, 0, 1.01, 10)" ]

                  let simulation = Simulation(parsed bar settings, 1)
                  let angles = [| for step in simulation.Run() -> (step.Joint "pivot").Position |]
                  within 1e-6 (Array.min angles) (-Math.PI / 6.0) "the least angle"
                  within 1e-6 (Array.max angles) (Math.PI / 18.0) "the greatest angle"
                  Expect.isEmpty simulation.Warnings "the warnings"
              }

              test $"{integrator}: a limit does not throw a bar back, wherever in a step it is met" {
                  for limit in [ 10.1; 10.2; 10.3; 10.4 ] do
                      let settings =
                          [ $"time.integrator={integrator}"
                            "time.end=0.2"
                            "gravity=[0, 0, 0]"
                            "bodies.bar.angularVelocity=[0, 0, 90]"
                            $"bodies.bar.velocity=[0, {Math.PI / 4.0}, 0]"
                            $"joints.pivot.limits=[-30, {limit}]" ]

                      below 1e-3 (abs (Array.last (pivot settings)).Speed) "the speed"
              }

              test $"{integrator}: a torque speeds a bar up through several turns, and its work is booked" {
                  let settings =
                      [ $"time.integrator={integrator}"
                        "time.step=0.001"
                        "gravity=[0,0,0]"
                        "joints.pivot.load=40" ]

                  let last = Scenes.last (parsed bar settings)
                  let state = last.Joint "pivot"
                  // Backward Euler takes ω²h² of the energy in each step.
                  let limit = if integrator = "backward-euler" then 0.3 else 0.005
                  within limit state.Position (40.0 / inertia * 0.125) "the angle"
                  within 1e-9 last.Work (40.0 * state.Position) "the work"
              }

          for speed, arm in [ 15.0, 0.0; 100.0, 0.0; 40.0, 20.0 ] do
              test $"a drive of {speed / 10.0} radians a step, on an arm of {arm} m, finds its torque" {
                  let settings =
                      [ "time.integrator=quasi-static"
                        "time.step=0.1"
                        $"joints.pivot.at.0={-arm}"
                        $"joints.pivot.position={speed} * t" ]

                  for state in (pivot settings)[1..] do
                      below 1e-6 (state.Load - (5.0 + 10.0 * arm) * cos state.Position) "the torque's error"
              }

          test "a ball joint lets a bar circle as a conical pendulum" {
              // ω² = m g c / (I − I_axis) cos θ, with θ = 60° from the vertical.
              let spin = sqrt (5.0 / (1.0 / 3.0 - 1e-4 / 12.0) / 0.5)

              let steps =
                  parsed
                      bar
                      [ """joints=[{ "name": "pivot", "kind": "ball", "bodies": ["bar"], "at": [0, 0, 0] }]"""
                        """bodies.bar.mesh={ "vertices": [[0,-0.005,-0.005],[0,0.005,-0.005],[0,0.005,0.005],[0,-0.005,0.005],[1,-0.005,-0.005],[1,0.005,-0.005],[1,0.005,0.005],[1,-0.005,0.005]],
                           "cells": [[0,1,2],[0,2,3],[4,5,6],[4,6,7],[0,1,5],[0,5,4],[1,2,6],[1,6,5],[2,3,7],[2,7,6],[3,0,4],[3,4,7]] }"""
                        "bodies.bar.translate=[0,0,0]"
                        "bodies.bar.rotate=[0,0,-30]"
                        $"bodies.bar.angularVelocity=[0,{Double.RadiansToDegrees spin},0]" ]
                  |> Scenes.run

              for step in steps do
                  within 5e-3 (step.Body "bar").Centre.Y -0.25 "the height"
          }

          test "a weld holds a bar level, and a door's two hinges share its weight" {
              let weld =
                  Array.last (pivot [ "joints.pivot.kind=weld"; "time.integrator=backward-euler"; "time.end=0.02" ])

              below 1e-8 (weld.Force - Vector3(0, 10, 0)).Length "the weld's force"
              below 1e-8 (weld.Moment - Vector3(0, 0, 5)).Length "its moment"

              let door =
                  """joints=[{ "name": "upper", "kind": "hinge", "bodies": ["bar"], "at": [0, 0.3, 0], "axis": [0, 1, 0], "position": "6 * t" },
                             { "name": "lower", "kind": "hinge", "bodies": ["bar"], "at": [0, -0.3, 0], "axis": [0, 2, 0] }]"""

              for step in (Scenes.run (parsed bar [ door; "time.integrator=quasi-static"; "time.step=0.05" ]))[1..] do
                  let upper, lower = step.Joint "upper", step.Joint "lower"
                  within 1e-7 lower.Position upper.Position "the angles"
                  below 1e-7 (upper.Force + lower.Force - Vector3(0, 10, 0)).Length "the sum of the forces"
                  Expect.isLessThan (max upper.Force.Length lower.Force.Length) 15.0 "each force"
          }

          for dimension in [ 2; 3 ] do
              test $"{dimension}D: a closed loop swings with its period, and does not drift" {
                  // Its masses are 1, 1 and 2 kg, so ω² = (1 + 2) g / (2/3 + 2).
                  let quarter = Math.PI / 2.0 / sqrt (30.0 / (8.0 / 3.0))

                  let steps =
                      parsed
                          (linkage dimension)
                          [ "time.integrator=newmark"
                            $"time.step={quarter / 50.0}"
                            $"time.end={2.0 * quarter}"
                            "joints.a.load=0.3" ]
                      |> Scenes.run

                  within 2e-3 ((Array.last steps).Joint "a").Position (2.0 * 0.3 / 30.0) "the widest swing"

                  for step in steps do
                      let angle = (step.Joint "a").Position
                      below 1e-6 ((step.Body "beam").Centre - Vector3(1.0 + sin angle, -cos angle)).Length "the drift"
              }

          test "a light chain holds a load of a million times its mass" {
              let link (index: int) =
                  Body(
                      $"link {index}",
                      BodyKind.Rigid,
                      Shapes.Box(Vector3(0.1, 0.01, 0.01), 1, 1, 1),
                      Translate = Vector3(0.1 * float index + 0.05, 0, 0),
                      Material = Material(Density = (if index = 9 then 1e9 else 1e3))
                  )

              let joint (index: int) =
                  Joint(
                      $"joint {index}",
                      JointKind.Ball,
                      [| for own in [ index; index - 1 ] do
                             if own >= 0 then
                                 JointEnd $"link {own}" |],
                      At = Vector3(0.1 * float index, 0, 0)
                  )

              let scene =
                  Scene(
                      Time = TimeSettings(0.01, 0.6),
                      Contact = ContactSettings(Model = "none"),
                      Bodies = List.init 10 link,
                      Joints = List.init 10 joint
                  )

              for step in Scenes.run scene do
                  let ends (index: int) (side: float) =
                      step.Bodies[index].Centre
                      + step.Bodies[index].Rotation * Vector3(0.05 * side, 0, 0)

                  for index in 1..9 do
                      below 1e-7 (ends index -1.0 - ends (index - 1) 1.0).Length "a joint's gap"
          }

          test "a hinge on a region bends a strip as a propped beam" {
              // θ = M L / 4 E I, and the prop bears 3 M / 2 L.
              let state = (Scenes.last (parsed strip [])).Joint "end"
              within 0.005 state.Position (0.01 / (4.0 * 1e6 * 0.02 ** 3.0 / 12.0)) "the turn"
              within 0.005 state.Force.Y -0.015 "the force"
          }

          test "a hinge on a rod's end twists it or bends it, from the region's edge" {
              let line =
                  [ for place in 0..22 -> $"[{0.05 * float (place - 1)}, 0, 0]" ]
                  |> String.concat ","

              let cells = [ for place in 0..21 -> $"[{place}, {place + 1}]" ] |> String.concat ","

              let turn (axis: string) =
                  $$"""{ "gravity": [0, 0, 0], "bodies": [{ "name": "shaft", "kind": "rod", "material": { "young": 1e9, "radius": 0.01 },
                    "mesh": { "vertices": [{{line}}], "cells": [{{cells}}] }, "fixed": [{ "min": [-1, -1, -1], "max": [0.01, 1, 1] }] }],
                    "joints": [{ "name": "end", "kind": "hinge", "bodies": [{ "body": "shaft", "min": [0.99, -1, -1], "max": [2, 1, 1] }],
                    "at": [1, 0, 0], "axis": {{axis}}, "load": 0.01 }] }"""
                  |> fun json -> ((Scenes.last (parsed json [])).Joint "end").Position

              // θ = M L / G J, and M L / 4 E I.
              let bending = 1e9 * Math.PI * 0.01 ** 4.0 / 4.0
              within 1e-4 (turn "[1, 0, 0]") (0.01 * 1.3 / bending) "the twist"
              within 0.005 (turn "[0, 0, 1]") (0.01 / (4.0 * bending)) "the bend"
          }

          test "drives that contradict each other stop the run with both names" {
              let scene =
                  parsed (linkage 3) [ "joints.a.position=t"; "joints.b.position=1.01 * t" ]

              let message = Expect.throwsC (fun () -> Scenes.last scene |> ignore) _.Message
              Expect.stringContains message "the drive of 'a' and the drive of 'b' contradict" "the message"

              let agreed =
                  Scenes.last (parsed (linkage 3) [ "joints.a.position=t"; "joints.b.position=t" ])

              within 1e-6 (agreed.Joint "c").Position -0.3 "with drives that agree"
          }

          test "a torque that nothing balances stops a static solve with its joint's name" {
              let failure =
                  Expect.throwsC (fun () -> pivot [ "time=null"; "joints.pivot.load=6" ] |> ignore) id

              Expect.stringContains failure.Message "the load of the joint 'pivot'" "the message"
          }

          test "a carriage whose load rests on its own limit is in balance" {
              let scene =
                  """{ "dimension": 2, "gravity": [0, 0], "time": { "step": 0.25, "end": 1, "integrator": "quasi-static" }, "bodies": [
                    { "name": "pawl", "kind": "rigid", "mesh": { "shape": "box", "size": 0.02, "cells": 1 } },
                    { "name": "carriage", "kind": "rigid", "mesh": { "shape": "box", "size": 0.01, "cells": 1 }, "translate": [0.007, 0.1] }],
                    "joints": [{ "name": "rail", "kind": "slider", "bodies": ["carriage"], "axis": [1, 0], "position": "0.02 * t" },
                               { "name": "guide", "kind": "slider", "bodies": ["pawl", "carriage"], "axis": [0, -1], "load": 100, "limits": [-1, 0.002] }] }"""

              let simulation = Simulation(parsed scene [], 1)
              within 1e-7 ((Seq.last (simulation.Run())).Joint "guide").Position 0.002 "the position"
              Expect.isEmpty simulation.Warnings "the warnings"
          }

          test "a wedge that slides along a narrow V-guide has its friction in every step" {
              let prism (outline: (float * float) list) (length: float) =
                  let vertices =
                      [ for z in [ -length / 2.0; length / 2.0 ] do
                            for x, y in outline -> $"[{x}, {y}, {z}]" ]

                  $$"""{ "vertices": [{{String.Join(", ", vertices)}}], "cells": [[0, 1, 5], [0, 5, 4], [1, 2, 6], [1, 6, 5], [2, 3, 7], [2, 7, 6],
                       [3, 0, 4], [3, 4, 7], [0, 2, 1], [4, 5, 6], [0, 3, 2], [4, 6, 7]] }"""

              let half = Math.PI / 9.0
              let flank (x: float) = x, abs x / tan half

              let rail =
                  prism [ flank 0.001; 0.03, snd (flank 0.001); 0.03, snd (flank 0.01); flank 0.01 ] 0.1

              let scene =
                  $$"""{ "gravity": [0, 0, 0], "time": { "step": 0.1, "end": 0.3, "integrator": "quasi-static" }, "contact": { "friction": 0.1 }, "bodies": [
                    { "name": "wedge", "kind": "rigid", "mesh": {{prism [ flank -0.005; flank 0.005; flank 0.012; flank -0.012 ] 0.03}}, "material": { "young": 2e11 } },
                    { "name": "right", "kind": "obstacle", "mesh": {{rail}} },
                    { "name": "left", "kind": "obstacle", "mesh": {{rail}}, "rotate": [0, 180, 0] },
                    { "name": "carriage", "kind": "rigid", "mesh": { "shape": "box", "size": 0.01, "cells": 1 }, "translate": [0, 0.1, 0] }],
                    "joints": [{ "name": "feed", "kind": "slider", "bodies": ["carriage"], "axis": [0, 0, 1], "position": "0.03 * t" },
                               { "name": "ram", "kind": "slider", "bodies": ["wedge", "carriage"], "axis": [0, -1, 0], "load": 100 }] }"""

              for step in Array.tail (Scenes.run (parsed scene [])) do
                  within 1e-3 (step.Joint "feed").Load (10.0 / sin half) "the feed's force"
          }

          test "a steady brake is no jump, and has Coulomb's torque" {
              let scene =
                  """{ "dimension": 2, "gravity": [0, 0], "time": { "step": 0.05, "end": 0.3, "integrator": "quasi-static" },
                    "contact": { "friction": 0.4 }, "bodies": [
                    { "name": "drum", "kind": "rigid", "mesh": { "shape": "sphere", "radius": 0.1, "cells": 6 }, "material": { "young": 2e11 } },
                    { "name": "pad", "kind": "rigid", "mesh": { "shape": "box", "size": [0.05, 0.02], "cells": 1 }, "translate": [0, 0.11],
                      "material": { "young": 2e11 } }],
                    "joints": [{ "name": "axle", "kind": "hinge", "bodies": ["drum"], "at": [0, 0], "position": "8 * t" },
                               { "name": "guide", "kind": "slider", "bodies": ["pad"], "axis": [0, 1], "load": -1000 }] }"""

              let simulation = Simulation(parsed scene [], 1)
              within 1e-3 ((Seq.last (simulation.Run())).Joint "axle").Load 40.0 "the torque"
              Expect.isEmpty simulation.Warnings "the warnings"
          }

          test "a drive beyond its own limit stops the run" {
              let scene = parsed bar [ "joints.pivot.position=t"; "joints.pivot.limits=[0, 10]" ]
              let message = Expect.throwsC (fun () -> Scenes.last scene |> ignore) _.Message
              Expect.stringContains message "the drive of 'pivot' and the limits of 'pivot'" "the message"
          }

          test "a linkage resumes to the same bits" {
              let scene =
                  parsed (linkage 3) [ "time.integrator=newmark"; "joints.a.load=20"; "joints.c.limits=[-10, 10]" ]

              Scenes.resumesExactly 12 (fun () -> Simulation(scene, 1))
          }

          for integrator in [ "backward-euler"; "newmark"; "quasi-static" ] do
              test $"{integrator}: the derivatives of a driven linkage, and of a strip, match differences" {
                  Scenes.agreesWithDifferences
                      (linkage 3)
                      [ $"time.integrator={integrator}"
                        "time.end=0.1"
                        "joints.a.position=20 * t^2"
                        "joints.d.load=3" ]
                      [ "joints.a.load"; "joints.c.speed"; "beam.x"; "right.wz" ]
                      [ "joints.d.load"; "bodies.beam.material.density"; "bodies.left.mesh.size.1" ]

                  Scenes.agreesWithDifferences
                      strip
                      [ $$"""time={ "step": 0.05, "end": 0.2, "integrator": "{{integrator}}" }"""
                        "bodies.strip.mesh.cells=[5,1]"
                        "joints.end.load=0.5"
                        "joints.end.limits=[-5,5]" ]
                      [ "joints.end.position"; "joints.end.fy"; "end.mz"; "strip.y" ]
                      [ "joints.end.load"
                        "joints.end.limits.1"
                        "joints.end.at.0"
                        "bodies.strip.material.young" ]
              }

          test "a bad joint is refused with its place and the cure" {
              let refused (json: string) (fragments: string list) (settings: string list) =
                  refuses fragments (fun () -> SceneFile.Parse(json, Array.ofList settings).CreateSimulation())

              refused bar [ "joints.pivot.bodies.0"; "'bar'" ] [ """joints.pivot.bodies=["baar"]""" ]
              refused bar [ "joints.pivot.axis"; "not zero" ] [ "joints.pivot.axis=null" ]
              refused bar [ "joints.pivot.axis"; "not zero" ] [ "joints.pivot.axis=[0,0,0]" ]
              refused bar [ "joints.pivot.at" ] [ "joints.pivot.at=null" ]
              refused bar [ "joints.pivot.load"; "Remove one" ] [ "joints.pivot.load=1"; "joints.pivot.position=t" ]
              refused bar [ "joints.pivot.limits"; "starts at 0" ] [ "joints.pivot.limits=[10, 20]" ]
              refused bar [ "joints.pivot.position" ] [ "joints.pivot.position=x" ]
              refused bar [ "joints.pivot.bodies.0"; "region" ] [ "bodies.bar.kind=solid" ]
              refused strip [ "joints.end.bodies.0"; "no vertex" ] [ "joints.end.bodies.0.min=[1.5,0]" ]
              refused strip [ "joints.end.bodies.0"; "Widen" ] [ "joints.end.bodies.0.min=[1,0.009]" ]
          } ]
