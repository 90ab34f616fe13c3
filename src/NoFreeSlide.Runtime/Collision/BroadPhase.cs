using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Collision;

/// <summary>
/// The broad phase: for each item of one hierarchy, the items of another whose boxes it overlaps. Both are descended
/// together, so the time is linear in the number of overlaps. An instance reuses its memory.
/// </summary>
internal sealed class BroadPhase
{
    private readonly List<(int Item, int Start, int Length)> groups = [];
    private readonly List<int> partners = [];

    // For each level of the descent, the nodes of the second tree that still overlap.
    private readonly List<int> frontier = [];
    private bool onceEach;
    private double margin;

    // The node of the first tree whose partners are sought, at both ends of its move.
    private Box bounds,
        endBounds;

    /// <summary>The number of items that have partners.</summary>
    public int Count => groups.Count;

    public int Item(int group) => groups[group].Item;

    public ReadOnlySpan<int> Partners(int group) =>
        CollectionsMarshal.AsSpan(partners).Slice(groups[group].Start, groups[group].Length);

    /// <param name="first">The tree whose items head the groups.</param>
    /// <param name="second">The tree of their partners.</param>
    /// <param name="share">Which share of the first tree to search from.</param>
    /// <param name="shares">The number of shares.</param>
    /// <param name="onceEach">For a tree against itself: leaves out each pair's mirror image.</param>
    /// <param name="margin">How far apart boxes may be, and still count.</param>
    public void Find(
        BoundingVolumeHierarchy first,
        BoundingVolumeHierarchy second,
        int share = 0,
        int shares = 1,
        bool onceEach = false,
        double margin = 0
    )
    {
        groups.Clear();
        partners.Clear();
        frontier.Clear();
        frontier.Add(0);
        (this.onceEach, this.margin) = (onceEach, margin);
        if (!first.IsEmpty && !second.IsEmpty)
        {
            // Contact is local, so the shares take small subtrees in turn rather than one large one each.
            var turn = 0;
            Deal(first, 0, second, shares == 1 ? 0 : 4 + int.Log2(shares), ref turn, share, shares);
        }
    }

    private void Deal(
        BoundingVolumeHierarchy first,
        int node,
        BoundingVolumeHierarchy second,
        int depth,
        ref int turn,
        int share,
        int shares
    )
    {
        if (depth > 0 && !first.IsLeaf(node))
        {
            Deal(first, node + 1, second, depth - 1, ref turn, share, shares);
            Deal(first, first.SecondChild(node), second, depth - 1, ref turn, share, shares);
        }
        else if (turn++ % shares == share)
        {
            Descend(first, node, second, 0, 1);
        }
    }

    private void Descend(BoundingVolumeHierarchy first, int node, BoundingVolumeHierarchy second, int start, int end)
    {
        var isLeaf = first.IsLeaf(node);
        (bounds, endBounds) = (first.Bounds(node).Padded(margin), first.EndBounds(node).Padded(margin));
        var girth = isLeaf ? -1 : bounds.Girth;
        for (var index = start; index < end; index++)
        {
            Narrow(girth, second, frontier[index], onceEach ? node : -1);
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
    /// <remarks>Subtrees that end before <paramref name="from"/> are left out.</remarks>
    private void Narrow(double girth, BoundingVolumeHierarchy tree, int node, int from)
    {
        while (
            bounds.MayMeet(endBounds, tree.Bounds(node), tree.EndBounds(node)) && (node >= from || !tree.IsLeaf(node))
        )
        {
            if (tree.IsLeaf(node) || (girth >= 0 && tree.Bounds(node).Girth <= girth))
            {
                frontier.Add(node);
                return;
            }

            if (tree.SecondChild(node) > from)
            {
                Narrow(girth, tree, node + 1, from);
            }

            node = tree.SecondChild(node);
        }
    }
}
