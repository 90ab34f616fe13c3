using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Gives the friction term its stencils: the contacts of any model, as they are when a time step starts.
/// </summary>
internal sealed class LaggedFriction
{
    private readonly World world;
    private readonly ContactModel contact;
    private readonly Dictionary<(int, int), double> overrides = [];
    private readonly Derivatives derivatives = new();

    private LaggedFriction(World world, ContactModel contact)
    {
        (this.world, this.contact) = (world, contact);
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

    /// <summary>Null if no pair of bodies has friction.</summary>
    public static LaggedFriction? For(World world, ContactModel contact) =>
        world.Scene.Contact.HasFriction ? new(world, contact) : null;

    public void BeginStep(Vector3[] positions, double step)
    {
        Term.Clear();
        Term.FullSlip = world.Scene.Contact.Creep * step;
        foreach (var term in contact.Terms)
        {
            for (var index = 0; index < term.Count; index++)
            {
                var stencil = term.Stencil(index);
                var split = term.Split(index);
                var coefficient = overrides.GetValueOrDefault(
                    (world.BodyOf[stencil[0]], world.BodyOf[stencil[split]]),
                    world.Scene.Contact.Friction
                );
                if (coefficient > 0)
                {
                    derivatives.Reset(Request.Gradient, stencil.Length);
                    var at = Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length));
                    var energy = term.Evaluate(index, at, derivatives);
                    Term.Add(stencil, at, derivatives.Gradient, split, Math.Sign(energy) * coefficient);
                }
            }
        }
    }
}
