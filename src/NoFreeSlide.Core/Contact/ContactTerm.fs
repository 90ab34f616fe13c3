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

    /// Whether a stencil has no energy and no derivatives at the positions of all vertices. It may say no in doubt.
    abstract IsIdle: index: int * positions: Vector3[] -> bool

    default _.IsIdle(_, _) = false
    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]
