using static NoFreeSlide.Foundation.Vectors;

namespace NoFreeSlide.Linear;

/// <summary>A dense part of a matrix, Σ w u uᵀ, that stays outside its pattern.</summary>
internal sealed class LowRankPart
{
    private readonly List<(double Weight, Vector3[] Vector)> products = [];

    public void Clear() => products.Clear();

    /// <summary>Stiffening products go first, so that only a whole that is indefinite fails on the way.</summary>
    public void Add(double weight, Vector3[] vector) =>
        products.Insert(weight > 0 ? 0 : products.Count, (weight, vector));

    /// <summary>product += this · vector</summary>
    public void AddProduct(ReadOnlySpan<Vector3> vector, Span<Vector3> product)
    {
        foreach (var (weight, own) in products)
        {
            AddScaled(product, weight * Dot(own, vector), own);
        }
    }

    /// <summary>
    /// Solves with the sum of this and a factorised sparse matrix A, by Sherman and Morrison's formula for each
    /// product: with A z = u, x ← x − w z (u·x) / (1 + w u·z). False if the sum is not positive definite.
    /// </summary>
    public bool Solve(ILinearSolver sparse, Vector3[] vector)
    {
        Vector3[][] solved = products.Count == 0 ? [] : [.. products.Select(product => product.Vector.ToArray())];
        if (!sparse.Solve(vector) || !Array.TrueForAll(solved, column => sparse.Solve(column)))
        {
            return false;
        }

        for (var index = 0; index < solved.Length; index++)
        {
            var (weight, own) = products[index];
            var pivot = 1 + weight * Dot(own, solved[index]);
            if (!(pivot > 0))
            {
                return false;
            }

            foreach (var later in solved.Skip(index + 1).Append(vector))
            {
                AddScaled(later, -weight * Dot(own, later) / pivot, solved[index]);
            }
        }

        return true;
    }
}
