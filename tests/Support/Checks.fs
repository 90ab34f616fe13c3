/// Assertions and random values that several tests share.
[<AutoOpen>]
module NoFreeSlide.Tests.Checks

open System
open Expecto
open NoFreeSlide

let within (relative: float) (actual: float) (expected: float) (what: string) =
    Expect.isLessThanOrEqual (abs (actual - expected)) (relative * abs expected) $"{what}: {actual} against {expected}"

let below (limit: float) (actual: float) (what: string) =
    Expect.isLessThan (abs actual) limit what

/// The action must refuse its input with a message that holds each of the fragments.
let refuses (fragments: string list) (action: unit -> 'Result) =
    let message =
        try
            action () |> ignore
            "It was accepted."
        with :? InputException as error ->
            error.Message

    for fragment in fragments do
        Expect.stringContains message fragment "the message"

let succeeds (outcome: Tools.Outcome) =
    Expect.equal outcome.Code 0 (outcome.Output + outcome.Errors)
    outcome.Output

/// A property of a seeded random source, tried the same way in every run.
let seeded (name: string) (count: int) (property: Random -> unit) =
    let config =
        { FsCheckConfig.defaultConfig with
            maxTest = count
            replay = Some(20231UL, 7UL, None) }

    testPropertyWithConfig config name (fun (FsCheck.DoNotSize(seed: int)) -> property (Random seed))

type Random with
    member random.Between(low: float, high: float) =
        low + (high - low) * random.NextDouble()

    member random.Vector() =
        Vector3(random.Between(-1, 1), random.Between(-1, 1), random.Between(-1, 1))
