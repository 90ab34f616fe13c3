using System.Runtime.CompilerServices;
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
    // Fields, because a property would copy them at each use in the hottest loop of the search.
    public FaceFrame Frame = Frame;
    public ElementUse Use = Use;

    /// <summary>Its bulges, once a point needs them.</summary>
    public Vector3? Bulge { get; set; }

    /// <summary>
    /// For points within some slack of the hull of some feet: may the face have weight, and may they touch it?
    /// </summary>
    /// <param name="feet">Points on the mesh.</param>
    /// <param name="slack">How much nearer to the face than their feet the points may be.</param>
    /// <param name="sideways">How far from their feet they may be, which in a hollow is more.</param>
    [SkipLocalsInit]
    public (bool Covers, bool Touches) Meets(ReadOnlySpan<Vector3> feet, double slack, double sideways)
    {
        Span<Vector3> coordinates = stackalloc Vector3[3];
        var (lowest, highest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (var index = 0; index < feet.Length; index++)
        {
            var at = coordinates[index] = Frame.Coordinates(feet[index]);
            lowest = double.MinNative(lowest, Side * at.Z);
            highest = double.MaxNative(highest, Side * at.Z);
        }

        var covers =
            lowest - slack < Use.Reach
            && FaceWeight.mayCover(Use.Element.Sides, in Frame, sideways, highest, coordinates[..feet.Length]);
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
        var (slack, radius) = (surfaces.Margin(vertices), pair.Radius(vertices) + pair.Layer.Extent.Thickening);

        var (box, sideways) = (Box.Around(feet), pair.Source.Offset(vertices));
        double Around(double margin)
        {
            var reach = FaceWeight.reach(pair.Distance + radius + margin);
            return sideways + reach + FaceWeight.overhang(target.LeastNarrowing, slack + reach);
        }

        // The target's boxes hold its own margins.
        var widest = Around(target.WidestMargin);
        candidates.Bodies[target.Index].Faces.Find(box.Padded(widest - target.WidestMargin), found);
        Span<Vector3> buffer = stackalloc Vector3[3];
        faces.Clear();
        var touches = false;
        foreach (var face in found)
        {
            var corners = target.Body.Surface.Face(face);
            var margins = target.FaceMargins[face];
            var around = Around(Math.Max(margins[1], margins[target.OwnSide > 0 ? 1 : -1]));
            if (
                (pair.Source == target && PrimitivePair.ShareVertex(vertices, corners))
                || !box.Padded(around).Overlaps(Box.Around(Stencils.Gather(corners, positions, buffer)))
            )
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
                var room = Bulges.room(
                    pair.Distance,
                    target.Fit.Sheets[sheet].Thickness[side] + pair.Layer.Extent.Thickening
                );
                var near = new NearFace(
                    face,
                    sheet,
                    side,
                    height,
                    frame,
                    new(target.Faces[face], side, room, FaceWeight.reach(height), true)
                );
                var meets = near.Meets(feet, slack, sideways);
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
