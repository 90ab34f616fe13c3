namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// One block of a sparse Jacobian: ∂(input)/∂(vertex).
[<Struct>]
type internal Link =
    { Input: int
      Vertex: int
      Block: Matrix3 }

/// The chain rule for a function of inputs z that depend on vertices x through a sparse Jacobian J.
module internal Chain =
    let link (input: int) (vertex: int) (block: Matrix3) : Link =
        { Input = input
          Vertex = vertex
          Block = block }

    /// Working space for a Jacobian of the given number of blocks.
    let borrowLinks (count: int) (derivatives: Derivatives) : Span<Link> =
        MemoryMarshal.Cast<Vector3, Link>(derivatives.Borrow(4 * count)).Slice(0, count)

    /// H(x) += Jᵀ H(z) J. The part through the curvature of z(x) is the caller's to add.
    let addHessian (links: ReadOnlySpan<Link>) (inputs: Derivatives) (derivatives: Derivatives) : unit =
        let size = derivatives.Size
        let inner = inputs.Hessian
        let outer = derivatives.Hessian

        let half =
            MemoryMarshal.Cast<Vector3, Matrix3>(derivatives.Borrow(3 * inputs.Size * size))

        for row in 0 .. inputs.Size - 1 do
            for link in links do
                let entry = &half[row * size + link.Vertex]
                entry <- entry + inner[row * inputs.Size + link.Input] * link.Block

        for link in links do
            let transpose = link.Block.Transpose

            for column in 0 .. size - 1 do
                let entry = &outer[link.Vertex * size + column]
                entry <- entry + transpose * half[link.Input * size + column]
