namespace NoFreeSlide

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
