using System.Runtime.InteropServices;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Newton's matrix knows no contact that is yet to close, so one such spot would cut the step of the whole scene short.
/// This finds the contacts that a refused step has run into, and bends the step around them.
/// </summary>
internal sealed class Anticipation(IncrementalPotential potential, RegularisedSystem system)
{
    /// <summary>Contact counts as the cause of a refusal if it explains this share of the energy's excess.</summary>
    private const double Blame = 0.3;

    private readonly World world = potential.World;
    private readonly StepConstraints constraints = new(potential.World, system);
    private readonly Vector3[] last = new Vector3[potential.World.Rest.Length];
    private readonly Derivatives derivatives = new();

    // By place, the depth of its deepest contact where the step starts, and its worst contact in the refused step.
    private readonly Dictionary<Place, double> startDepths = [];
    private readonly Dictionary<Place, Found> worst = [];
    private readonly List<Found> chosen = [];

    public bool HasBent => constraints.Count > 0;

    /// <summary>Takes on a Newton step from the positions last moved to.</summary>
    public void Begin(Vector3[] positions, Vector3[] step)
    {
        constraints.Begin(step);
        startDepths.Clear();
        for (var term = 0; term < potential.Contact.Terms.Count; term++)
        {
            for (var index = 0; index < potential.Contact.Terms[term].Count; index++)
            {
                var (place, depth, _) = Measure(term, index, positions);
                ref var deepest = ref CollectionsMarshal.GetValueRefOrAddDefault(startDepths, place, out _);
                deepest = Math.Max(deepest, depth);
            }
        }
    }

    /// <summary>Takes the last bend back.</summary>
    public void Restore(Vector3[] step) => last.CopyTo(step, 0);

    /// <summary>
    /// Bends a step so that it stops short of the impacts that collision detection last found on a move.
    /// </summary>
    public bool AvoidImpacts(Vector3[] positions, Vector3[] move, Vector3[] step)
    {
        var impacts = potential.Contact.Impacts;
        worst.Clear();
        for (var index = 0; index < impacts.Count; index++)
        {
            var pair = impacts[index].Pair;
            Note(
                new Place(pair.Vertices[0], world.BodyOf[pair.Vertices[^1]], true),
                new Found(-impacts[index].Time, 0, index)
            );
        }

        foreach (var found in Choose())
        {
            AddImpact(impacts[found.Index], positions, move, step);
        }

        return Bend(step);
    }

    /// <summary>
    /// Bends a whole step by the contacts at its end, if they are why its energy is too high by some excess.
    /// </summary>
    public bool AvoidContacts(Vector3[] trial, Vector3[] step, double excess)
    {
        worst.Clear();
        var explained = 0.0;
        for (var term = 0; term < potential.Contact.Terms.Count; term++)
        {
            for (var index = 0; index < potential.Contact.Terms[term].Count; index++)
            {
                var (place, depth, force) = Measure(term, index, trial);
                if (depth - startDepths.GetValueOrDefault(place) is > 0 and var deeper)
                {
                    var energy =
                        potential.ContactWeight
                        * LinearisedContact.energy(deeper, LinearisedContact.softness(depth, force));
                    Note(place, new Found(energy, term, index));
                    explained += energy;
                }
            }
        }

        if (explained < Blame * excess)
        {
            return false;
        }

        foreach (var found in Choose())
        {
            AddContact(found, trial, step);
        }

        return Bend(step);
    }

    private bool Bend(Vector3[] step)
    {
        if (chosen.Count > 0)
        {
            step.CopyTo(last, 0);
            constraints.Bend(step);
        }

        return chosen.Count > 0;
    }

    /// <summary>A place's contacts are much alike, so the worst stands for all.</summary>
    private void Note(Place place, Found found)
    {
        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(worst, place, out var exists);
        known = !exists
            ? found
            : (found.Urgency > known.Urgency ? found : known) with
            {
                Total = known.Total + found.Total,
            };
    }

    /// <summary>The most urgent, for half of the room that is left: the bent step will meet others.</summary>
    private ReadOnlySpan<Found> Choose()
    {
        chosen.Clear();
        foreach (var (_, found) in worst)
        {
            chosen.Add(found);
        }

        chosen.Sort(
            static (first, second) =>
                (second.Urgency, second.Term, second.Index).CompareTo((first.Urgency, first.Term, first.Index))
        );
        CollectionsMarshal.SetCount(chosen, Math.Min(chosen.Count, (constraints.Capacity - constraints.Count + 1) / 2));
        return CollectionsMarshal.AsSpan(chosen);
    }

    /// <summary>
    /// The pair may close in along its normal at the time of impact, up to its landing or by half of its gap.
    /// </summary>
    private void AddImpact(in Impact impact, Vector3[] positions, Vector3[] move, Vector3[] step)
    {
        var pair = impact.Pair;
        Span<Vector3> at = stackalloc Vector3[pair.Vertices.Length];
        for (var place = 0; place < at.Length; place++)
        {
            at[place] = positions[pair.Vertices[place]] + impact.Time * move[pair.Vertices[place]];
        }

        var closest = Proximity.closest(pair.Kind, at);
        var normal = closest.Separation(at).Normalised;
        var gap = Math.Max(0, normal.Dot(closest.Separation(Stencils.Gather(pair.Vertices, positions, at))));
        var room = gap - Math.Min(impact.Landing, gap / 2);
        for (var place = 0; place < at.Length; place++)
        {
            at[place] = -closest[place] * normal;
            room += at[place].Dot(step[pair.Vertices[place]] - move[pair.Vertices[place]]);
        }

        constraints.Add(pair.Vertices, at, Math.Max(0, room), 0);
    }

    /// <summary>Newton's matrix already bears the depth that a place had at the start.</summary>
    private void AddContact(in Found found, Vector3[] trial, Vector3[] step)
    {
        var (place, depth, force) = Measure(found.Term, found.Index, trial);
        var stencil = potential.Contact.Terms[found.Term].Stencil(found.Index);
        var room = startDepths.GetValueOrDefault(place) - depth;
        var slopes = derivatives.Gradient;
        for (var own = 0; own < stencil.Length; own++)
        {
            slopes[own] /= force;
            room += slopes[own].Dot(step[stencil[own]]);
        }

        constraints.Add(
            stencil,
            slopes,
            startDepths.ContainsKey(place) ? room : Math.Max(0, room),
            LinearisedContact.softness(depth, potential.ContactWeight * force * found.Total / found.Urgency)
        );
    }

    /// <summary>
    /// A stencil's depth, which is 0 unless it pushes, and its force. Its gradient is left in the derivatives.
    /// </summary>
    private (Place Place, double Depth, double Force) Measure(int term, int index, Vector3[] positions)
    {
        var own = potential.Contact.Terms[term];
        var stencil = own.Stencil(index);
        derivatives.Reset(Request.Gradient, stencil.Length);
        var energy = own.Evaluate(
            index,
            Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length)),
            derivatives
        );
        var (split, force) = (own.Split(index), Vector3.Zero);
        foreach (var row in derivatives.Gradient[..split])
        {
            force += row;
        }

        var depth = LinearisedContact.depth(energy, force.Length);
        return (
            new Place(stencil[0], world.BodyOf[stencil[split % stencil.Length]], own is PairBarrier),
            depth > 0 && double.IsFinite(depth) ? depth : 0,
            force.Length
        );
    }

    /// <summary>
    /// Where a contact is: its first vertex, the body that it touches, and whether the meshes themselves meet.
    /// </summary>
    private readonly record struct Place(int Vertex, int Other, bool OfMeshes);

    /// <summary>An impact or a stencil, with its urgency and the sum of those at its place.</summary>
    private readonly record struct Found(double Urgency, int Term, int Index)
    {
        public double Total { get; init; } = Urgency;
    }
}
