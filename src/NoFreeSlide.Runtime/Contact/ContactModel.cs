namespace NoFreeSlide.Contact;

/// <summary>How many vertices are in contact, and the smallest gap among them; infinite if there are none.</summary>
internal readonly record struct ContactCount(int Vertices, double SmallestGap)
{
    public static ContactCount None => new(0, double.PositiveInfinity);
}

/// <summary>
/// Energy terms whose stencils follow the bodies, and a limit on how far one step may go. By itself it is the model
/// in which nothing touches.
/// </summary>
internal class ContactModel(ContactSettings given)
{
    public IReadOnlyList<ContactTerm> Terms { get; protected init; } = [];

    /// <summary>The settings with every default filled in.</summary>
    public ContactSettings Settings { get; protected init; } = given;

    /// <summary>The state of contact at the last update.</summary>
    public ContactCount Count { get; protected set; } = ContactCount.None;

    /// <summary>The one of the terms that is a last resort against intersection, if there is one.</summary>
    public ContactTerm? Guard { get; protected init; }

    /// <summary>What the model gets wrong about this scene.</summary>
    public IEnumerable<string> Warnings { get; set; } = [];

    /// <summary>Whether the force may jump, so that a minimum need not have a small gradient.</summary>
    public virtual bool HasKinks => false;

    /// <summary>Lets the model adapt to the state from which a time step starts, and to where it is heading.</summary>
    public virtual void BeginStep(Vector3[] positions, Vector3[] predicted) { }

    /// <summary>Lets the model adapt to the state from which a solve starts.</summary>
    public virtual void BeginSolve(IForces forces, Vector3[] positions) { }

    /// <summary>Rebuilds the stencils for trial positions.</summary>
    public virtual void Update(Vector3[] positions) { }

    /// <summary>Tells the model that the solver moves on from the positions of the last update.</summary>
    public virtual void Accept(Vector3[] positions) { }

    /// <summary>The largest fraction of a step from the accepted positions that skips no contact.</summary>
    public virtual double LimitStep(Vector3[] positions, Vector3[] step) => 1;

    /// <summary>
    /// Judges a converged state. True if the model has changed itself, so that the solve must go on. Throws a
    /// <see cref="SolverException"/> if the state is unsound and the model cannot mend it.
    /// </summary>
    public virtual bool Adapt(Vector3[] positions) => false;

    /// <summary>How far apart two bodies are held, beyond their own thickness, when they just touch.</summary>
    public virtual double Standoff(int first, int second) => Settings.Distance ?? 0;

    /// <summary>
    /// Tells the model the most standoff that would not disturb the result. True if it has thinned its layer.
    /// </summary>
    public virtual bool LimitStandoff(int first, int second, double most) => false;

    /// <summary>What the model remembers beyond the positions, so that a step can be taken again.</summary>
    public virtual double[] SaveState() => [];

    /// <summary>Returns to accepted positions and the state saved with them.</summary>
    public virtual void Restore(Vector3[] positions, double[] state) => Update(positions);
}
