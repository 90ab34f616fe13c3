namespace NoFreeSlide

/// A term whose stencils are rebuilt as bodies move. Each stencil pushes two sides apart.
[<AbstractClass>]
type internal ContactTerm(name: string, stencils: Lists<int>) =
    inherit EnergyTerm(name)

    member val Stiffness: float = 1.0 with get, set

    member internal _.Stencils: Lists<int> = stencils

    /// Removes all stencils.
    abstract Clear: unit -> unit

    /// How many of a stencil's leading vertices are on its first side.
    abstract Split: index: int -> int

    default _.Split(_) = 1

    override _.Count = stencils.Count
    override _.Stencil(index) = stencils[index]
