namespace NoFreeSlide

open System

/// A term whose stencils are rebuilt as bodies move. Each stencil pushes two sides apart.
[<AbstractClass>]
type internal ContactTerm(name: string, stencils: Lists<int>) =
    inherit EnergyTerm(name)

    member val Stiffness: float = 1.0 with get, set

    /// Whether the approximate Hessian is of no use, because the barrier attracts or is concave somewhere.
    member val NeedsExactHessian: bool = false with get, set

    member internal _.Stencils: Lists<int> = stencils

    /// Removes all stencils.
    abstract Clear: unit -> unit

    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]

/// A term whose stencils are wide, though nearly all of their stiffness lies among a few corners. Its approximate
/// Hessian is a compact part among those, which goes into Newton's matrix, and a remainder of low rank, which would
/// fill that matrix's factor and so stays outside.
[<AbstractClass>]
type internal WideTerm(name: string) =
    inherit ContactTerm(name, Lists())

    /// By stencil, the vertices of its compact part.
    member val Corners: Lists<int> = Lists()

    /// Whether a stencil has no energy and no derivatives at the positions of all vertices, and so no remainder either.
    abstract IsIdle: index: int * positions: Vector3[] -> bool

    /// A stencil's energy. It adds the gradient to the first receiver, and the compact part to the second.
    abstract EvaluateCompact: index: int * x: ReadOnlySpan<Vector3> * whole: Derivatives * compact: Derivatives -> float

    /// Adds a multiple of the remainder of the last such evaluation, times a vector with a row for every vertex.
    abstract AddRemainder: index: int * scale: float * vector: Vector3[] * product: Vector3[] -> unit
