using NoFreeSlide.Linear;
using NoFreeSlide.Model;
using NoFreeSlide.Solvers;
using static NoFreeSlide.Foundation.Vectors;

namespace NoFreeSlide.Sensitivity;

/// <summary>
/// The Jacobian J of the unbalanced forces at the end of a solve. It is the exact Hessian, plus what friction's normal
/// forces and a pressure on an open patch add. Those are not symmetric, so the Hessian's factor preconditions GMRES.
/// </summary>
internal sealed class StepJacobian(IncrementalPotential potential)
{
    /// <summary>
    /// The residual at which to stop, relative to the first: thousands of solves in a row then lose under 10⁻⁵.
    /// </summary>
    private const double Tolerance = 1e-9;

    /// <summary>Each iteration keeps two vectors. A factor of the symmetric part leaves some ten to do.</summary>
    private const int MostIterations = 300;

    private readonly World world = potential.World;
    private readonly ContactJacobian contact = new(potential);
    private readonly RegularisedSystem system = new(potential.World, new SupernodalCholesky(potential.Workers), new());
    private BlockMatrix? matrix;
    private Vector3[] positions = [];
    private double contactWeight;

    /// <summary>Whether the state is a minimum of the solve's energy, and not a saddle.</summary>
    public bool IsStable => system.Shift == 0;

    /// <inheritdoc cref="WorkPuller"/>
    public WorkPuller PullWork
    {
        set => contact.PullWork = value;
    }

    /// <summary>By free vertex, the Hessian's mean diagonal entry.</summary>
    public double[] Stiffnesses => system.Stiffnesses;

    /// <summary>The terms but contact, friction and inertia.</summary>
    private IEnumerable<EnergyTerm> Forces =>
        potential.Terms.Except(potential.ContactTerms).Where(term => term is not Inertia);

    /// <summary>Takes the terms as they stand at some positions.</summary>
    /// <param name="at">The positions.</param>
    /// <param name="anchors">Those from which friction counts the slip.</param>
    /// <param name="inertia">1/h², or 0.</param>
    /// <param name="weight">How many times contact counts.</param>
    public void Linearise(Vector3[] at, Vector3[] anchors, double inertia, double weight)
    {
        (positions, contactWeight, potential.ContactWeight) = (at, weight, weight);
        matrix = potential.Expand(at, Request.ExactHessian, null).Hessian;
        potential.ContactWeight = 1;
        system.Reset(inertia);
        system.Solve(matrix, new Vector3[at.Length], [], new Vector3[at.Length]);
        contact.Linearise(at, anchors);
    }

    /// <summary>Solves Jᵀ z = −load along the free axes. It is 0 along the others.</summary>
    public Vector3[] Solve(Vector3[] load)
    {
        var z = Scaled(-1, Loads(load));

        // A constraint between vertices that are all held moves nothing, and its multiplier stays 0.
        foreach (var constraint in system.Constraints)
        {
            var acting = Enumerable.Range(0, 3).Sum(axis => constraint.Stiffness[axis, axis] != 0 ? 1 << axis : 0);
            z[constraint.Row] = Support.Along(acting, z[constraint.Row]);
        }

        return new Gmres(Apply, Tolerance, MostIterations).Solve(z)
            ? Spread(z)
            : throw new SolverException("The forces do not determine the motion here, so it has no derivative.");
    }

    /// <inheritdoc cref="ContactJacobian.PullCommit"/>
    public Dictionary<long, Vector3> PullCommit() => contact.PullCommit(positions);

    /// <summary>Adds the derivatives of the work z·g of the gradient g of contact and friction.</summary>
    public void PullContact(
        Vector3[] z,
        Dictionary<(int, int), Vector3> onPairs,
        Vector3[] byPositions,
        Vector3[] byAnchors
    )
    {
        contact.OnPairs = onPairs;
        contact.Pull(z, byPositions, byAnchors);
    }

    /// <summary>The same for some other terms, which have been set up at some positions.</summary>
    public void Pull(EnergyTerm[] terms, Vector3[] at, Vector3[] z, Vector3[] byPositions)
    {
        AddScaled(byPositions, 1, potential.Assembler.Multiply(terms, at, z));
        AddPressures(terms, z, byPositions);
    }

    /// <summary>The same for all terms, for a z that is 0 along held axes. It is whole only along those.</summary>
    public void PullHeld(Vector3[] z, Vector3[] byPositions, Vector3[] byAnchors)
    {
        // A rigid body's vertices are held to its frame.
        bool[] isHeld =
        [
            .. world.BodyOf.Select(
                (body, node) =>
                    world.Dirichlet.HeldAxes(node) != 0
                    || (node < world.VertexCount && world.Bodies[body].Piece is not null)
            ),
        ];
        var anyYields = world.Bodies.Any(body =>
            body.Kind is not (BodyKind.Obstacle or BodyKind.Rigid) && body.Nodes.Any(node => isHeld[node])
        );
        var bearing = anyYields ? Forces : Forces.Except(potential.Internal);
        Pull(
            [.. bearing.Select(term => term is GlobalTerm ? term : new PartialTerm(term, isHeld))],
            positions,
            z,
            byPositions
        );
        AddPressures(potential.SurfaceLoads.Terms, z, byPositions);
        contact.Pull(Scaled(contactWeight, z), byPositions, byAnchors);
    }

    private static void AddPressures(IEnumerable<EnergyTerm> terms, Vector3[] z, Vector3[] product)
    {
        foreach (var pressure in terms.OfType<FollowerPressure>())
        {
            pressure.AddSkewProduct(z, product);
        }
    }

    private void Apply(ReadOnlySpan<Vector3> vector, Span<Vector3> direction, Span<Vector3> product)
    {
        var answer = new Vector3[positions.Length];
        system.SolveAgain(Spread(Scaled(-1, [.. vector])), answer);
        var unknowns = Unknowns(answer);
        unknowns.CopyTo(direction);
        Multiply(unknowns).CopyTo(product);
    }

    private Vector3[] Multiply(Vector3[] unknowns)
    {
        var (z, others, product) = (Spread(unknowns), new Vector3[positions.Length], new Vector3[unknowns.Length]);
        AddPressures(potential.SurfaceLoads.Terms, z, others);
        if (potential.Friction is not null)
        {
            contact.Pull(Scaled(contactWeight, z), others, null);
        }

        if (contact.IsFrictionInexact)
        {
            AddScaled(others, -contactWeight, potential.Assembler.Multiply([potential.Friction!.Term], positions, z));
        }

        matrix!.Multiply(unknowns, product);
        matrix.LowRank.AddProduct(unknowns, product);
        foreach (var (row, vertex) in world.FreeVertices.Index())
        {
            others[vertex] += product[row] - system.Shift * world.ShiftMasses[vertex] * unknowns[row];
        }

        return Loads(others);
    }

    /// <summary>The free rows of some forces, of which a rigid body's frame gets those on its vertices.</summary>
    private Vector3[] Loads(Vector3[] all)
    {
        Vector3[] gathered = [.. all];
        world.Awake.Gather(gathered);
        return Unknowns(gathered);
    }

    private Vector3[] Unknowns(Vector3[] all) =>
        Array.ConvertAll(world.FreeVertices, vertex =>
            Support.Along(world.Dimension == 3 ? Support.AllAxes : 3, world.Dirichlet.FreePart(vertex, all[vertex]))
        );

    private Vector3[] Spread(Vector3[] unknowns) =>
        Array.ConvertAll(world.UnknownOf, row => row < 0 ? default : unknowns[row]);
}
