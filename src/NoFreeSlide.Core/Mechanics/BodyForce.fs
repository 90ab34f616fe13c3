namespace NoFreeSlide

open System

/// The potential of a constant force f on each vertex:  E = −f·x     ∇E = −f     ∇²E = 0
[<Sealed>]
type internal BodyForce(name: string, vertices: int[], forces: Vector3[]) =
    inherit EnergyTerm(name)

    override _.Count = vertices.Length
    override _.Stencil(index) = ReadOnlySpan(vertices, index, 1)

    override _.Evaluate(index, x, derivatives) =
        derivatives.AddGradient(0, -forces[index])
        -forces[index].Dot(x[0])

    override _.Formula(index, x) =
        -VectorFormula.Named("f", forces[index]).Dot(x[0])
