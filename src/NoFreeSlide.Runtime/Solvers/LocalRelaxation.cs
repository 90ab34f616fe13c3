using NoFreeSlide.Linear;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Minimises over a small region alone, between two Newton steps. What cuts a step short is usually one spot, such as a
/// fin that crumples. It may need dozens of iterations, and none of them needs the whole scene's factorisation.
/// </summary>
internal static class LocalRelaxation
{
    /// <summary>With fewer free vertices, an iteration on all of them costs little more than one on a part.</summary>
    private const int LeastVertices = 3000;

    /// <summary>At the largest region, more would cost more than the whole iterations that they save.</summary>
    private const int MostIterations = 30;

    /// <summary>
    /// A region grows from the vertices whose steps are this share of the longest. The others' steps were short enough
    /// to be taken whole after three halvings.
    /// </summary>
    private const double LongStep = 0.1;

    /// <summary>The rings of stencils around those: one for what they touch, and one for that to give way.</summary>
    private const int Rings = 2;

    /// <summary>Two rings make a region some eight times its seeds, so this share of them fills the largest.</summary>
    private const double MostSeeds = 0.02;

    /// <summary>
    /// A factorisation costs the square of its size, so the most iterations then cost about one whole.
    /// </summary>
    private const double LargestRegion = 1.0 / 6;

    /// <summary>Relaxes the region in which the last step was longest. Returns the number of iterations.</summary>
    public static int Run(NewtonIteration whole, Vector3[] positions, double duration, CancellationToken cancellation)
    {
        // A local iteration spares the factor and the cells, but still searches the whole scene for contact.
        if (!whole.HasLargeBody || FindRegion(whole.Potential, whole.Step) is not { } region)
        {
            return 0;
        }

        var part = new NewtonIteration(
            whole.Potential.Within(region),
            new HybridSolver(new SupernodalCholesky(whole.Potential.Workers), whole.Potential.Workers)
        );
        part.Begin(whole.Inertia);
        var iterations = 0;
        for (var isDone = false; !isDone && iterations < MostIterations; iterations++)
        {
            cancellation.ThrowIfCancellationRequested();
            isDone = part.Iterate(positions, duration, iterations).HasSettled;
        }

        // A shift that the region called for would hold the rest of the scene back.
        whole.System.Reset(whole.Inertia);
        return iterations;
    }

    private static bool[]? FindRegion(IncrementalPotential potential, Vector3[] step)
    {
        var free = potential.World.FreeVertices;

        // A part of a user's term would miss its changes, and a part of a global one the rest of its sums.
        if (free.Length < LeastVertices || potential.Added.Count > 0)
        {
            return null;
        }

        var region = new bool[step.Length];
        var least = LongStep * free.Max(vertex => step[vertex].Length);
        var seeds = free.Where(vertex => step[vertex].Length >= least).OrderByDescending(vertex => step[vertex].Length);
        foreach (var vertex in seeds.Take((int)(MostSeeds * free.Length)))
        {
            region[vertex] = true;
        }

        for (var ring = 0; ring < Rings; ring++)
        {
            region = Grow(region, potential.Terms);
        }

        return free.Count(vertex => region[vertex]) <= LargestRegion * free.Length ? region : null;
    }

    private static bool[] Grow(bool[] region, IEnumerable<EnergyTerm> terms)
    {
        bool[] grown = [.. region];
        foreach (var part in terms.Select(term => new PartialTerm(term, region)))
        {
            for (var index = 0; index < part.Count; index++)
            {
                foreach (var vertex in part.Stencil(index))
                {
                    grown[vertex] = true;
                }
            }
        }

        return grown;
    }
}
