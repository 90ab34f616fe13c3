using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Two bodies that touch, with the sum of the normal forces' sizes, and their resultant on the first.
/// </summary>
internal sealed record TouchingPair(int First, int Second)
{
    public double Force { get; set; }

    public Vector3 Resultant { get; set; }
}

/// <summary>Finds which bodies touch, and which of those bear on each other.</summary>
internal sealed class ContactClusters(World world, ContactModel contact)
{
    private readonly Derivatives derivatives = new();

    /// <summary>
    /// The touching pairs, grouped by the deformable bodies that link them. An obstacle links nothing.
    /// </summary>
    public IEnumerable<TouchingPair[]> At(Vector3[] positions)
    {
        var pairs = new SortedDictionary<(int, int), TouchingPair>();
        foreach (var term in contact.Terms)
        {
            for (var index = 0; index < term.Count; index++)
            {
                var stencil = term.Stencil(index);
                var split = term.Split(index);
                derivatives.Reset(Request.Gradient, stencil.Length);
                term.Evaluate(
                    index,
                    Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length)),
                    derivatives
                );
                var sign = (term as PairBarrier)?.Sign(index) ?? 1;
                var force = Vector3.Zero;
                foreach (var row in derivatives.Gradient[..split])
                {
                    force -= row;
                }

                // An obstacle is named second.
                var (one, other) = (world.BodyOf[stencil[0]], world.BodyOf[stencil[split % stencil.Length]]);
                var isSwapped = IsObstacle(one) || (!IsObstacle(other) && one > other);
                var key = isSwapped ? (other, one) : (one, other);
                var pair = pairs.GetValueOrDefault(key) ?? (pairs[key] = new TouchingPair(key.Item1, key.Item2));
                pair.Force += sign * force.Length;
                pair.Resultant += isSwapped ? -force : force;
            }
        }

        var linked = new DisjointSets(world.Bodies.Length);
        foreach (var pair in pairs.Values.Where(pair => !IsObstacle(pair.Second)))
        {
            linked.Join(pair.First, pair.Second);
        }

        var labels = linked.Labels();
        return pairs
            .Values.Where(pair => pair.Force > 0)
            .GroupBy(pair => labels[pair.First], (_, cluster) => cluster.ToArray());
    }

    public bool IsObstacle(int body) => world.Bodies[body].Kind == BodyKind.Obstacle;
}
