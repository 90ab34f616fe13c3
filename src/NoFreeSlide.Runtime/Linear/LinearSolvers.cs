namespace NoFreeSlide;

/// <summary>The linear solvers that a scene can name.</summary>
internal static class LinearSolvers
{
    private static readonly OrderedDictionary<string, Func<Scene, Workers, ILinearSolver>> Makers = new()
    {
        ["auto"] = (scene, workers) =>
            scene.Time is null
                ? SupernodalCholesky.Create(workers)
                : new HybridSolver(SupernodalCholesky.Create(workers), workers),
        ["cholesky"] = (_, workers) => SupernodalCholesky.Create(workers),
        ["csparse"] = (_, _) => new CSparseCholesky(),
        ["cholmod"] = (_, workers) =>
        {
            var solver = new CholmodCholesky();
            Cholmod.UseThreads(workers.Count, openMp: false);
            return solver;
        },
    };

    public static IEnumerable<string> Names => Makers.Keys;

    public static ILinearSolver Make(Scene scene, Workers workers) => Makers[scene.Solver.Linear](scene, workers);
}
