using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// A contact layer holds bodies a little apart. Under a given load that changes no force. Where bodies are squeezed
/// between supports it does, by the standoff over their elastic give. This finds such places, lets the model thin its
/// layer there, and remembers those where it could not.
/// </summary>
internal sealed class StandoffWatch(World world, SceneView view, ContactModel contact)
{
    /// <summary>A contact that bears this many times all the loads and inertia around it is jammed.</summary>
    private const double Jammed = 3;

    /// <summary>The cosine from which a support counts as facing another, or as closing in on it.</summary>
    private const double Facing = 0.5;

    private readonly ContactClusters clusters = new(world, contact);

    // How far each support has moved in the step that is being judged.
    private readonly Dictionary<Support, Vector3> moves = new(ReferenceEqualityComparer.Instance);

    // By pair: its largest force while squeezed, and the standoff and the give at that time.
    private readonly SortedDictionary<(int First, int Second), (double Force, double Standoff, double Give)> peaks = [];

    public IEnumerable<string> Warnings => OfLayers.Concat(OfPartings);

    private IEnumerable<string> OfPartings =>
        from peak in peaks
        let first = world.Bodies[peak.Key.First]
        let second = world.Bodies[peak.Key.Second]
        let parting = first.Parting + second.Parting
        where parting > 2 * LayerRules.ShareOfGive * peak.Value.Give
        select $"'{first.Name}' and '{second.Name}' give by {peak.Value.Give:G2} m, and lost {parting:G2} m where bodies that touched at "
            + $"the start were parted, so their force may be off by {Math.Min(1, parting / peak.Value.Give):P0}. Start them {parting:G1} m apart.";

    private IEnumerable<string> OfLayers =>
        from peak in peaks
        where peak.Value.Standoff > 2 * LayerRules.ShareOfGive * peak.Value.Give
        select $"The contact layer holds '{world.Bodies[peak.Key.First].Name}' and '{world.Bodies[peak.Key.Second].Name}' "
            + $"{peak.Value.Standoff:G2} m apart while they give by {peak.Value.Give:G2} m, so their force may be off by "
            + $"{Math.Min(1, peak.Value.Standoff / peak.Value.Give):P0}. Set contact.distance to {LayerRules.ShareOfGive * peak.Value.Give:G1}, "
            + "and refine any hollow face that they touch with.";

    /// <summary>
    /// Judges a converged state. True if the model has thinned a layer, so that the solve must go on.
    /// </summary>
    /// <param name="forces">The potential.</param>
    /// <param name="positions">The state.</param>
    /// <param name="applied">By body, the sum of its loads' and its inertia's sizes.</param>
    public bool Judge(IForces forces, Vector3[] positions, double[] applied)
    {
        moves.Clear();
        List<(TouchingPair Pair, double Give)> squeezed = [];
        foreach (var cluster in clusters.At(positions))
        {
            int[] bodies =
            [
                .. cluster
                    .SelectMany(pair => new[] { pair.First, pair.Second })
                    .Distinct()
                    .Where(body => !clusters.IsObstacle(body)),
            ];
            var force = cluster.Max(pair => pair.Force);
            if (
                bodies.Any(body => world.Bodies[body].IsElastic)
                && (force > Jammed * bodies.Sum(body => applied[body]) || IsClosing(cluster, bodies, positions))
            )
            {
                var give = LayerRules.give(
                    bodies.Sum(body => forces.StrainEnergy(body, positions)),
                    force,
                    world.LeastTravel
                );
                squeezed.AddRange(cluster.Select(pair => (pair, give)));
            }
        }

        var hasThinned = false;
        foreach (var (pair, give) in squeezed)
        {
            hasThinned |= contact.LimitStandoff(pair.First, pair.Second, LayerRules.ShareOfGive * give);
        }

        foreach (var (pair, give) in hasThinned ? [] : squeezed)
        {
            if (pair.Force > peaks.GetValueOrDefault((pair.First, pair.Second)).Force)
            {
                peaks[(pair.First, pair.Second)] = (pair.Force, contact.Standoff(pair.First, pair.Second), give);
            }
        }

        return hasThinned;
    }

    public double[] SaveState() =>
        [
            .. peaks.SelectMany(peak =>
                new[] { peak.Key.First, peak.Key.Second, peak.Value.Force, peak.Value.Standoff, peak.Value.Give }
            ),
        ];

    public void Restore(double[] state)
    {
        peaks.Clear();
        foreach (var peak in state.Chunk(5))
        {
            peaks[((int)peak[0], (int)peak[1])] = (peak[2], peak[3], peak[4]);
        }
    }

    /// <summary>
    /// Whether two supports of a cluster close in on each other. In a static scene it is enough that there are two,
    /// since they then share the load by how far the bodies give.
    /// </summary>
    private bool IsClosing(TouchingPair[] cluster, int[] bodies, Vector3[] positions)
    {
        var (isStatic, rounding) = (world.Scene.Time is null, 1e-14 * world.Size);
        Vector3 MoveOf(Support support) =>
            moves.TryGetValue(support, out var known)
                ? known
                : moves[support] =
                    support.Vertices.Aggregate(Vector3.Zero, (sum, vertex) =>
                        sum + world.Dirichlet.HeldPart(vertex, positions[vertex] - view.Start[vertex])
                    ) / support.Vertices.Length;
        var clamps = bodies
            .SelectMany(body =>
                world
                    .Dirichlet.Of[world.Bodies[body]]
                    .Where(support => support.Region is not null)
                    .Select(support => (Body: body, Move: MoveOf(support)))
            )
            .ToArray();
        var walls = cluster
            .Where(pair => clusters.IsObstacle(pair.Second))
            .Select(pair =>
                (Push: pair.Resultant.Normalised, Move: MoveOf(world.Dirichlet.Of[world.Bodies[pair.Second]].Last()))
            )
            .ToArray();
        bool Closes(Vector3 push, Vector3 relative) =>
            isStatic || (relative.Length > rounding && push.Dot(relative.Normalised) > Facing);
        return clamps.Any(clamp =>
                isStatic ? clamp.Body != clamps[0].Body : (clamp.Move - clamps[0].Move).Length > rounding
            )
            || walls.Any(wall =>
                clamps.Any(clamp => Closes(wall.Push, wall.Move - clamp.Move))
                || walls.Any(other => other.Push.Dot(wall.Push) < -Facing && Closes(wall.Push, wall.Move - other.Move))
            );
    }
}
