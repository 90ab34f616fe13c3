using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;

namespace NoFreeSlide.Model;

/// <summary>A body in world coordinates, with its mesh checked and mended.</summary>
internal sealed class PlacedBody
{
    public PlacedBody(Body description, int dimension, int firstVertex, Laws laws)
    {
        Description = description;
        Law = laws.Of(description.Material, Key + ".material");
        FirstVertex = firstVertex;
        var placed = Place(description, dimension);
        var filled = placed.Corners == dimension + 1;
        Mesh = description.Kind switch
        {
            BodyKind.Particles => new Mesh(placed.Points, []),
            BodyKind.Solid when filled => Orientation.OfSolid(placed),
            BodyKind.Obstacle when filled => Topology.Boundary(Orientation.OfSolid(placed)),
            BodyKind.Shell when filled => placed.Boundary(),
            BodyKind.Obstacle or BodyKind.Shell when placed.Corners == dimension => Orientation.OfSurface(placed),
            _ => throw new InputException(Key + ".mesh", WrongCells(placed, dimension)),
        };
        Surface = new Surface(description.Kind == BodyKind.Solid ? Topology.Boundary(Mesh) : Mesh, firstVertex);
        Groups = Mesh.Points.Length == placed.Points.Length ? placed.Groups : Mesh.Groups;
        Bounds = Box.Around(Mesh.Points);
        Scale =
            Kind == BodyKind.Particles
                ? Tolerances.particleSize(dimension, description.Mass, description.Material.Density)
                : Size;
        Parts = Array.ConvertAll(Topology.Parts(Mesh), part => Array.ConvertAll(part, vertex => vertex + firstVertex));
        Masses = new double[Mesh.Points.Length];
        for (var cell = 0; cell < Mesh.CellCount && description.Kind != BodyKind.Obstacle; cell++)
        {
            var mass =
                description.Kind == BodyKind.Particles
                    ? description.Mass
                    : description.Material.Density
                        * MeshQuality.Size(Mesh, cell)
                        * (Kind == BodyKind.Shell ? description.Material.Thickness : 1);
            foreach (var vertex in Mesh.CellSpan(cell))
            {
                Masses[vertex] += mass / Mesh.Corners;
            }
        }
    }

    public Body Description { get; }

    public Law Law { get; }

    public string Name => Description.Name;

    public BodyKind Kind => Description.Kind;

    /// <summary>The body's dotted key in the scene.</summary>
    public string Key => $"bodies.{Name}";

    /// <summary>The index of the body's first vertex among those of all bodies.</summary>
    public int FirstVertex { get; }

    public int VertexCount => Mesh.Points.Length;

    public IEnumerable<int> Vertices => Enumerable.Range(FirstVertex, VertexCount);

    /// <summary>The cells at rest, with indices that count from this body's first vertex.</summary>
    public Mesh Mesh { get; }

    public Surface Surface { get; }

    public IReadOnlyDictionary<string, int[]> Groups { get; }

    /// <summary>The diagonal of the bounding box at rest.</summary>
    public double Size => Bounds.Diagonal;

    public Box Bounds { get; }

    /// <summary>The length that tolerances follow: the size, or for particles that of one.</summary>
    public double Scale { get; }

    /// <summary>How far a solid's surface was moved in at rest, to make room for a contact layer.</summary>
    public double Inset { get; set; }

    /// <summary>The vertices of each connected piece, among those of all bodies.</summary>
    public int[][] Parts { get; }

    public bool IsElastic => Kind is BodyKind.Solid or BodyKind.Shell;

    /// <summary>Lumped masses. They are zero for an obstacle and for a vertex that no cell uses.</summary>
    public double[] Masses { get; }

    /// <summary>This body's rows of an array over all vertices.</summary>
    public TRow[] Slice<TRow>(TRow[] all) => all[FirstVertex..(FirstVertex + VertexCount)];

    private Mesh Place(Body body, int dimension)
    {
        Matrix3 About(int axis) => Matrix3.Rotation(Vector3.Axis(axis), double.DegreesToRadians(body.Rotate[axis]));
        var rotation = About(2) * About(1) * About(0);
        var scale = body.Scale;
        var points = Array.ConvertAll(body.Mesh.Points, at =>
            rotation * new Vector3(at.X * scale.X, at.Y * scale.Y, at.Z * scale.Z) + body.Translate
        );
        var placed = body.Mesh.With(points, body.Mesh.Indices);
        var outOfPlane = dimension == 2 ? Array.FindIndex(points, at => at.Z != 0) : -1;
        var defect =
            outOfPlane >= 0
                ? $"Vertex {outOfPlane} has z ≠ 0. Use a mesh in the plane z = 0, or set dimension to 3."
                : MeshQuality.Defects(body.Kind == BodyKind.Particles ? new Mesh(points, []) : placed).FirstOrDefault();
        return defect is null ? placed : throw new InputException(Key + ".mesh", defect);
    }

    private string WrongCells(Mesh mesh, int dimension)
    {
        var wanted = (Kind, dimension) switch
        {
            (BodyKind.Solid, 3) => "tetrahedra",
            (BodyKind.Solid, _) => "triangles",
            (_, 3) => "triangles or tetrahedra",
            _ => "segments or triangles",
        };
        return $"Its cells are of type {mesh.CellType}, but a {dimension}D {Kind.ToString().ToLowerInvariant()} "
            + $"needs {wanted}. {(Kind == BodyKind.Solid && mesh.Corners == 3 ? HowToFill() : "Change the mesh or the kind.")}";
    }

    /// <summary>
    /// TetGen reads STL, OFF and text PLY. Gmsh reads those of its own formats, and fills a surface loop.
    /// </summary>
    private string HowToFill()
    {
        var file = Description.Mesh.File ?? "surface.stl";
        var gmsh =
            $"write 'Merge \"{file}\"; Surface Loop(99) = Surface{{:}}; Volume(99) = {{99}};' "
            + "to fill.geo, run 'gmsh -3 fill.geo', and use fill.msh";
        var tetGen = $"run 'tetgen -pq \"{file}\"' and use {Path.GetFileNameWithoutExtension(file)}.1.ele";
        var fill = Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".stl" => $"{tetGen}; or {gmsh}",
            ".off" => tetGen,
            ".msh" or ".mesh" or ".vtk" => gmsh,
            _ =>
                $"convert it with 'meshio convert \"{file}\" surface.stl', run 'tetgen -pq surface.stl', and use surface.1.ele",
        };
        return $"Make it a shell or an obstacle, or fill it: {fill}.";
    }
}
