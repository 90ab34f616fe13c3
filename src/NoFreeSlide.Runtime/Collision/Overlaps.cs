using System.Runtime.InteropServices;

namespace NoFreeSlide;

/// <summary>
/// For each item of one tree, the items of another whose boxes it overlaps. Both trees are descended together,
/// so the time is linear in the number of overlaps. An instance reuses its memory.
/// </summary>
internal sealed class Overlaps
{
    private readonly List<(int Item, int Start, int Length)> groups = [];
    private readonly List<int> partners = [];

    // For each level of the descent, the nodes of the second tree that still overlap.
    private readonly List<int> frontier = [];

    /// <summary>The number of items that have partners.</summary>
    public int Count => groups.Count;

    public int Item(int group) => groups[group].Item;

    public ReadOnlySpan<int> Partners(int group) =>
        CollectionsMarshal.AsSpan(partners).Slice(groups[group].Start, groups[group].Length);

    public void Find(BoxTree first, BoxTree second)
    {
        groups.Clear();
        partners.Clear();
        frontier.Clear();
        frontier.Add(0);
        if (!first.IsEmpty && !second.IsEmpty)
        {
            Descend(first, 0, second, 0, 1);
        }
    }

    private void Descend(BoxTree first, int node, BoxTree second, int start, int end)
    {
        var isLeaf = first.IsLeaf(node);
        ref readonly var bounds = ref first.Bounds(node);
        for (var index = start; index < end; index++)
        {
            Narrow(bounds, isLeaf ? -1 : bounds.Girth, second, frontier[index]);
        }

        var next = frontier.Count;
        if (next > end && isLeaf)
        {
            groups.Add((first.Item(node), partners.Count, next - end));
            for (var index = end; index < next; index++)
            {
                partners.Add(second.Item(frontier[index]));
            }
        }
        else if (next > end)
        {
            Descend(first, node + 1, second, end, next);
            Descend(first, first.SecondChild(node), second, end, next);
        }

        CollectionsMarshal.SetCount(frontier, end);
    }

    /// <summary>Adds the overlapping descendants of a node that are leaves or no larger than the girth.</summary>
    private void Narrow(in Box bounds, double girth, BoxTree tree, int node)
    {
        while (bounds.Overlaps(tree.Bounds(node)))
        {
            if (tree.IsLeaf(node) || tree.Bounds(node).Girth <= girth)
            {
                frontier.Add(node);
                return;
            }

            Narrow(bounds, girth, tree, node + 1);
            node = tree.SecondChild(node);
        }
    }
}
