using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;
using NoFreeSlide.Solvers;

namespace NoFreeSlide.Sensitivity;

/// <summary>
/// The derivatives of the forces of contact and friction at one state. Friction follows the contacts' gradients, so it
/// changes through their Hessians too, which are kept for the many products of one solve.
/// </summary>
internal sealed class ContactJacobian(IncrementalPotential potential)
{
    private readonly Share[] shares = [.. Enumerable.Range(0, potential.Workers.Count).Select(_ => new Share())];

    // By contact, the derivative by the elastic slip that it leaves. It is used up by the first pull.
    private readonly Dictionary<(EnergyTerm Term, int Index), Vector3> bySlips = [];

    /// <summary>The derivatives by the stick anchors at the start of the solve, as far as they are summed.</summary>
    public Dictionary<long, Vector3> ByStickAnchors { get; private set; } = [];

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
                            potential.Friction?.LawOf(term, index) ?? default,
                            positions,
                            anchors,
                            Sticking
                        );
                }
            }
        });

    /// <summary>
    /// Adds the derivatives of the work z·g of all these terms' gradient g, by the positions and by the anchors.
    /// Without the anchors, it adds only the part that Newton's matrix lacks.
    /// </summary>
    public void Pull(Vector3[] z, Vector3[] byPositions, Vector3[]? byAnchors)
    {
        foreach (var share in shares)
        {
            share.Pull(z, byPositions, byAnchors, this);
        }

        bySlips.Clear();
    }

    /// <summary>One worker's stencils, end to end.</summary>
    private sealed class Share
    {
        private readonly Derivatives derivatives = new();
        private readonly List<(int Size, FrictionWork.Law Law, (EnergyTerm, int) Source)> stencils = [];
        private readonly List<int> vertices = [];
        private readonly List<Vector3> gradients = [];
        private readonly List<Vector3> moves = [];
        private readonly List<Matrix3> hessians = [];

        public void Clear()
        {
            stencils.Clear();
            vertices.Clear();
            gradients.Clear();
            moves.Clear();
            hessians.Clear();
        }

        public void Add(
            EnergyTerm term,
            int index,
            FrictionWork.Law law,
            Vector3[] positions,
            Vector3[] anchors,
            StickAnchors? sticking
        )
        {
            var stencil = term.Stencil(index);
            derivatives.Reset(Request.ExactHessian, stencil.Length);
            term.Evaluate(index, Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length)), derivatives);
            stencils.Add((stencil.Length, law, (term, index)));
            vertices.AddRange(stencil);
            gradients.AddRange(derivatives.Gradient);
            hessians.AddRange(derivatives.Hessian);
            var starts = derivatives.Borrow(stencil.Length);
            Stencils.Gather(stencil, anchors, starts);
            sticking?.Displace(stencil, law.Split, starts);
            for (var row = 0; row < stencil.Length; row++)
            {
                moves.Add(positions[stencil[row]] - starts[row]);
            }
        }

        public void Pull(Vector3[] z, Vector3[] byPositions, Vector3[]? byAnchors, ContactJacobian owner)
        {
            var (first, block) = (0, 0);
            foreach (var (size, law, source) in stencils)
            {
                derivatives.Reset(Request.Value, size);
                var stencil = CollectionsMarshal.AsSpan(vertices).Slice(first, size);
                var own = Stencils.Gather(stencil, z, derivatives.Borrow(size));
                Span<Vector3> byGradient = derivatives.Borrow(size),
                    byMoves = derivatives.Borrow(size);
                own[..(byAnchors is null ? 0 : size)].CopyTo(byGradient);
                FrictionWork.pull(
                    law,
                    CollectionsMarshal.AsSpan(gradients).Slice(first, size),
                    CollectionsMarshal.AsSpan(moves).Slice(first, size),
                    own,
                    owner.bySlips.GetValueOrDefault(source),
                    byGradient,
                    byMoves
                );
                if (byAnchors is not null)
                {
                    owner.Sticking?.PullMoves(stencil, law.Split, byMoves, owner.ByStickAnchors);
                }

                for (var row = 0; row < size; row++)
                {
                    var sum = byAnchors is null ? default : byMoves[row];
                    foreach (var slope in byGradient)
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
