using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Tells a solve that goes round in circles, or stands before a jump in the energy, from one that is slow.
/// </summary>
/// <param name="world">The bodies.</param>
/// <param name="window">The number of iterations that are judged together.</param>
internal sealed class Headway(World world, int window)
{
    private readonly Vector3[] start = new Vector3[world.Rest.Length];

    // Since then: the iterations, and the sum of their steps' lengths in the first and in the second half.
    private (int Count, double Early, double Late) since;

    public void Begin(Vector3[] positions)
    {
        world.Awake.Copy(positions, start);
        since = default;
    }

    /// <summary>
    /// Takes an iteration's end and the whole step that it wanted. True if the steps of a window have not halved, unless
    /// the way counts and they have led further than two of them would.
    /// </summary>
    public bool IsLacking(Vector3[] positions, Vector3[] step, bool wayCounts)
    {
        var (length, net) = (0.0, 0.0);
        foreach (var vertex in world.Movers)
        {
            length = Math.Max(length, step[vertex].SquaredLength);
            net = Math.Max(net, (positions[vertex] - start[vertex]).SquaredLength);
        }

        (2 * since.Count++ < window ? ref since.Early : ref since.Late) += Math.Sqrt(length);
        if (since.Count < window)
        {
            return false;
        }

        var hasGoneFar = wayCounts && Math.Sqrt(net) >= 2 * (since.Early + since.Late) / window;
        var isLacking = since.Late > since.Early / 2 && !hasGoneFar;
        Begin(positions);
        return isLacking;
    }
}
