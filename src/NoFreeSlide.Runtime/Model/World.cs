using System.Diagnostics.CodeAnalysis;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Model;

/// <summary>
/// A checked scene as flat arrays over the vertices of all bodies. Nothing here changes once the bodies are parted.
/// </summary>
internal sealed class World
{
    /// <summary>A vertex this close to a fixed region, in body sizes, is in it: placing a mesh rounds.</summary>
    private const double RegionSlack = 1e-9;

    // The rest positions as the scene gives them, in which its regions are drawn.
    private readonly Vector3[] placed;

    public World(Scene scene)
    {
        Scene = scene;
        var bodies = new List<PlacedBody>();
        foreach (var body in scene.Bodies)
        {
            bodies.Add(new PlacedBody(body, Dimension, bodies.Sum(placed => placed.VertexCount), Laws));
        }

        Bodies = [.. bodies];
        Rest = [.. bodies.SelectMany(body => body.Mesh.Points)];
        placed = [.. Rest];
        Masses = [.. bodies.SelectMany(body => body.Masses)];
        BodyOf = [.. bodies.SelectMany((body, index) => Enumerable.Repeat(index, body.VertexCount))];
        StartVelocities = [.. BodyOf.Select(body => scene.Time is null ? Vector3.Zero : scene.Bodies[body].Velocity)];
        var prescribed = Array.ConvertAll(Masses, mass => mass == 0);
        bodies.ForEach(body => FixRegions(body, prescribed));
        long[] keys = [.. bodies.SelectMany(body => Locality.Keys(body.Mesh.Points))];
        Free(
            Enumerable
                .Range(0, Rest.Length)
                .Where(vertex => !prescribed[vertex])
                .OrderBy(vertex => (BodyOf[vertex], keys[vertex]))
        );
        var diagonal = Box.Around(Rest).Diagonal;
        Size = diagonal > 0 ? diagonal : 1;
        var deformable = bodies.Where(body => body.Kind is not (BodyKind.Obstacle or BodyKind.Particles));
        SmallestSize = deformable.Select(body => body.Size).DefaultIfEmpty(Size).Min();
        SmallestEdge = bodies.Select(body => body.Surface.MeanEdge).Where(edge => edge > 0).DefaultIfEmpty(Size).Min();
        Tolerances = new BodyTolerances(this);
        var speeds = StartVelocities.Where((_, vertex) => !IsFree(vertex)).Select(velocity => velocity.Length);
        LeastTravel = (scene.Time?.Step ?? 0) * speeds.Where(speed => speed > 0).DefaultIfEmpty(0).Min();
    }

    public Scene Scene { get; }

    public Laws Laws { get; } = new();

    public int Dimension => Scene.Dimension;

    /// <summary>A vertex and a face: a triangle, or a segment in 2D.</summary>
    public PairKind PointFace => Dimension == 3 ? PairKind.PointTriangle : PairKind.PointEdge;

    public PlacedBody[] Bodies { get; }

    public Vector3[] Rest { get; }

    /// <summary>The velocities at time zero. Prescribed vertices keep theirs.</summary>
    public Vector3[] StartVelocities { get; }

    public double[] Masses { get; }

    public int[] BodyOf { get; }

    /// <summary>The vertices that the solver moves.</summary>
    public int[] FreeVertices { get; private set; }

    /// <summary>A vertex's place in <see cref="FreeVertices"/>, or −1 if its motion is prescribed.</summary>
    public int[] UnknownOf { get; private set; }

    /// <summary>The diagonal of the scene's bounding box.</summary>
    public double Size { get; }

    /// <summary>The size of the smallest deformable body.</summary>
    public double SmallestSize { get; }

    /// <summary>The mean surface edge of the most finely meshed body.</summary>
    public double SmallestEdge { get; }

    public BodyTolerances Tolerances { get; }

    /// <summary>How far the slowest of the moving Dirichlet vertices goes in a step; 0 if none moves.</summary>
    public double LeastTravel { get; }

    /// <summary>The size of a body's force per unit mass.</summary>
    public double Acceleration(PlacedBody body) => (Scene.Gravity + body.Description.Acceleration).Length;

    /// <summary>
    /// Moves a vertex at rest by a hair, to part bodies that touch. Masses and regions stay as they were.
    /// </summary>
    public void Nudge(int vertex, Vector3 move)
    {
        var body = Bodies[BodyOf[vertex]];
        body.Mesh.Points[vertex - body.FirstVertex] = Rest[vertex] += move;
    }

    public bool IsFree(int vertex) => UnknownOf[vertex] >= 0;

    /// <summary>Where a Dirichlet vertex, one whose motion is prescribed, is at some time.</summary>
    public Vector3 DirichletPosition(int vertex, double time) => Rest[vertex] + time * StartVelocities[vertex];

    public bool CanYield(PlacedBody body) => body.Vertices.Any(IsFree);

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

    public int IndexOf(PlacedBody body) => BodyOf[body.FirstVertex];

    public PlacedBody Find(string name) =>
        Array.Find(Bodies, body => body.Name == name)
        ?? throw new InputException(
            $"There is no body called '{name}'. {Spelling.Suggest(name, Bodies.Select(body => body.Name))}"
        );

    /// <summary>Names a vertex for a message.</summary>
    public string Describe(int vertex) =>
        $"vertex {vertex - Bodies[BodyOf[vertex]].FirstVertex} of '{Bodies[BodyOf[vertex]].Name}'";

    public int[] VerticesIn(PlacedBody body, FixedRegion region)
    {
        if (region.Group is { } name)
        {
            return Array.ConvertAll(body.Groups.GetValueOrDefault(name, []), vertex => vertex + body.FirstVertex);
        }

        var box = new Box(region.Min, region.Max).Padded(RegionSlack * body.Size);
        return [.. body.Vertices.Where(vertex => box.Overlaps(new Box(placed[vertex])))];
    }

    /// <summary>The same world, with every vertex outside a region held where it is.</summary>
    public World Within(bool[] region)
    {
        var part = (World)MemberwiseClone();
        part.Free(FreeVertices.Where(vertex => region[vertex]));
        return part;
    }

    [MemberNotNull(nameof(FreeVertices), nameof(UnknownOf))]
    private void Free(IEnumerable<int> vertices)
    {
        FreeVertices = [.. vertices];
        UnknownOf = [.. Enumerable.Repeat(-1, Rest.Length)];
        foreach (var (unknown, vertex) in FreeVertices.Index())
        {
            UnknownOf[vertex] = unknown;
        }
    }

    private void FixRegions(PlacedBody body, bool[] prescribed)
    {
        foreach (var (index, region) in body.Description.Fixed.Index())
        {
            var inside = VerticesIn(body, region);
            if (inside.Length == 0)
            {
                var bounds = Box.Around(body.Mesh.Points);
                throw new InputException(
                    $"{body.Key}.fixed.{index}",
                    region.Group is { } name
                        ? $"The mesh has no physical group '{name}' with vertices. {Spelling.Suggest(name, body.Groups.Keys)}"
                        : $"The box holds no vertex. Move it onto the body, which spans {bounds.Min} to {bounds.Max}."
                );
            }

            foreach (var vertex in inside)
            {
                prescribed[vertex] = true;
                StartVelocities[vertex] = Scene.Time is null ? Vector3.Zero : region.Velocity;
            }
        }
    }
}
