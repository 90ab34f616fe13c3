using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Meshes;

namespace NoFreeSlide.Model;

/// <summary>A body in world coordinates, with its mesh checked and mended.</summary>
internal sealed class PlacedBody
{
    public PlacedBody(
        Body description,
        int dimension,
        Section section,
        int firstVertex,
        Laws laws,
        EdgeCurving curving,
        ShapeMeasure? measure = null
    )
    {
        (Description, Section, FirstVertex) = (description, section, firstVertex);
        Materials = [description.Material, .. description.Materials.Select(region => region.Material)];
        Laws =
        [
            .. Materials.Select(
                (material, index) => laws.Of(material, index == 0 ? $"{Key}.material" : $"{Key}.materials.{index - 1}")
            ),
        ];
        Cells = new Placement(description, dimension, Notices).Place(curving);
        Surface = new Surface(Mesh.Corners > dimension ? Topology.Boundary(Mesh) : Mesh, firstVertex, dimension);
        Bounds = Box.Around(Mesh.Points);
        OnAxis = section.IsRound && Kind != BodyKind.Obstacle ? FindAxis() : [];
        Width =
            !section.IsRound ? section.Thickness
            : Mesh.Points.Average(section.Width) is > 0 and var mean ? mean
            : 1;
        Regions = new Regions(Cells);
        MaterialOf = new int[Cells.Count];
        foreach (var (index, region) in description.Materials.Index())
        {
            Array.ForEach(Regions.CellsIn(region.Region, $"{Key}.materials.{index}"), cell =>
                MaterialOf[cell] = index + 1
            );
        }

        if (description.StiffnessFactors.Count is > 0 and var count && (count != Cells.Count || !IsElastic))
        {
            throw new InputException(
                $"{Key}.stiffnessFactors",
                $"There are {count}. Give a solid or a shell one for each of its {Cells.Count} cells."
            );
        }

        Young = Enumerable.Range(0, Cells.Count).Max(cell => StiffnessFactor(cell) * Laws[MaterialOf[cell]].Young);
        Scale =
            Kind == BodyKind.Particles
                ? Tolerances.particleSize(dimension, description.Mass / Width, description.Material.Density)
                : Size;
        Parts = Array.ConvertAll(Topology.Parts(Mesh), part => Array.ConvertAll(part, vertex => vertex + firstVertex));
        Nodes = [.. Vertices];
        Masses = new double[Mesh.Points.Length];
        if (Kind == BodyKind.Rigid)
        {
            Shape = measure!(Surface, description.CreaseAngle, Mesh.Points[0]);
            Centre = Mesh.Points[0] + Shape.Centre;
        }
        else if (Kind != BodyKind.Obstacle)
        {
            LumpMasses();
        }

        Mass = Kind == BodyKind.Rigid ? description.Material.Density * Width * Shape.Volume : Masses.Sum();
        if (Kind == BodyKind.Rigid && !(Shape.Volume > LayerScales.Rounding * Math.Pow(Size, dimension)))
        {
            throw new InputException($"{Key}.mesh", "It encloses no volume, so it has no mass. Give it a thickness.");
        }
    }

    public Body Description { get; }

    public Section Section { get; }

    /// <summary>Its mean length across the plane of a 2D scene; 1 in 3D.</summary>
    public double Width { get; }

    /// <summary>Its vertices on the axis of a round section, among those of all bodies.</summary>
    public int[] OnAxis { get; }

    /// <summary>What was mended in its mesh.</summary>
    public List<string> Notices { get; } = [];

    /// <summary>The body's own material, and then those of its regions.</summary>
    public Material[] Materials { get; }

    public Law[] Laws { get; }

    /// <summary>By cell, its place in those.</summary>
    public int[] MaterialOf { get; }

    /// <summary>The modulus of its stiffest material.</summary>
    public double Young { get; }

    /// <summary>See <see cref="LawScales.thickness"/>. Only that of a volume is finite.</summary>
    public double Thickness =>
        IsVolume
            ? LawScales.thickness(Mass / Description.Material.Density / Width, Surface.Area)
            : double.PositiveInfinity;

    public string Name => Description.Name;

    public BodyKind Kind => Description.Kind;

    /// <summary>The body's dotted key in the scene.</summary>
    public string Key => $"bodies.{Name}";

    /// <summary>The index of the body's first vertex among those of all bodies.</summary>
    public int FirstVertex { get; }

    public int VertexCount => Mesh.Points.Length;

    public IEnumerable<int> Vertices => Enumerable.Range(FirstVertex, VertexCount);

    /// <summary>Its vertices, and then its share of the <see cref="ExtraNodes"/>.</summary>
    public List<int> Nodes { get; }

    /// <summary>Its angular velocity at the start, in radians a second.</summary>
    public Vector3 Spin => double.DegreesToRadians(1) * Description.AngularVelocity;

    /// <summary>The cells at rest, with indices that count from this body's first vertex.</summary>
    public Cells Cells { get; }

    /// <summary>The same as linear cells over all vertices.</summary>
    public Mesh Mesh => Cells.Refined;

    public Surface Surface { get; }

    public Regions Regions { get; }

    /// <summary>The diagonal of the bounding box at rest.</summary>
    public double Size => Bounds.Diagonal;

    public Box Bounds { get; set; }

    /// <summary>The length that tolerances follow: the size, or for particles that of one.</summary>
    public double Scale { get; }

    /// <summary>How far a shell's faces lie off its middle surface, or a rod's radius; 0 for other bodies.</summary>
    public double HalfThickness =>
        Kind == BodyKind.Shell ? Description.Material.Thickness / 2 : Description.Material.Radius ?? 0;

    /// <summary>A rod's segments with their directors; null for other bodies.</summary>
    public Rod? Rod { get; set; }

    /// <summary>How far it was moved in or off at rest, to part it from a body that it touched.</summary>
    public double Parting { get; set; }

    /// <summary>The vertices of each connected piece, among those of all bodies.</summary>
    public int[][] Parts { get; }

    public bool IsElastic => Kind is BodyKind.Solid or BodyKind.Shell or BodyKind.Rod;

    /// <summary>Whether it has an inside, which its faces point away from.</summary>
    public bool IsVolume => Kind is BodyKind.Solid or BodyKind.Rigid;

    /// <summary>Lumped masses. They are zero for an obstacle, a rigid body and a vertex that no cell uses.</summary>
    public double[] Masses { get; }

    public double Mass { get; }

    /// <summary>The moments of a rigid body's smooth shape, about its first vertex.</summary>
    public Moments Shape { get; }

    /// <summary>A rigid body's centre of mass at rest.</summary>
    public Vector3 Centre { get; }

    /// <summary>A rigid body's frame, which has its mass and which its vertices follow.</summary>
    public RigidPiece? Piece { get; set; }

    /// <summary>The points whose mean is its centre, each with its share. An obstacle's are all alike.</summary>
    public IEnumerable<(int Node, double Share)> CentreShares =>
        Piece is not null
            ? [(Piece.Frame.First, 1)]
            : Vertices.Select(vertex => (vertex, Mass > 0 ? Masses[vertex - FirstVertex] / Mass : 1.0 / VertexCount));

    /// <summary>Whether a node is one of its vertices.</summary>
    public bool Has(int node) => node >= FirstVertex && node < FirstVertex + VertexCount;

    /// <summary>This body's rows of an array over all vertices.</summary>
    public TRow[] Slice<TRow>(TRow[] all) => all[FirstVertex..(FirstVertex + VertexCount)];

    /// <summary>
    /// The vertex, among those of all bodies, that stands for one of its own: another if it was welded.
    /// </summary>
    public int VertexOf(int own) => FirstVertex + (own < Cells.Linear.Twins?.Length ? Cells.Linear.Twins[own] : own);

    /// <summary>The velocity that the scene gives one of its points at the start.</summary>
    public Vector3 LaunchAt(Vector3 placed) =>
        new Motion(Description.Velocity, Spin, Description.Translate, []).At(placed, 0).Velocity;

    /// <summary>What a cell is made of.</summary>
    public Material MaterialIn(int cell) => Materials[MaterialOf[cell]];

    public double StiffnessFactor(int cell) => Description.StiffnessFactors is [_, ..] factors ? factors[cell] : 1;

    /// <summary>A cell's mass for each unit of its volume, of a shell's area, or of a rod's length.</summary>
    public double DensityIn(int cell) =>
        MaterialIn(cell).Density
        * (
            Kind == BodyKind.Shell ? MaterialIn(cell).Thickness
            : Kind == BodyKind.Rod ? RoundSection.area(HalfThickness)
            : 1
        );

    /// <summary>By vertex, the integral of the density times its shape function.</summary>
    public double[] ConsistentMasses()
    {
        var (rule, masses) = (Lagrange.rule(Mesh.Corners, Cells.Order), new double[VertexCount]);
        for (var cell = 0; cell < Cells.Count; cell++)
        {
            var volumes = Volumes(cell, rule);
            foreach (var (node, vertex) in Cells[cell].Index())
            {
                masses[vertex] +=
                    DensityIn(cell) * rule.Zip(volumes, (point, volume) => point.Values[node] * volume).Sum();
            }
        }

        return masses;
    }

    /// <summary>What each quadrature point of a solid cell stands for.</summary>
    private double[] Volumes(int cell, QuadraturePoint[] rule)
    {
        var nodes = Array.ConvertAll(Cells[cell], node => Mesh.Points[node]);
        return
        [
            .. Cells
                .Volumes(cell, rule, Mesh.Points)
                .Zip(rule, (size, point) => size * Section.Width(Lagrange.blend(point, nodes))),
        ];
    }

    private int[] FindAxis()
    {
        var rounding = LayerScales.Rounding * Size;
        return Array.FindIndex(Mesh.Points, at => at.X < -rounding) is >= 0 and var beyond
            ? throw new InputException(
                $"{Key}.mesh",
                $"Vertex {beyond} has x = {Mesh.Points[beyond].X:G3}, but in an axisymmetric scene x is the radius. Draw only the half with x ≥ 0, or translate it."
            )
            :
            [
                .. Vertices.Where(vertex =>
                    Mesh.Points[vertex - FirstVertex].X <= rounding && VertexOf(vertex - FirstVertex) == vertex
                ),
            ];
    }

    private void LumpMasses()
    {
        var rule = Lagrange.rule(Mesh.Corners, Cells.Order);
        for (var cell = 0; cell < Cells.Count; cell++)
        {
            var size =
                Kind == BodyKind.Solid && (Cells.Order == 2 || Section.IsRound)
                    ? Volumes(cell, rule).Sum()
                    : Width * MeshQuality.Size(Mesh, cell);
            var mass = Kind == BodyKind.Particles ? Description.Mass : DensityIn(cell) * size;
            foreach (var (node, vertex) in Cells[cell].Index())
            {
                Masses[vertex] +=
                    Cells.Order == 1 ? mass / Mesh.Corners : mass * Lagrange.massShare(Mesh.Corners, 2, node);
            }
        }
    }
}
