using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Keeps the stencils of the smooth layer up to date. Each worker fills a term of its own.</summary>
internal sealed class SmoothLayer
{
    /// <summary>Fewer features than this are done sooner than a thread wakes.</summary>
    private const int ThreadedFeatures = 100;

    /// <summary>
    /// Workers take features in runs of so many indices. A feature's worker then does not depend on which others are
    /// near, and so neither does the order of the stencils.
    /// </summary>
    private const int Run = 8;

    private readonly Workers workers;
    private readonly SmoothSurfaces surfaces;
    private readonly CollisionCandidates candidates;
    private readonly NearFeatures near;
    private readonly ContactTally[] tallies;
    private readonly SheetSearch[] sheets;
    private readonly CrossingSearch[] crossings;
    private readonly List<(NearFeature First, NearFeature Second)> nearCreases = [];
    private readonly Action<int> search;
    private Vector3[] positions = [];
    private long listedSearch = -1;

    public SmoothLayer(
        World world,
        Workers workers,
        SmoothSurfaces surfaces,
        CollisionCandidates candidates,
        Barrier barrier
    )
    {
        (this.workers, this.surfaces, this.candidates, search) = (workers, surfaces, candidates, Search);
        near = new NearFeatures(world, surfaces);
        tallies = [.. Enumerable.Range(0, workers.Count).Select(_ => new ContactTally())];
        sheets = Array.ConvertAll(tallies, tally => new SheetSearch(surfaces, near, barrier, tally));
        crossings = Array.ConvertAll(tallies, tally => new CrossingSearch(world, surfaces, barrier, tally));
    }

    public IEnumerable<ContactTerm> Terms =>
        [.. sheets.Select(sheet => sheet.Term), .. crossings.Select(crossing => crossing.Term)];

    /// <summary>The smallest gap in each layer that bore load at the last update.</summary>
    public Dictionary<PairLayer, double> Gaps => tallies[0].Gaps;

    /// <summary>The same among the points that have not faded.</summary>
    public Dictionary<PairLayer, double> FirmGaps => tallies[0].FirmGaps;

    /// <summary>
    /// How much further than their layer two bodies are held apart, by the thickening of their sheets.
    /// </summary>
    public double Thickening(PairLayer layer) => tallies[0].Thickenings.GetValueOrDefault(layer);

    public ContactCount Update(Vector3[] trial) => Update(trial, candidates.At(trial));

    public ContactCount Update(Vector3[] trial, ReadOnlySpan<Candidate> pairs)
    {
        positions = trial;
        if (listedSearch != candidates.Searches)
        {
            near.Rebuild(pairs);
            listedSearch = candidates.Searches;
        }

        near.Narrow(pairs);
        nearCreases.Clear();
        foreach (var (candidate, first, second) in near.Crossings)
        {
            if (pairs[candidate].MayAct)
            {
                nearCreases.Add((first, second));
            }
        }

        surfaces.ForgetPoses();
        workers.Run(search, near.Features.Length + nearCreases.Count >= ThreadedFeatures);
        foreach (var tally in tallies.AsSpan(1))
        {
            tallies[0].Add(tally);
        }

        return tallies[0].Count;
    }

    private void Search(int worker)
    {
        tallies[worker].Clear();
        sheets[worker].Term.Clear();
        foreach (ref readonly var feature in near.Features)
        {
            if ((feature.Source + feature.Index / Run) % workers.Count == worker)
            {
                sheets[worker].Add(feature, positions);
            }
        }

        crossings[worker].Term.Clear();
        foreach (var (first, second) in nearCreases)
        {
            if ((first.Source + first.Index) % workers.Count == worker)
            {
                crossings[worker].Add(first, second, positions);
            }
        }
    }
}
