/// Checks the derivatives of a whole scene: every stencil of each term, and the assembled gradient and Hessian.
module internal NoFreeSlide.SceneCheck

open System
open NoFreeSlide.Model

[<Literal>]
let private Directions = 3

/// The first few active stencils of a term. The symbolic check of a wide one takes seconds, so of those, two.
let private someStencils (axes: int) (x: Vector3[]) (term: EnergyTerm) : Sample list =
    let some =
        Checker.stencils axes x term
        |> Seq.filter Sample.isActive
        |> Seq.truncate 8
        |> List.ofSeq

    let narrow, wide =
        some |> List.partition (fun sample -> sample.Arguments.Length <= 12)

    narrow @ (wide |> List.sortBy _.Arguments.Length |> List.truncate 2)

let private moved (x: Vector3[]) (direction: Vector3[]) (step: float) : Vector3[] =
    Array.map2 (fun (at: Vector3) (along: Vector3) -> at + step * along) x direction

let private randomField (world: World) (random: Random) : Vector3[] =
    Array.init world.Rest.Length (fun vertex ->
        if world.IsFree vertex then
            world.Dirichlet.FreePart(vertex, Draw.vector random world.Dimension)
        else
            Vector3.Zero)

/// The present positions, shaken by less than the gaps. At rest, the elastic gradient would be zero and prove nothing.
let private shaken (simulation: Simulation) (random: Random) : Vector3[] =
    let potential, x = simulation.Potential, simulation.State.Positions

    let size =
        0.25
        * min
            (0.1 * simulation.World.SmallestEdge)
            (abs potential.Contact.Count.SmallestGap + 1e-4 * simulation.World.SmallestEdge)

    let step =
        moved (Array.zeroCreate x.Length) (randomField simulation.World random) size

    moved x step (0.5 * potential.LimitStep(x, step))

/// Along a random direction v: g·v against differences of the energy, and H v against differences of the gradient.
let private assembled (simulation: Simulation) (x: Vector3[]) (random: Random) : Findings =
    let world, potential = simulation.World, simulation.Potential
    let axes = world.Dimension

    let flatten (rows: Vector3[]) =
        rows |> Array.collect (fun row -> Array.init axes (fun axis -> row[axis]))

    let free (all: Vector3[]) =
        world.FreeVertices
        |> Array.map (fun vertex -> world.Dirichlet.FreePart(vertex, all[vertex]))

    potential.MoveTo x
    let struct (_, hessian) = potential.Expand(x, Request.ExactHessian, null)
    let gradient = Array.copy potential.Assembler.Gradient

    // Every vertex moves uphill, so that g·v is no small difference of large numbers.
    let direction =
        Array.map2
            (fun (v: Vector3) (g: Vector3) -> if v.Dot g < 0.0 then -v else v)
            (randomField world random)
            gradient

    let slope =
        Array.map2 (fun (v: Vector3) g -> v.Dot g) direction gradient |> Array.sum

    let product = Array.zeroCreate world.FreeVertices.Length
    hessian.Multiply(ReadOnlySpan(free direction), Span product)
    hessian.LowRank.AddProduct(ReadOnlySpan(free direction), Span product)
    let curvature = flatten product

    let energyAt (request: Request) (step: float) =
        let trial = moved x direction step
        potential.MoveTo trial
        potential.Assembler.Sum(potential.Terms, trial, request)

    let gradientAt (step: float) =
        energyAt Request.Gradient step |> ignore
        flatten (free potential.Assembler.Gradient)

    let ones = Array.create curvature.Length 1.0

    let row (place: int) =
        $"Hessian times a direction at {world.Describe world.FreeVertices[place / axes]} axis "
        + string ("xyz"[place % axes])

    { Gradient =
        Differences.scan
            world.SmallestEdge
            (fun step -> [| energyAt Request.Value step |])
            (Mismatch.between (abs slope) [| 1.0 |] (fun _ -> "gradient along a direction") [| slope |])
      Hessian =
        Differences.scan
            world.SmallestEdge
            gradientAt
            (Mismatch.between (Mismatch.size ones curvature) ones row curvature)
      Symbolic = Mismatch.none
      Symmetry = Mismatch.none
      Consistency = Mismatch.none
      Invariance = Mismatch.none
      TaylorOrder = None
      IsActive = true }

/// Contact's stencils are made for one state and the built-in laws are explored by the catalogue, so of those a few get
/// every check. A user's are explored here.
let private evidence (simulation: Simulation) (x: Vector3[]) (seed: int) (term: EnergyTerm) : Evidence =
    let axes = simulation.World.Dimension

    match term with
    | :? SolidTerm as solid when not (Seq.contains solid.Material Material.Models) ->
        Verify.Evidence(term, x, axes, false, seed)
    | _ when term.GetType().Assembly <> typeof<EnergyTerm>.Assembly -> Verify.Evidence(term, x, axes, false, seed)
    | _ ->
        Evidence.all
            [ Checker.ofDrawn seed (someStencils axes x term)
              Exploration.everyStencil seed false (Array.ofSeq (Checker.stencils axes x term)) ]

/// A verdict for each term that is active at the present state, and one for their sum; and the inactive terms' names.
let run (simulation: Simulation) (seed: int) (reproduce: string) : Verdict list * string list =
    if simulation.World.FreeVertices.Length = 0 then
        raise (InputException "Every vertex of the scene is prescribed, so there is nothing to check. Free a body.")

    let random, potential, present =
        Random seed, simulation.Potential, simulation.State.Positions

    let byName (check: EnergyTerm -> Evidence) =
        [ for name, terms in potential.Terms |> Seq.groupBy _.Name -> name, Evidence.all (Seq.map check terms) ]

    let atPresent =
        byName (fun term ->
            (match term with
             | :? GlobalTerm as whole -> whole.Sums
             | _ -> [| term |])
            |> Seq.collect (Checker.stencils simulation.World.Dimension present)
            |> Array.ofSeq
            |> Exploration.everyStencil seed false)

    let x = shaken simulation random
    potential.MoveTo x

    let active, inactive =
        List.map2
            (fun (name, first) (_, second) -> Verdict(name, Evidence.all [ second; first ], reproduce))
            atPresent
            (byName (evidence simulation x seed))
        |> List.partition (fun verdict -> verdict.Samples > 0 || not verdict.Evidence.Faults.IsEmpty)

    let directions =
        [ for index in 1..Directions -> $"direction {index}", assembled simulation x random ]

    potential.MoveTo present

    active
    @ [ Verdict(
            "assembled",
            { Evidence.none with
                Samples = directions },
            reproduce
        ) ],
    List.map (fun (verdict: Verdict) -> verdict.Name) inactive
