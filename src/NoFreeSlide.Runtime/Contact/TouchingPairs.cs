using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>Finds which bodies touch, and how hard.</summary>
internal sealed class TouchingPairs(World world, ContactModel contact)
{
    private readonly Derivatives derivatives = new();

    /// <summary>By pair, the sum of the normal forces' sizes at the positions last moved to.</summary>
    public SortedDictionary<(int First, int Second), double> At(Vector3[] positions)
    {
        var pairs = new SortedDictionary<(int, int), double>();
        foreach (var term in contact.Terms)
        {
            for (var index = 0; index < term.Count; index++)
            {
                var stencil = term.Stencil(index);
                derivatives.Reset(Request.Gradient, stencil.Length);
                term.Evaluate(
                    index,
                    Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length)),
                    derivatives
                );
                var force = Vector3.Zero;
                foreach (var row in derivatives.Gradient[..term.Split(index)])
                {
                    force += row;
                }

                if (force.SquaredLength > 0 && PairOf(term, index) is var pair)
                {
                    pairs[pair] = pairs.GetValueOrDefault(pair) + RowSet.Sign(term, index) * force.Length;
                }
            }
        }

        return pairs;
    }

    /// <summary>The bodies of a stencil in scene order, but an obstacle is named second.</summary>
    public (int First, int Second) PairOf(EnergyTerm term, int index)
    {
        var stencil = term.Stencil(index);
        var (one, other) = (world.BodyOf[stencil[0]], world.BodyOf[stencil[term.Split(index) % stencil.Length]]);
        return IsObstacle(one) || (!IsObstacle(other) && one > other) ? (other, one) : (one, other);
    }

    private bool IsObstacle(int body) => world.Bodies[body].Kind == BodyKind.Obstacle;
}
