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

    /// <summary>A point of its core, and that one's normal toward its side.</summary>
    public (Vector3 Origin, Vector3 Normal) Core { get; init; }

    /// <summary>The lines of the creases near it that are hollow from its side.</summary>
    public CreaseLine[] Hollows { get; init; } = [];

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
    /// The height of a point over its core, or over its part of a refined obstacle. A point behind the sheet beyond a
    /// hollow crease is behind this one too.
    /// </summary>
    public readonly double OverCore(Vector3 point, RefinedObstacle? refined)
    {
        var at = Frame.Coordinates(point);
        var height = Core.Normal.Dot(point - Core.Origin) - (refined is null ? 0 : Side * refined.Height(Face, at));
        return CreaseRounding.isBeforeNext(Hollows, at, height) ? height : -Math.Abs(height);
    }

    /// <summary>
    /// A bound under the height over its smooth surface of a row of points, given the first, the last, and one at some
    /// share between them. Far beside the face its shape says nothing.
    /// </summary>
    public readonly double LeastHeight(ReadOnlySpan<Vector3> points, double share)
    {
        var (first, middle, last) = (
            Frame.Coordinates(points[0]),
            Frame.Coordinates(points[1]),
            Frame.Coordinates(points[2])
        );
        var shape = Use.Element.Shape;
        return FaceWeight.isNear(first) && FaceWeight.isNear(last)
            ? Lattice.lowerBound(
                share,
                Side * CurvedFace.value(shape, Bulge, first),
                Side * CurvedFace.value(shape, Bulge, middle),
                Side * CurvedFace.value(shape, Bulge, last)
            )
            : double.NegativeInfinity;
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
        var lowest = double.PositiveInfinity;
        for (var index = 0; index < feet.Length; index++)
        {
            var at = coordinates[index] = Frame.Coordinates(feet[index]);
            lowest = double.MinNative(lowest, Side * at.Z);
        }

        var covers =
            lowest - slack < Use.Reach
            && FaceWeight.mayCover(Use.Element.Sides, in Frame, sideways, Use.Blending, coordinates[..feet.Length]);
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
    public Span<NearFace> Under(ReadOnlySpan<int> vertices, SurfacePair pair, Vector3[] positions, Vector3[] cores) =>
        Under(vertices, pair.Source.Offsets(vertices), pair, positions, cores);

    /// <summary>The same for points that stand out from the mesh, and stray from it, by at most some offsets.</summary>
    public Span<NearFace> Under(
        scoped ReadOnlySpan<int> vertices,
        (double, double) offsets,
        SurfacePair pair,
        Vector3[] positions,
        Vector3[] cores
    )
    {
        var target = pair.Target;
        var feet = Stencils.Gather(vertices, positions, stackalloc Vector3[3]);
        var onCore = Stencils.Gather(vertices, cores, stackalloc Vector3[3]);
        var (slack, sideways) = offsets;
        var (layer, skin) = (
            pair.Layer,
            surfaces.Margin(vertices[0]) - pair.Source.Margins[vertices[0] - pair.Source.Body.FirstVertex]
        );
        var overhang = FaceWeight.overhang(target.LeastNarrowing, layer.Reach + target.WidestBlending);
        target.Poses.Find(
            Box.Around(feet).Padded(sideways + FaceWeight.reach(layer.Reach) + skin + overhang),
            positions,
            found
        );

        faces.Clear();
        var (touches, isSorted) = (false, true);
        foreach (var face in found)
        {
            var corners = target.Body.Surface.Face(face);
            if (
                (pair.Source == target && PrimitivePair.ShareVertex(vertices, corners))
                || surfaces.Cores.Mesh.AreBonded(pair.Bond, vertices, corners)
            )
            {
                continue;
            }

            ref readonly var frame = ref target.Poses.Frame(face, positions);
            var (least, most) = Coordinates(frame, feet);
            if (!FaceWeight.mayBeOver(frame, sideways, least, most))
            {
                continue;
            }

            ref readonly var core = ref target.Skin.Depth > 0 ? ref target.Poses.Core(face, cores) : ref frame;
            var (coreLeast, coreMost) = Coordinates(core, onCore);
            for (var side = pair.TargetSide < 0 ? -1 : 1; side >= (pair.TargetSide > 0 ? 1 : -1); side -= 2)
            {
                // A face whose core the feature's is a little behind may still be blended in.
                var (height, blending) = (
                    layer.Reach + target.FaceMargins[face][side],
                    layer.Reach - layer.LookAhead + target.Blending(face)
                );
                var (lowest, highest) = side > 0 ? (least.Z, coreMost.Z) : (-most.Z, -coreLeast.Z);
                if (highest + sideways <= -blending || lowest - slack >= FaceWeight.reach(height))
                {
                    continue;
                }

                var sheet = target.Topology.SheetOf[face];
                var used = new ElementUse(
                    target.Faces[face],
                    side,
                    Bulges.room(layer.Room),
                    FaceWeight.reach(height),
                    blending,
                    true
                );
                var near = new NearFace(face, sheet, side, height, frame, used)
                {
                    Core = (core.Origin, side * core.Normal),
                    Hollows = target.Faces.Hollows(face, side),
                };
                var meets = near.Meets(feet, slack, sideways);
                if (meets.Covers && !surfaces.AreNeighbours(vertices, corners))
                {
                    isSorted &= faces.Count == 0 || (faces[^1].Sheet == sheet && faces[^1].Side == side);
                    near.MayTouch = meets.Touches && highest + sideways + target.Fit.Heights[face][-side] > 0;
                    faces.Add(near);
                    touches |= near.MayTouch;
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
