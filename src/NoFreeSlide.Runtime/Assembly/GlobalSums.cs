using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>
/// Evaluates the sums of global terms ahead of their stencils, and finds the dense part of their Hessian.
/// </summary>
internal sealed class GlobalSums(World world, Assembler assembler)
{
    private readonly List<(double Weight, Vector3[] Vector)> products = [];

    public void Linearise(IReadOnlyList<EnergyTerm> terms, Vector3[] positions, bool wantsHessian)
    {
        List<(double, Vector3[])>? found = null;
        for (var index = 0; index < terms.Count; index++)
        {
            if (terms[index] is GlobalTerm term)
            {
                (found ??= []).AddRange(Linearise(term, positions, wantsHessian));
            }
        }

        products.Clear();
        if (found is not null)
        {
            products.AddRange(found);
        }
    }

    /// <summary>Adds the dense part times a vector over all vertices.</summary>
    public void AddProduct(Vector3[] vector, Vector3[] product)
    {
        var whole = new LowRankPart();
        products.ForEach(own => whole.Add(own.Weight, own.Vector));
        whole.AddProduct(vector, product);
    }

    /// <summary>Hands the dense part to a matrix, and adds its answer to a move of the prescribed vertices.</summary>
    public void AddTo(BlockMatrix matrix, Vector3[] gradient, Vector3[]? dirichletStep)
    {
        matrix.LowRank.Clear();
        foreach (var (weight, vector) in products)
        {
            matrix.LowRank.Add(
                weight,
                Array.ConvertAll(world.FreeVertices, vertex => world.Dirichlet.FreePart(vertex, vector[vertex]))
            );
            var change = dirichletStep
                ?.Select((move, vertex) => world.Dirichlet.HeldPart(vertex, move).Dot(vector[vertex]))
                .Sum()
                ?? 0;
            foreach (var vertex in world.FreeVertices)
            {
                gradient[vertex] += weight * change * vector[vertex];
            }
        }
    }

    /// <summary>
    /// A mixed product is a difference of squares:  u vᵀ + v uᵀ = ((u + v)(u + v)ᵀ − (u − v)(u − v)ᵀ) / 2
    /// </summary>
    private List<(double, Vector3[])> Linearise(GlobalTerm term, Vector3[] positions, bool wantsHessian)
    {
        var sums = Array.ConvertAll(term.Sums, sum =>
            (
                Value: assembler.Sum([sum], positions, wantsHessian ? Request.Gradient : Request.Value),
                Gradient: wantsHessian ? assembler.Gradient.ToArray() : []
            )
        );
        term.Linearise(Array.ConvertAll(sums, sum => sum.Value));
        var found = new List<(double, Vector3[])>();
        for (var first = 0; first < sums.Length && wantsHessian; first++)
        {
            found.Add((term.Curvature(first, first), sums[first].Gradient));
            for (var second = 0; second < first; second++)
            {
                // The two gradients may have different units, so they are brought to one size first.
                var (u, v) = (sums[first].Gradient, sums[second].Gradient);
                var ratio = Math.Sqrt(u.Sum(row => row.SquaredLength) / v.Sum(row => row.SquaredLength));
                foreach (var scale in ratio > 0 && double.IsFinite(ratio) ? new[] { ratio, -ratio } : [])
                {
                    found.Add(
                        (
                            term.Curvature(first, second) / (2 * scale),
                            [.. u.Zip(v, (one, other) => one + scale * other)]
                        )
                    );
                }
            }
        }

        return found;
    }
}
