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

    /// <summary>Whether the feature comes low enough over it to touch.</summary>
    public bool MayTouch { get; set; }

    /// <summary>Its bulges, once points are tested against it.</summary>
    public Vector3 Bulge { get; private set; }

    /// <summary>
    /// Takes its bulges, and lowers its contact height by the part of its margin that they leave unused.
    /// </summary>
    public void Bend(Vector3 bulge)
    {
        Bulge = bulge;
        ContactHeight -= Bulges.unusedMargin(Use.Element, bulge);
    }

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
internal sealed class NearFaces(SmoothSurfaces surfaces)
{
    private readonly List<int> found = [];
    private readonly List<NearFace> faces = [];
    private readonly List<NearFace> sorted = [];
    private readonly List<(int Sheet, int Side, int Face, int Place)> keys = [];

    /// <summary>The faces by sheet and side; none if the feature can touch none of them.</summary>
    public Span<NearFace> Under(ReadOnlySpan<int> vertices, SurfacePair pair, Vector3[] positions)
    {
        var target = pair.Target;
        var feet = Stencils.Gather(vertices, positions, stackalloc Vector3[3]);
        var thickening = pair.Layer.Extent.Thickening;
        var (slack, sideways) = pair.Source.Offsets(vertices);
        var (box, radius) = (Box.Around(feet), pair.Radius(vertices) + thickening);
        var reach = FaceWeight.reach(pair.Distance + radius);
        var overhang = FaceWeight.overhang(
            target.LeastNarrowing,
            slack + reach + FaceWeight.reach(target.WidestMargin)
        );
        target.Poses.Find(box.Padded(sideways + reach + overhang), positions, found);
        faces.Clear();
        var (touches, isSorted) = (false, true);
        foreach (var face in found)
        {
            var corners = target.Body.Surface.Face(face);
            if (pair.Source == target && PrimitivePair.ShareVertex(vertices, corners))
            {
                continue;
            }

            ref readonly var frame = ref target.Poses.Frame(face, positions);
            var (least, most) = Coordinates(frame, feet);
            if (!FaceWeight.mayBeOver(frame, sideways, least, most))
            {
                continue;
            }

            for (var side = 1; side >= (target.OwnSide > 0 ? 1 : -1); side -= 2)
            {
                var height = pair.Distance + radius + target.FaceMargins[face][side];
                var (lowest, highest) = side > 0 ? (least.Z, most.Z) : (-most.Z, -least.Z);
                if (highest <= 0 || lowest - slack >= FaceWeight.reach(height))
                {
                    continue;
                }

                var sheet = target.Topology.SheetOf[face];
                var room = Bulges.room(pair.Distance, target.Fit.Sheets[sheet].Thickness[side] + thickening);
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
                    isSorted &= faces.Count == 0 || (faces[^1].Sheet == sheet && faces[^1].Side == side);
                    near.MayTouch = meets.Touches;
                    faces.Add(near);
                    touches |= meets.Touches;
                }
            }
        }

        return !touches ? [] : CollectionsMarshal.AsSpan(isSorted ? faces : BySheet());
    }

    /// <summary>A face is some hundred bytes, so keys are sorted in their place.</summary>
    private List<NearFace> BySheet()
    {
        keys.Clear();
        foreach (ref readonly var face in CollectionsMarshal.AsSpan(faces))
        {
            keys.Add((face.Sheet, face.Side, face.Face, keys.Count));
        }

        keys.Sort();
        sorted.Clear();
        foreach (var key in keys)
        {
            sorted.Add(faces[key.Place]);
        }

        return sorted;
    }

    /// <summary>The box around some points in a face's coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector3 Least, Vector3 Most) Coordinates(in FaceFrame frame, ReadOnlySpan<Vector3> points)
    {
        var first = frame.Coordinates(points[0]);
        var (least, most) = (first, first);
        foreach (var point in points[1..])
        {
            var at = frame.Coordinates(point);
            (least, most) = (Vector3.Min(least, at), Vector3.Max(most, at));
        }

        return (least, most);
    }
}
