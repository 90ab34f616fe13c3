using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

internal enum CgOutcome
{
    Converged,
    Indefinite,
    TooSlow,
}

/// <summary>
/// Conjugate gradients on all threads. They are preconditioned by the factor of a like matrix, or else by the inverses
/// of the diagonal blocks.
/// </summary>
internal sealed class ConjugateGradients
{
    /// <summary>
    /// The residual at which to stop, relative to the first; Newton's next iteration removes the rest. The diagonal
    /// hardly sees an error in a body's slow motions, so it needs much more than a factor, which measures the error's
    /// energy.
    /// </summary>
    private const double ByDiagonal = 1e-6,
        ByFactor = 1e-2;

    /// <summary>Fewer blocks than this are multiplied sooner than a thread wakes.</summary>
    private const int ThreadedBlocks = 5000;

    private readonly Workers workers;
    private readonly Matrix3[] inverses;
    private readonly Vector3[] solution,
        residual,
        direction,
        product;

    // By worker, its rows' part of a product, and of a sum.
    private readonly Vector3[][] parts;
    private readonly double[] sums;
    private readonly (Action<int> Multiply, Action<int> Gather, Action<int> Advance, Action<int> Turn) actions;
    private BlockMatrix matrix = null!;
    private ILinearSolver? factor;
    private double scale;

    public ConjugateGradients(int rows, Workers workers)
    {
        (this.workers, inverses, sums, actions) = (
            workers,
            new Matrix3[rows],
            new double[workers.Count],
            (Multiply, Gather, Advance, Turn)
        );
        (solution, residual, direction, product) = (
            new Vector3[rows],
            new Vector3[rows],
            new Vector3[rows],
            new Vector3[rows]
        );
        parts = Array.ConvertAll(sums, _ => new Vector3[rows]);
    }

    /// <summary>Those of the last solve.</summary>
    public int Iterations { get; private set; }

    /// <summary>Overwrites the right-hand side with the solution if it converges.</summary>
    public CgOutcome Solve(BlockMatrix system, ILinearSolver? preconditioner, Span<Vector3> vector, int mostIterations)
    {
        (matrix, factor) = (system, preconditioner);
        if (factor is null && !InvertDiagonal())
        {
            return CgOutcome.Indefinite;
        }

        vector.CopyTo(residual);
        Array.Clear(solution);
        Array.Clear(direction);
        Array.Clear(product);
        var size = Step(0);
        var goal = Math.Pow(factor is null ? ByDiagonal : ByFactor, 2) * size;
        Run(actions.Turn, 0);
        for (Iterations = 0; size > goal && Iterations < mostIterations; Iterations++)
        {
            Run(actions.Multiply, 0);
            var curvature = Run(actions.Gather, 0);
            if (!(curvature > 0))
            {
                return CgOutcome.Indefinite;
            }

            (var before, size) = (size, Step(size / curvature));
            Run(actions.Turn, size / before);
        }

        // A size that is negative or no number ends the loop too, but not by converging.
        if (!(size >= 0 && double.IsFinite(size)))
        {
            return CgOutcome.Indefinite;
        }

        solution.AsSpan(0, size > goal ? 0 : solution.Length).CopyTo(vector);
        return size > goal ? CgOutcome.TooSlow : CgOutcome.Converged;
    }

    /// <summary>
    /// Steps along the direction, and leaves the preconditioned residual as the product. Returns its size.
    /// </summary>
    private double Step(double length)
    {
        var size = Run(actions.Advance, length);
        return factor?.Solve(product) is null ? size : Vectors.Dot(residual, product);
    }

    private bool InvertDiagonal()
    {
        var flat = matrix.Dimension == 2;
        for (var row = 0; row < inverses.Length; row++)
        {
            var block = matrix.Diagonal(row);
            block = flat
                ? new Matrix3(new Vector3(block.X.X, block.X.Y), new Vector3(block.Y.X, block.Y.Y), Vector3.Axis(2))
                : block;
            if (!(block.X.X > 0 && block.Cofactor.Z.Z > 0 && block.Determinant > 0))
            {
                return false;
            }

            var inverse = 1 / block.Determinant * block.Cofactor;
            inverses[row] = flat ? new Matrix3(inverse.X, inverse.Y, Vector3.Zero) : inverse;
        }

        return true;
    }

    private double Run(Action<int> share, double with)
    {
        scale = with;
        workers.Run(share, matrix.BlockCount >= ThreadedBlocks);
        return sums.Sum();
    }

    private void Multiply(int worker)
    {
        var (start, end) = workers.Share(worker, matrix.Rows);
        parts[worker].AsSpan(start).Clear();
        matrix.AddProduct(start, end, direction, parts[worker]);
    }

    /// <summary>A worker's rows have parts only from itself and from those before it.</summary>
    private void Gather(int worker)
    {
        var ((start, end), sum) = (workers.Share(worker, matrix.Rows), 0.0);
        for (var row = start; row < end; row++)
        {
            var total = Vector3.Zero;
            foreach (var part in parts.AsSpan(0, worker + 1))
            {
                total += part[row];
            }

            sum += direction[row].Dot(product[row] = total);
        }

        sums[worker] = sum;
    }

    private void Advance(int worker)
    {
        var ((start, end), sum) = (workers.Share(worker, matrix.Rows), 0.0);
        for (var row = start; row < end; row++)
        {
            solution[row] += scale * direction[row];
            residual[row] -= scale * product[row];
            product[row] = factor is null ? inverses[row] * residual[row] : residual[row];
            sum += residual[row].Dot(product[row]);
        }

        sums[worker] = sum;
    }

    private void Turn(int worker)
    {
        var (start, end) = workers.Share(worker, matrix.Rows);
        for (var row = start; row < end; row++)
        {
            direction[row] = product[row] + scale * direction[row];
        }
    }
}
