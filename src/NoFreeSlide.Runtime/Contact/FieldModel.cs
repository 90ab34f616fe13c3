namespace NoFreeSlide;

/// <summary>The paper's contact: the vertices of one body against the IMLS or robust IMLS field of another.</summary>
internal sealed class FieldModel : IContactModel
{
    private const double DefaultRadius = 2;

    /// <summary>A vertex this many support radii inside a surface is about to be lost.</summary>
    private const double LostDepth = 0.25;

    private readonly World world;
    private readonly double distance;
    private readonly SampledSurfaces surfaces;
    private readonly FieldContact term;
    private readonly AdaptiveStiffness stiffness;
    private readonly (DirectedPair Pair, Sides Sides)[] pairs;
    private readonly Dictionary<PlacedBody, BoxTree> queryTrees = [];
    private readonly Dictionary<PlacedBody, BoxTree> sampleTrees = [];
    private readonly Overlaps overlaps = new();
    private readonly Vector3[] accepted;
    private (double Gap, double Radius, int Vertex, PlacedBody? Target) deepest;

    public FieldModel(World world, Field field)
    {
        this.world = world;
        var given = world.Scene.Contact;
        var directed = Pairing.Direct(world);
        var barrier = ContactModels.BarrierOf(given);
        distance = given.Distance ?? ContactDefaults.Distance(world);
        stiffness = new(given.Stiffness, ContactDefaults.Stiffness(barrier, distance, ContactDefaults.Force(world, directed)));
        Settings = given with { Distance = distance, Stiffness = stiffness.Initial, Radius = given.Radius ?? DefaultRadius };
        surfaces = new SampledSurfaces(world, field, Settings.Radius.Value);
        term = new FieldContact(field, barrier, surfaces.Fans, surfaces.Radii, distance);
        Terms = [term];
        pairs = [.. directed.Select(pair => (pair, new Sides(world, pair)))];
        foreach (var (tested, target) in directed)
        {
            queryTrees[tested] = queryTrees.GetValueOrDefault(tested) ?? new(tested.Surface.Vertices, 1, world.Rest);
            sampleTrees[target] = sampleTrees.GetValueOrDefault(target) ?? new(target.Surface.Vertices, 1, world.Rest);
        }

        accepted = [.. world.Rest];
        Update(accepted);
        Accept(accepted);
        if (!barrier.AllowsOverlap && Count.SmallestGap <= 0)
        {
            throw new InputException(
                "contact.barrier",
                $"The log barrier is infinite at the start, because a body lies {-Count.SmallestGap:G3} m inside "
                + "another's field, which bulges beyond its mesh. Move the bodies apart, or use the cubic barrier.");
        }
    }

    public IReadOnlyList<EnergyTerm> Terms { get; }

    public ContactSettings Settings { get; }

    public ContactCount Count { get; private set; }

    public void Update(Vector3[] positions)
    {
        Refit(positions, []);
        term.Clear();
        term.Stiffness = stiffness.Value;
        Count = new ContactCount(0, double.PositiveInfinity);
        deepest = (0, 1, -1, null);
        foreach (var (pair, sides) in pairs)
        {
            sides.BeginTrial();
            overlaps.Find(queryTrees[pair.Tested], sampleTrees[pair.Target]);
            for (var group = 0; group < overlaps.Count; group++)
            {
                Test(pair, sides, overlaps.Item(group), overlaps.Partners(group), positions);
            }
        }
    }

    public void Accept(Vector3[] positions)
    {
        positions.CopyTo(accepted, 0);
        foreach (var (_, sides) in pairs)
        {
            sides.Accept();
        }
    }

    public double LimitStep(Vector3[] positions, Vector3[] step)
    {
        Refit(positions, step);
        var limit = 1.0;
        foreach (var (pair, sides) in pairs)
        {
            overlaps.Find(queryTrees[pair.Tested], sampleTrees[pair.Target]);
            for (var group = 0; group < overlaps.Count; group++)
            {
                var query = pair.Tested.Surface.Vertices[overlaps.Item(group)];
                foreach (var partner in overlaps.Partners(group))
                {
                    var sample = pair.Target.Surface.Vertices[partner];
                    var offset = positions[query] - positions[sample];
                    var normal = surfaces.Normal(sample, positions);
                    var side = sides[overlaps.Item(group)] is var known and not 0 ? known : SideOf(normal.Dot(offset));
                    var radius = Splat.RadiusInEdges * surfaces.LongestEdges[sample];
                    var depth = Math.Min(distance, radius / 4);
                    limit = Math.Min(limit, Splat.limitStep(offset, step[query] - step[sample], side * normal, radius, depth));
                }
            }
        }

        return limit;
    }

    public bool Stiffen()
    {
        if (deepest.Gap < 0 && stiffness.Raise())
        {
            return true;
        }

        return deepest.Gap >= -LostDepth * deepest.Radius ? false : throw new SolverException(
            $"contact is too soft: {world.Describe(deepest.Vertex)} is {-deepest.Gap:G3} m inside "
            + $"'{deepest.Target!.Name}'. Raise contact.stiffness or leave it out, and check that the bodies have room");
    }

    public double[] SaveState() => [stiffness.Value, .. pairs.SelectMany(pair => pair.Sides.State.ToArray())];

    public void Restore(Vector3[] positions, double[] state)
    {
        stiffness.Value = state[0];
        var start = 1;
        foreach (var (_, sides) in pairs)
        {
            state.AsSpan(start, sides.State.Length).CopyTo(sides.State);
            start += sides.State.Length;
        }

        positions.CopyTo(accepted, 0);
        Update(positions);
    }

    /// <summary>A vertex that starts on a surface, give or take rounding, is in front of it.</summary>
    private double SideOf(double height) => height < -1e-3 * distance ? -1 : 1;

    private void Refit(Vector3[] positions, Vector3[] step)
    {
        surfaces.Invalidate();
        foreach (var tree in queryTrees.Values)
        {
            tree.Refit(positions, step, 0);
        }

        foreach (var tree in sampleTrees.Values)
        {
            tree.Refit(positions, step, 0, surfaces.Radii);
        }
    }

    private void Test(DirectedPair pair, Sides sides, int index, ReadOnlySpan<int> candidates, Vector3[] positions)
    {
        var query = pair.Tested.Surface.Vertices[index];
        var nearest = surfaces.Gather(positions[query], candidates, pair.Target.Surface.Vertices, positions);
        if (nearest < 0)
        {
            return;
        }

        var side = sides[index];
        if (side == 0)
        {
            var normal = VertexNormal.value(world.Dimension, nearest, surfaces.Fans.Around(nearest), accepted);
            side = SideOf(normal.Dot(accepted[query] - accepted[nearest]));
        }

        sides.SetTrial(index, side);
        var gap = side * surfaces.Height;
        if (gap < distance)
        {
            term.Add(query, surfaces.Found, side);
            Count = new ContactCount(Count.Vertices + 1, Math.Min(Count.SmallestGap, gap));

            // No stiffness parts two prescribed vertices, and where the field fades its depth means little.
            var canPart = world.IsFree(query) || world.IsFree(nearest);
            if (gap < deepest.Gap && canPart && surfaces.Coverage >= FieldContact.FullCoverage)
            {
                deepest = (gap, surfaces.Radii[nearest], query, pair.Target);
            }
        }
    }
}
