using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>
/// Sums terms over their stencils on several threads, in an order that only the thread count decides.
/// </summary>
internal sealed class Assembler
{
    /// <summary>Fewer stencils than this are done sooner than a thread wakes.</summary>
    private const int ThreadedStencils = 500;

    /// <summary>More would leave the other workers waiting where there are few bodies.</summary>
    private const int WholeStencils = 300;

    /// <summary>
    /// The cost of a contact stencil differs a hundredfold between pairs of bodies, so workers take runs of so many in
    /// turn.
    /// </summary>
    private const int ContactRun = 8;

    private readonly World world;
    private readonly Workers workers;
    private readonly Accumulator[] accumulators;
    private readonly Action<int> accumulate;
    private readonly Action<int> gatherBlocks;
    private readonly Action<int> gatherGradient;
    private readonly Action<int> limit;
    private readonly GlobalSums globalSums;
    private Job job;

    public Assembler(World world, Workers workers)
    {
        this.world = world;
        this.workers = workers;
        accumulators = [.. Enumerable.Range(0, workers.Count).Select(_ => new Accumulator(world))];
        globalSums = new GlobalSums(world, this);
        (accumulate, gatherBlocks, gatherGradient, limit) = (Accumulate, GatherBlocks, GatherGradient, Limit);
    }

    /// <summary>The gradient of the last sum that asked for one, by vertex. Only those that are awake count.</summary>
    public Vector3[] Gradient => accumulators[0].Gradient;

    /// <summary>Terms that count more than once.</summary>
    public (EnergyTerm[] Terms, double Weight) Weighted { get; set; } = ([], 1);

    /// <summary>The sum of the absolute energies in the last sum.</summary>
    public double Magnitude { get; private set; }

    /// <summary>The energy of some terms, and the derivatives that are requested.</summary>
    /// <param name="terms">What to sum.</param>
    /// <param name="positions">Where.</param>
    /// <param name="request">Which derivatives.</param>
    /// <param name="matrix">Receives the Hessian among the free vertices.</param>
    /// <param name="dirichletStep">
    /// A move of the prescribed vertices, whose first-order effect joins the gradient.
    /// </param>
    /// <param name="exactness">How much of what an approximate Hessian adds for safety is left out.</param>
    public double Sum(
        IReadOnlyList<EnergyTerm> terms,
        Vector3[] positions,
        Request request,
        BlockMatrix? matrix = null,
        Vector3[]? dirichletStep = null,
        double exactness = 0
    )
    {
        globalSums.Linearise(terms, positions, request >= Request.ApproximateHessian);
        job = new Job(terms, positions, request, matrix, dirichletStep, Exactness: exactness);
        Run(accumulate);
        if (matrix is not null)
        {
            Run(gatherBlocks);
        }

        (var energy, Magnitude) = (0.0, 0.0);
        foreach (var accumulator in accumulators)
        {
            energy += accumulator.Energy;
            Magnitude += accumulator.Magnitude;
        }

        if (request >= Request.Gradient)
        {
            Run(gatherGradient);
        }

        if (matrix is not null)
        {
            globalSums.AddTo(matrix, Gradient, dirichletStep);
            HeldAxes.Decouple(world, matrix, Gradient, dirichletStep);
        }

        return energy;
    }

    /// <summary>Adds a multiple of the Hessian of some contact terms to a matrix.</summary>
    public void AddTo(
        BlockMatrix matrix,
        IReadOnlyList<EnergyTerm> terms,
        Vector3[] positions,
        Request request,
        double share
    )
    {
        job = new Job(terms, positions, request, matrix, null, share);
        Run(accumulate);
        Run(gatherBlocks);
        HeldAxes.Decouple(world, matrix, Gradient, null);
    }

    /// <summary>The exact Hessian of some terms among all vertices, times a vector. It replaces the gradient.</summary>
    public Vector3[] Multiply(IReadOnlyList<EnergyTerm> terms, Vector3[] positions, Vector3[] vector)
    {
        Sum(terms, positions, Request.ExactHessian, null, vector);
        globalSums.AddProduct(vector, Gradient);
        return Gradient;
    }

    /// <summary>The largest fraction of a step that every stencil allows.</summary>
    public double LimitStep(IReadOnlyList<EnergyTerm> terms, Vector3[] positions, Vector3[] step)
    {
        job = new Job(terms, positions, Request.Value, null, step);
        Run(limit);
        var least = 1.0;
        foreach (var accumulator in accumulators)
        {
            least = Math.Min(least, accumulator.StepLimit);
        }

        return least;
    }

    private void Run(Action<int> share)
    {
        var stencils = 0;
        for (var term = 0; term < job.Terms.Count; term++)
        {
            stencils += job.Terms[term].Count;
        }

        workers.Run(share, stencils >= ThreadedStencils);
    }

    /// <summary>A small body goes to one worker whole, so that no other touches its rows of the matrix.</summary>
    private (int Start, int End) Share(int worker, int term) =>
        job.Terms[term] is ElasticTerm { Count: < WholeStencils } small
            ? (0, term % workers.Count == worker ? small.Count : 0)
            : workers.Share(worker, job.Terms[term].Count);

    private double Weight(EnergyTerm term) =>
        Weighted.Weight != 1 && Weighted.Terms.Contains(term) ? Weighted.Weight : 1;

    private void Accumulate(int worker)
    {
        accumulators[worker].Clear(job.Request);
        for (var term = 0; term < job.Terms.Count; term++)
        {
            var (own, weight) = (job.Terms[term], (job.Share ?? 1) * Weight(job.Terms[term]));
            if (own is not ContactTerm)
            {
                accumulators[worker].Add(own, weight, Share(worker, term), job);
                continue;
            }

            foreach (var run in workers.Interleaved(worker, own.Count, ContactRun))
            {
                accumulators[worker].Add(own, weight, run, job);
            }
        }
    }

    private void Limit(int worker)
    {
        accumulators[worker].StepLimit = 1;
        for (var term = 0; term < job.Terms.Count; term++)
        {
            accumulators[worker].Limit(job.Terms[term], Share(worker, term), job.Positions, job.Step!);
        }
    }

    private void GatherBlocks(int worker)
    {
        var matrix = job.Matrix!;
        var (start, end) = workers.Share(worker, matrix.Rows);
        for (var row = start; row < end; row++)
        {
            var sums = matrix.Blocks.AsSpan(matrix.Places(row));
            var isFirst = job.Share is null;
            foreach (var accumulator in accumulators)
            {
                var parts = accumulator.Row(row, sums.Length);
                parts[..(isFirst ? parts.Length : 0)].CopyTo(sums);
                for (var place = 0; place < parts.Length && !isFirst; place++)
                {
                    Accumulator.AddBlock(ref sums[place], ref parts[place]);
                }

                isFirst &= parts.IsEmpty;
            }

            sums[..(isFirst ? sums.Length : 0)].Clear();
        }
    }

    private void GatherGradient(int worker)
    {
        var (start, end) = workers.Share(worker, world.Awake.Nodes.Length);
        foreach (var vertex in world.Awake.Nodes.AsSpan(start..end))
        {
            var sum = Vector3.Zero;
            foreach (var accumulator in accumulators)
            {
                sum += accumulator.Gradient[vertex];
            }

            Gradient[vertex] = world.Dimension == 3 ? sum : new Vector3(sum.X, sum.Y);
        }
    }

    internal readonly record struct Job(
        IReadOnlyList<EnergyTerm> Terms,
        Vector3[] Positions,
        Request Request,
        BlockMatrix? Matrix,
        Vector3[]? Step,
        double? Share = null,
        double Exactness = 0
    );
}
