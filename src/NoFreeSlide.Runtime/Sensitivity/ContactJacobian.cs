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
                        .Add(term, index, potential.Friction?.LawOf(term, index) ?? default, positions, anchors);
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
            share.Pull(z, byPositions, byAnchors);
        }
    }

    /// <summary>One worker's stencils, end to end.</summary>
    private sealed class Share
    {
        private readonly Derivatives derivatives = new();
        private readonly List<(int Size, FrictionWork.Law Law)> stencils = [];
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

        public void Add(EnergyTerm term, int index, FrictionWork.Law law, Vector3[] positions, Vector3[] anchors)
        {
            var stencil = term.Stencil(index);
            derivatives.Reset(Request.ExactHessian, stencil.Length);
            term.Evaluate(index, Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length)), derivatives);
            stencils.Add((stencil.Length, law));
            vertices.AddRange(stencil);
            gradients.AddRange(derivatives.Gradient);
            hessians.AddRange(derivatives.Hessian);
            foreach (var vertex in stencil)
            {
                moves.Add(positions[vertex] - anchors[vertex]);
            }
        }

        public void Pull(Vector3[] z, Vector3[] byPositions, Vector3[]? byAnchors)
        {
            var (first, block) = (0, 0);
            foreach (var (size, law) in stencils)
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
                    byGradient,
                    byMoves
                );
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
