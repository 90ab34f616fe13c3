using NoFreeSlide.Collision;
using NoFreeSlide.Contact;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;
using NoFreeSlide.Surfaces;

namespace NoFreeSlide;

/// <summary>
/// Energy terms whose stencils follow the bodies, and a limit on how far one step may go. Their forces count as contact
/// in the results, and bear friction.
/// </summary>
public class ContactModel
{
    private readonly SceneView? view;
    private readonly HashSet<int> touching = [];

    /// <summary>
    /// A model of terms that rebuild their own stencils in <see cref="EnergyTerm.MoveTo"/>. A <see cref="GapTerm"/>
    /// among them is solved as the built-in models are.
    /// </summary>
    public ContactModel(ContactScene scene, params IEnumerable<EnergyTerm> terms)
    {
        EnergyTerm[] given = [.. terms];
        var first = given.OfType<GapTerm>().FirstOrDefault();
        (view, Terms) = (scene.View, Array.ConvertAll(given, term => term is GapTerm own ? RowsOf(own) : term));
        Settings = scene.Settings with
        {
            Distance = first?.Law.Distance ?? scene.Distance,
            Stiffness = first?.Stiffness ?? scene.Stiffness,
        };
        foreach (var term in given.SelectMany(TermParts.Of))
        {
            term.BodyOf = scene.World.BodyOf;
        }
    }

    /// <summary>By itself, the model in which nothing touches.</summary>
    internal ContactModel(ContactSettings given) => Settings = given;

    /// <summary>
    /// Whether collision detection cuts every step short of intersection. It needs an infinite barrier.
    /// </summary>
    public bool KeepsApart { get; set; }

    internal IReadOnlyList<EnergyTerm> Terms { get; private protected init; } = [];

    /// <summary>Whether its terms are the user's, and have yet to see the scene.</summary>
    internal bool IsUsers => view is not null;

    /// <summary>Its terms, if they are the user's.</summary>
    internal IReadOnlyList<EnergyTerm> OwnTerms => IsUsers ? Terms : [];

    /// <summary>The settings with every default filled in.</summary>
    internal ContactSettings Settings { get; private protected init; }

    /// <summary>The state of contact at the last update.</summary>
    internal ContactCount Count { get; private protected set; } = ContactCount.None;

    /// <summary>The one of the terms that is a last resort against intersection, if there is one.</summary>
    internal ContactTerm? Guard { get; private protected init; }

    /// <summary>What it keeps apart, if that is not the bodies' own surfaces.</summary>
    internal virtual CollisionMesh? Mesh => null;

    /// <summary>By body, the smooth shape that touches; none if the meshes do.</summary>
    internal virtual IReadOnlyList<FittedSurface> Shapes => [];

    /// <summary>What the model gets wrong about this scene.</summary>
    internal IEnumerable<string> Warnings { get; set; } = [];

    /// <summary>Whether the force may jump, so that a minimum need not have a small gradient.</summary>
    internal virtual bool HasKinks => false;

    /// <summary>Whether it searches only around the bodies that are awake, so that an island costs only its share.</summary>
    internal virtual bool FollowsIslands => false;

    /// <summary>Tells the model that other bodies are awake than at the last update.</summary>
    internal virtual void Wake() { }

    /// <summary>Shows the model the state from which a time step starts.</summary>
    internal virtual void BeginStep(Vector3[] positions) { }

    /// <summary>Lets the model adapt to the state from which a solve starts.</summary>
    internal virtual void BeginSolve(IForces forces, Vector3[] positions) { }

    /// <summary>Rebuilds the stencils for trial positions.</summary>
    public virtual void Update(Vector3[] positions)
    {
        if (view is null)
        {
            return;
        }

        view.MoveTo(positions);
        touching.Clear();
        var smallest = double.PositiveInfinity;
        foreach (var term in Terms)
        {
            term.MoveTo(view);
            Stencils.Check(term, positions.Length);
            (term as GapRows)?.MakeRows(positions);
            for (var index = 0; index < term.Count; index++)
            {
                if (term is GapRows rows && rows.Rows.SmallestGap(index) is var gap)
                {
                    if (gap >= rows.Term.Law.Distance)
                    {
                        continue;
                    }

                    smallest = Math.Min(smallest, gap);
                }

                touching.Add(term.Stencil(index)[0]);
            }
        }

        Count = new ContactCount(touching.Count, smallest);
    }

    /// <summary>Tells the model that the solver moves on from the positions of the last update.</summary>
    internal virtual void Accept(Vector3[] positions) { }

    /// <summary>The largest fraction of a step from the accepted positions that skips no contact.</summary>
    public virtual double LimitStep(Vector3[] positions, Vector3[] step) =>
        KeepsApart ? view!.LimitStep(positions, step, Settings.Distance!.Value) : 1;

    /// <summary>
    /// Judges a converged state. True if the model has changed itself, so that the solve must go on. Throws a
    /// <see cref="SolverException"/> if the state is unsound and the model cannot mend it.
    /// </summary>
    internal virtual bool Adapt(Vector3[] positions) => false;

    /// <summary>Lets its quadrature follow the contacts at the accepted positions. True if that has changed.</summary>
    internal virtual bool Refine(Vector3[] positions) => false;

    /// <summary>
    /// How a user can bring the gap or the depth at which two bodies press down to some share of itself.
    /// </summary>
    internal virtual string CureForGive(int first, int second, double gap, double share) =>
        $"Set contact.distance to {share * Settings.Distance:G1}";

    /// <summary>The area of a stencil's points that push between two bodies; infinite if it has no such thing.</summary>
    internal virtual double AreaOf(EnergyTerm term, int index, int first, int second) => double.PositiveInfinity;

    /// <summary>What the model remembers beyond the positions, so that a step can be taken again.</summary>
    internal virtual double[] SaveState() => [];

    /// <summary>
    /// Takes the state of the model of a scene whose numbers differ slightly, as it would have come about here.
    /// </summary>
    internal virtual void Follow(Vector3[] positions, ContactModel other) => Restore(positions, other.SaveState());

    /// <summary>Returns to accepted positions and the state saved with them.</summary>
    internal virtual void Restore(Vector3[] positions, double[] state) => Update(positions);

    private static GapRows RowsOf(GapTerm term) =>
        new(term) { NeedsExactHessian = !term.Law.Barrier.Repels(term.Law.Distance) };
}
