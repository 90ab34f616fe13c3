using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Finds where the layer's energy jumps. A tip can slip under the curve of a coarse crease, between the fades of its two
/// sheets. What then comes into the layer's view is deep inside it at once, and no line search gets past that.
/// </summary>
internal sealed class LayerJumps(World world, PairLayers layers, SmoothLayer search)
{
    /// <summary>A rise that stays within a millionth of a move, itself already cut short, is no slope.</summary>
    private const int Bisections = 20;

    private readonly Derivatives derivatives = new();

    /// <summary>
    /// The layer whose energy jumps by at least some amount on the way between two states, with its smallest gap beyond
    /// the jump. Null if there is none.
    /// </summary>
    public (PairLayer Layer, double Gap)? Between(Vector3[] start, Vector3[] end, double least)
    {
        var (before, after) = (Measure(start), Measure(end));
        for (var bisection = 0; after.Total - before.Total >= least; bisection++)
        {
            if (bisection == Bisections)
            {
                var layer = after.Energies.MaxBy(own => own.Value - before.Energies.GetValueOrDefault(own.Key)).Key;
                search.Update(after.Positions);
                return (layer, search.Gaps[layer]);
            }

            var middle = Measure([.. before.Positions.Zip(after.Positions, (one, other) => 0.5 * (one + other))]);
            (before, after) = 2 * middle.Total > before.Total + after.Total ? (before, middle) : (middle, after);
        }

        return null;
    }

    private State Measure(Vector3[] positions)
    {
        search.Update(positions);
        var energies = new Dictionary<PairLayer, double>();
        foreach (var term in search.Terms)
        {
            for (var index = 0; index < term.Count; index++)
            {
                var stencil = term.Stencil(index);
                var layer = layers[world.BodyOf[stencil[0]], world.BodyOf[stencil[^1]]];
                derivatives.Reset(Request.Value, stencil.Length);
                var gathered = Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length));
                energies[layer] = energies.GetValueOrDefault(layer) + term.Evaluate(index, gathered, derivatives);
            }
        }

        return new State(positions, energies, energies.Values.Sum());
    }

    private sealed record State(Vector3[] Positions, Dictionary<PairLayer, double> Energies, double Total);
}
