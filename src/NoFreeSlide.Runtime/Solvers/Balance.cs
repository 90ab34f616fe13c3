using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>Measures how far each body is from equilibrium, beside the forces that act on it.</summary>
internal sealed class Balance(IncrementalPotential potential)
{
    private readonly World world = potential.World;
    private readonly Vector3[] total = new Vector3[potential.World.Rest.Length];
    private readonly double[] acting = new double[potential.World.Bodies.Length];

    /// <summary>By body, the sum of the sizes of its inertial forces.</summary>
    public double[] Inertial { get; } = new double[potential.World.Bodies.Length];

    /// <summary>The largest unbalanced force on a free vertex, in newtons.</summary>
    public double Residual { get; private set; }

    /// <summary>
    /// The largest of any body's unbalanced forces, on a vertex, in sum or as a couple, over all that acts on it.
    /// What rounding explains is left out.
    /// </summary>
    public double Share { get; private set; }

    /// <summary>The same for the sum and the couple alone, which change a body's momentum.</summary>
    public double NetShare { get; private set; }

    /// <summary>
    /// The same for the sum alone, with nothing left out. A body's own rounding cancels in it, so it is often far less
    /// than the allowance for that.
    /// </summary>
    public double BareShare { get; private set; }

    /// <summary>Of the bodies that bear any, the least force over the mass and the size, in 1/s².</summary>
    public double LoadRate { get; private set; }

    /// <summary>The farthest that a constraint is from being met, in sizes of its body, and its multiplier's node.</summary>
    public (double Share, int Node) Violation { get; private set; }

    /// <summary>The larger of the two shares, each over its tolerance.</summary>
    public double Excess => Math.Max(Share / Tolerances.Balance, NetShare / Tolerances.NetBalance);

    /// <param name="positions">Those that the potential was last moved to.</param>
    /// <param name="system">It has the last matrix.</param>
    public void Measure(Vector3[] positions, RegularisedSystem system)
    {
        using var timing = potential.Clock.Time(Phase.Assembly);
        potential.SurfaceLoads.Follow(positions);
        world.Awake.Clear(total);
        Array.Clear(Inertial);
        Add([.. potential.Loads.Where(IsInertia)], positions, Inertial);
        Inertial.CopyTo(acting, 0);

        // Each load counts by itself, since in free fall weight and inertia cancel.
        foreach (var load in potential.Loads.Where(term => !IsInertia(term)))
        {
            Add([load], positions, acting);
        }

        Add(potential.ContactTerms, positions, acting);
        Add([.. potential.Internal], positions, null);
        ShareRounding();
        MeasureConstraints(system.Constraints);
        world.Awake.KeepNet(positions, total);
        (Residual, Share, NetShare, BareShare, LoadRate) = (0, 0, 0, 0, 0);
        foreach (var body in world.Awake.Bodies.Where(body => body.Kind != BodyKind.Obstacle))
        {
            MeasureBody(body, positions, system.Stiffnesses);
        }
    }

    private static bool IsInertia(EnergyTerm term) => PartialTerm.WholeOf(term) is Inertia;

    /// <summary>A body that joints leave unloaded still gets the rounding of the forces in their linkage.</summary>
    private void ShareRounding()
    {
        int[] joined = [.. world.Mechanism.Joints.SelectMany(joint => joint.Bodies).Select(world.IndexOf)];
        var least = RigidScales.leastLoad(joined.Select(body => acting[body]).DefaultIfEmpty().Max());
        Array.ForEach(joined, body => acting[body] = Math.Max(acting[body], least));
    }

    /// <summary>A violation is a distance once it is divided by its constraint's slope.</summary>
    private void MeasureConstraints(Constraint[] constraints)
    {
        Violation = default;
        void Note(int node, double distance) =>
            Violation =
                distance / world.Bodies[world.BodyOf[node]].Scale is var share && share > Violation.Share
                    ? (share, node)
                    : Violation;
        foreach (var constraint in constraints)
        {
            var node = world.FreeVertices[constraint.Row];
            Note(node, constraint.Distance(total[node]));
            total[node] = default;
        }

        foreach (var node in world.Multipliers)
        {
            Note(node, total[node].Length);
            total[node] = default;
        }
    }

    private void Add(EnergyTerm[] terms, Vector3[] positions, double[]? sizes)
    {
        var gradient = potential.Gradient(terms, positions);
        foreach (var vertex in world.Awake.Nodes)
        {
            total[vertex] += gradient[vertex];
            sizes?[world.BodyOf[vertex]] +=
                world.Extra.KindOf(vertex) == NodeKind.Multiplier
                    ? 0
                    : world.Dirichlet.FreePart(vertex, gradient[vertex]).Length;
        }
    }

    private void MeasureBody(PlacedBody body, Vector3[] positions, double[] stiffnesses)
    {
        var (scale, worst, rounding) = (acting[world.IndexOf(body)], 0.0, 0.0);
        var (force, couple, centre) = (Vector3.Zero, Vector3.Zero, positions[body.FirstVertex]);
        foreach (var vertex in body.Nodes)
        {
            scale += world.Dirichlet.HeldPart(vertex, total[vertex]).Length;
            var unbalanced = world.Dirichlet.FreePart(vertex, total[vertex]);
            var size = unbalanced.Length;
            if (!world.IsFree(vertex))
            {
                continue;
            }

            // The forces on a rigid body's directions are as uncertain as those on its centre.
            var own =
                body.Piece is { } piece && world.Extra.KindOf(vertex) == NodeKind.Direction
                    ? piece.Frame.First
                    : vertex;
            var noise = Tolerances.roundingForce(stiffnesses[world.UnknownOf[own]], positions[own], body.Scale);
            (Residual, worst, rounding) = (
                Math.Max(Residual, size),
                Math.Max(worst, size - noise),
                rounding + noise * noise
            );
            (force, couple) = world.Extra.KindOf(vertex) switch
            {
                NodeKind.Point => (force + unbalanced, couple + (positions[vertex] - centre).Cross(unbalanced)),
                NodeKind.Direction => (force, couple + positions[vertex].Cross(unbalanced)),
                _ => (force, couple),
            };
        }

        var net =
            Math.Max(force.Length, body.IsElastic || body.IsVolume ? couple.Length / body.Size : 0)
            - Math.Sqrt(rounding);
        var rate = scale / (body.Mass * body.Scale);
        LoadRate = LoadRate > 0 && rate > 0 ? Math.Min(LoadRate, rate) : Math.Max(LoadRate, rate);
        worst = Math.Max(worst, net);
        NetShare = net > 0 ? Math.Max(NetShare, net / Math.Max(net, scale)) : NetShare;
        BareShare = scale > 0 ? Math.Max(BareShare, force.Length / scale) : BareShare;
        Share = worst > 0 ? Math.Max(Share, worst / Math.Max(worst, scale)) : Share;
    }
}
