namespace NoFreeSlide

open System
open System.Collections.Generic
open System.Runtime.InteropServices

/// The derivatives of an objective by what a contact leaves in the stick anchors: by its slip u, by the logarithm of its
/// normal force, and by the weights c of its first side.
type internal AnchorSlopes =
    { BySlip: Vector3
      ByLoad: float
      ByWeights: float[] }

/// The elastic slip that sticking contacts carry into the next step, so that they hold their force without creeping.
/// Contacts come and go as bodies roll and slide, so it is kept as a field e on the vertices of their first sides, one
/// for each body that those touch. A contact starts a step with Σ cₐ eₐ. At the end it keeps the elastic part of its
/// slip u, and each vertex takes the mean change of its contacts, by their share of its load:
///   eₐ ← eₐ + Σ w r / Σ w,     w = |μ λ cₐ|,  r = elastic(u) − Σ c_b e_b
/// A contact that stays where it is has r = 0, so nothing is smoothed away. For that, one that the field has carried
/// beyond ε may keep as much: its force is the same, and taking it back would unload its sticking neighbours.
[<Sealed>]
type internal StickAnchors(friction: Friction, bodyOf: int[]) =
    let mutable slips = Dictionary<int64, Vector3>()
    let mutable spare = Dictionary<int64, Vector3>()

    // By key: Σ w r, Σ w, and the largest ε.
    let sums = Dictionary<int64, struct (Vector3 * float * float)>()

    let keyOf (stencil: ReadOnlySpan<int>) (split: int) (a: int) : int64 =
        int64 stencil[a] <<< 32 ||| int64 bodyOf[stencil[split % stencil.Length]]

    let addTo (field: Dictionary<int64, Vector3>) (key: int64) (value: Vector3) : unit =
        field[key] <- field.GetValueOrDefault key + value

    /// The vertices of a contact's first side, or none if it bears no load.
    let loaded (index: int) : int =
        if friction.Strength index = 0.0 then
            0
        else
            friction.Split index

    let keyIn (index: int) (a: int) : int64 =
        keyOf (friction.Stencil index) (friction.Split index) a

    /// Σ cₐ eₐ
    let carriedBy (index: int) : Vector3 =
        let c = friction.Weights index
        let mutable carried = Vector3.Zero

        for a in 0 .. loaded index - 1 do
            carried <- carried + c[a] * slips.GetValueOrDefault(keyIn index a)

        carried

    let sumChanges (positions: Vector3[]) : unit =
        sums.Clear()

        for index in 0 .. friction.Count - 1 do
            let c = friction.Weights index
            let struct (u, epsilon) = friction.SlipAt(index, positions)
            let carried = carriedBy index
            let change = Slip.elastic (max epsilon carried.Length) u - carried

            for a in 0 .. loaded index - 1 do
                let w = abs (friction.Strength index * c[a])
                let mutable exists = false

                let entry =
                    &CollectionsMarshal.GetValueRefOrAddDefault(sums, keyIn index a, &exists)

                let struct (sum, total, most) = entry
                entry <- struct (sum + w * change, total + w, max most epsilon)

    /// Goes back through one contact's part in the sums, given the derivatives ē by the field before its bound. With
    /// the mean change r̄ at a vertex, the derivative by a weight w is  ē·(r − r̄)/Σ w.
    let pullContact
        (index: int)
        (positions: Vector3[])
        (byField: Dictionary<int64, Vector3>)
        (byPresent: Dictionary<int64, Vector3>)
        : AnchorSlopes =
        let c = friction.Weights index
        let struct (u, epsilon) = friction.SlipAt(index, positions)
        let carried, strength = carriedBy index, abs (friction.Strength index)
        let limit = max epsilon carried.Length
        let byWeights = Array.zeroCreate (loaded index)
        let mutable byChange, byLoad = Vector3.Zero, 0.0

        for a in 0 .. byWeights.Length - 1 do
            let struct (sum, total, _) = sums[keyIn index a]

            if total > 0.0 then
                let bySum = byField.GetValueOrDefault(keyIn index a) / total
                let byShare = bySum.Dot(Slip.elastic limit u - carried - sum / total)
                byChange <- byChange + strength * abs c[a] * bySum
                byLoad <- byLoad + strength * abs c[a] * byShare
                byWeights[a] <- strength * float (sign c[a]) * byShare

        let byLimit =
            if limit > epsilon && u.Length > limit then
                byChange.Dot u.Normalised
            else
                0.0

        let byCarried = byLimit * carried.Normalised - byChange

        for a in 0 .. byWeights.Length - 1 do
            addTo byPresent (keyIn index a) (c[a] * byCarried)
            byWeights[a] <- byWeights[a] + byCarried.Dot(slips.GetValueOrDefault(keyIn index a))

        { BySlip = Slip.pullElastic limit u byChange
          ByLoad = byLoad
          ByWeights = byWeights }

    /// A pattern of e that no contact feels could grow unseen, so none is over twice ε.
    let next (positions: Vector3[]) : Dictionary<int64, Vector3> =
        sumChanges positions
        spare.Clear()

        for entry in sums do
            let struct (sum, total, epsilon) = entry.Value

            if total > 0.0 then
                spare[entry.Key] <- Slip.elastic (2.0 * epsilon) (slips.GetValueOrDefault entry.Key + sum / total)

        spare

    /// Takes the elastic slip off the places from which a stencil's slip is counted.
    member _.Displace(stencil: ReadOnlySpan<int>, split: int, starts: Span<Vector3>) : unit =
        for a in 0 .. (if slips.Count > 0 then split else 0) - 1 do
            starts[a] <- starts[a] - slips.GetValueOrDefault(keyOf stencil split a)

    /// Σ ē·e for the field that a commit would leave, given some derivatives ē by it.
    member _.Work(positions: Vector3[], byNext: Dictionary<int64, Vector3>) : float =
        next positions
        |> Seq.sumBy (fun entry -> entry.Value.Dot(byNext.GetValueOrDefault entry.Key))

    /// Goes back through a commit. It adds the derivatives by the present field that do not pass through u, and returns
    /// those of each stencil.
    member _.Pull
        (positions: Vector3[], byNext: Dictionary<int64, Vector3>, byPresent: Dictionary<int64, Vector3>)
        : AnchorSlopes[] =
        sumChanges positions
        let byField = Dictionary<int64, Vector3>()

        for entry in byNext do
            let struct (sum, total, epsilon) = sums.GetValueOrDefault entry.Key

            if total > 0.0 then
                let unbounded = slips.GetValueOrDefault entry.Key + sum / total
                byField[entry.Key] <- Slip.pullElastic (2.0 * epsilon) unbounded entry.Value
                addTo byPresent entry.Key byField[entry.Key]

        Array.init friction.Count (fun index -> pullContact index positions byField byPresent)

    /// Adds the derivatives by the present field, given those by a stencil's moves.
    member _.PullMoves
        (stencil: ReadOnlySpan<int>, split: int, byMoves: ReadOnlySpan<Vector3>, byPresent: Dictionary<int64, Vector3>)
        : unit =
        for a in 0 .. split - 1 do
            addTo byPresent (keyOf stencil split a) byMoves[a]

    interface IStepState with
        member _.Commit(scene) =
            let before = slips
            slips <- next scene.Trial
            spare <- before

        member _.Save() =
            [| for entry in slips |> Seq.sortBy _.Key do
                   float (entry.Key >>> 32)
                   float (entry.Key &&& 0xFFFFFFFFL)
                   entry.Value.X
                   entry.Value.Y
                   entry.Value.Z |]

        member _.Restore(saved) =
            slips.Clear()

            for entry in Array.chunkBySize 5 saved do
                slips[int64 entry[0] <<< 32 ||| int64 entry[1]] <- Vector3(entry[2], entry[3], entry[4])
