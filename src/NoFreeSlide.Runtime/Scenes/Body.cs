using System.Collections.ObjectModel;

namespace NoFreeSlide;

/// <summary>What a body's mesh stands for.</summary>
public enum BodyKind
{
    /// <summary>An elastic volume: tetrahedra, or triangles in 2D.</summary>
    Solid,

    /// <summary>A rigid surface that is still or moves at its velocity: triangles, or segments in 2D.</summary>
    Obstacle,

    /// <summary>Point masses at the vertices.</summary>
    Particles,

    /// <summary>A thin elastic surface of triangles, which can be touched from both sides.</summary>
    Shell,
}

/// <summary>One body of a scene. Its mesh is scaled, rotated and translated in that order, about the origin.</summary>
/// <param name="Name">The name that results use.</param>
/// <param name="Kind">What the mesh stands for.</param>
/// <param name="Mesh">The shape at rest.</param>
public sealed record Body(string Name, BodyKind Kind, Mesh Mesh)
{
    /// <summary>The factor along each axis.</summary>
    public Vector3 Scale { get; init; } = new(1, 1, 1);

    /// <summary>Degrees about x, then y, then z. A 2D scene uses z alone.</summary>
    public Vector3 Rotate { get; init; }

    /// <summary>The offset, in metres.</summary>
    public Vector3 Translate { get; init; }

    /// <summary>What a deformable body is made of.</summary>
    public Material Material { get; init; } = new();

    /// <summary>The mass of each particle, in kilograms.</summary>
    public double Mass { get; init; } = 1;

    /// <summary>The velocity at the start. An obstacle keeps it.</summary>
    public Vector3 Velocity { get; init; }

    /// <summary>A body force per unit mass, added to gravity.</summary>
    public Vector3 Acceleration { get; init; }

    /// <summary>The regions whose vertices move as prescribed. Where they overlap, the last one counts.</summary>
    public IReadOnlyList<FixedRegion> Fixed { get; init; } = [];
}

/// <summary>The vertices that start inside a box, in world coordinates, or that belong to a group.</summary>
/// <param name="Min">The box's lowest corner.</param>
/// <param name="Max">The box's highest corner.</param>
public sealed record FixedRegion(Vector3 Min, Vector3 Max)
{
    /// <summary>The vertices of a physical group in the body's Gmsh file, by its name or else its number.</summary>
    public FixedRegion(string group)
        : this(Vector3.Zero, Vector3.Zero) => Group = group;

    /// <summary>The group, or null for a box.</summary>
    public string? Group { get; }

    /// <summary>The constant velocity of the vertices. A static solve ignores it.</summary>
    public Vector3 Velocity { get; init; }
}

/// <summary>An isotropic elastic material. The defaults are the paper's soft rubber.</summary>
public sealed record Material
{
    /// <summary>The laws that a scene file can name.</summary>
    public static IReadOnlyList<MaterialModel> Models => MaterialModels.builtIn;

    /// <summary>The elastic law.</summary>
    public MaterialModel Model { get; init; } = Models.OfType<NeoHookean>().Single();

    /// <summary>
    /// In place of the law, an expression for the energy per rest volume: in I1, I2, J, the singular values s1, s2 and
    /// s3, mu, lambda and the parameters.
    /// </summary>
    public string? Energy { get; init; }

    /// <summary>The values that <see cref="Energy"/> names.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Young's modulus, in pascals.</summary>
    public double Young { get; init; } = 1e6;

    /// <summary>Poisson's ratio.</summary>
    public double Poisson { get; init; } = 0.3;

    /// <summary>The density, in kg/m³.</summary>
    public double Density { get; init; } = 1000;

    /// <summary>The thickness of a shell, in metres.</summary>
    public double Thickness { get; init; } = 1e-3;
}
