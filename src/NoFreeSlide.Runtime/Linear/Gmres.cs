using static NoFreeSlide.Foundation.Vectors;

namespace NoFreeSlide.Linear;

/// <summary>Writes about A⁻¹ times a vector as the direction, and A times that direction as the product.</summary>
internal delegate void PreconditionedProduct(
    ReadOnlySpan<Vector3> vector,
    Span<Vector3> direction,
    Span<Vector3> product
);

/// <summary>
/// The generalised minimal residual method (Saad and Schultz 1986), preconditioned on the right. An instance reuses its
/// memory.
/// </summary>
/// <param name="apply">The matrix, with its preconditioner.</param>
/// <param name="tolerance">The residual at which to stop, relative to the first.</param>
/// <param name="mostIterations">Each keeps two vectors.</param>
internal sealed class Gmres(PreconditionedProduct apply, double tolerance, int mostIterations)
{
    private readonly List<Vector3[]> basis = [];
    private readonly List<Vector3[]> directions = [];
    private readonly List<double[]> columns = [];
    private readonly double[] residuals = new double[mostIterations + 1];
    private readonly (double Cosine, double Sine)[] rotations = new (double, double)[mostIterations];

    /// <summary>
    /// Overwrites a right-hand side with the best solution found, and says if that met the tolerance.
    /// </summary>
    public bool Solve(Span<Vector3> vector)
    {
        var (size, count) = (residuals[0] = Math.Sqrt(Dot(vector, vector)), 0);
        Scale(1 / size, vector, Kept(basis, 0, vector.Length));
        for (; Math.Abs(residuals[count]) > tolerance * size && count < mostIterations; count++)
        {
            var next = Kept(basis, count + 1, vector.Length);
            var column = Kept(columns, count, count + 1);
            apply(Kept(basis, count, vector.Length), Kept(directions, count, vector.Length), next);
            for (var row = 0; row <= count; row++)
            {
                AddScaled(next, -(column[row] = Dot(next, basis[row])), basis[row]);
            }

            // Givens rotations keep the least-squares problem triangular.
            for (var row = 0; row < count; row++)
            {
                var (cosine, sine) = rotations[row];
                (column[row], column[row + 1]) = (
                    cosine * column[row] + sine * column[row + 1],
                    cosine * column[row + 1] - sine * column[row]
                );
            }

            var length = Math.Sqrt(Dot(next, next));
            var pivot = double.Hypot(column[count], length);
            (rotations[count], column[count]) = ((column[count] / pivot, length / pivot), pivot);
            Scale(1 / length, next, next);
            residuals[count + 1] = -rotations[count].Sine * residuals[count];
            residuals[count] *= rotations[count].Cosine;
        }

        vector.Clear();
        for (var place = count - 1; place >= 0; place--)
        {
            var share = residuals[place] / columns[place][place];
            AddScaled(vector, share, directions[place]);
            for (var row = 0; row < place; row++)
            {
                residuals[row] -= share * columns[place][row];
            }
        }

        return Math.Abs(residuals[count]) <= tolerance * size;
    }

    private static Span<TEntry> Kept<TEntry>(List<TEntry[]> arrays, int index, int length)
    {
        if (index == arrays.Count)
        {
            arrays.Add([]);
        }

        arrays[index] = arrays[index].Length < length ? new TEntry[length] : arrays[index];
        return arrays[index].AsSpan(0, length);
    }
}
