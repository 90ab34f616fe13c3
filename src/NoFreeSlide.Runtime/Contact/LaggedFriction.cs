using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Gives the friction term its stencils: the contacts of any model, with their normal forces held. The solver has them
/// taken up again until they agree with the forces at the end of the step.
/// </summary>
internal sealed class LaggedFriction
{
    /// <summary>
    /// A change of the normal forces by less than this share waits for the solve to settle. Following each would make
    /// it chatter.
    /// </summary>
    private const double Stale = 0.3;

    private readonly World world;
    private readonly ContactModel contact;
    private readonly Dictionary<(int, int), double> overrides = [];
    private readonly Derivatives derivatives = new();
    private readonly Friction earlier = new();
    private readonly Friction present = new();
    private readonly Vector3[] start;
    private double step;

    private LaggedFriction(World world, ContactModel contact)
    {
        (this.world, this.contact, start) = (world, contact, new Vector3[world.Rest.Length]);
        foreach (var pair in world.Scene.Contact.Pairs)
        {
            if (pair.Friction is { } coefficient)
            {
                var (first, second) = (world.IndexOf(world.Find(pair.First)), world.IndexOf(world.Find(pair.Second)));
                overrides[(first, second)] = overrides[(second, first)] = coefficient;
            }
        }
    }

    public Friction Term { get; } = new();

    /// <summary>Friction along the Newton step that was last expected.</summary>
    public FrictionCourse Course { get; } = new();

    /// <summary>Null if no pair of bodies has friction.</summary>
    public static LaggedFriction? For(World world, ContactModel contact) =>
        world.Scene.Contact.HasFriction ? new(world, contact) : null;

    /// <summary>
    /// Takes up the contacts at some positions. Their velocity will be their move from the anchors, over a length of
    /// time.
    /// </summary>
    public void BeginStep(Vector3[] positions, Vector3[] anchors, double length)
    {
        anchors.CopyTo(start, 0);
        step = length;
        TakeUp(positions);
    }

    /// <summary>Learns from a Newton step which contacts are about to stick.</summary>
    public void Expect(Vector3[] positions, Vector3[] newtonStep)
    {
        Course.Clear();
        for (var index = 0; index < Term.Count; index++)
        {
            var stencil = Term.Stencil(index);
            derivatives.Reset(Request.Value, stencil.Length);
            var stepped = derivatives.Borrow(stencil.Length);
            for (var place = 0; place < stencil.Length; place++)
            {
                stepped[place] = positions[stencil[place]] + newtonStep[stencil[place]];
            }

            var now = Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length));
            Term.UpdateDual(index, now, stepped, Course);
        }
    }

    /// <summary>
    /// Whether the normal forces at the positions last moved to are far from those that were taken up.
    /// </summary>
    public bool IsStale(Vector3[] positions)
    {
        TakeUp(positions, present);
        return Math.Abs(present.Strength - Term.Strength) > Stale * Math.Max(present.Strength, Term.Strength);
    }

    /// <summary>Takes up the contacts at the positions that the model was last moved to.</summary>
    public void TakeUp(Vector3[] positions)
    {
        earlier.Clear();
        earlier.Append(Term, 1);
        TakeUp(positions, Term);
    }

    /// <summary>Keeps only a share of the change that the last take-up made.</summary>
    public void Relax(double share)
    {
        present.Clear();
        present.Append(Term, 1);
        Term.Clear();
        Term.Append(present, share);
        Term.Append(earlier, 1 - share);
    }

    /// <summary>
    /// The friction of a contact stencil. It is negative for one that takes a doubly counted contact back.
    /// </summary>
    public FrictionWork.Law LawOf(EnergyTerm term, int index)
    {
        var stencil = term.Stencil(index);
        var (split, creeps) = (term.Split(index), world.Tolerances.Creeps);
        var (first, second) = (world.BodyOf[stencil[0]], world.BodyOf[stencil[split % stencil.Length]]);
        return new FrictionWork.Law(
            ((term as PairBarrier)?.Sign(index) ?? 1)
                * overrides.GetValueOrDefault((first, second), world.Scene.Contact.Friction),
            Math.Min(creeps[first], creeps[second]) * step,
            split
        );
    }

    private void TakeUp(Vector3[] positions, Friction friction)
    {
        friction.Clear();
        foreach (var term in contact.Terms)
        {
            for (var index = 0; index < term.Count; index++)
            {
                var stencil = term.Stencil(index);
                if (LawOf(term, index) is { Coefficient: not 0 } law)
                {
                    derivatives.Reset(Request.Gradient, stencil.Length);
                    var buffer = derivatives.Borrow(stencil.Length);
                    term.Evaluate(index, Stencils.Gather(stencil, positions, buffer), derivatives);
                    friction.Add(
                        stencil,
                        Stencils.Gather(stencil, start, buffer),
                        derivatives.Gradient,
                        law.Split,
                        law.Coefficient,
                        law.FullSlip,
                        term is SheetContact wide ? wide.Corners[index] : stencil,
                        term is SheetContact sheet ? sheet.CompactGradient(index) : derivatives.Gradient
                    );
                }
            }
        }
    }
}
