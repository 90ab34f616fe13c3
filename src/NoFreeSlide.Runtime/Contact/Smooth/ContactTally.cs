namespace NoFreeSlide.Contact;

/// <summary>Counts the vertices that are nearest to some point in contact. Each worker has its own.</summary>
internal sealed class ContactTally
{
    private readonly HashSet<int> vertices = [];
    private double smallestGap = double.PositiveInfinity;
    private int last = -1;

    public ContactCount Count => new(vertices.Count, smallestGap);

    public void Clear()
    {
        vertices.Clear();
        (smallestGap, last) = (double.PositiveInfinity, -1);
    }

    public void Add(int vertex, double gap)
    {
        smallestGap = Math.Min(smallestGap, gap);
        if (vertex != last)
        {
            vertices.Add(last = vertex);
        }
    }

    public void Add(ContactTally other)
    {
        foreach (var vertex in other.vertices)
        {
            Add(vertex, other.smallestGap);
        }
    }
}
