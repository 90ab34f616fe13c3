namespace NoFreeSlide.Linear;

internal enum CgOutcome
{
    Converged,
    Indefinite,
    TooSlow,
}

/// <summary>Conjugate gradients, preconditioned by the inverses of the diagonal blocks.</summary>
internal sealed class ConjugateGradients(int rows)
{
    /// <summary>
    /// The residual at which to stop, relative to the first. Newton's next iteration removes the rest.
    /// </summary>
    private const double Tolerance = 1e-6;

    private readonly Matrix3[] inverses = new Matrix3[rows];
    private readonly Vector3[] solution = new Vector3[rows];
    private readonly Vector3[] residual = new Vector3[rows];
    private readonly Vector3[] direction = new Vector3[rows];
    private readonly Vector3[] product = new Vector3[rows];

    /// <summary>Overwrites the right-hand side with the solution if it converges, and leaves it otherwise.</summary>
    public CgOutcome Solve(BlockMatrix matrix, Span<Vector3> vector, int mostIterations)
    {
        var size = 0.0;
        for (var row = 0; row < rows; row++)
        {
            var block = matrix.Diagonal(row);
            var flat = matrix.Dimension == 2;
            block = flat
                ? new Matrix3(new Vector3(block.X.X, block.X.Y), new Vector3(block.Y.X, block.Y.Y), Vector3.Axis(2))
                : block;
            if (!(block.X.X > 0 && block.Cofactor.Z.Z > 0 && block.Determinant > 0))
            {
                return CgOutcome.Indefinite;
            }

            var inverse = 1 / block.Determinant * block.Cofactor;
            inverses[row] = flat ? new Matrix3(inverse.X, inverse.Y, Vector3.Zero) : inverse;
            (solution[row], residual[row], direction[row]) = (Vector3.Zero, vector[row], inverses[row] * vector[row]);
            size += residual[row].Dot(direction[row]);
        }

        var goal = Tolerance * Tolerance * size;
        for (var iteration = 0; size > goal; iteration++)
        {
            matrix.Multiply(direction, product);
            var curvature = 0.0;
            for (var row = 0; row < rows; row++)
            {
                curvature += direction[row].Dot(product[row]);
            }

            if (!(curvature > 0) || iteration == mostIterations)
            {
                return curvature > 0 ? CgOutcome.TooSlow : CgOutcome.Indefinite;
            }

            size = Advance(size, size / curvature);
        }

        solution.CopyTo(vector);
        return CgOutcome.Converged;
    }

    /// <summary>Steps along the direction and turns it. Returns the new squared size of the residual.</summary>
    private double Advance(double size, double length)
    {
        var next = 0.0;
        for (var row = 0; row < rows; row++)
        {
            solution[row] += length * direction[row];
            residual[row] -= length * product[row];
            product[row] = inverses[row] * residual[row];
            next += residual[row].Dot(product[row]);
        }

        for (var row = 0; row < rows; row++)
        {
            direction[row] = product[row] + next / size * direction[row];
        }

        return next;
    }
}
