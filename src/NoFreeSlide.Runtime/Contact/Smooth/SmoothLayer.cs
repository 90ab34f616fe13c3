using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Keeps the stencils of the smooth layer up to date. Each worker fills a term of its own.</summary>
internal sealed class SmoothLayer
{
    /// <summary>Fewer features than this are done sooner than a thread wakes.</summary>
    private const int ThreadedFeatures = 100;

    private readonly Workers workers;
    private readonly SmoothSurfaces surfaces;
    private readonly CollisionCandidates candidates;
    private readonly NearFeatures near;
    private readonly ContactTally[] tallies;
    private readonly SheetSearch[] sheets;
    private readonly CrossingSearch[] crossings;
    private readonly Action<int> search;
    private Vector3[] positions = [];

    public SmoothLayer(
        World world,
        Workers workers,
        SmoothSurfaces surfaces,
        CollisionCandidates candidates,
        Barrier barrier
    )
    {
        (this.workers, this.surfaces, this.candidates, search) = (workers, surfaces, candidates, Search);
        near = new NearFeatures(world, workers, surfaces, candidates);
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

    public ContactCount Update(Vector3[] trial) => Update(trial, wantsStencils: true);

    /// <summary>Finds the gaps alone. The terms need an update afterwards.</summary>
    public void Measure(Vector3[] trial) => Update(trial, wantsStencils: false);

    private ContactCount Update(Vector3[] trial, bool wantsStencils)
    {
        foreach (var sheet in sheets)
        {
            sheet.OnlyMeasures = !wantsStencils;
        }

        candidates.At(positions = trial);
        near.Update();
        surfaces.MoveTo(positions);
        workers.Run(search, near.Count >= ThreadedFeatures);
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
        foreach (var key in near.Features(worker))
        {
            sheets[worker].Add(NearFeature.Of(key), positions);
        }

        crossings[worker].Term.Clear();
        foreach (var (candidate, first, second) in near.Crossings(worker))
        {
            if (candidates.Present[candidate].MayAct)
            {
                crossings[worker].Add(first, second, positions);
            }
        }
    }
}
