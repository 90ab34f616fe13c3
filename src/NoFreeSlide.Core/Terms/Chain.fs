namespace NoFreeSlide

open System
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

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

    /// g(x) += Jᵀ g(z)
    let addGradient (links: ReadOnlySpan<Link>) (inputs: ReadOnlySpan<Vector3>) (gradient: Span<Vector3>) : unit =
        for place in 0 .. links.Length - 1 do
            let link = &links[place]
            gradient[link.Vertex] <- gradient[link.Vertex] + link.Block.TransposeTimes inputs[link.Input]

    /// target += Bᵀ row, block by block.
    let private addProduct (block: Matrix3) (row: Span<Matrix3>) (target: Span<Matrix3>) : unit =
        let source = MemoryMarshal.Cast<Matrix3, float> row
        let sums = MemoryMarshal.Cast<Matrix3, float>(target.Slice(0, row.Length))

        // Entry 3i + j of a product is Σₖ B(k, i) A(k, j). The entries 0 to 3 and 4 to 7 are a vector each.
        let inline low (b: Vector3) = Vector256.Create(b.X, b.X, b.X, b.Y)
        let inline high (b: Vector3) = Vector256.Create(b.Y, b.Y, b.Z, b.Z)
        let low0, low1, low2 = low block.X, low block.Y, low block.Z
        let high0, high1, high2 = high block.X, high block.Y, high block.Z
        let mutable place = 0

        while place < source.Length do
            let a0, a1 =
                Vector256.LoadUnsafe(&source[place]), Vector256.LoadUnsafe(&source[place + 3])

            let a2 = Vector256.LoadUnsafe(&source[place + 5])

            let first =
                low0 * Vector256.Shuffle(a0, Vector256.Create(0L, 1L, 2L, 0L))
                + low1 * Vector256.Shuffle(a1, Vector256.Create(0L, 1L, 2L, 0L))
                + low2 * Vector256.Shuffle(a2, Vector256.Create(1L, 2L, 3L, 1L))

            let second =
                high0 * Vector256.Shuffle(a0, Vector256.Create(1L, 2L, 0L, 1L))
                + high1 * Vector256.Shuffle(a1, Vector256.Create(1L, 2L, 0L, 1L))
                + high2 * Vector256.Shuffle(a2, Vector256.Create(2L, 3L, 1L, 2L))

            Vector256.StoreUnsafe(Vector256.LoadUnsafe(&sums[place]) + first, &sums[place])
            Vector256.StoreUnsafe(Vector256.LoadUnsafe(&sums[place + 4]) + second, &sums[place + 4])

            sums[place + 8] <-
                sums[place + 8]
                + block.X.Z * source[place + 2]
                + block.Y.Z * source[place + 5]
                + block.Z.Z * source[place + 8]

            place <- place + 9

    /// H(x) += Jᵀ H(z) J. The part through the curvature of z(x) is the caller's to add.
    let addHessian (links: ReadOnlySpan<Link>) (inputs: Derivatives) (derivatives: Derivatives) : unit =
        let size = derivatives.Size
        let inner = inputs.Hessian
        let outer = derivatives.Hessian

        let half =
            MemoryMarshal.Cast<Vector3, Matrix3>(derivatives.Borrow(3 * inputs.Size * size))

        // With H symmetric, (H J)ᵀ = Jᵀ H. So both products are sums of scaled rows.
        for link in links do
            addProduct
                link.Block
                (inner.Slice(link.Input * inputs.Size, inputs.Size))
                (half.Slice(link.Vertex * inputs.Size))

        let turned =
            MemoryMarshal.Cast<Vector3, Matrix3>(derivatives.Borrow(3 * half.Length))

        for vertex in 0 .. size - 1 do
            for input in 0 .. inputs.Size - 1 do
                turned[input * size + vertex] <- half[vertex * inputs.Size + input].Transpose

        for link in links do
            addProduct link.Block (turned.Slice(link.Input * size, size)) (outer.Slice(link.Vertex * size))
