using NoFreeSlide.Foundation;

namespace NoFreeSlide.Model;

/// <summary>The energy terms that a scene's bodies bring with them.</summary>
internal sealed class BodyTerms
{
    private readonly World world;
    private readonly int[] massive;
    private readonly Vector3[] forces;

    private readonly EnergyTerm[][] strain;

    public BodyTerms(World world)
    {
        this.world = world;
        massive = [.. Enumerable.Range(0, world.Rest.Length).Where(vertex => world.Masses[vertex] > 0)];
        if (world.Scene.HasInertia)
        {
            Inertia = new Inertia(massive, Array.ConvertAll(massive, vertex => world.Masses[vertex]));
            All.Add(Inertia);
        }

        forces = new Vector3[massive.Length];
        SetLoads(new Vector3[world.Bodies.Length]);
        All.Add(Gravity = new BodyForce("bodyForce", massive, forces));
        SurfaceLoads = new SurfaceLoads(world);
        All.AddRange(SurfaceLoads.Terms);
        Parts = Array.ConvertAll(world.Bodies, body => StrainTerms.Of(world, body));
        strain =
        [
            .. world.Bodies.Zip(Parts, (body, own) =>
                Array.ConvertAll(own, EnergyTerm (part) =>
                    body.Description.StiffnessFactors.Count == 0
                        ? part.Term
                        : new WeightedTerm(part.Term, Array.ConvertAll(part.Cells, body.StiffnessFactor))
                )
            ),
        ];
        All.AddRange(strain.SelectMany(own => own).OrderBy(term => (term.Name == "damping", term.Name == "bending")));

        if (world.Scene.Springs is [_, ..] springs)
        {
            int[] ends =
            [
                .. springs
                    .SelectMany(spring => new[] { spring.From, spring.To })
                    .Select(end => world.Find(end.Body).VertexOf(end.Vertex)),
            ];
            All.Add(
                new Springs(
                    ends,
                    [.. springs.Select(spring => spring.Stiffness)],
                    [.. springs.Select(spring => spring.Length)]
                )
            );
        }
    }

    public List<EnergyTerm> All { get; } = [];

    /// <summary>
    /// By body, the terms of each material before any stiffness factors, with the cell of each stencil.
    /// </summary>
    public (StrainTerm Term, int[] Cells)[][] Parts { get; }

    /// <summary>Null in a static or quasi-static scene.</summary>
    public Inertia? Inertia { get; }

    /// <summary>With each body's own acceleration.</summary>
    public EnergyTerm Gravity { get; }

    public SurfaceLoads SurfaceLoads { get; }

    /// <summary>Those of all bodies' terms that only dissipate.</summary>
    public IEnumerable<EnergyTerm> Damping =>
        Parts.Zip(strain).SelectMany(own => own.Second.Where((_, place) => own.First[place].Term is DampingTerm));

    /// <summary>The terms in which a body stores strain energy, or damps its change.</summary>
    public EnergyTerm[] StrainOf(int body) => strain[body];

    /// <summary>Sets each body's force per unit mass to that of the scene, plus an extra.</summary>
    public void SetLoads(Vector3[] extras)
    {
        foreach (var (index, vertex) in massive.Index())
        {
            var body = world.BodyOf[vertex];
            forces[index] =
                world.Weights[vertex] * (world.Scene.Gravity + world.Scene.Bodies[body].Acceleration + extras[body]);
        }
    }

    /// <summary>The von Mises stress in each cell of each body; zero where it is not elastic.</summary>
    public double[] VonMises(Vector3[] positions)
    {
        var stresses = new double[world.Bodies.Sum(body => body.Cells.Count)];
        Span<Vector3> buffer = stackalloc Vector3[10];
        var first = 0;
        foreach (var (body, own) in world.Bodies.Zip(Parts))
        {
            foreach (var (term, cells) in own)
            {
                for (var index = 0; term is ElasticTerm elastic && index < term.Count; index++)
                {
                    stresses[first + cells[index]] =
                        body.StiffnessFactor(cells[index])
                        * elastic.VonMises(index, Stencils.Gather(term.Stencil(index), positions, buffer));
                }
            }

            first += body.Cells.Count;
        }

        return stresses;
    }
}
