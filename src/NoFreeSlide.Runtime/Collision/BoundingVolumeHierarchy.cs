using System.Runtime.CompilerServices;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Collision;

/// <summary>
/// A bounding volume hierarchy over vertices, edges or faces. Its shape is settled at rest, so following a
/// deformation takes one linear pass. Unlike a grid, it is indifferent to graded meshes and to long moves.
/// </summary>
internal sealed class BoundingVolumeHierarchy
{
    private readonly int[] indices;
    private readonly int corners;

    // A node's first child follows it. An inner node links to its second child, and a leaf holds ~item.
    private readonly int[] links;
    private readonly Box[] boxes;

    // The boxes at the end of a move, and the memory for them. They are the same ones unless both ends were fitted.
    private Box[] ends;
    private Box[]? moved;

    /// <param name="indices">The vertices of all items, <paramref name="corners"/> at a time.</param>
    /// <param name="corners">The number of vertices in an item.</param>
    /// <param name="rest">The positions by which near items are grouped.</param>
    public BoundingVolumeHierarchy(int[] indices, int corners, Vector3[] rest)
    {
        this.indices = indices;
        this.corners = corners;
        var count = indices.Length / corners;
        links = new int[Math.Max(0, 2 * count - 1)];
        ends = boxes = new Box[links.Length];
        Vector3[] centres =
        [
            .. indices.Chunk(corners).Select(item => item.Aggregate(Vector3.Zero, (sum, vertex) => sum + rest[vertex])),
        ];
        if (count > 0)
        {
            Split(0, [.. Enumerable.Range(0, count)], centres, new double[count]);
        }
    }

    public int Count => indices.Length / corners;

    public bool IsEmpty => links.Length == 0;

    public ReadOnlySpan<int> Vertices(int item) => indices.AsSpan(item * corners, corners);

    public ref readonly Box Bounds(int node) => ref boxes[node];

    public ref readonly Box EndBounds(int node) => ref ends[node];

    public bool IsLeaf(int node) => links[node] < 0;

    public int Item(int leaf) => ~links[leaf];

    public int SecondChild(int node) => links[node];

    /// <summary>Fits the boxes to the items as they move from the positions by the step, if one is given.</summary>
    /// <param name="positions">The positions of all vertices.</param>
    /// <param name="step">The move of all vertices, or nothing.</param>
    /// <param name="margin">Padding around every item.</param>
    /// <param name="radii">Further padding by vertex, or nothing.</param>
    public void Refit(
        ReadOnlySpan<Vector3> positions,
        ReadOnlySpan<Vector3> step,
        double margin,
        ReadOnlySpan<double> radii = default
    )
    {
        ends = boxes;
        for (var node = links.Length - 1; node >= 0; node--)
        {
            if (!IsLeaf(node))
            {
                boxes[node] = boxes[node + 1].Union(boxes[links[node]]);
                continue;
            }

            var vertices = Vertices(Item(node));
            var box = Around(vertices, positions);
            box = step.IsEmpty ? box : box.Union(Around(vertices, positions, step));
            boxes[node] = box.Padded(radii.IsEmpty ? margin : margin + radii[vertices[0]]);
        }
    }

    /// <summary>
    /// The same with a box for each end of the move. An item is between the two at every instant, so items that travel
    /// together are not paired with all that they pass.
    /// </summary>
    public void RefitBothEnds(Vector3[] positions, Vector3[] step, double margin, double[] radii)
    {
        ends = moved ??= new Box[boxes.Length];
        for (var node = links.Length - 1; node >= 0; node--)
        {
            if (!IsLeaf(node))
            {
                boxes[node] = boxes[node + 1].Union(boxes[links[node]]);
                ends[node] = ends[node + 1].Union(ends[links[node]]);
                continue;
            }

            var vertices = Vertices(Item(node));
            var padding = radii.Length == 0 ? margin : margin + radii[vertices[0]];
            boxes[node] = Around(vertices, positions).Padded(padding);
            ends[node] = Around(vertices, positions, step).Padded(padding);
        }
    }

    /// <summary>Replaces a list by the items whose boxes overlap a box.</summary>
    public void Find(in Box box, List<int> found)
    {
        found.Clear();
        if (!IsEmpty)
        {
            Find(box, 0, found);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Box Around(ReadOnlySpan<int> vertices, ReadOnlySpan<Vector3> positions)
    {
        var box = new Box(positions[vertices[0]]);
        foreach (var vertex in vertices[1..])
        {
            box = box.Union(new Box(positions[vertex]));
        }

        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Box Around(ReadOnlySpan<int> vertices, ReadOnlySpan<Vector3> positions, ReadOnlySpan<Vector3> step)
    {
        var box = new Box(positions[vertices[0]] + step[vertices[0]]);
        foreach (var vertex in vertices[1..])
        {
            box = box.Union(new Box(positions[vertex] + step[vertex]));
        }

        return box;
    }

    private void Find(in Box box, int node, List<int> found)
    {
        for (; box.Overlaps(boxes[node]); node = SecondChild(node))
        {
            if (IsLeaf(node))
            {
                found.Add(Item(node));
                return;
            }

            Find(box, node + 1, found);
        }
    }

    private void Split(int node, Span<int> items, Vector3[] centres, double[] keys)
    {
        if (items.Length == 1)
        {
            links[node] = ~items[0];
            return;
        }

        var bounds = new Box(centres[items[0]]);
        foreach (var item in items)
        {
            bounds = bounds.Union(new Box(centres[item]));
        }

        var axis = bounds.LongestAxis;
        for (var index = 0; index < items.Length; index++)
        {
            keys[index] = centres[items[index]][axis];
        }

        keys.AsSpan(0, items.Length).Sort(items);
        var half = items.Length / 2;
        links[node] = node + 2 * half;
        Split(node + 1, items[..half], centres, keys);
        Split(links[node], items[half..], centres, keys);
    }
}
