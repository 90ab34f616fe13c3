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
    private readonly List<EnergyTerm> added = [];
    private readonly SparsityPattern pattern;
    private BlockMatrix? matrix;
    private int? lastingBlocks;

    public IncrementalPotential(World world, ContactModel contact, BodyTerms bodies, SceneView view, Workers workers)
        : this(world, contact, LaggedFriction.For(world, contact), bodies, bodies.All, view, workers) { }

    private IncrementalPotential(
        World world,
        ContactModel contact,
        LaggedFriction? friction,
        BodyTerms bodies,
        IEnumerable<EnergyTerm> lasting,
        SceneView view,
        Workers workers
    )
    {
        View = view;
        (World, Contact, Friction, Workers, this.bodies) = (world, contact, friction, workers, bodies);
        Assembler = new Assembler(world, workers);
        pattern = new SparsityPattern(world, workers);
        ContactTerms = Friction is null ? [.. contact.Terms] : [.. contact.Terms, Friction.Term];
        terms = [.. lasting, .. ContactTerms];
    }

    public World World { get; }

    public SceneView View { get; }

    /// <summary>The user's terms, whose stencils may change too.</summary>
    public IReadOnlyList<EnergyTerm> Added => added;

    public ContactModel Contact { get; }

    public LaggedFriction? Friction { get; }

    /// <summary>The terms whose stencils change: the contact model's, and friction.</summary>
    public EnergyTerm[] ContactTerms { get; }

    public IReadOnlyList<EnergyTerm> Terms => terms;

    /// <summary>The terms that push bodies from outside: all but contact and their own strain.</summary>
    public IEnumerable<EnergyTerm> Loads => terms.Except(ContactTerms).Except(Internal);

    public IEnumerable<EnergyTerm> Internal => Enumerable.Range(0, World.Bodies.Length).SelectMany(bodies.StrainOf);

    public Assembler Assembler { get; }

    /// <summary>
    /// How many times contact and friction count. An integrator may raise it for the length of a solve.
    /// </summary>
    public double ContactWeight
    {
        get => Assembler.Weighted.Weight;
        set => Assembler.Weighted = (ContactTerms, value);
    }

    public SurfaceLoads SurfaceLoads => bodies.SurfaceLoads;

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
            View,
            Workers
        )
        {
            Clock = Clock,
            ContactWeight = ContactWeight,
        };

    public void Add(EnergyTerm term)
    {
        (term as FormulaTerm)?.Follow();
        term.BeginStep(View);
        term.MoveTo(View);
        Stencils.Check(term, World.Rest.Length);
        terms.Add(term);
        added.Add(term);
    }

    /// <summary>Shows every term the state from which a step starts, and the time at which it ends.</summary>
    public void BeginStep(Vector3[] positions, double end, double length)
    {
        View.BeginStep(positions, end, length);
        SurfaceLoads.Follow(positions);
        terms.ForEach(term => term.BeginStep(View));
        if (Contact.IsUsers)
        {
            Contact.Update(positions);
        }

        MoveAdded(positions);
    }

    /// <summary>Forgets what earlier solves left in the pattern, so that a solve depends on its start alone.</summary>
    public void BeginSolve(Vector3[] positions)
    {
        lastingBlocks ??= pattern.Build([.. terms.Except(ContactTerms).Except(added)]).BlockCount;
        matrix = matrix?.BlockCount > lastingBlocks ? null : matrix;
        Contact.BeginSolve(this, positions);
    }

    /// <summary>Moves the contact stencils to trial positions.</summary>
    public void MoveTo(Vector3[] positions)
    {
        using var timing = Clock.Time(Phase.NeighbourSearch);
        Contact.Update(positions);
        MoveAdded(positions);
    }

    public Vector3[] Gradient(IReadOnlyList<EnergyTerm> some, Vector3[] positions)
    {
        Assembler.Sum(some, positions, Request.Gradient);
        return Assembler.Gradient;
    }

    public double StrainEnergy(int body, Vector3[] positions) =>
        Assembler.Sum(bodies.StrainOf(body), positions, Request.Value);

    /// <summary>The energy at the positions last moved to.</summary>
    public double Value(Vector3[] positions)
    {
        using var timing = Clock.Time(Phase.LineSearch);
        return Assembler.Sum(terms, positions, Request.Value);
    }

    /// <summary>
    /// The energy and Hessian at the positions last moved to, with the gradient left in the assembler. The same
    /// matrix is returned again for as long as its pattern holds every contact. A compact one leaves the remainders of
    /// wide terms outside.
    /// </summary>
    public (double Energy, BlockMatrix Hessian) Expand(
        Vector3[] positions,
        Request request,
        Vector3[]? dirichletStep,
        bool compact = false
    )
    {
        using var timing = Clock.Time(Phase.Assembly);
        SurfaceLoads.Follow(positions);
        var firstChanging = terms.Count - added.Count - ContactTerms.Length;
        if (matrix is null || !pattern.Covers(matrix, terms, firstChanging, compact))
        {
            matrix = pattern.Build(terms, compact);
        }

        matrix.IsCompact = compact;
        return (Assembler.Sum(terms, positions, request, matrix, dirichletStep), matrix);
    }

    /// <summary>The largest fraction of a step that inverts no cell and skips no contact.</summary>
    public double LimitStep(Vector3[] positions, Vector3[] step)
    {
        using var timing = Clock.Time(Phase.StepLimit);
        return Math.Min(Assembler.LimitStep(terms, positions, step), Contact.LimitStep(positions, step));
    }

    /// <summary>Moves the stencils of the user's terms alone.</summary>
    public void MoveAdded(Vector3[] positions)
    {
        View.MoveTo(positions);
        foreach (var term in added)
        {
            term.MoveTo(View);
            Stencils.Check(term, positions.Length);
        }
    }
}
