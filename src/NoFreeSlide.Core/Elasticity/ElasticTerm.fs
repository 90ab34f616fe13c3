namespace NoFreeSlide

open System

/// A term with a stencil for each cell of a body, which knows the stress there.
[<AbstractClass>]
type internal ElasticTerm(name: string) =
    inherit EnergyTerm(name)

    abstract Cauchy: cell: int * x: ReadOnlySpan<Vector3> -> Matrix3

    /// √(3/2 s : s), with s the deviator of the Cauchy stress.
    member this.VonMises(cell: int, x: ReadOnlySpan<Vector3>) : float =
        let stress = this.Cauchy(cell, x)
        sqrt (1.5 * (stress - Matrix3.Diagonal(stress.Trace / 3.0)).SquaredNorm)
