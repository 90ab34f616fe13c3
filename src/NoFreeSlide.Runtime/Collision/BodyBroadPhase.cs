using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>
/// The top level of the broad phase: sweep and prune over the bodies' boxes. Bodies that cannot yield may overlap, as a
/// wall does a floor. A scene in which none can yield is there to be evaluated, so its bodies count. An instance reuses
/// its memory.
/// </summary>
internal sealed class BodyBroadPhase(World world)
{
    private readonly bool[] yields = Array.ConvertAll(world.Bodies, world.CanYield);
    private readonly (double Start, int Body)[] starts = new (double, int)[world.Bodies.Length];
    private readonly bool[] isAwake = new bool[world.Bodies.Length];
    private readonly List<(int First, int Second)> pairs = [];

    /// <summary>
    /// The bodies that must be kept apart and whose boxes overlap at some positions, a body and itself included.
    /// </summary>
    public static IEnumerable<(int First, int Second)> At(World world, Vector3[] positions)
    {
        var boxes = Array.ConvertAll(world.Bodies, body =>
            Box.Around(positions.AsSpan(body.FirstVertex, body.VertexCount))
        );
        var search = new BodyBroadPhase(world);
        return search
            .Find(boxes)
            .Concat(
                Enumerable
                    .Range(0, boxes.Length)
                    .Where(body => search.yields[body])
                    .Select(body => (First: body, Second: body))
            )
            .OrderBy(pair => (pair.Second, pair.First));
    }

    /// <summary>
    /// The pairs of different bodies whose boxes overlap and of which one is awake, in order, each with the earlier body
    /// first.
    /// </summary>
    public List<(int First, int Second)> Find(Box[] boxes)
    {
        var around = boxes[world.IndexOf(world.Awake.Bodies[0])];
        var centres = new Box(around.Min + around.Max);
        Array.Clear(isAwake);
        foreach (var body in world.Awake.Bodies)
        {
            var box = boxes[world.IndexOf(body)];
            (around, centres) = (around.Union(box), centres.Union(new Box(box.Min + box.Max)));
            isAwake[world.IndexOf(body)] = true;
        }

        var (axis, count) = (centres.LongestAxis, 0);
        for (var body = 0; body < boxes.Length; body++)
        {
            if (boxes[body].Overlaps(around))
            {
                starts[count++] = (boxes[body].Min[axis], body);
            }
        }

        var order = starts.AsSpan(0, count);
        order.Sort();
        pairs.Clear();
        for (var place = 0; place < order.Length; place++)
        {
            var (one, end) = (order[place].Body, boxes[order[place].Body].Max[axis]);
            for (var next = place + 1; next < order.Length && order[next].Start <= end; next++)
            {
                var other = order[next].Body;
                if (
                    boxes[one].Overlaps(boxes[other])
                    && (isAwake[one] || isAwake[other])
                    && (yields[one] || yields[other] || world.FreeVertices.Length == 0)
                )
                {
                    pairs.Add((Math.Min(one, other), Math.Max(one, other)));
                }
            }
        }

        pairs.Sort();
        return pairs;
    }
}
