using System.Runtime.InteropServices;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;

namespace NoFreeSlide.Contact;

/// <summary>One side of a face that a feature's points may stand over.</summary>
/// <param name="Face">Its index in the target.</param>
/// <param name="Sheet">Its sheet.</param>
/// <param name="Side">+1 or −1.</param>
/// <param name="ContactHeight">The height of a point over it, above which there is no contact.</param>
/// <param name="Frame">Where it is now.</param>
/// <param name="Use">What is settled at rest.</param>
internal record struct NearFace(int Face, int Sheet, int Side, double ContactHeight, FaceFrame Frame, ElementUse Use)
{
    /// <summary>Its bulges, once a point needs them.</summary>
    public Vector3? Bulge { get; set; }

    /// <summary>For points within some slack of the hull of some feet: may the face have weight, and may they touch it?</summary>
    public readonly (bool Covers, bool Touches) Meets(ReadOnlySpan<Vector3> feet, double slack)
    {
        Span<Vector3> coordinates = stackalloc Vector3[3];
        var (lowest, highest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (var index = 0; index < feet.Length; index++)
        {
            coordinates[index] = Frame.Coordinates(feet[index]);
            lowest = double.MinNative(lowest, Side * coordinates[index].Z);
            highest = double.MaxNative(highest, Side * coordinates[index].Z);
        }

        var covers =
            lowest - slack < Use.Reach
            && FaceWeight.mayCover(Use.Element.Sides, slack, highest, coordinates[..feet.Length]);
        return (covers, covers && lowest - slack < ContactHeight);
    }
}

/// <summary>Finds the faces under one feature. An instance reuses its memory.</summary>
internal sealed class NearFaces(SmoothSurfaces surfaces, CollisionCandidates candidates)
{
    private readonly List<int> found = [];
    private readonly List<NearFace> faces = [];
    private readonly Comparison<NearFace> bySheet = (first, second) =>
        (first.Sheet, first.Side, first.Face).CompareTo((second.Sheet, second.Side, second.Face));

    /// <summary>The faces by sheet and side; none if the feature can touch none of them.</summary>
    public Span<NearFace> Under(ReadOnlySpan<int> vertices, SurfacePair pair, Vector3[] positions)
    {
        var target = pair.Target;
        var feet = Stencils.Gather(vertices, positions, stackalloc Vector3[3]);
        var (slack, radius) = (surfaces.Margin(vertices), pair.Radius(vertices));

        // The target's boxes hold its own margins.
        var reach = slack + FaceWeight.reach(pair.Distance + radius + target.WidestMargin);
        var around = reach - target.WidestMargin + FaceWeight.overhang(target.LeastNarrowing, reach);
        candidates.Bodies[target.Index].Faces.Find(Box.Around(feet).Padded(around), found);
        faces.Clear();
        var touches = false;
        foreach (var face in found)
        {
            var corners = target.Body.Surface.Face(face);
            if (pair.Source == target && PrimitivePair.ShareVertex(vertices, corners))
            {
                continue;
            }

            var frame = FaceFrameModule.ofCorners(corners, positions);
            for (var side = 1; side >= (target.OwnSide > 0 ? 1 : -1); side -= 2)
            {
                var (sheet, height) = (
                    target.Topology.SheetOf[face],
                    pair.Distance + radius + target.FaceMargins[face][side]
                );
                var room = Bulges.room(pair.Distance, target.Fit.Sheets[sheet].Thickness[side]);
                var near = new NearFace(
                    face,
                    sheet,
                    side,
                    height,
                    frame,
                    new(target.Faces[face], side, room, FaceWeight.reach(height), true)
                );
                var meets = near.Meets(feet, slack);
                if (meets.Covers && !surfaces.AreNeighbours(vertices, corners))
                {
                    faces.Add(near);
                    touches |= meets.Touches;
                }
            }
        }

        var all = CollectionsMarshal.AsSpan(faces)[..(touches ? faces.Count : 0)];
        all.Sort(bySheet);
        return all;
    }
}
