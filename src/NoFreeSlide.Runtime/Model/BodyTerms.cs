namespace NoFreeSlide;

/// <summary>The energy terms that a scene's bodies bring with them.</summary>
internal sealed class BodyTerms
{
    private readonly World world;

    // By body, the term with a stencil for each of its cells, if it is elastic.
    private readonly Solid?[] elastic;

    public BodyTerms(World world)
    {
        this.world = world;
        int[] massive = [.. Enumerable.Range(0, world.Rest.Length).Where(vertex => world.Masses[vertex] > 0)];
        if (world.Scene.Time is not null)
        {
            Inertia = new Inertia(massive, Array.ConvertAll(massive, vertex => world.Masses[vertex]));
            All.Add(Inertia);
        }

        All.Add(new BodyForce(massive, Array.ConvertAll(massive, vertex =>
            world.Masses[vertex] * (world.Scene.Gravity + world.Scene.Bodies[world.BodyOf[vertex]].Acceleration))));
        elastic = Array.ConvertAll(world.Bodies, body => Elasticity(world, body));
        All.AddRange(elastic.OfType<EnergyTerm>());
    }

    public List<EnergyTerm> All { get; } = [];

    /// <summary>Null in a static scene.</summary>
    public Inertia? Inertia { get; }

    /// <summary>The von Mises stress in each cell of each body; zero where it is not elastic.</summary>
    public double[] VonMises(Vector3[] positions)
    {
        var stresses = new List<double>();
        Span<Vector3> buffer = stackalloc Vector3[4];
        foreach (var (body, term) in world.Bodies.Zip(elastic))
        {
            var placed = body.Mesh.With(positions[body.FirstVertex..(body.FirstVertex + body.VertexCount)], body.Mesh.Indices);
            for (var cell = 0; cell < placed.CellCount; cell++)
            {
                stresses.Add(term?.VonMises(cell, placed.Gather(cell, buffer)) ?? 0);
            }
        }

        return [.. stresses];
    }

    private static Solid? Elasticity(World world, PlacedBody body)
    {
        var material = body.Description.Material;
        var cells = Array.ConvertAll(body.Mesh.Indices, vertex => vertex + body.FirstVertex);
        return body.Kind == BodyKind.Solid
            ? new Solid(world.Dimension, cells, world.Rest, material.Model, Lame.FromYoung(material.Young, material.Poisson))
            : null;
    }
}
