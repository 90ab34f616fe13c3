using NoFreeSlide.Linear;

namespace NoFreeSlide.Model;

/// <summary>Sorts a scene's free nodes, rigid pieces and lasting stencils by body, to put islands together from them.</summary>
internal sealed class BodyShares
{
    private readonly World world;
    private readonly ILookup<int, int> freeVertices;
    private readonly ILookup<int, RigidPiece> pieces;
    private readonly EnergyTerm[] terms;

    // By body, its stencils in each term that has any. They are null where they are the whole term.
    private readonly List<(int Term, List<int>? Stencils)>[] shares;

    public BodyShares(World world, EnergyTerm[] lasting)
    {
        (this.world, terms) = (world, lasting);
        freeVertices = world.FreeVertices.ToLookup(node => world.BodyOf[node]);
        FreeCounts = [.. world.Bodies.Select((_, body) => freeVertices[body].Count())];
        pieces = world.Mechanism.Pieces.ToLookup(piece => world.BodyOf[piece.Frame.First]);
        shares = Array.ConvertAll(world.Bodies, _ => new List<(int, List<int>?)>());
        foreach (var (place, term) in terms.Index())
        {
            var owners = Enumerable.Range(0, term.Count).ToLookup(index => Owner(term.Stencil(index)));
            foreach (var own in owners.Where(own => own.Key >= 0))
            {
                shares[own.Key].Add((place, owners.Count > 1 ? [.. own] : null));
            }
        }
    }

    /// <summary>The pairs of bodies that a joint, a tie or a spring joins. They must be in one island.</summary>
    public HashSet<(int, int)> Bonds { get; } = [];

    /// <summary>By body, the number of its free nodes.</summary>
    public int[] FreeCounts { get; }

    /// <summary>Some bodies, in the scene's order, with their lasting terms.</summary>
    public (Island Island, EnergyTerm[] Terms) Join(int[] bodies) =>
        (
            new Island(
                world,
                Array.ConvertAll(bodies, body => world.Bodies[body]),
                [.. bodies.SelectMany(body => freeVertices[body])],
                [.. bodies.SelectMany(body => pieces[body])]
            ),
            [
                .. from share in bodies.SelectMany(body => shares[body])
                group share.Stencils by share.Term into own
                select own.Contains(null)
                    ? terms[own.Key]
                    : new PartialTerm(terms[own.Key], [.. own.SelectMany(stencils => stencils)]),
            ]
        );

    /// <summary>The first body of a stencil that has free nodes, or −1. Any other such is bonded to it.</summary>
    private int Owner(ReadOnlySpan<int> stencil)
    {
        var owner = -1;
        foreach (var node in stencil)
        {
            var body = world.BodyOf[node];
            owner = owner < 0 && FreeCounts[body] > 0 ? body : owner;
            if (body != owner && FreeCounts[body] > 0)
            {
                Bonds.Add((owner, body));
            }
        }

        return owner;
    }
}
