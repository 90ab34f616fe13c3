using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;

namespace NoFreeSlide.Linear;

/// <summary>CSparse's Cholesky factorisation with an AMD ordering.</summary>
internal sealed class CSparseCholesky : ILinearSolver
{
    private ScalarMatrix? scalars;
    private SparseMatrix? sparse;
    private SparseCholesky? factor;
    private int[] ordering = [];
    private double[] right = [];
    private double[] solution = [];

    public void Analyse(BlockMatrix matrix)
    {
        scalars = new ScalarMatrix(matrix);
        sparse = new SparseMatrix(scalars.Size, scalars.Size, scalars.Values, scalars.RowIndices, scalars.ColumnStarts);
        ordering = AMD.Generate(sparse, ColumnOrdering.MinimumDegreeAtPlusA);
        right = new double[scalars.Size];
        solution = new double[scalars.Size];
    }

    public bool Factorise()
    {
        scalars!.CopyValues();
        try
        {
            factor = SparseCholesky.Create(sparse, ordering);
            return true;
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // CSparse reports a pivot that is not positive with a bare Exception.
            return false;
        }
    }

    public bool Solve(Span<Vector3> vector)
    {
        scalars!.Flatten(vector, right);
        factor!.Solve(right, solution);
        scalars.Unflatten(solution, vector);
        return true;
    }
}
