using System.Runtime.InteropServices;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Gives the friction term its stencils, which are the contacts of any model, and ties their strengths to the normal
/// forces of their rows.
/// </summary>
internal sealed class ContactFriction
{
    private readonly World world;
    private readonly ContactModel contact;
    private readonly RowSet rows;
    private readonly Derivatives derivatives = new();
    private readonly FrictionStencil taken;
    private readonly Vector3[] start;

    // The stencils that have rows, each with what turns their normal force into its strength.
    private readonly List<(int Stencil, ContactRows Rows, int Index, double Factor)> ties = [];
    private readonly List<double> kept = [];
    private readonly Dictionary<(EnergyTerm, int), (Coefficient Own, int Place)> evaluated = [];
    private double step;
    private double slipTime;

    private ContactFriction(World world, ContactModel contact, RowSet rows)
    {
        (this.world, this.contact, this.rows, start) = (world, contact, rows, new Vector3[world.Rest.Length]);
        Anchors = world.Scene.Contact.GivenCreep is null ? new StickAnchors(Term, world.BodyOf) : null;
        (Laws, taken) = (new FrictionLaws(world, Term), new FrictionStencil(world));
    }

    public Friction Term { get; } = new();

    public FrictionLaws Laws { get; }

    /// <summary>What makes contacts stick. There are none if the scene gives a creep.</summary>
    public StickAnchors? Anchors { get; }

    /// <summary>By stencil of the term, the contact that it belongs to.</summary>
    public List<(EnergyTerm Term, int Index)> Sources { get; } = [];

    /// <summary>Friction along the direction that was last aimed at.</summary>
    public FrictionCourse Course { get; } = new();

    /// <summary>Whether the inner model knows how normals turn.</summary>
    public bool HasSlipGains { get; set; } = true;

    /// <summary>Null if no pair of bodies has friction.</summary>
    public static ContactFriction? For(World world, ContactModel contact, RowSet rows) =>
        world.Scene.Contact.HasFriction ? new(world, contact, rows) : null;

    /// <summary>
    /// Takes up the contacts at some positions. Their velocity will be their move from the anchors, over a length of
    /// time.
    /// </summary>
    public void BeginStep(Vector3[] positions, Vector3[] anchors, double length)
    {
        anchors.CopyTo(start, 0);

        // An elastic slip is a length of the bodies', whatever part of a step is solved.
        step = Anchors is null ? length : world.Stage.Step;
        slipTime = world.Scene.Time is null ? double.PositiveInfinity : length;
        TakeUp(positions, wantsTangents: false);
    }

    /// <summary>Takes up the contacts, open ones included, at the positions that the model was last moved to.</summary>
    public void TakeUp(Vector3[] positions, bool wantsTangents)
    {
        Term.Clear();
        ties.Clear();
        Sources.Clear();
        rows.Tangents.Clear();
        rows.Rewind();
        foreach (var term in contact.Terms)
        {
            for (var index = 0; index < term.Count; index++)
            {
                if (LawOf(term, index) is { Coefficient: not 0 } law)
                {
                    Add(term, index, law, positions, wantsTangents);
                }
            }
        }

        if (Laws.Vary)
        {
            Evaluate(positions);
        }
    }

    /// <summary>
    /// The share of the way from the strengths last kept to those of the rows that friction goes in one iteration.
    /// </summary>
    public double Relaxation { get; set; } = 1;

    /// <summary>
    /// Moves each stencil's strength towards the one that its rows have, to first order, some way along their
    /// direction. Returns the size of what is still lacking, as a force.
    /// </summary>
    public double FollowRows(double length)
    {
        var all = CollectionsMarshal.AsSpan(ties);
        var lacking = 0.0;
        for (var tie = 0; tie < all.Length; tie++)
        {
            var (stencil, own, index, factor) = all[tie];
            var (load, change) = own.Load(index);
            var wanted = factor * Math.Max(0, load + length * change);
            var rest = Relaxation < 1 ? (1 - Relaxation) * (kept[tie] - wanted) : 0;
            Term.SetStrength(stencil, wanted + rest);
            lacking += rest * rest;
        }

        return Math.Sqrt(lacking);
    }

    /// <summary>Keeps the present strengths, for the next ones to move on from.</summary>
    public void KeepStrengths()
    {
        kept.Clear();
        foreach (var tie in CollectionsMarshal.AsSpan(ties))
        {
            kept.Add(Term.Strength(tie.Stencil));
        }
    }

    /// <summary>Adds the change of friction's gradient that the normal forces make along the rows' direction.</summary>
    public void AddCoupling(Vector3[] gradient)
    {
        foreach (var (stencil, own, index, factor) in CollectionsMarshal.AsSpan(ties))
        {
            if (own.Load(index) is (_, not 0 and var change))
            {
                Term.AddGradientFor(stencil, Relaxation * factor * change, gradient);
            }
        }
    }

    /// <summary>
    /// The friction of a contact stencil as it was last taken up, and its coefficient's slope by the pressure.
    /// </summary>
    public (FrictionWork.Law Law, double ByPressure, int Place) TakenLaw(EnergyTerm term, int index)
    {
        var law = LawOf(term, index);
        if (!Laws.Vary || Laws.Of(term.Stencil(index), law.Split).Law is null)
        {
            return (law, 0, -1);
        }

        var ((own, place), sign) = (evaluated.GetValueOrDefault((term, index)), law.Coefficient);
        var growth = own.Slides ? own.BySlip : 0;
        return (
            new(sign * (own.Value - growth * own.Slip), sign * growth, law.FullSlip, law.Split),
            sign * own.ByPressure,
            place
        );
    }

    /// <summary>
    /// The friction of a contact stencil. It is negative for one that takes a doubly counted contact back.
    /// </summary>
    private FrictionWork.Law LawOf(EnergyTerm term, int index)
    {
        var stencil = term.Stencil(index);
        var (split, creeps) = (term.Split(index), world.Tolerances.Creeps);
        var (first, second) = (world.BodyOf[stencil[0]], world.BodyOf[stencil[split % stencil.Length]]);
        return new FrictionWork.Law(
            RowSet.Sign(term, index) * Laws.Of(stencil, split).Coefficient,
            0,
            Math.Min(creeps[first], creeps[second]) * step,
            split
        );
    }

    /// <summary>Gives the stencils whose coefficient is an expression its tangent at some positions.</summary>
    private void Evaluate(Vector3[] positions)
    {
        evaluated.Clear();
        Laws.MeasurePressures(positions);
        var all = CollectionsMarshal.AsSpan(ties);
        for (var (place, tie) = (0, 0); place < Term.Count; place++)
        {
            var dry = 1.0;
            if (Laws.Of(Term.Stencil(place), Term.Split(place)).Law is not null)
            {
                var own = Laws.At(place, positions, slipTime, sticks: Anchors is not null);
                (dry, var drag) = Slip.tangentLaw(Term.SlipAt(place, positions).Item2, own.Slip, own.Value, own.BySlip);
                Term.SetStrength(place, dry * Term.Strength(place));
                Term.SetDrag(place, drag);
                evaluated[Sources[place]] = (own, place);
            }

            if (tie < all.Length && all[tie].Stencil == place)
            {
                all[tie++].Factor *= dry;
            }
        }
    }

    private void Turn(RowTerm term, int index, int place, Vector3[] positions)
    {
        if (Term.Approach(place, positions) is var approach && approach > SlipGains.LeastApproach * world.SmallestEdge)
        {
            Term.Turn(place, positions, term.RelativeCurvature(index, positions, world.Dimension, SlipGains.Probe * approach));
        }
    }

    private void Add(EnergyTerm term, int index, FrictionWork.Law law, Vector3[] positions, bool wantsTangents)
    {
        var (own, place, pushes) = (RowSet.Of(term), Term.Count, true);
        var stencil = term.Stencil(index);
        derivatives.Reset(Request.Gradient, stencil.Length);
        var buffer = derivatives.Borrow(stencil.Length);
        if (own is null)
        {
            term.Evaluate(index, Stencils.Gather(stencil, positions, buffer), derivatives);
        }
        else
        {
            pushes = own.AddResultant(index, derivatives.Gradient);
        }

        taken.Take(term, index, derivatives.Gradient, positions);
        buffer = derivatives.Borrow(taken.Nodes.Length);
        Stencils.Gather(taken.Nodes, start, buffer);
        Anchors?.Displace(stencil, law.Split, buffer);
        Term.Add(taken.Nodes, buffer, taken.Gradient, law.Split, law.Coefficient, law.FullSlip);
        if (Term.Count == place)
        {
            return;
        }

        Sources.Add((term, index));
        Term.SetStrength(place, pushes ? Term.Strength(place) : 0);
        if (wantsTangents && HasSlipGains && own is not null && law.Coefficient > 0)
        {
            Turn((RowTerm)term, index, place, positions);
        }

        var row =
            own is not null ? index
            : wantsTangents ? rows.AddTangent(term, index, positions, 0)
            : -1;
        if (row >= 0)
        {
            own ??= rows.Tangents;
            var (load, _) = own.Load(row);
            ties.Add((place, own, row, load > 0 ? Term.Strength(place) / load : law.Coefficient));
        }
    }
}
