using System.Collections.Concurrent;
using NoFreeSlide.Model;
using NoFreeSlide.Surfaces;

namespace NoFreeSlide.Contact;

/// <summary>A feature's points over one side of a sheet; none if the area is 0.</summary>
/// <param name="Carrier">The points.</param>
/// <param name="Area">What turns their measures into areas.</param>
/// <param name="IsCurved">Whether another level has other points.</param>
/// <param name="IsRecessed">Whether they are on a crease whose faces have points of their own.</param>
internal readonly record struct Quadrature(Carrier? Carrier, double Area, bool IsCurved, bool IsRecessed);

/// <summary>
/// The quadrature of one surface, the source, against the sheets of another, the target: how many points each feature
/// gets, and what area they stand for. At each level, all of it is settled at rest.
/// </summary>
internal sealed class SurfacePair(World world, SmoothSurface source, SmoothSurface target, PairLayer layer)
{
    // What was asked for before. A key holds a feature, and the side of a sheet that it stands over.
    private readonly ConcurrentDictionary<long, Quadrature> quadratures = new(1, 7);
    private readonly ConcurrentDictionary<(int Crease, int Level), Carrier> crossingCarriers = new(1, 7);

    // Whether the points must integrate the target's shape functions. On the linear tetrahedra of a scene with inertia,
    // whose pressures are rough anyway, that is not worth thirty times the points.
    private readonly bool passesPressure =
        target.Yields && target.Body.Kind == BodyKind.Solid && !HasRoughPressures(world, target);

    // Nor is it worth points on both of two like bodies, which doubles the rows and widens the matrix. Their names
    // choose one, since no reordering or renumbering changes those.
    private readonly int precedence =
        HasRoughPressures(world, source) && HasRoughPressures(world, target)
            ? Math.Sign(string.CompareOrdinal(source.Body.Name, target.Body.Name))
            : 0;

    public SmoothSurface Source => source;

    public SmoothSurface Target => target;

    public PairLayer Layer => layer;

    /// <inheritdoc cref="Ties.Between"/>
    public HashSet<int>? Bond { get; } = world.Ties.Between(source.Body, target.Body);

    /// <summary>The side of the source that the target can touch.</summary>
    public int Side { get; } = source.SideToward(target);

    /// <summary>The same the other way round.</summary>
    public int TargetSide { get; } = target.SideToward(source);

    public double CreaseWidth { get; } =
        LayerScales.creaseWidth(
            source.Body.Surface.HasFaces ? source.Body.Surface.MeanEdge : double.PositiveInfinity,
            target.Body.Surface.HasFaces ? target.Body.Surface.MeanEdge : source.Body.Surface.MeanEdge
        );

    /// <summary>Whether a force between a feature and the target could move anything.</summary>
    public bool CanPart(ReadOnlySpan<int> feature) =>
        target.Yields || target.Body.Piece is not null || world.CanPart(feature);

    /// <summary>The share of the contact between two connected parts that the source's faces carry.</summary>
    public double Share(int sourcePart, int targetPart) =>
        LayerScales.share(source.Topology.PartAreas[sourcePart], target.Topology.PartAreas[targetPart]);

    /// <summary>
    /// The parts into which a feature is cut to meet one side of a sheet, along its rows and across them. A face has
    /// none if the points at its corners are enough. A crease has 2 across if it has shoulders.
    /// </summary>
    public (int Along, int Across) Cut(
        Feature feature,
        int index,
        in Sheet sheet,
        int sheetSide,
        double share,
        int level
    )
    {
        if (feature == Feature.Vertex)
        {
            return (1, 1);
        }

        var length =
            feature == Feature.Face
                ? source.Topology.LongestEdges[index]
                : source.Curves.Length(source.Topology.Creases[index]);
        var own =
            feature == Feature.Face
                ? source.Fit.Curvatures[index][Side]
                : CreaseCurve.curvature(source.Curves.Sags[index], length);
        var error =
            feature == Feature.Face ? source.Fit.Errors[index]
            : source.Topology.Creases[index].Faces is [var face, ..] ? source.Fit.Errors[face]
            : 0;
        var roughness = Math.Max(source.Roughness, Math.Max(error, sheet.Error));
        var byCurvature = LayerScales.spacing(
            LawScales.resolvedDepth(layer.LookAhead, level),
            roughness,
            own + sheet.Curvature[sheetSide]
        );
        var spacing =
            share == 0 ? LayerScales.spacingUnderSmaller(byCurvature, sheet.ShortEdge)
            : target.Yields ? Math.Min(byCurvature, LayerScales.spacingOnDeformable(sheet.ShortEdge))
            : byCurvature;
        if (feature == Feature.Crease)
        {
            var parts = LayerScales.parts(length, Math.Min(spacing, LayerScales.spacingAcross(sheet.Width, length)));
            var hasCorner =
                source.Body.IsVolume && Array.Exists(source.Topology.Creases[index].Vertices, source.Curves.IsCorner);
            return (parts, hasCorner && 2 * LayerScales.Shoulder * parts < 1 ? 2 : 1);
        }

        spacing = passesPressure
            ? Math.Min(spacing, LayerScales.spacingForPressure(world.Dimension, sheet.ShortEdge))
            : spacing;
        return
            spacing >= length
            && !passesPressure
            && source.Body.Cells.Order == 1
            && !source.Topology.TouchesCrease(index)
            ? (0, 0)
            : LayerScales.faceParts(
                length,
                LayerScales.altitude(world.Dimension, source.Topology.Areas[index], length),
                spacing
            );
    }

    /// <summary>A crease, cut into the pieces that cross others.</summary>
    public Carrier CrossingCarrier(int crease) =>
        crossingCarriers.GetOrAdd(
            (crease, layer.Level),
            static (key, pair) =>
                pair.Source.Carriers.Of(
                    Feature.Crease,
                    key.Crease,
                    (pair.Cut(Feature.Crease, key.Crease, Sheet.Plane, 1, 1, key.Level).Along, 1)
                ),
            this
        );

    public Quadrature Quadrature(in NearFeature near, int sheet, int sheetSide, double share, int level)
    {
        var (feature, index) = (near.Feature, near.Index);
        var key =
            3 * ((long)index * 2 * target.Fitted.Sheets.Length + 2 * sheet + (sheetSide > 0 ? 1 : 0)) + (int)feature;
        key = key * (LawScales.FinestLevel + 1) + level;
        if (!quadratures.TryGetValue(key, out var found))
        {
            var own = target.Fitted.Sheets[sheet];
            (double Area, (int, int) Cut) At(int level) =>
                (
                    AreaFactor(feature, index, own, sheetSide, share, level),
                    Cut(feature, index, own, sheetSide, share, level)
                );
            var (area, cut) = At(level);
            quadratures[key] = found = new Quadrature(
                area > 0 ? source.Carriers.Of(feature, index, cut) : null,
                area,
                At(0) != At(LawScales.FinestLevel),
                share > 0
                    && source.Body.Surface.HasFaces
                    && (
                        feature == Feature.Crease
                        || (feature == Feature.Vertex && source.Topology.CreasesAt[index] is not [])
                    )
            );
        }

        return found;
    }

    /// <summary>
    /// Whether a feature has points of its own at any level, over a sheet that asks for no more than a given one. A
    /// vertex has the most over a plane, where its faces have the fewest. A crease in one part has none but its ends.
    /// </summary>
    public bool HasPoints(Feature feature, int index, in Sheet sheet, double share) =>
        feature == Feature.Vertex
            ? VertexArea(index, Sheet.Plane, 1, share, 0) > 0
            : AreaFactor(feature, index, sheet, 1, share, LawScales.FinestLevel) > 0
                && (feature == Feature.Face || Cut(feature, index, sheet, 1, share, LawScales.FinestLevel) != (1, 1));

    private static bool HasRoughPressures(World world, SmoothSurface surface) =>
        world.Dimension == 3 && surface.Body.Cells.Order == 1 && world.Clock.AlwaysHasInertia;

    private double OfFaces(double share) => LayerScales.shareOfFaces(share, precedence);

    /// <summary>
    /// What turns the measure of a feature's points into an area. It is 0 if the feature takes no part.
    /// </summary>
    private double AreaFactor(Feature feature, int index, in Sheet sheet, int sheetSide, double share, int level) =>
        feature switch
        {
            Feature.Face => Cut(feature, index, sheet, sheetSide, share, level).Along > 0 ? OfFaces(share) : 0,
            Feature.Crease => source.Topology.Creases[index].StandsOut(Side) ? CreaseWidth : 0,
            _ => VertexArea(index, sheet, sheetSide, share, level),
        };

    /// <summary>
    /// A vertex stands for the ends of its creases and for the corners of faces without points, and may be a tip.
    /// </summary>
    private double VertexArea(int vertex, in Sheet sheet, int sheetSide, double share, int level)
    {
        var (topology, body) = (source.Topology, source.Body);
        if (body.Kind == BodyKind.Particles)
        {
            return LayerScales.particleArea(world.Dimension, body.Scale);
        }

        var (area, isTip) = (0.0, !body.Surface.HasFaces && !body.Surface.IsWire);
        foreach (var corner in topology.CornersAt[vertex])
        {
            var face = corner / topology.Size;
            var isBare = share > 0 && Cut(Feature.Face, face, sheet, sheetSide, share, level).Along == 0;
            area += isBare ? OfFaces(share) * topology.Areas[face] / topology.Size : 0;
            isTip |= source.Fit.IsTip(corner);
        }

        foreach (var index in topology.CreasesAt[vertex])
        {
            var crease = topology.Creases[index];
            isTip |= crease.StandsOut(Side) && (topology.Size == 2 || source.Curves.IsCorner(vertex));
            if (crease.StandsOut(Side) && topology.Size == 3)
            {
                var parts = Cut(Feature.Crease, index, sheet, sheetSide, share, level).Along;
                area += LayerScales.creaseEndArea(CreaseWidth, source.Curves.Length(crease), parts);
            }
        }

        return area + (isTip ? LayerScales.tipArea(world.Dimension, CreaseWidth) : 0);
    }
}
