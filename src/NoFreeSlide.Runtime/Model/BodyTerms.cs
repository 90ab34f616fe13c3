using NoFreeSlide.Foundation;
using NoFreeSlide.Meshes;

namespace NoFreeSlide.Model;

/// <summary>The energy terms that a scene's bodies bring with them.</summary>
internal sealed class BodyTerms
{
    private readonly World world;
    private readonly int[] massive;
    private readonly Vector3[] forces;

    // By body, its elastic term if it has one, and the cell of each of that term's stencils.
    private readonly ElasticTerm?[] elastic;
    private readonly int[][] cellOrders;
    private readonly Bending?[] bending;

    public BodyTerms(World world)
    {
        this.world = world;
        massive = [.. Enumerable.Range(0, world.Rest.Length).Where(vertex => world.Masses[vertex] > 0)];
        if (world.Scene.Time is not null)
        {
            Inertia = new Inertia(massive, Array.ConvertAll(massive, vertex => world.Masses[vertex]));
            All.Add(Inertia);
        }

        forces = new Vector3[massive.Length];
        SetLoads(new Vector3[world.Bodies.Length]);
        All.Add(new BodyForce(massive, forces));
        cellOrders = Array.ConvertAll(world.Bodies, body => Locality.CellOrder(body.Mesh));
        elastic = [.. world.Bodies.Zip(cellOrders, (body, order) => Elasticity(world, body, order))];
        All.AddRange(elastic.OfType<EnergyTerm>());
        bending = Array.ConvertAll(world.Bodies, body => body.Kind == BodyKind.Shell ? BendingOf(world, body) : null);
        All.AddRange(bending.OfType<EnergyTerm>());
        if (world.Scene.Springs is [_, ..] springs)
        {
            int[] ends =
            [
                .. springs
                    .SelectMany(spring => new[] { spring.From, spring.To })
                    .Select(end => world.Find(end.Body).FirstVertex + end.Vertex),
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

    /// <summary>Null in a static scene.</summary>
    public Inertia? Inertia { get; }

    /// <summary>The terms in which a body stores strain energy.</summary>
    public EnergyTerm[] StrainOf(int body) =>
        [.. new EnergyTerm?[] { elastic[body], bending[body] }.OfType<EnergyTerm>()];

    public Solid? SolidOf(PlacedBody body) => elastic[world.IndexOf(body)] as Solid;

    /// <summary>Sets each body's force per unit mass to that of the scene, plus an extra.</summary>
    public void SetLoads(Vector3[] extras)
    {
        foreach (var (index, vertex) in massive.Index())
        {
            var body = world.BodyOf[vertex];
            forces[index] =
                world.Masses[vertex] * (world.Scene.Gravity + world.Scene.Bodies[body].Acceleration + extras[body]);
        }
    }

    /// <summary>The von Mises stress in each cell of each body; zero where it is not elastic.</summary>
    public double[] VonMises(Vector3[] positions)
    {
        var stresses = new double[cellOrders.Sum(order => order.Length)];
        Span<Vector3> buffer = stackalloc Vector3[4];
        var first = 0;
        foreach (var (term, order) in elastic.Zip(cellOrders))
        {
            for (var index = 0; index < term?.Count; index++)
            {
                stresses[first + order[index]] = term.VonMises(
                    index,
                    Stencils.Gather(term.Stencil(index), positions, buffer)
                );
            }

            first += order.Length;
        }

        return stresses;
    }

    private static ElasticTerm? Elasticity(World world, PlacedBody body, int[] order)
    {
        var material = body.Description.Material;
        int[] cells = [.. order.SelectMany(body.Mesh.Cell).Select(vertex => vertex + body.FirstVertex)];
        return body.Kind switch
        {
            BodyKind.Solid => new Solid(world.Dimension, cells, world.Rest, body.Law.Model, body.Law.Lame),
            BodyKind.Shell => new Membrane(cells, world.Rest, material.Young, material.Poisson, material.Thickness),
            _ => null,
        };
    }

    private static Bending BendingOf(World world, PlacedBody shell)
    {
        var (faces, material) = (shell.Surface.Faces, shell.Description.Material);
        var opposites = new int[faces.Length];
        Array.Fill(opposites, -1);
        foreach (var joint in Topology.SharedFacets(shell.Mesh).Where(joint => joint.Length == 2))
        {
            var (first, second) = (
                3 * joint[0].Cell + joint[0].OppositeCorner,
                3 * joint[1].Cell + joint[1].OppositeCorner
            );
            (opposites[first], opposites[second]) = (faces[second], faces[first]);
        }

        return new Bending(faces, opposites, world.Rest, material.Young, material.Poisson, material.Thickness);
    }
}
