using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>Multiplies by what the wide terms have left outside a compact matrix, while their stencils stand.</summary>
internal sealed class Remainders : IOperator
{
    /// <summary>Fewer stencils than this are done sooner than a thread wakes.</summary>
    private const int ThreadedStencils = 1000;

    private readonly World world;
    private readonly Workers workers;
    private readonly Accumulator[] accumulators;
    private readonly List<WideTerm> terms = [];
    private readonly Vector3[] spread;
    private readonly Action<int> multiply;
    private readonly Action<int> gather;
    private (Vector3[] Vector, Vector3[] Product) job = ([], []);

    private bool isLarge;
    private double weight;

    public Remainders(World world, Workers workers, Accumulator[] accumulators) =>
        (this.world, this.workers, this.accumulators, spread, multiply, gather) = (
            world,
            workers,
            accumulators,
            new Vector3[world.Rest.Length],
            Multiply,
            Gather
        );

    /// <summary>Takes the wide ones of some terms, which count some number of times.</summary>
    public Remainders Take(IReadOnlyList<EnergyTerm> all, double times)
    {
        weight = times;
        terms.Clear();
        for (var index = 0; index < all.Count; index++)
        {
            if (all[index] is WideTerm { NeedsExactHessian: false } wide)
            {
                terms.Add(wide);
            }
        }

        isLarge = terms.Sum(term => term.Count) >= ThreadedStencils;
        return this;
    }

    public void AddProduct(Vector3[] vector, Vector3[] product)
    {
        for (var row = 0; row < vector.Length; row++)
        {
            spread[world.FreeVertices[row]] = world.Dirichlet.FreePart(world.FreeVertices[row], vector[row]);
        }

        job = (spread, product);
        workers.Run(multiply, isLarge);
        workers.Run(gather, isLarge);
    }

    private void Multiply(int worker)
    {
        Array.Clear(accumulators[worker].Product);
        foreach (var term in terms)
        {
            foreach (var run in workers.Interleaved(worker, term.Count, Assembler.ContactRun))
            {
                accumulators[worker].AddRemainders(term, run, weight, job.Vector);
            }
        }
    }

    private void Gather(int worker)
    {
        var (start, end) = workers.Share(worker, job.Product.Length);
        foreach (var accumulator in accumulators)
        {
            var own = accumulator.Product;
            for (var row = start; row < end; row++)
            {
                job.Product[row] += world.Dirichlet.FreePart(world.FreeVertices[row], own[world.FreeVertices[row]]);
            }
        }
    }
}
