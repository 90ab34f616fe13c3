using System.Runtime.InteropServices;
using NoFreeSlide.Contact;
using NoFreeSlide.Foundation;
using NoFreeSlide.Integration;
using NoFreeSlide.Model;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Sensitivity;

/// <summary>Is told the derivatives by the gradient of a contact stencil that has a state.</summary>
internal delegate void WorkPuller(EnergyTerm term, int index, ReadOnlySpan<Vector3> z);

/// <summary>
/// The derivatives of the forces of contact and friction at one state. Friction follows the contacts' gradients, so it
/// changes through their Hessians too, which are kept for the many products of one solve.
/// </summary>
internal sealed class ContactJacobian(IncrementalPotential potential)
{
    private readonly Share[] shares =
    [
        .. Enumerable.Range(0, potential.Workers.Count).Select(_ => new Share(potential.World)),
    ];

    // By contact, the derivatives by what it leaves in the stick anchors. They are used up by the first pull.
    private readonly Dictionary<(EnergyTerm Term, int Index), AnchorSlopes> bySlips = [];

    /// <summary>The derivatives by the stick anchors at the start of the solve, as far as they are summed.</summary>
    public Dictionary<long, Vector3> ByStickAnchors { get; private set; } = [];

    public WorkPuller? PullWork { get; set; }

    /// <summary>By pair of bodies, what the next pull adds to z on the first, in the stencils of that pair alone.</summary>
    public Dictionary<(int, int), Vector3> OnPairs { get; set; } = [];

    /// <summary>Whether friction's coefficient varies, so that Newton's matrix has only a part of its stiffness.</summary>
    public bool IsFrictionInexact => potential.Friction is { Laws.Vary: true };

    private StickAnchors? Sticking => potential.Friction?.Anchors;

    /// <summary>
    /// Goes back through the commit of the stick anchors. Returns the derivatives by those at the solve's end.
    /// </summary>
    public Dictionary<long, Vector3> PullCommit(Vector3[] positions)
    {
        (var byNext, ByStickAnchors) = (ByStickAnchors, []);
        foreach (var (place, slope) in (Sticking?.Pull(positions, byNext, ByStickAnchors) ?? []).Index())
        {
            bySlips[potential.Friction!.Sources[place]] = slope;
        }

        return byNext;
    }

    /// <summary>Takes the stencils as they stand, with friction taken up from some anchors.</summary>
    public void Linearise(Vector3[] positions, Vector3[] anchors) =>
        potential.Workers.Run(worker =>
        {
            shares[worker].Clear();
            foreach (var term in potential.Contact.Terms)
            {
                var (start, end) = potential.Workers.Share(worker, term.Count);
                for (var index = start; index < end; index++)
                {
                    shares[worker]
                        .Add(
                            term,
                            index,
                            potential.Friction?.TakenLaw(term, index) ?? (default, 0, -1),
                            positions,
                            anchors,
                            Sticking
                        );
                }
            }
        });

    /// <summary>
    /// Adds the derivatives of the work z·g of all these terms' gradient g, by the positions and by the anchors.
    /// Without the anchors, it adds only the part that Newton's matrix lacks, and an inexact friction's stiffness.
    /// </summary>
    public void Pull(Vector3[] z, Vector3[] byPositions, Vector3[]? byAnchors)
    {
        Vector3[]? byLoads = null;
        if (potential.Friction?.Laws is { ReadPressure: true } laws)
        {
            var byPressures = new double[z.Length];
            Array.ForEach(shares, share => share.PullPressures(z, laws, byPressures, this));
            byLoads = laws.PullPressures(byPressures);
        }

        foreach (var share in shares)
        {
            share.Pull(z, byPositions, byAnchors, byLoads, this);
        }

        bySlips.Clear();
        OnPairs = [];
    }

    private ReadOnlySpan<Vector3> Gather(
        (EnergyTerm Term, int Index) source,
        ReadOnlySpan<int> stencil,
        Vector3[] z,
        Span<Vector3> own
    )
    {
        Stencils.Gather(stencil, z, own);
        var bodyOf = potential.World.BodyOf;
        var pair = OnPairs.Count > 0 ? PairForces.PairOf(source.Term, source.Index, bodyOf) : default;
        for (var row = 0; OnPairs.TryGetValue(pair, out var extra) && row < stencil.Length; row++)
        {
            own[row] +=
                bodyOf[stencil[row]] == pair.First && potential.World.Extra.KindOf(stencil[row]) != NodeKind.Direction
                    ? extra
                    : default;
        }

        return own;
    }

    /// <summary>One worker's stencils, end to end.</summary>
    private sealed class Share(World world)
    {
        private readonly Derivatives derivatives = new();
        private readonly List<(int Size, FrictionWork.Law Law, (EnergyTerm, int) Source)> stencils = [];
        private readonly List<(double ByPressure, int Place)> varying = [];
        private readonly List<int> vertices = [];
        private readonly List<Vector3> gradients = [];
        private readonly List<Vector3> moves = [];
        private readonly List<Matrix3> hessians = [];

        // A tube's stencil ends with a director for each of its arms, which its Hessian lacks.
        private readonly FrictionStencil taken = new(world);
        private readonly List<FrictionArm> arms = [];

        public void Clear()
        {
            stencils.Clear();
            varying.Clear();
            vertices.Clear();
            gradients.Clear();
            moves.Clear();
            hessians.Clear();
            arms.Clear();
        }

        public void Add(
            EnergyTerm term,
            int index,
            (FrictionWork.Law Law, double ByPressure, int Place) friction,
            Vector3[] positions,
            Vector3[] anchors,
            StickAnchors? sticking
        )
        {
            var stencil = term.Stencil(index);
            derivatives.Reset(Request.ExactHessian, stencil.Length);
            term.Evaluate(index, Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length)), derivatives);
            taken.Take(term, index, derivatives.Gradient, positions);
            stencil = taken.Nodes;
            arms.AddRange(taken.Arms);
            stencils.Add((stencil.Length, friction.Law, (term, index)));
            varying.Add((friction.ByPressure, friction.Place));
            vertices.AddRange(stencil);
            gradients.AddRange(taken.Gradient);
            hessians.AddRange(derivatives.Hessian);
            var starts = derivatives.Borrow(stencil.Length);
            Stencils.Gather(stencil, anchors, starts);
            sticking?.Displace(stencil, friction.Law.Split, starts);
            for (var row = 0; row < stencil.Length; row++)
            {
                moves.Add(positions[stencil[row]] - starts[row]);
            }
        }

        /// <summary>The work is linear in the coefficient, so its slope is the work of the coefficient's.</summary>
        public void PullPressures(Vector3[] z, FrictionLaws laws, double[] byPressures, ContactJacobian owner)
        {
            var first = 0;
            foreach (var ((size, law, source), (slope, place)) in stencils.Zip(varying))
            {
                if (slope != 0)
                {
                    derivatives.Reset(Request.Value, size);
                    var work = FrictionWork.pull(
                        new(slope, 0, law.FullSlip, law.Split),
                        CollectionsMarshal.AsSpan(gradients).Slice(first, size),
                        CollectionsMarshal.AsSpan(moves).Slice(first, size),
                        owner.Gather(
                            source,
                            CollectionsMarshal.AsSpan(vertices).Slice(first, size),
                            z,
                            derivatives.Borrow(size)
                        ),
                        default,
                        derivatives.Borrow(size),
                        derivatives.Borrow(size)
                    );
                    laws.PullPressure(place, work, byPressures);
                }

                first += size;
            }
        }

        public void Pull(
            Vector3[] z,
            Vector3[] byPositions,
            Vector3[]? byAnchors,
            Vector3[]? byLoads,
            ContactJacobian owner
        )
        {
            var (first, block, next, arm) = (0, 0, 0, 0);
            foreach (var (size, law, source) in stencils)
            {
                derivatives.Reset(Request.Value, size);
                var stencil = CollectionsMarshal.AsSpan(vertices).Slice(first, size);
                var own = owner.Gather(source, stencil, z, derivatives.Borrow(size));
                Span<Vector3> byGradient = derivatives.Borrow(size),
                    byMoves = derivatives.Borrow(size);
                var touching = source.Item1.Stencil(source.Item2).Length;
                own[..(byAnchors is null ? 0 : touching)].CopyTo(byGradient);
                for (
                    var (row, hasLaw) = (0, varying[next++].Place >= 0);
                    hasLaw && byLoads is not null && row < size;
                    row++
                )
                {
                    byGradient[row] += byLoads[stencil[row]];
                }

                var gradient = CollectionsMarshal.AsSpan(gradients).Slice(first, size);
                var left = owner.bySlips.GetValueOrDefault(source);
                FrictionWork.pull(
                    law,
                    gradient,
                    CollectionsMarshal.AsSpan(moves).Slice(first, size),
                    own,
                    left?.BySlip ?? default,
                    byGradient,
                    byMoves
                );
                FrictionWork.pullWeights(gradient, left?.ByLoad ?? 0, left?.ByWeights ?? [], byGradient);
                for (var row = touching; row < size; row++)
                {
                    byPositions[stencil[row]] += arms[arm++].Pull(gradient, law.Split, byGradient[row], byGradient);
                }

                if (byAnchors is not null)
                {
                    owner.Sticking?.PullMoves(stencil, law.Split, byMoves, owner.ByStickAnchors);
                    owner.PullWork?.Invoke(source.Item1, source.Item2, byGradient);
                }

                for (var row = 0; row < size; row++)
                {
                    var sum = byAnchors is null && !owner.IsFrictionInexact ? default : byMoves[row];
                    foreach (var slope in byGradient[..(row < touching ? touching : 0)])
                    {
                        sum += hessians[block++] * slope;
                    }

                    byPositions[stencil[row]] += sum;
                    byAnchors?[stencil[row]] -= byMoves[row];
                }

                first += size;
            }
        }
    }
}
