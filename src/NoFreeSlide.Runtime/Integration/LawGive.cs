using NoFreeSlide.Contact;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Integration;

/// <summary>
/// A contact law holds bodies a little apart, or lets them sink in a little. Under a given load that changes no force,
/// but where bodies are squeezed between supports it does. This solves the linearised problem once more, with every
/// contact where the bodies are drawn to touch, and remembers by how much each pair's force then differs.
/// </summary>
internal sealed class LawGive(IncrementalPotential potential, NewtonStep newton)
{
    /// <summary>The share of a force from which the user is warned. The cure aims at half of it.</summary>
    private const double Tolerated = 0.01;

    /// <summary>
    /// A pair is looked at again once its force is this many times what it was. Each look costs an iteration.
    /// </summary>
    private const double Growth = 1.3;

    /// <summary>A force, or the work of its change, is static if inertia takes under this share.</summary>
    private const double Inertial = 0.1;

    /// <summary>
    /// The change is a small difference of large forces, and an iterative solve gains two digits a round.
    /// </summary>
    private const int Rounds = 3;

    private readonly World world = potential.World;
    private readonly ContactModel contact = potential.Contact;
    private readonly TouchingPairs touching = new(potential.World, potential.Contact);

    // By pair, at its largest force so far.
    private readonly SortedDictionary<(int First, int Second), Finding> peaks = [];

    public IEnumerable<string> Warnings =>
        from peak in peaks
        where Math.Abs(peak.Value.Error) > Tolerated
        select Warning(peak.Key, peak.Value);

    /// <summary>Looks at a state that is in balance.</summary>
    /// <param name="positions">The state.</param>
    /// <param name="inertia">1/h², or 0.</param>
    /// <param name="inertial">By body, the sum of the sizes of its inertial forces.</param>
    public void Judge(Vector3[] positions, double inertia, double[] inertial)
    {
        var due = touching
            .At(positions)
            .Where(entry =>
                entry.Value > Growth * peaks.GetValueOrDefault(entry.Key).Force
                && Inertial * entry.Value > inertial[entry.Key.First] + inertial[entry.Key.Second]
                && (HasShape(entry.Key.First) || HasShape(entry.Key.Second))
            )
            .ToArray();
        if (due.Length == 0)
        {
            return;
        }

        var (stencils, move) = Close(positions);
        double Kinetic(int body) =>
            inertia * world.Bodies[body].Nodes.Sum(vertex => world.Masses[vertex] * move[vertex].SquaredLength);
        var byPair = stencils.ToLookup(stencil => stencil.Pair);
        foreach (var (pair, force) in due)
        {
            var (change, gap) = byPair[pair]
                .Select(own => own.Rows.Closing(own.Index, Parting(pair)))
                .Aggregate((0.0, 0.0), (sum, own) => (sum.Item1 + own.Item1, sum.Item2 + own.Item2));

            // The work is over the mean gap, since forces that only shift within the contact say nothing of its total.
            // A law that gives can only lessen a force, and one that holds bodies apart can only raise it.
            var work = -change * gap / force;
            var isStatic = work > 0 && Kinetic(pair.First) + Kinetic(pair.Second) <= Inertial * work;
            peaks[pair] = new Finding(
                force,
                gap / force,
                !isStatic ? 0
                    : force + change > 0 ? -change / (force + change)
                    : double.PositiveInfinity
            );
        }
    }

    public double[] SaveState() =>
        [
            .. peaks.SelectMany(peak =>
                new[] { peak.Key.First, peak.Key.Second, peak.Value.Force, peak.Value.Gap, peak.Value.Error }
            ),
        ];

    public void Restore(double[] state)
    {
        peaks.Clear();
        foreach (var peak in state.Chunk(5))
        {
            peaks[((int)peak[0], (int)peak[1])] = new Finding(peak[2], peak[3], peak[4]);
        }
    }

    private string Warning((int First, int Second) pair, Finding finding)
    {
        var (first, second, parting) = (world.Bodies[pair.First], world.Bodies[pair.Second], Parting(pair));
        var (gap, error) = (finding.Gap, finding.Error);
        var effect =
            !double.IsFinite(error) ? "they should bear no force"
            : first.IsElastic || second.IsElastic
                ? $"their force is about {100 * Math.Abs(error):0.#}% too {(error > 0 ? "high" : "low")}"
            : "their force depends on the contact law";
        var cure =
            gap < 0 && parting > -gap / 2
                ? $"They touched at the start, and were parted by {parting:G2} m. Start them that far apart"
            : gap < 0 && !first.IsElastic && !second.IsElastic
                ? "Neither can yield. Make one a solid, or press them together by a load"
            : contact.CureForGive(pair.First, pair.Second, Math.Abs(gap), Tolerated / 2 / Math.Min(Math.Abs(error), 1));
        return $"'{first.Name}' and '{second.Name}' press on each other while they are {Math.Abs(gap):G2} m "
            + $"{(gap > 0 ? "apart" : "into each other")}, as they are drawn, so {effect}. {cure}.";
    }

    private bool HasShape(int body) => world.Bodies[body].IsElastic || world.Bodies[body].IsVolume;

    private double Parting((int First, int Second) pair) =>
        world.Bodies[pair.First].Parting + world.Bodies[pair.Second].Parting;

    /// <summary>
    /// The stencils with their rows, and the move by which the bodies answer. The rows are aimed along it.
    /// </summary>
    private (List<Stencil> Stencils, Vector3[] Move) Close(Vector3[] positions)
    {
        var (model, rows) = (newton.Model, potential.Rows);
        model.Expand(positions, Request.ApproximateHessian, null);
        rows.Tangents.Clear();
        List<Stencil> stencils = [];

        // A model without rows knows only its smallest gap, or else its distance. The guard's is none between bodies.
        var clearance = double.IsFinite(contact.Count.SmallestGap)
            ? contact.Count.SmallestGap
            : contact.Settings.Distance ?? 0;
        foreach (var term in contact.Terms.Where(term => term != contact.Guard))
        {
            for (var index = 0; index < term.Count; index++)
            {
                var own = RowSet.Of(term);
                if ((own is null ? rows.AddTangent(term, index, positions, clearance) : index) is >= 0 and var place)
                {
                    stencils.Add(new Stencil(touching.PairOf(term, index), own ?? rows.Tangents, place));
                }
            }
        }

        var (move, forces, direction) = (
            new Vector3[positions.Length],
            new Vector3[positions.Length],
            new Vector3[positions.Length]
        );
        newton.System.MayReuse = false;
        for (var round = 0; round < Rounds; round++)
        {
            // The stiffness of the tangent rows is in the quadratic already, so those are not aimed yet.
            Array.ForEach(rows.Own, own => own.Aim(move));
            model.Multiply(move, forces);
            if (round > 0 && potential.Friction is { } friction)
            {
                Vectors.AddScaled(forces, 1, potential.Assembler.Multiply([friction.Term], positions, move));
            }

            foreach (var own in stencils)
            {
                own.Rows.AddClosingGradient(own.Index, Parting(own.Pair), potential.ContactWeight, forces);
            }

            _ =
                round == 0
                    ? newton.System.Solve(model.Stiffen(), forces, [], direction)
                    : newton.System.SolveAgain(forces, direction);
            Vectors.AddScaled(move, 1, direction);
        }

        rows.Aim(move);
        return (stencils, move);
    }

    private readonly record struct Stencil((int First, int Second) Pair, ContactRows Rows, int Index);

    /// <summary>A pair's normal force, the mean gap at which it acts, and its relative error.</summary>
    private readonly record struct Finding(double Force, double Gap, double Error);
}
