using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>One body's part of a <see cref="CollisionMesh"/>, as lists of its points.</summary>
internal sealed record Primitives(int[] Vertices, int[] Edges, int[] Faces)
{
    public static Primitives Of(PlacedBody body) => new(body.Surface.Vertices, body.Surface.Edges, body.Surface.Faces);
}

/// <summary>
/// What collision detection keeps apart: the bodies' own surfaces, or others whose points follow the vertices. Each
/// vertex has a point with its own index, and any further points come after those.
/// </summary>
internal sealed class CollisionMesh
{
    private readonly Primitives[] surfaces;
    private readonly int[] points;

    /// <summary>The bodies' own surfaces.</summary>
    public CollisionMesh(World world)
    {
        (World, Rest, BodyOf, points) = (world, world.Rest, world.BodyOf, world.Whole.Nodes);
        surfaces = Array.ConvertAll(world.Bodies, Primitives.Of);
    }

    public CollisionMesh(World world, VertexMap map, Primitives[] surfaces)
    {
        (World, Map, this.surfaces, points) = (world, map, surfaces, [.. Enumerable.Range(0, map.Count)]);
        BodyOf = Array.ConvertAll(points, point => world.BodyOf[VertexOf(point)]);
        Rest = Place(world.Rest, new Vector3[map.Count]);
    }

    public World World { get; }

    /// <summary>Null if the points are the vertices.</summary>
    public VertexMap? Map { get; }

    public Vector3[] Rest { get; }

    public int[] BodyOf { get; }

    /// <summary>Those of the bodies that are awake. Only obstacles have more points than vertices.</summary>
    public int[] AwakePoints => World.Awake == World.Whole ? points : World.Awake.Vertices;

    public Primitives Of(PlacedBody body) => surfaces[World.IndexOf(body)];

    /// <summary>The vertex that a point lies at, or next to.</summary>
    public int VertexOf(int point) => point < World.VertexCount ? point : Map!.Vertices(point)[0];

    /// <summary>
    /// Whether any of some points is at a free vertex. In a scene that is only evaluated, all count as free.
    /// </summary>
    public bool CanPart(ReadOnlySpan<int> points)
    {
        foreach (var point in points)
        {
            if (World.IsFree(VertexOf(point)))
            {
                return true;
            }
        }

        return World.FreeVertices.Length == 0;
    }

    /// <summary>Whether two primitives both reach some bond. See <see cref="Ties.Between"/>.</summary>
    public bool AreBonded(HashSet<int>? bond, ReadOnlySpan<int> first, ReadOnlySpan<int> second) =>
        bond is not null && Reaches(bond, first) && Reaches(bond, second);

    /// <summary>
    /// The points' positions or moves, given the vertices'. It uses the buffer if they differ, and writes only those that
    /// are awake.
    /// </summary>
    public Vector3[] Place(Vector3[] vertices, Vector3[] buffer)
    {
        if (Map is null || vertices.Length == 0)
        {
            return vertices;
        }

        foreach (var point in AwakePoints)
        {
            buffer[point] = Map.At(point, vertices);
        }

        return buffer;
    }

    private bool Reaches(HashSet<int> bond, ReadOnlySpan<int> points)
    {
        for (var place = 0; place < points.Length; place++)
        {
            foreach (
                var vertex in points[place] < World.VertexCount ? points.Slice(place, 1) : Map!.Vertices(points[place])
            )
            {
                if (bond.Contains(vertex))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
