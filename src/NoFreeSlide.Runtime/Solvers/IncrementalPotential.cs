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
    private readonly List<EnergyTerm> terms = [];
    private readonly List<EnergyTerm> smoothTerms = [];

    // The terms whose stencils change. Friction's may be those of an earlier search than contact's.
    private readonly List<EnergyTerm> changing;
    private readonly EnergyTerm[] weighted;
    private readonly List<EnergyTerm> added = [];

    // The matrices of the whole scene, and those of the island that is awake.
    private readonly Matrices whole;
    private readonly Matrices ofIsland;
    private Matrices matrices;

    public IncrementalPotential(World world, ContactModel contact, BodyTerms bodies, SceneView view, Workers workers)
    {
        (World, Contact, View, Workers, this.bodies) = (world, contact, view, workers, bodies);
        (Assembler, Rows, Lasting) = (new Assembler(world, workers), new RowSet(contact), [.. bodies.All]);
        (matrices = whole = new(new(world, workers))).Terms = Lasting;
        ofIsland = new(new(world, workers));
        Friction = ContactFriction.For(world, contact, Rows);
        InnerTerm[] friction = Friction is null ? [] : [Friction.Term];
        (ContactTerms, InnerTerms) = ([.. contact.Terms, .. friction], [.. Rows.Own, .. friction]);
        ListTerms();
        changing = [.. contact.Terms.Except(Rows.Terms), .. InnerTerms];
        weighted = [.. ContactTerms, .. Rows.Own, .. Rows.Curvatures];
        if (Friction?.Anchors is { } anchors)
        {
            States.Add("anchors", anchors);
        }

        if (contact is IStepState own)
        {
            States.Add("contact model", own);
        }

        Array.ForEach(bodies.Inelastic, part => States.Add("material", part.State));
        Array.ForEach([.. contact.OwnTerms], Adopt);
    }

    public World World { get; }

    public SceneView View { get; }

    /// <summary>The user's terms, whose stencils may change too.</summary>
    public IReadOnlyList<EnergyTerm> Added => added;

    public ContactModel Contact { get; }

    public ContactFriction? Friction { get; }

    /// <summary>What the terms remember from step to step.</summary>
    public StepStates States { get; } = new();

    /// <summary>The terms of materials that have a state.</summary>
    public IEnumerable<EnergyTerm> Inelastic => bodies.Inelastic.Select(part => part.Term);

    /// <summary>Those and the user's: all but contact whose forces may depend on the way to the positions.</summary>
    public EnergyTerm[] Remembering => [.. Inelastic, .. added];

    /// <summary>The terms that are not part of this product's physics: those added, and those of a plugin's contact.</summary>
    public EnergyTerm[] OfUser => [.. added, .. Contact.OwnTerms];

    /// <summary>The terms whose stencils change: the contact model's, and friction.</summary>
    public EnergyTerm[] ContactTerms { get; }

    /// <summary>Those of the bodies that are awake.</summary>
    public IReadOnlyList<EnergyTerm> Terms => terms;

    /// <summary>The terms of the whole scene whose stencils never change.</summary>
    public EnergyTerm[] Lasting { get; }

    /// <summary>Whether a part can be solved by itself. A user's term may join any bodies in any way.</summary>
    public bool HasIslands => Contact.FollowsIslands && added.Count == 0 && World.Unknowns.Count == 0;

    public RowSet Rows { get; }

    /// <summary>
    /// The terms that Newton's method expands to second order: all but friction and those that give rows.
    /// </summary>
    public IReadOnlyList<EnergyTerm> SmoothTerms => smoothTerms;

    /// <summary>What its inner model takes as it is: the rows, and friction.</summary>
    public InnerTerm[] InnerTerms { get; }

    public EnergyTerm Gravity => bodies.Gravity;

    /// <summary>The terms that push bodies from outside: all but contact and their own strain.</summary>
    public IEnumerable<EnergyTerm> Loads => terms.Except(ContactTerms).Except(Internal);

    public IEnumerable<EnergyTerm> Internal =>
        World
            .Awake.Bodies.SelectMany(body => bodies.StrainOf(World.IndexOf(body)))
            .Concat(terms.Where(term => PartialTerm.WholeOf(term) is Rigidity));

    public Assembler Assembler { get; }

    /// <summary>
    /// How many times contact and friction count. An integrator may raise it for the length of a solve.
    /// </summary>
    public double ContactWeight
    {
        get => Assembler.Weighted.Weight;
        set => Assembler.Weighted = (weighted, value);
    }

    /// <summary>The same for damping.</summary>
    public double DampingWeight
    {
        set
        {
            foreach (var term in bodies.Parts.SelectMany(own => own).Select(part => part.Term).OfType<DampingTerm>())
            {
                term.Weight = value;
            }
        }
    }

    public IEnumerable<EnergyTerm> Damping => bodies.Damping;

    public SurfaceLoads SurfaceLoads => bodies.SurfaceLoads;

    public Workers Workers { get; }

    public PhaseClock Clock { get; } = new();

    public void Add(EnergyTerm term)
    {
        (term as FormulaTerm)?.Follow();
        term.BeginStep(View);
        term.MoveTo(View);
        Stencils.Check(term, World.Rest.Length);
        terms.Add(term);
        smoothTerms.Add(term);
        changing.Add(term);
        added.Add(term);
        Adopt(term);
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

    public void BeginSolve(Vector3[] positions)
    {
        ForgetPattern();
        Contact.BeginSolve(this, positions);
    }

    /// <summary>Forgets what earlier solves left in the pattern, so that a solve depends on its start alone.</summary>
    public void ForgetPattern() =>
        whole.Present = whole.Present?.BlockCount > whole.Lasting?.BlockCount ? null : whole.Present;

    /// <summary>Holds all but some bodies where they were last moved to. The contacts follow at the next move.</summary>
    /// <param name="island">Those bodies.</param>
    /// <param name="lasting">Their part of the lasting terms.</param>
    public void Wake(Island island, EnergyTerm[] lasting)
    {
        World.Wake(island);
        Contact.Wake();
        (ofIsland.Terms, ofIsland.Lasting, ofIsland.Present) = (lasting, null, null);
        matrices = island == World.Whole ? whole : ofIsland;
        ListTerms();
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

    /// <summary>The energy of some terms at the positions last moved to.</summary>
    public double Value(IReadOnlyList<EnergyTerm> some, Vector3[] positions) =>
        Assembler.Sum(some, positions, Request.Value);

    /// <summary>
    /// The energy and Hessian of all terms at the positions last moved to, with the gradient left in the assembler.
    /// </summary>
    public (double Energy, BlockMatrix Hessian) Expand(Vector3[] positions, Request request, Vector3[]? dirichletStep)
    {
        SurfaceLoads.Follow(positions);
        var hessian = MatrixOfRows(positions);
        return (Assembler.Sum(terms, positions, request, hessian, dirichletStep), hessian);
    }

    /// <summary>
    /// A matrix with a block for all that is coupled at the positions last moved to. The same one is returned again for
    /// as long as its pattern holds every contact.
    /// </summary>
    public BlockMatrix MatrixOfRows(Vector3[] positions)
    {
        World.Awake.Pose(positions);
        var (pattern, matrix) = (matrices.Pattern, matrices.Present);
        return matrix is not null && pattern.Covers(matrix, changing)
            ? matrix
            : matrices.Present = pattern.Build(changing, matrices.Lasting ??= pattern.Build(matrices.Terms));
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

    private void ListTerms()
    {
        terms.Clear();
        terms.AddRange([.. matrices.Terms, .. ContactTerms]);
        smoothTerms.Clear();
        smoothTerms.AddRange(matrices.Terms.Concat(Contact.Terms.Except(Rows.Terms)));
    }

    private void Adopt(EnergyTerm term)
    {
        foreach (var state in TermParts.Of(term).Select(TermParts.StateOf).OfType<IStepState>())
        {
            States.Add($"term {term.Name}", state);
        }
    }

    /// <summary>Some lasting terms, the matrix that has their blocks alone, and the one that is in use.</summary>
    private sealed record Matrices(SparsityPattern Pattern)
    {
        public EnergyTerm[] Terms { get; set; } = [];

        public BlockMatrix? Lasting { get; set; }

        public BlockMatrix? Present { get; set; }
    }
}
