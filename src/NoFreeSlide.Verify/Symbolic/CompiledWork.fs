namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// The derivatives of the work z·∇E of a formula E(x, p) by its values p. They are the mixed second derivatives of
/// E(x + ε z, p) by ε and p, at ε = 0. It serves one thread.
[<Sealed>]
type internal CompiledWork(build: VectorFormula[] -> Formula[] -> Formula, size: int, count: int) =
    let numbers = Array.zeroCreate<float>(count + 1)
    let vectors = Array.zeroCreate<Vector3>(2 * size)

    let vector (index: int) =
        let entry (axis: int) =
            Formula(Input(count + 1 + 3 * index + axis))

        VectorFormula(entry 0, entry 1, entry 2)

    let moved () =
        build
            (Array.init size (fun a -> vector a + Formula(Input count) * vector (size + a)))
            (Array.init count (fun place -> Formula(Input place)))

    let code = CompiledFormula(moved, count + 1, 6 * size)

    member _.Refresh() : unit = code.Refresh()

    member _.Slopes
        (x: ReadOnlySpan<Vector3>, z: ReadOnlySpan<Vector3>, values: ReadOnlySpan<float>)
        : ReadOnlySpan<float> =
        x.CopyTo(vectors.AsSpan())
        z.CopyTo(vectors.AsSpan size)
        values.CopyTo(numbers.AsSpan())

        let result =
            code.Run(
                Request.ExactHessian,
                ReadOnlySpan numbers,
                MemoryMarshal.Cast<Vector3, float>(ReadOnlySpan vectors)
            )

        for place in 0 .. count - 1 do
            numbers[place] <- result.Curvature(count, place)

        ReadOnlySpan(numbers, 0, count)
