using static NoFreeSlide.Foundation.Vectors;

namespace NoFreeSlide.Linear;

/// <summary>The generalised minimal residual method (Saad and Schultz 1986), preconditioned on the right.</summary>
internal static class Gmres
{
    /// <summary>
    /// The residual at which to stop, relative to the first: thousands of solves in a row then lose under 10⁻⁵.
    /// </summary>
    private const double Tolerance = 1e-9;

    /// <summary>Each iteration keeps two vectors. A factor of the symmetric part leaves some ten to do.</summary>
    private const int MostIterations = 300;

    /// <summary>The solution of A x = b, or null if none was found.</summary>
    /// <param name="multiply">Gives A times a vector.</param>
    /// <param name="precondition">Overwrites a vector with about A⁻¹ times it.</param>
    /// <param name="right">b.</param>
    public static Vector3[]? Solve(Func<Vector3[], Vector3[]> multiply, Action<Vector3[]> precondition, Vector3[] right)
    {
        var size = Math.Sqrt(Dot(right, right));
        List<Vector3[]> basis = [Scaled(1 / size, right)],
            directions = [];
        List<double> residuals = [size];
        var (columns, rotations) = (new List<double[]>(), new List<(double Cosine, double Sine)>());
        while (!(Math.Abs(residuals[^1]) <= Tolerance * size))
        {
            if (directions.Count == MostIterations)
            {
                return null;
            }

            directions.Add([.. basis[^1]]);
            precondition(directions[^1]);
            var (next, column) = (multiply(directions[^1]), new double[basis.Count]);
            for (var row = 0; row < column.Length; row++)
            {
                AddScaled(next, -(column[row] = Dot(basis[row], next)), basis[row]);
            }

            // Givens rotations keep the least-squares problem triangular.
            foreach (var (row, (cosine, sine)) in rotations.Index())
            {
                (column[row], column[row + 1]) = (
                    cosine * column[row] + sine * column[row + 1],
                    cosine * column[row + 1] - sine * column[row]
                );
            }

            var length = Math.Sqrt(Dot(next, next));
            var pivot = double.Hypot(column[^1], length);
            rotations.Add((column[^1] / pivot, length / pivot));
            column[^1] = pivot;
            columns.Add(column);
            basis.Add(Scaled(1 / length, next));
            residuals.Add(-rotations[^1].Sine * residuals[^1]);
            residuals[^2] *= rotations[^1].Cosine;
        }

        var solution = new Vector3[right.Length];
        for (var place = columns.Count - 1; place >= 0; place--)
        {
            var share = residuals[place] / columns[place][place];
            AddScaled(solution, share, directions[place]);
            for (var row = 0; row < place; row++)
            {
                residuals[row] -= share * columns[place][row];
            }
        }

        return solution;
    }
}
