using NoFreeSlide.Assembly;
using NoFreeSlide.Contact;
using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// The energy that a solve minimises: the lasting terms and those of the contact model. A static one lacks inertia.
/// </summary>
internal sealed class IncrementalPotential : IForces
{
    private readonly BodyTerms bodies;
    private readonly List<EnergyTerm> terms;
    private readonly SparsityPattern pattern;
    private BlockMatrix? matrix;
    private int? lastingBlocks;

    public IncrementalPotential(World world, ContactModel contact, BodyTerms bodies, Workers workers)
        : this(world, contact, LaggedFriction.For(world, contact), bodies, bodies.All, workers) { }

    private IncrementalPotential(World world, ContactModel contact, LaggedFriction? friction, BodyTerms bodies, IEnumerable<EnergyTerm> lasting, Workers workers)
    {
        (World, Contact, Friction, Workers, this.bodies) = (world, contact, friction, workers, bodies);
        Assembler = new Assembler(world, workers);
        pattern = new SparsityPattern(world, workers);
        ContactTerms = Friction is null ? [.. contact.Terms] : [.. contact.Terms, Friction.Term];
        terms = [.. lasting, .. ContactTerms];
    }

    public World World { get; }

    public ContactModel Contact { get; }

    public LaggedFriction? Friction { get; }

    /// <summary>The terms whose stencils change: the contact model's, and friction.</summary>
    public ContactTerm[] ContactTerms { get; }

    public IReadOnlyList<EnergyTerm> Terms => terms;

    /// <summary>The terms that push bodies from outside: all but contact and their own strain.</summary>
    public IEnumerable<EnergyTerm> Loads => terms.Except(ContactTerms).Except(Internal);

    public IEnumerable<EnergyTerm> Internal => Enumerable.Range(0, World.Bodies.Length).SelectMany(bodies.StrainOf);

    public Assembler Assembler { get; }

    public Workers Workers { get; }

    public PhaseClock Clock { get; private init; } = new();

    /// <summary>The same energy, up to a constant, as a function of the vertices in a region alone.</summary>
    public IncrementalPotential Within(bool[] region) =>
        new(
            World.Within(region),
            Contact,
            Friction,
            bodies,
            terms.Except(ContactTerms).Select(term => new PartialTerm(term, region)),
            Workers
        )
        {
            Clock = Clock,
        };

    public void Add(EnergyTerm term)
    {
        terms.Add(term);
        (matrix, lastingBlocks) = (null, null);
    }

    /// <summary>Forgets what earlier solves left in the pattern, so that a solve depends on its start alone.</summary>
    public void BeginSolve(Vector3[] positions)
    {
        lastingBlocks ??= pattern.Build([.. terms.Except(ContactTerms)]).BlockCount;
        matrix = matrix?.BlockCount > lastingBlocks ? null : matrix;
        Contact.BeginSolve(this, positions);
    }

    /// <summary>Moves the contact stencils to trial positions.</summary>
    public void MoveTo(Vector3[] positions)
    {
        using var timing = Clock.Time(Phase.NeighbourSearch);
        Contact.Update(positions);
    }

    public Vector3[] Gradient(IReadOnlyList<EnergyTerm> some, Vector3[] positions)
    {
        Assembler.Sum(some, positions, Request.Gradient);
        return Assembler.Gradient;
    }

    public double StrainEnergy(int body, Vector3[] positions) => Assembler.Sum(bodies.StrainOf(body), positions, Request.Value);

    /// <summary>The energy at the positions last moved to.</summary>
    public double Value(Vector3[] positions)
    {
        using var timing = Clock.Time(Phase.LineSearch);
        return Assembler.Sum(terms, positions, Request.Value);
    }

    /// <summary>
    /// The energy and Hessian at the positions last moved to, with the gradient left in the assembler. The same
    /// matrix is returned again for as long as its pattern holds every contact.
    /// </summary>
    public (double Energy, BlockMatrix Hessian) Expand(Vector3[] positions, Request request, Vector3[]? dirichletStep)
    {
        using var timing = Clock.Time(Phase.Assembly);
        for (var index = 0; index < ContactTerms.Length && matrix is not null; index++)
        {
            matrix = pattern.Covers(matrix, ContactTerms[index]) ? matrix : null;
        }

        matrix ??= pattern.Build(terms);
        return (Assembler.Sum(terms, positions, request, matrix, dirichletStep), matrix);
    }

    /// <summary>The largest fraction of a step that inverts no cell and skips no contact.</summary>
    public double LimitStep(Vector3[] positions, Vector3[] step)
    {
        using var timing = Clock.Time(Phase.StepLimit);
        return Math.Min(Assembler.LimitStep(terms, positions, step), Contact.LimitStep(positions, step));
    }
}
