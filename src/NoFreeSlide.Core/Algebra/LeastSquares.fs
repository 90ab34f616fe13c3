namespace NoFreeSlide

open System.Runtime.Intrinsics

/// Minimises ‖A c − b‖² + Σ (ρₖ cₖ)² for a small matrix A, given by its columns, through modified Gram–Schmidt.
/// It is here because the core depends on no package, and a mesh needs some 10⁵ of these.
[<Sealed>]
type internal LeastSquares(columns: float[][], ridges: float[]) =
    let count, rows = columns.Length, columns[0].Length
    let triangle = Array.zeroCreate<float>(count * count)

    /// Column k has the ridge rows up to its own under it.
    let basis =
        columns
        |> Array.mapi (fun k column ->
            let longer = Array.zeroCreate (rows + count)
            column.CopyTo(longer, 0)
            longer[rows + k] <- ridges[k]
            longer)

    /// Takes the part along basis vector k out of a vector, and returns its size.
    let remove (k: int) (vector: float[]) : float =
        let unit = basis[k]
        let whole = (rows + k + 1) / 4 * 4
        let mutable sums, row = Vector256<float>.Zero, 0

        while row < whole do
            sums <- sums + Vector256.Create(unit, row) * Vector256.Create(vector, row)
            row <- row + 4

        let mutable along = (sums[0] + sums[1]) + (sums[2] + sums[3])

        for last in whole .. rows + k do
            along <- along + unit[last] * vector[last]

        let all = Vector256.Create along

        while row > 0 do
            row <- row - 4
            Vector256.CopyTo(Vector256.Create(vector, row) - all * Vector256.Create(unit, row), vector, row)

        for last in whole .. rows + k do
            vector[last] <- vector[last] - along * unit[last]

        along

    do
        for k in 0 .. count - 1 do
            let column = basis[k]

            for earlier in 0 .. k - 1 do
                triangle[earlier * count + k] <- remove earlier column

            let length = sqrt (Array.sumBy (fun entry -> entry * entry) column)
            triangle[k * count + k] <- length

            for row in 0 .. rows + k do
                column[row] <- column[row] / length

    member _.Solve(right: float[]) : float[] =
        let rest = Array.append right (Array.zeroCreate count)
        let solution = Array.init count (fun k -> remove k rest)

        for k in count - 1 .. -1 .. 0 do
            for later in k + 1 .. count - 1 do
                solution[k] <- solution[k] - triangle[k * count + later] * solution[later]

            solution[k] <- solution[k] / triangle[k * count + k]

        solution

    /// How each unknown depends on one entry of b.
    member this.Influence(row: int) : float[] =
        this.Solve(Array.init rows (fun other -> if other = row then 1.0 else 0.0))

    /// The diagonal of the hat matrix. A row's residual over 1 less this is its error in a fit that leaves it out.
    member _.Leverage(row: int) : float =
        basis |> Array.sumBy (fun unit -> unit[row] * unit[row])
