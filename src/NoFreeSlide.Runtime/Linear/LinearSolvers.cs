using NoFreeSlide.Foundation;

namespace NoFreeSlide.Linear;

/// <summary>The linear solvers that a scene can name.</summary>
internal static class LinearSolvers
{
    private static readonly OrderedDictionary<string, Func<bool, Workers, ILinearSolver>> Makers = new()
    {
        ["auto"] = (hasInertia, workers) =>
            hasInertia
                ? new HybridSolver(new SupernodalCholesky(workers), workers)
                : new SupernodalCholesky(workers),
        ["cholesky"] = (_, workers) => new SupernodalCholesky(workers),
        ["csparse"] = (_, _) => new CSparseCholesky(),
        ["cholmod"] = (_, workers) =>
        {
            var solver = new CholmodCholesky();
            Cholmod.UseThreads(workers.Count, openMp: false);
            return solver;
        },
    };

    public static IEnumerable<string> Names => Makers.Keys;

    public static ILinearSolver Make(string name, bool hasInertia, Workers workers) =>
        Makers[name](hasInertia, workers);
}
