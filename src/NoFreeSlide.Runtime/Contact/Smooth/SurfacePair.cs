using System.Collections.Concurrent;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// The quadrature of one surface, the source, against the sheets of another, the target: how many points each feature
/// gets, and what area they stand for. All of it is settled at rest.
/// </summary>
internal sealed class SurfacePair(World world, SmoothSurface source, SmoothSurface target, PairLayer layer)
{
    // What was asked for before. A key holds a feature, and the side of a sheet that it stands over.
    private readonly ConcurrentDictionary<long, (Carrier? Carrier, double Area)> quadratures = new(1, 7);
    private readonly ConcurrentDictionary<int, Carrier> crossingCarriers = new(1, 7);

    public SmoothSurface Source => source;

    public SmoothSurface Target => target;

    public PairLayer Layer => layer;

    public double Distance => layer.Extent.Distance;

    public double Stiffness => layer.Stiffness;

    /// <summary>The side of the source that the target can touch.</summary>
    public int Side { get; } = source.SideToward(target);

    public double CreaseWidth { get; } =
        LayerScales.creaseWidth(
            source.Body.Surface.HasFaces ? source.Body.Surface.MeanEdge : double.PositiveInfinity,
            target.Body.Surface.HasFaces ? target.Body.Surface.MeanEdge : source.Body.Surface.MeanEdge
        );

    /// <summary>Whether a force between a feature and the target could move anything.</summary>
    public bool CanPart(ReadOnlySpan<int> feature) => target.Yields || world.CanPart(feature);

    /// <summary>
    /// The most that the source extends around the points of a feature: its thickening, where that is a radius.
    /// </summary>
    public double Radius(ReadOnlySpan<int> feature) =>
        Side == 0 || feature.Length == 1 ? source.Thickenings[feature[0] - source.Body.FirstVertex][Side] : 0;

    /// <summary>The share of the contact between two connected parts that the source's faces carry.</summary>
    public double Share(int sourcePart, int targetPart) =>
        LayerScales.share(source.Topology.PartAreas[sourcePart], target.Topology.PartAreas[targetPart]);

    /// <summary>The parts a side into which a feature is cut, to meet one side of a sheet.</summary>
    public int Parts(Feature feature, int index, in Sheet sheet, int sheetSide, double share) =>
        Cut(feature, index, sheet, sheetSide, share).Parts;

    /// <summary>The same, and how many neighbouring points of a sliver are merged.</summary>
    public (int Parts, int Merged) Cut(Feature feature, int index, in Sheet sheet, int sheetSide, double share)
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
        var byCurvature = LayerScales.spacing(layer.Full.Distance, roughness, own + sheet.Curvature[sheetSide]);
        var spacing =
            share == 0 ? LayerScales.spacingUnderSmaller(byCurvature, sheet.ShortEdge)
            : target.Yields ? Math.Min(byCurvature, LayerScales.spacingOnDeformable(sheet.ShortEdge))
            : byCurvature;
        var isTriangle = feature == Feature.Face && world.Dimension == 3;
        var parts = LayerScales.parts(isTriangle, length, spacing);
        return (
            parts,
            isTriangle && parts > 1 ? LayerScales.merged(source.Topology.ShortestEdges[index], parts, spacing) : 1
        );
    }

    /// <summary>A crease, cut into the pieces that cross others.</summary>
    public Carrier CrossingCarrier(int crease) =>
        crossingCarriers.GetOrAdd(
            crease,
            static (index, pair) =>
                pair.Source.Carriers.Of(
                    Feature.Crease,
                    index,
                    pair.Cut(Feature.Crease, index, new Sheet(default, default, double.PositiveInfinity, 0), 1, 1),
                    pair.Side
                ),
            this
        );

    /// <summary>
    /// A feature's points over one side of a sheet, and their <see cref="AreaFactor"/>. There are none if that is 0.
    /// </summary>
    public (Carrier? Carrier, double Area) Quadrature(
        Feature feature,
        int index,
        int sheet,
        int sheetSide,
        double share
    )
    {
        var key = 3 * ((long)index * 2 * target.Fit.Sheets.Length + 2 * sheet + (sheetSide > 0 ? 1 : 0)) + (int)feature;
        if (!quadratures.TryGetValue(key, out var found))
        {
            ref var own = ref target.Fit.Sheets[sheet];
            var area = AreaFactor(feature, index, own, sheetSide, share);
            quadratures[key] = found = (
                area > 0 ? source.Carriers.Of(feature, index, Cut(feature, index, own, sheetSide, share), Side) : null,
                area
            );
        }

        return found;
    }

    /// <summary>
    /// What turns the measure of a feature's points into an area. It is 0 if the feature takes no part.
    /// </summary>
    public double AreaFactor(Feature feature, int index, in Sheet sheet, int sheetSide, double share) =>
        feature switch
        {
            Feature.Face => share,
            Feature.Crease => source.Topology.Creases[index].StandsOut(Side) ? CreaseWidth : 0,
            _ => VertexArea(index, sheet, sheetSide, share),
        };

    /// <summary>
    /// A vertex stands for the corners of its faces and the ends of its creases, and may be a tip besides.
    /// </summary>
    private double VertexArea(int vertex, in Sheet sheet, int sheetSide, double share)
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
            area +=
                share
                * Lattice.cornerMeasure(
                    topology.Areas[face],
                    topology.Size,
                    Parts(Feature.Face, face, sheet, sheetSide, share)
                );
            isTip |= source.Fit.IsTip[topology.SectorOf[corner]];
        }

        foreach (var index in topology.CreasesAt[vertex])
        {
            var crease = topology.Creases[index];
            isTip |= crease.StandsOut(Side) && (topology.Size == 2 || source.Curves.IsCorner(vertex));
            if (crease.StandsOut(Side) && topology.Size == 3)
            {
                var parts = Parts(Feature.Crease, index, sheet, sheetSide, share);
                area += CreaseWidth * Lattice.cornerMeasure(source.Curves.Length(crease), 2, parts);
            }
        }

        return area + (isTip ? LayerScales.tipArea(world.Dimension, CreaseWidth) : 0);
    }
}
