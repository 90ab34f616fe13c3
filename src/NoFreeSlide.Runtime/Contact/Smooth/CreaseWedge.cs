using NoFreeSlide.Surfaces;

namespace NoFreeSlide.Contact;

/// <summary>
/// The part of a body behind one of its creases. The cores take any crease that is a little behind another for one that
/// has sunk in, though it may only pass beside the body. This tells the two apart.
/// </summary>
/// <param name="Pair">Its source has the crease.</param>
/// <param name="Crease">That crease.</param>
/// <param name="Point">Its point that is nearest to the other crease.</param>
/// <param name="Along">Its direction there, of unit length.</param>
internal readonly record struct CreaseWedge(SurfacePair Pair, Crease Crease, Vector3 Point, Vector3 Along)
{
    /// <summary>Whether the other's nearest point lies toward each of its faces, and the other's line runs through it.</summary>
    public bool Holds(in CreaseWedge other, Vector3[] positions)
    {
        var (source, handover, sunk) = (Pair.Source, Pair.Layer.Handover, other.Point - Point);
        var (topology, inside) = (source.Topology, (other.Corner(0, positions), other.Corner(1, positions)));
        foreach (var face in Crease.Faces)
        {
            ref readonly var frame = ref source.Poses.Frame(face, positions);
            if (CreaseCrossing.liesAway(handover, in frame, End(0, positions), Along, sunk))
            {
                return false;
            }

            inside = CreaseCrossing.clip(handover, Pair.Side * frame.Normal, sunk, other.Along, inside);
        }

        for (var end = 0; end < 2; end++)
        {
            var (vertex, tip) = (Crease.Vertices[end], End(end, positions));
            foreach (var corner in source.Curves.IsCorner(vertex) ? topology.CornersAt[vertex] : [])
            {
                var normal = Pair.Side * source.Poses.Frame(corner / 3, positions).Normal;
                inside =
                    !BordersOn(topology.SheetOf[corner / 3]) && normal.Dot(Point - tip) < 0
                        ? CreaseCrossing.clip(handover, normal, other.Point - tip, other.Along, inside)
                        : inside;
            }
        }

        return inside.Item1 <= inside.Item2;
    }

    private Vector3 End(int end, Vector3[] positions) => positions[Pair.Source.Body.FirstVertex + Crease.Vertices[end]];

    /// <summary>How far along its line one of its ends is; without bound where it runs on.</summary>
    private double Corner(int end, Vector3[] positions) =>
        Pair.Source.Curves.IsCorner(Crease.Vertices[end]) ? Along.Dot(End(end, positions) - Point)
        : end == 0 ? double.NegativeInfinity
        : double.PositiveInfinity;

    private bool BordersOn(int sheet)
    {
        foreach (var face in Crease.Faces)
        {
            if (Pair.Source.Topology.SheetOf[face] == sheet)
            {
                return true;
            }
        }

        return false;
    }
}
