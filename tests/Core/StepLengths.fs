module NoFreeSlide.Tests.Core.StepLengths

open Expecto
open NoFreeSlide
open NoFreeSlide.Solvers
open NoFreeSlide.Tests

let private least (slope: float -> float) =
    let mutable search = ConvexSearch 1.0

    while not search.IsDone do
        search.Tell(slope search.Length)

    search.Length

[<Tests>]
let tests =
    testList
        "step lengths"
        [ seeded "the search ends in a stiff contact that closes on the way" 20 (fun random ->
              let start, stiffness =
                  10.0 ** random.Between(-8, -0.5), 10.0 ** random.Between(3, 12)

              let length = least (fun t -> t - 1.0 + stiffness * max 0.0 (t - start))
              Expect.isGreaterThan length start "it is closed"
              within 0.05 length ((1.0 + stiffness * start) / (1.0 + stiffness)) "the length")

          seeded "a row's law finds the gap that has a force" 50 (fun random ->
              let barrier: Barrier =
                  if random.NextDouble() < 0.5 then
                      LinearPenalty()
                  else
                      CubicPenalty()

              let law =
                  { Law = { Barrier = barrier; Distance = 1e-3 }
                    Floor = -infinity
                    Firmness = 0.1 }

              let draw () =
                  1e-3 * (1.0 - 10.0 ** random.Between(-3, 3))

              let force = law.Force(draw ())
              within 0.03 (law.Force(law.GapFor(force, draw ()))) force "the force")

          seeded "it takes the whole step where a contact opens on the way and nothing resists" 20 (fun random ->
              let opens = random.Between(0.1, 0.9)
              Expect.equal (least (fun t -> 1e-9 * t + min 0.0 (t - opens))) 1.0 "the length")

          // A point at the distance r from another has the curvature (I − n nᵀ)/r. If it has come from the distance r + a,
          // a turn by θ about the other is a move of r θ, and a slip of (r + a) sin θ.
          seeded "a corner that has fallen slips further than it moves" 20 (fun random ->
              let radius = 10.0 ** random.Between(-6, 2)
              let approach, angle = radius * 10.0 ** random.Between(-1, 2), 1e-3

              let normal =
                  Vector3(random.Between(-1, 1), random.Between(0.1, 1), random.Between(-1, 1)).Normalised

              let tangent = normal.Cross(Vector3.Axis 0).Normalised
              let at = [| radius * normal; Vector3.Zero |]
              let pair = PairBarrier("contact", LogBarrier(), 2.0 * radius)
              pair.Add(PairKind.PointPoint, System.ReadOnlySpan [| 0; 1 |], 1.0, 0.0)
              pair.MakeRows at

              let gain =
                  SlipGain.Of(approach, pair.RelativeCurvature(0, at, 3, SlipGains.Probe * approach), Vector3.Zero)

              let slip = gain.Slip(radius * angle * tangent)
              within 0.01 (slip.Dot tangent) ((radius + approach) * sin angle) "the slip")

          test "friction stops a step where a sliding contact comes to rest" {
              // It slides by 1 and the step takes 4 away, so a force of 3 turns round at t = 1/4.
              let course = FrictionCourse()
              course.Add(Vector3(1, 0), Vector3(-4, 0), Vector3(-4, 0), 3.0, 1e-4, 0.0)
              below 1e-4 (least course.Slope - 0.25) "the fraction"
          } ]
