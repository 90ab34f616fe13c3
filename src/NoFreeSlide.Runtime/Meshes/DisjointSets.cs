namespace NoFreeSlide.Meshes;

/// <summary>Union–find over the numbers below a count.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public void Join(int first, int second) => parents[Root(first)] = Root(second);

    /// <summary>For each number, its set. Sets are counted from 0 in the order of their first members.</summary>
    public int[] Labels()
    {
        var (labels, ofRoot, next) = (new int[count], new int[count], 0);
        for (var item = 0; item < count; item++)
        {
            ref var label = ref ofRoot[Root(item)];
            label = label == 0 ? ++next : label;
            labels[item] = label - 1;
        }

        return labels;
    }

    /// <summary>For each label below a count, the places at which it stands.</summary>
    public static int[][] Members(int[] labels, int count)
    {
        var sizes = new int[count];
        Array.ForEach(labels, label => sizes[label]++);
        var members = Array.ConvertAll(sizes, size => new int[size]);
        for (var place = labels.Length - 1; place >= 0; place--)
        {
            members[labels[place]][--sizes[labels[place]]] = place;
        }

        return members;
    }

    public static int[][] Members(int[] labels) => Members(labels, labels.DefaultIfEmpty(-1).Max() + 1);

    private int Root(int item)
    {
        while (parents[item] != item)
        {
            item = parents[item] = parents[parents[item]];
        }

        return item;
    }
}
