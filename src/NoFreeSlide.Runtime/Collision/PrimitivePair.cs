using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Collision;

/// <summary>A vertex and a face, or two edges.</summary>
internal readonly struct PrimitivePair
{
    private readonly InlineArray4<int> vertices;
    private readonly int count;

    public PrimitivePair(PairKind kind, ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        Kind = kind;
        count = first.Length + second.Length;
        for (var index = 0; index < count; index++)
        {
            vertices[index] = index < first.Length ? first[index] : second[index - first.Length];
        }
    }

    public PairKind Kind { get; }

    [UnscopedRef]
    public ReadOnlySpan<int> Vertices => ((ReadOnlySpan<int>)vertices)[..count];

    [UnscopedRef]
    public ReadOnlySpan<int> First => Vertices[..Proximity.split(Kind)];

    [UnscopedRef]
    public ReadOnlySpan<int> Second => Vertices[Proximity.split(Kind)..];

    /// <summary>The squared distance between any two vertices, edges or triangles that do not cross.</summary>
    public static double SquaredDistance(ReadOnlySpan<int> first, ReadOnlySpan<int> second, Vector3[] positions)
    {
        var least = Math.Min(FromVertices(first, second, positions), FromVertices(second, first, positions));
        for (var one = 0; one < EdgeCount(first); one++)
        {
            for (var other = 0; other < EdgeCount(second); other++)
            {
                var edges = new PrimitivePair(
                    PairKind.EdgeEdge,
                    [first[one], first[(one + 1) % first.Length]],
                    [second[other], second[(other + 1) % second.Length]]
                );
                least = Math.Min(least, edges.SquaredDistance(positions));
            }
        }

        return least;
    }

    public static bool ShareVertex(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        foreach (var one in first)
        {
            foreach (var other in second)
            {
                if (one == other)
                {
                    return true;
                }
            }
        }

        return false;
    }

    public double SquaredDistance(Vector3[] positions) =>
        Proximity.squaredDistance(Kind, Stencils.Gather(Vertices, positions, stackalloc Vector3[4]));

    private static int EdgeCount(ReadOnlySpan<int> corners) => corners.Length * (corners.Length - 1) / 2;

    private static double FromVertices(ReadOnlySpan<int> vertices, ReadOnlySpan<int> other, Vector3[] positions)
    {
        var kind = other.Length switch
        {
            1 => PairKind.PointPoint,
            2 => PairKind.PointEdge,
            _ => PairKind.PointTriangle,
        };
        var least = double.PositiveInfinity;
        foreach (var vertex in vertices)
        {
            least = Math.Min(least, new PrimitivePair(kind, [vertex], other).SquaredDistance(positions));
        }

        return least;
    }
}
