namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// Checks a user's own term or material, numerically and against its formula.
[<AbstractClass; Sealed>]
type Verify =
    /// <summary>Checks some stencils of a term at the given positions, shaken a little and a lot.</summary>
    /// <param name="term">The term.</param>
    /// <param name="positions">The positions of all vertices. If every z is 0, the check stays in that plane.</param>
    /// <param name="invariant">Whether a rigid motion must leave the energy unchanged.</param>
    /// <param name="seed">Decides the shaking.</param>
    static member Term
        (
            term: EnergyTerm,
            positions: Vector3 seq,
            [<Optional; DefaultParameterValue(false)>] invariant: bool,
            [<Optional; DefaultParameterValue(0)>] seed: int
        ) : Verdict =
        let random = Random seed
        let all = Array.ofSeq positions
        let axes = if all |> Array.forall (fun at -> at.Z = 0.0) then 2 else 3

        let shake (amount: float) (sample: Sample) =
            let move (argument: Argument) =
                { argument with
                    At = argument.At + amount * argument.Scale * Draw.vector random axes }

            { sample with
                Arguments = Array.map move sample.Arguments
                Invariant = invariant
                Description = $"{sample.Description}, shaken by {amount}" }

        [ 0.1; 0.01 ]
        |> Seq.collect (fun amount ->
            Checker.stencils axes all term
            |> Seq.map (shake amount)
            |> Seq.filter Sample.isActive
            |> Seq.truncate 8)
        |> Checker.judge term.Name $"Verify.Term(term, positions, seed = {seed})" seed

    /// Checks a material in tetrahedra and triangles, from small strain to nearly flat cells.
    static member Material(model: MaterialModel, [<Optional; DefaultParameterValue(0)>] seed: int) : Verdict =
        Checker.samples seed (MechanicsSubjects.material model)
        |> Checker.judge model.Name $"Verify.Material(model, seed = {seed})" seed

    /// The formula of a term's first stencil, with its gradient and Hessian. SymPy compares them at the positions.
    static member Show(term: EnergyTerm, positions: Vector3 seq, notation: Notation) : string =
        let sample = Sample.ofTerm 3 1.0 (Array.ofSeq positions) 0 term
        Listing.write notation term.Name (Sample.derivation sample) (Sample.symbols sample) (Sample.point sample)
