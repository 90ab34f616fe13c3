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
}
