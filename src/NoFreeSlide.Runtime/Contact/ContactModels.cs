using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The contact models and barriers that a scene can name.</summary>
internal static class ContactModels
{
    private static readonly OrderedDictionary<string, Func<World, Workers, ContactModel>> Makers = new()
    {
        ["smooth"] = (world, workers) => new SmoothModel(world, workers),
        ["rimls"] = (world, _) => new FieldModel(world, new RobustImlsField()),
        ["imls"] = (world, _) => new FieldModel(world, new ImlsField()),
        ["ipc"] = (world, workers) => new IpcModel(world, workers, convergent: false),
        ["ipc-convergent"] = (world, workers) => new IpcModel(world, workers, convergent: true),
        ["nts"] = (world, _) => new NodeToSegmentModel(world),
        ["none"] = (world, _) => new ContactModel(world.Scene.Contact),
    };

    private static readonly OrderedDictionary<string, Barrier> Barriers = new()
    {
        ["cubic"] = new CubicPenalty(),
        ["log"] = new LogBarrier(),
    };

    public static IEnumerable<string> Names => Makers.Keys;

    public static IEnumerable<string> BarrierNames => Barriers.Keys;

    public static ContactModel Make(World world, Workers workers) => Makers[world.Scene.Contact.Model](world, workers);

    public static Barrier BarrierOf(ContactSettings settings) => Barriers[settings.Barrier];

    public static void RefuseInfiniteStart(Barrier barrier, ContactCount start)
    {
        if (!barrier.AllowsOverlap && start.SmallestGap <= 0)
        {
            throw new InputException(
                "contact.barrier",
                $"The log barrier is infinite at the start, where a gap is {start.SmallestGap:G3} m; a field bulges "
                    + "beyond its mesh. Move the bodies apart, or use the cubic barrier."
            );
        }
    }
}
