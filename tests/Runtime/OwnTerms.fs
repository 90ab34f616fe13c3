/// What a user's term can do, each against a closed form.
module NoFreeSlide.Tests.Runtime.OwnTerms

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests
open NoFreeSlide.Tests.Scenes

/// Weightless beads of 1 kg along x, with steps of 0.1 s.
let private beads (count: int) (steps: int) =
    let body =
        Body("beads", BodyKind.Particles, Mesh([ for index in 1..count -> Vector3(index, 0, 0) ], []))

    Simulation(Scene(Time = TimeSettings(0.1, 0.1 * float steps), Gravity = Vector3.Zero, Bodies = [ body ]), 1)

let private speedAfter (term: FormulaTerm) (onStep: StepResult -> unit) =
    let simulation = beads 1 4
    simulation.AddTerm term

    (simulation.Run()
     |> Seq.map (fun step ->
         onStep step
         step)
     |> Seq.last)
        .Velocities[0].Y

[<Tests>]
let tests =
    testList
        "own terms"
        [ test "a value that the formula reads may change between steps" {
              let force = ref 1.0
              let term = FormulaTerm("push", fun x _ -> -force.Value * x[0].Y)
              term.Add [ 0 ]
              within 1e-9 (speedAfter term (fun step -> force.Value <- float step.Step)) 0.6 "the speed"
          }

          test "and so may a parameter, and the stencils" {
              let term = FormulaTerm("push", fun x p -> -p[0] * x[0].Y)

              let change (step: StepResult) =
                  if step.Step = 1 then
                      term.Add([ 0 ], 1.0)
                  elif step.Step = 3 then
                      term.SetParameters(0, 5.0)

              within 1e-9 (speedAfter term change) 0.7 "the speed"
          }

          test "a term reads the time and the last positions" {
              // A force of 10 t against a damper of 10 kg/s:  2 v = vₜ + t
              let term =
                  FormulaTerm.Of(
                      "drag",
                      fun s -> 5.0 * (s.X[0] - s.Previous[0]).SquaredLength / s.Step - 10.0 * s.Time * s.X[0].Y
                  )

              term.Add [ 0 ]

              within
                  1e-9
                  (speedAfter term ignore)
                  (List.fold (fun v t -> (v + t) / 2.0) 0.0 [ 0.1; 0.2; 0.3; 0.4 ])
                  "the speed"
          }

          test "a function of two sums over 2,000 beads is solved at once, in a diagonal matrix" {
              let sum (axis: int) =
                  let part =
                      FormulaTerm("part", fun x _ -> x[0].Dot(VectorFormula(Vector3.Axis axis)))

                  [ 0..1999 ] |> List.iter (fun bead -> part.Add [ bead ])
                  part :> EnergyTerm

              let simulation = beads 2000 1
              simulation.AddTerm(GlobalTerm("pull", [ sum 1; sum 2 ], fun s -> (s[0] + 2.0 * s[1] - 1.0) ** 2.0 / 2.0))
              let last = Seq.last (simulation.Run())

              // m y / h² = 1 − 5 n y
              within 1e-9 last.Positions[7].Y (1.0 / 10100.0) "the move"
              Expect.isLessThanOrEqual last.Iterations 2 "the iterations"

              let struct (_, hessian) =
                  simulation.Potential.Expand(simulation.State.Positions, Request.ExactHessian, null)

              Expect.equal hessian.BlockCount 2000 "the blocks"
          }

          test "a contact model on the broad phase and collision detection stops a fast bead" {
              let make (scene: ContactScene) =
                  let distance, stiffness = scene.Distance, scene.Stiffness

                  let term =
                      FormulaTerm(
                          "contact",
                          fun x _ ->
                              stiffness
                              * scene.Barrier.Formula(Formula distance, sqrt (SquaredDistance.PointTriangle x))
                      )

                  term.OnMove <-
                      fun view ->
                          term.Clear()
                          view.Near distance |> Seq.iter (fun pair -> term.Add pair.Vertices)

                  ContactModel(scene, [ term :> EnergyTerm ], KeepsApart = true)

              let registry = Registry()
              registry.AddContactModel("mine", make)

              let bead =
                  Body("bead", BodyKind.Particles, Mesh([ Vector3(0.1, 0.2, 0.3) ], []), Velocity = Vector3(0, -100, 0))

              let scene =
                  Scene(
                      Time = TimeSettings(0.01, 1.0),
                      Contact = ContactSettings(Model = "mine", Barrier = "log"),
                      Bodies = [ floor 2.0 1; bead ]
                  )

              let steps = List.ofSeq (Simulation(scene, registry, 1).Run())
              Expect.all steps (fun step -> step.Body("bead").Centre.Y > 0.0) "it stays above"
              within 1e-3 ((List.last steps).Body "bead").ContactForce.Y gravity "the force at rest"
              refuses [ "no contact model called 'mine'" ] (fun () -> Simulation scene)
          }

          test "a resume refuses a changed term by its name" {
              use scratch = new Places.Scratch()

              let run (force: float) =
                  let simulation, term =
                      beads 1 2, FormulaTerm.Of("push", fun s -> force * s.Time * s.X[0].Y)

                  term.Add [ 0 ]
                  simulation.AddTerm term
                  Recorder.Run(simulation, scratch.Folder, resume = true)

              run 1.0 |> ignore
              run 1.0 |> ignore
              refuses [ "the term 'push' has changed" ] (fun () -> run 2.0)
          } ]
