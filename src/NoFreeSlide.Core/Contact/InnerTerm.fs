namespace NoFreeSlide

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// A vertex of a stencil, and the place of its block in one row of a matrix.
[<Struct>]
type internal BlockPlace = { Vertex: int; Place: int }

/// A term that the solver's inner model takes as it is, at a present point that the term keeps. Its Hessian has so low
/// a rank that it goes straight into the rows of the matrix, with no dense block for each stencil.
[<AbstractClass>]
type internal InnerTerm(name: string) =
    inherit ContactTerm(name, Lists())

    /// Adds a multiple of the gradient, with a row for every vertex.
    abstract AddGradient: weight: float * gradient: Vector3[] -> unit

    /// Settles a stencil's Hessian, and says whether it has any.
    abstract Stiffen: index: int -> bool

    /// Adds a multiple of that Hessian's blocks (a, b), for some vertices b of the stencil.
    abstract AddBlocks:
        index: int * a: int * weight: float * places: ReadOnlySpan<BlockPlace> * blocks: Span<Matrix3> -> unit

/// Sums into a block in vector registers. Of its nine entries, 0 to 3 and 4 to 7 are a register each.
module internal Blocks =
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let add (low: Vector256<float>) (high: Vector256<float>) (last: float) (block: byref<Matrix3>) : unit =
        let first = &Unsafe.As<Matrix3, float>(&block)
        Vector256.StoreUnsafe(Vector256.LoadUnsafe(&first) + low, &first)
        Vector256.StoreUnsafe(Vector256.LoadUnsafe(&first, 4un) + high, &first, 4un)
        let corner = &Unsafe.Add(&first, 8)
        corner <- corner + last

    /// Adds left · u_bᵀ at the place of each vertex b.
    let addOuter
        (left: Vector3)
        (u: ReadOnlySpan<Vector3>)
        (places: ReadOnlySpan<BlockPlace>)
        (blocks: Span<Matrix3>)
        : unit =
        let low = Vector256.Create(left.X, left.X, left.X, left.Y)
        let high = Vector256.Create(left.Y, left.Y, left.Z, left.Z)

        for next in 0 .. places.Length - 1 do
            let v = u[places[next].Vertex]
            let right = Vector256.Create(v.X, v.Y, v.Z, v.X)
            let turned = Vector256.Shuffle(right, Vector256.Create(1L, 2L, 0L, 1L))
            add (low * right) (high * turned) (left.Z * v.Z) &blocks[places[next].Place]

    /// Adds c_b B there.
    let addScaled
        (block: Matrix3)
        (c: ReadOnlySpan<float>)
        (places: ReadOnlySpan<BlockPlace>)
        (blocks: Span<Matrix3>)
        : unit =
        let low = Vector256.Create(block.X.X, block.X.Y, block.X.Z, block.Y.X)
        let high = Vector256.Create(block.Y.Y, block.Y.Z, block.Z.X, block.Z.Y)

        for next in 0 .. places.Length - 1 do
            let scale = c[places[next].Vertex]
            let all = Vector256.Create scale
            add (low * all) (high * all) (scale * block.Z.Z) &blocks[places[next].Place]
