module NoFreeSlide.Tests.Core.StepLengths

open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

[<Tests>]
let tests =
    testList
        "step lengths"
        [ seeded "two energies place the least one behind a cubic contact" 20 (fun random ->
              let decrease, start = 10.0 ** random.Between(-9, 3), random.Between(0, 0.3)
              let stiffness = decrease * 10.0 ** random.Between(1, 4)

              let rise t =
                  -decrease * (t - t * t / 2.0) + stiffness * max 0.0 (t - start) ** 3.0

              let best = [ 0.0..1e-4..1.0 ] |> List.minBy rise
              below 2e-4 (abs (Overshoot.leastEnergy decrease 0.5 (rise 0.5) (rise 1.0) - best)) "the error")

          test "they say nothing if the shorter step has not reached the contact, or the longer is forbidden" {
              Expect.equal (Overshoot.leastEnergy 1.0 0.5 -0.375 10.0) 0.0 "on the parabola"
              Expect.equal (Overshoot.leastEnergy 1.0 0.5 1.0 infinity) 0.0 "infinite"
          }

          test "friction stops a step where a sliding contact comes to rest" {
              // It slides by 1 and the step takes 4 away, so a force of 3 turns round at t = 1/4.
              let course = FrictionCourse()
              course.Add(Vector3(1, 0), Vector3(-4, 0), 3.0, 1e-4)
              below 1e-9 (abs (course.Rise 0.2)) "no rise while it slides on"
              below 1e-9 (abs (course.Rise 1.0 - 2.0 * 3.0 * 3.0)) "twice the force, over the way back"
              below 1e-4 (abs (course.WhereSlopeRises(5.0, 1.0) - 0.25)) "the fraction"
          } ]
