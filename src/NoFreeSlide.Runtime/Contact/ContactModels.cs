namespace NoFreeSlide;

/// <summary>The contact models and barriers that a scene can name.</summary>
internal static class ContactModels
{
    private static readonly OrderedDictionary<string, Func<World, IContactModel>> Makers = new()
    {
        ["rimls"] = world => new FieldModel(world, new RobustImlsField()),
        ["imls"] = world => new FieldModel(world, new ImlsField()),
        ["none"] = world => new NoContact(world.Scene.Contact),
    };

    private static readonly OrderedDictionary<string, Barrier> Barriers = new()
    {
        ["cubic"] = new CubicPenalty(),
        ["log"] = new LogBarrier(),
    };

    public static IEnumerable<string> Names => Makers.Keys;

    public static IEnumerable<string> BarrierNames => Barriers.Keys;

    public static IContactModel Make(World world) => Makers[world.Scene.Contact.Model](world);

    public static Barrier BarrierOf(ContactSettings settings) => Barriers[settings.Barrier];

    private sealed class NoContact(ContactSettings settings) : IContactModel
    {
        public IReadOnlyList<EnergyTerm> Terms => [];

        public ContactSettings Settings => settings;

        public ContactCount Count => new(0, double.PositiveInfinity);

        public void Update(Vector3[] positions)
        {
        }

        public void Accept(Vector3[] positions)
        {
        }

        public double LimitStep(Vector3[] positions, Vector3[] step) => 1;

        public bool Stiffen() => false;

        public double[] SaveState() => [];

        public void Restore(Vector3[] positions, double[] state)
        {
        }
    }
}
