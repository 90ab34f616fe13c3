using NoFreeSlide.Foundation;
using NoFreeSlide.Scenes;

namespace NoFreeSlide.Model;

/// <summary>
/// A checked scene as flat arrays over its nodes: the vertices of all bodies, and then the <see cref="ExtraNodes"/>.
/// Once the bodies are parted, all that changes is the stage, which supports act, and which bodies are awake.
/// </summary>
internal sealed class World
{
    private readonly Dictionary<string, PlacedBody> byName;
    private readonly (int Welded, int Twin)[] twins;
    private readonly Dictionary<Stage, BodyTolerances> tolerances;

    public World(Scene scene, EdgeCurving curving, ShapeMeasure measure, BondSearch bonds)
    {
        (Scene, Clock) = (scene, new Clock(scene.Time));
        Stage = Clock.Stages[0];
        var bodies = new List<PlacedBody>();
        foreach (var body in scene.Bodies)
        {
            bodies.Add(
                new PlacedBody(
                    body,
                    Dimension,
                    scene.Across,
                    bodies is [.., var last] ? last.FirstVertex + last.VertexCount : 0,
                    Laws,
                    curving,
                    measure
                )
            );
        }

        Bodies = [.. bodies];
        byName = bodies.ToDictionary(body => body.Name);
        VertexCount = bodies.Sum(body => body.VertexCount);
        Extra = new ExtraNodes(VertexCount);
        bodies.ForEach(body => body.Rod = body.Kind == BodyKind.Rod ? new Rod(body, Extra) : null);
        Mechanism = new Mechanism(scene, byName, Extra, Functions);
        Ties = new Ties(scene, byName, Extra, bonds);
        Unknowns = new(scene.Unknowns.Select(unknown => KeyValuePair.Create(unknown.Name, AddUnknown(unknown))));
        var indices = bodies.Index().ToDictionary(own => own.Item, own => own.Index);
        TValue[] ByNode<TValue>(Func<PlacedBody, IEnumerable<TValue>> ofVertices, Func<ExtraNode, TValue> ofExtra) =>
            [.. bodies.SelectMany(ofVertices), .. Extra.All.Select(ofExtra)];
        Rest = ByNode(body => body.Mesh.Points, node => node.Rest);
        Masses = ByNode(body => body.Masses, node => node.Mass);
        Weights = ByNode(
            body => HasConsistentWeights(body) ? body.ConsistentMasses() : body.Masses,
            node => node.Kind == NodeKind.Point ? node.Mass : 0
        );
        BodyOf = ByNode(body => Enumerable.Repeat(indices[body], body.VertexCount), node => indices[node.Body]);
        twins =
        [
            .. from body in bodies
            where body.IsElastic
            from vertex in body.Vertices
            where body.VertexOf(vertex - body.FirstVertex) != vertex
            select (vertex, body.VertexOf(vertex - body.FirstVertex)),
        ];
        Dirichlet = new Dirichlet(scene, Clock, Bodies, Extra, Rest, Functions);
        Array.ForEach(Dirichlet.Supports, PlaceAtStart);
        var keys = ByNode(
            body => body.Piece is null ? Locality.Keys(body.Mesh.Points) : new long[body.VertexCount],
            _ => long.MaxValue
        );
        bool IsMoved(int node) => Masses[node] > 0 || node >= VertexCount || Bodies[BodyOf[node]].Piece is not null;
        int[] free =
        [
            .. Enumerable
                .Range(0, Rest.Length)
                .Where(vertex => !Dirichlet.IsAlwaysHeld[vertex] && IsMoved(vertex))
                .OrderBy(vertex => (BodyOf[vertex], keys[vertex])),
        ];
        ShiftMasses = ByNode(
            body => body.Masses,
            node =>
                node is { Mass: 0, Kind: not NodeKind.Multiplier } ? node.Body.Mass / node.Body.VertexCount : node.Mass
        );
        UnknownOf = [.. Enumerable.Repeat(-1, Rest.Length)];
        Wake(Awake = Whole = new Island(this, Bodies, free, [.. Mechanism.Pieces]));
        var diagonal = Box.Around(Rest.AsSpan(0, VertexCount)).Diagonal;
        Size = diagonal > 0 ? diagonal : 1;
        var deformable = bodies.Where(body => body.Kind is not (BodyKind.Obstacle or BodyKind.Particles));
        SmallestSize = deformable.Select(body => body.Size).DefaultIfEmpty(Size).Min();
        SmallestEdge = bodies.Select(body => body.Surface.MeanEdge).Where(edge => edge > 0).DefaultIfEmpty(Size).Min();
        tolerances = Clock.Stages.ToDictionary(stage => stage, stage => new BodyTolerances(this, stage));
        Tolerances = tolerances[Stage];
        var travels = Dirichlet.Supports.Select(support => scene.Time is null ? 0 : support.Travel(Clock));
        LeastTravel = travels.Where(travel => travel > 0).DefaultIfEmpty(0).Min();
    }

    public Scene Scene { get; }

    public Clock Clock { get; }

    /// <summary>That of the present step.</summary>
    public Stage Stage { get; private set; }

    public Laws Laws { get; } = new();

    public TimeFunctions Functions { get; } = new();

    public Dirichlet Dirichlet { get; }

    public int Dimension => Scene.Dimension;

    /// <summary>A vertex and a face: a triangle, or a segment in 2D.</summary>
    public PairKind PointFace => Dimension == 3 ? PairKind.PointTriangle : PairKind.PointEdge;

    public PlacedBody[] Bodies { get; }

    /// <summary>The vertices of all meshes. They come first among the nodes.</summary>
    public int VertexCount { get; }

    public ExtraNodes Extra { get; }

    public Vector3[] Rest { get; }

    public double[] Masses { get; }

    /// <summary>By vertex, the mass that body forces act on.</summary>
    public double[] Weights { get; }

    public int[] BodyOf { get; }

    /// <summary>The masses by which the solver regularises a matrix. A node without any gets that of a vertex.</summary>
    public double[] ShiftMasses { get; }

    public Mechanism Mechanism { get; }

    public Ties Ties { get; }

    /// <summary>The scene's own, by name.</summary>
    public OrderedDictionary<string, ScalarUnknown> Unknowns { get; }

    public Island Whole { get; }

    /// <summary>The whole scene, unless a part is being solved by itself. No node outside it is free.</summary>
    public Island Awake { get; private set; }

    /// <summary>The nodes that the solver finds, in the order of its matrix's rows.</summary>
    public int[] FreeVertices => Awake.FreeVertices;

    /// <summary>The multipliers among those.</summary>
    public int[] Multipliers => Awake.Multipliers;

    /// <summary>The others, whose changes are lengths.</summary>
    public int[] Movers => Awake.Movers;

    /// <summary>A vertex's place in <see cref="FreeVertices"/>, or −1 if its motion is prescribed.</summary>
    public int[] UnknownOf { get; }

    /// <summary>The diagonal of the scene's bounding box.</summary>
    public double Size { get; }

    /// <summary>The size of the smallest deformable body.</summary>
    public double SmallestSize { get; }

    /// <summary>The mean surface edge of the most finely meshed body.</summary>
    public double SmallestEdge { get; }

    /// <summary>Those of the present stage.</summary>
    public BodyTolerances Tolerances { get; private set; }

    /// <summary>How far the slowest of the moving supports goes in a step; 0 if none moves.</summary>
    public double LeastTravel { get; }

    /// <summary>
    /// A quadratic cell's weight is not spread as its lumped mass is. But a body that may fall freely must be pulled
    /// by those masses, or it would strain and turn as it falls.
    /// </summary>
    public bool HasConsistentWeights(PlacedBody body) =>
        body.Cells.Order == 2
        && (!Clock.HasInertia || body.Description.Fixed.Any(region => region is { During: null, Axes: null }));

    /// <summary>The size of a body's force per unit mass.</summary>
    public double Acceleration(PlacedBody body) => (Scene.Gravity + body.Description.Acceleration).Length;

    /// <summary>
    /// Moves a vertex at rest by a hair, to part bodies that touch. Masses and regions stay as they were.
    /// </summary>
    public void Nudge(int vertex, Vector3 move)
    {
        var body = Bodies[BodyOf[vertex]];
        body.Mesh.Points[vertex - body.FirstVertex] = Rest[vertex] += move;
        body.Piece?.Weights[vertex - body.FirstVertex] = body.Piece.Frame.WeightsOf(Rest[vertex] - body.Centre);
    }

    /// <summary>Gives the welded vertices, which are in no term, the rows of those that stand for them.</summary>
    public void FollowTwins(Vector3[] vectors)
    {
        foreach (var (welded, twin) in twins)
        {
            vectors[welded] = vectors[twin];
        }
    }

    /// <summary>The transpose of that: the derivatives by welded vertices go to those that stand for them.</summary>
    public void GatherTwins(Vector3[] slopes)
    {
        foreach (var (welded, twin) in twins)
        {
            (slopes[twin], slopes[welded]) = (slopes[twin] + slopes[welded], default);
        }
    }

    public void Enter(Stage stage) => (Stage, Tolerances) = (stage, tolerances[stage]);

    public void Wake(Island island)
    {
        Array.ForEach(FreeVertices, node => UnknownOf[node] = -1);
        Awake = island;
        for (var row = 0; row < FreeVertices.Length; row++)
        {
            UnknownOf[FreeVertices[row]] = row;
        }
    }

    public bool IsFree(int vertex) => UnknownOf[vertex] >= 0;

    /// <summary>The velocities at time zero. Without inertia only the supports have any.</summary>
    public Vector3[] StartVelocities()
    {
        var velocities = Clock.Stages[0].HasInertia ? Launch() : new Vector3[Rest.Length];
        if (Scene.Time is not null)
        {
            Dirichlet.SetVelocities(0, velocities);
        }

        return velocities;
    }

    /// <summary>The velocities that the scene gives its bodies, with which the first stage with inertia starts.</summary>
    public Vector3[] Launch() =>
        [
            .. Bodies.SelectMany(body => body.Regions.Placed.Select(body.LaunchAt)),
            .. Extra.All.Select(node =>
                node.Kind switch
                {
                    NodeKind.Point => node.Body.LaunchAt(node.Rest),
                    NodeKind.Direction => node.Body.Spin.Cross(node.Rest),
                    _ => node.Rate,
                }
            ),
        ];

    /// <summary>The rest positions, with what is held where a static solve wants it.</summary>
    public Vector3[] StaticTargets()
    {
        Vector3[] targets = [.. Rest];
        Dirichlet.Place(Rest, 0, Dirichlet.StaticTime, targets);
        return targets;
    }

    public bool CanYield(PlacedBody body) => body.Vertices.Any(IsFree);

    /// <summary>
    /// By node, whether a shell or a rod bends against it as against a clamp: a support, a joint or a firm tie holds it.
    /// </summary>
    public bool[] Clamped(PlacedBody body)
    {
        var isClamped = Dirichlet.IsAlwaysHeld.ToArray();
        foreach (var node in Ties.Of(body).SelectMany(tie => tie.Clamped).Concat(Mechanism.Gripped))
        {
            isClamped[node] = true;
        }

        return isClamped;
    }

    /// <summary>Whether it can bend onto itself.</summary>
    public bool CanFold(PlacedBody body) =>
        (body.Surface.HasFaces || body.Rod is not null) && body.Piece is null && CanYield(body);

    /// <summary>Whether any of some vertices is free. In a scene that is only evaluated, all count as free.</summary>
    public bool CanPart(ReadOnlySpan<int> vertices)
    {
        foreach (var vertex in vertices)
        {
            if (IsFree(vertex))
            {
                return true;
            }
        }

        return FreeVertices.Length == 0;
    }

    /// <summary>
    /// The coordinates of some nodes, before any joint or tie takes its share. Each rigid piece counts, with a shift and a
    /// turn.
    /// </summary>
    public int CountFreedoms(IEnumerable<int> nodes)
    {
        var pieces = Mechanism.Pieces;
        var others = nodes.Except(
            pieces.SelectMany(piece =>
                Enumerable
                    .Range(piece.Nodes.Frame, piece.Frame.NodeCount)
                    .Concat(Enumerable.Range(piece.Nodes.Followers, piece.Weights.Length))
            )
        );
        return pieces.Count * Dimension * (Dimension + 1) / 2
            + others.Sum(node =>
                Extra.KindOf(node) switch
                {
                    NodeKind.Multiplier => 0,
                    NodeKind.Scalar => 1,
                    _ => Dimension,
                }
            );
    }

    public int IndexOf(PlacedBody body) => BodyOf[body.FirstVertex];

    public PlacedBody Find(string name) =>
        byName.GetValueOrDefault(name)
        ?? throw new InputException(
            $"There is no body called '{name}'. {Spelling.Suggest(name, Bodies.Select(body => body.Name))}"
        );

    /// <summary>Names a vertex for a message.</summary>
    public string Describe(int vertex) =>
        vertex < VertexCount
            ? $"vertex {vertex - Bodies[BodyOf[vertex]].FirstVertex} of '{Bodies[BodyOf[vertex]].Name}'"
            : Extra[vertex].Name;

    /// <summary>It shares the tolerance of the first body that moves, so its scale is a move by that one's size.</summary>
    private ScalarUnknown AddUnknown(Unknown unknown)
    {
        var host = Bodies.First(body => body.Kind != BodyKind.Obstacle);
        var (kind, unit) = unknown.IsMultiplier
            ? (NodeKind.Multiplier, 1)
            : (NodeKind.Scalar, unknown.Scale / host.Scale);
        var node = new ExtraNode(kind, host, unknown.Start / unit * Vector3.Axis(0), $"the unknown '{unknown.Name}'");
        return new(Extra.Add(node with { Mass = unknown.Mass * unit * unit }), unit);
    }

    private void PlaceAtStart(Support support)
    {
        if (support.StartsInPlace)
        {
            Array.ForEach(support.Vertices, vertex => Nudge(vertex, support.At(vertex, 0).Move));
            support.Body.Bounds = Box.Around(support.Body.Mesh.Points);
        }
    }
}
