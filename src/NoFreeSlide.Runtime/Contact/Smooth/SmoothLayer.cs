using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;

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
    private readonly TubeLayer? tubes;
    private readonly Action<int> search;
    private Vector3[] positions = [];

    public SmoothLayer(Workers workers, SmoothSurfaces surfaces, CollisionCandidates candidates)
    {
        (this.workers, this.surfaces, this.candidates, search) = (workers, surfaces, candidates, Search);
        near = new NearFeatures(workers, surfaces, candidates);
        tallies = [.. Enumerable.Range(0, workers.Count).Select(_ => new ContactTally())];
        sheets = Array.ConvertAll(tallies, tally => new SheetSearch(surfaces, near, tally));
        crossings = Array.ConvertAll(tallies, tally => new CrossingSearch(surfaces, tally));
        tubes = surfaces.World.Bodies.Any(body => body.Rod is not null) ? new TubeLayer(surfaces, tallies[0]) : null;
    }

    public IEnumerable<ContactTerm> Terms =>
        [.. sheets.Select(sheet => sheet.Term), .. crossings.Select(crossing => crossing.Term), .. tubes?.Terms ?? []];

    /// <summary>The pairs that had rows at the last update.</summary>
    public Dictionary<PairLayer, PairTally> Pairs => tallies[0].Pairs;

    public ContactCount Update(Vector3[] trial)
    {
        candidates.At(positions = trial);
        near.Update();
        surfaces.MoveTo(positions);
        workers.Run(search, near.Count >= ThreadedFeatures);
        tubes?.Update(positions, candidates.Positions);
        foreach (var tally in tallies.AsSpan(1))
        {
            tallies[0].Add(tally);
        }

        return tallies[0].Count;
    }

    /// <inheritdoc cref="TubeLayer.LimitStep"/>
    public double LimitStep(Vector3[] from, Vector3[] step) => tubes?.LimitStep(from, step) ?? 1;

    /// <summary>
    /// Gives each pair the quadrature that its patches call for. True if one has changed, so that an update is due.
    /// </summary>
    public bool ChooseLevels(bool mayCoarsen)
    {
        var hasChanged = false;
        foreach (var (layer, tally) in Pairs)
        {
            var depth = LayerScales.depthToResolve(Math.Abs(tally.Depth), tally.Load * layer.RoughnessPerLoad);
            var next = LawScales.nextLevel(layer.LookAhead, layer.Level, depth);
            if (tally.IsCurved && (next > layer.Level || (next < layer.Level && mayCoarsen && tally.Depth > 0)))
            {
                (layer.Level, hasChanged) = (next, true);
            }
        }

        return hasChanged;
    }

    private void Search(int worker)
    {
        tallies[worker].Clear();
        sheets[worker].Term.Clear();
        foreach (var key in near.Features(worker))
        {
            sheets[worker].Add(NearFeature.Of(key), positions, candidates.Positions);
        }

        crossings[worker].Term.Clear();
        foreach (var (first, second) in near.Crossings(worker))
        {
            var (one, other) = (NearFeature.Of(first), NearFeature.Of(second));
            if (near.MayReach(one) && near.MayReach(other))
            {
                crossings[worker].Add(one, other, positions, candidates.Positions);
            }
        }
    }
}
