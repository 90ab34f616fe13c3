using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The contact models and barriers that a scene can name.</summary>
internal static class ContactModels
{
    // A maker is given the smallest gap between two bodies at the start. A model with one distance for all stays under
    // it.
    private static readonly OrderedDictionary<string, Func<World, Workers, double, ContactModel>> Makers = new()
    {
        ["smooth"] = (world, workers, _) => SmoothModel.Make(world, workers),
        ["rimls"] = (world, _, gap) => new FieldModel(world, gap, new RobustImlsField()),
        ["imls"] = (world, _, gap) => new FieldModel(world, gap, new ImlsField()),
        ["ipc"] = (world, workers, gap) => new IpcModel(world, workers, gap, convergent: false),
        ["ipc-convergent"] = (world, workers, gap) => new IpcModel(world, workers, gap, convergent: true),
        ["nts"] = (world, _, gap) => new NodeToSegmentModel(world, gap),
        ["none"] = (world, _, _) => new ContactModel(world.Scene.Contact),
    };

    private static readonly OrderedDictionary<string, Barrier> Barriers = new()
    {
        ["cubic"] = new CubicPenalty(),
        ["log"] = new LogBarrier(),
    };

    public static IEnumerable<string> Names => Makers.Keys;

    public static IEnumerable<string> BarrierNames => Barriers.Keys;

    /// <summary>
    /// Parts the bodies that touch, which changes their rest shapes by a hair, and makes the scene's model.
    /// </summary>
    public static ContactModel Make(World world, Workers workers)
    {
        var name = world.Scene.Contact.Model;
        var gap = name == "none" ? 0 : TouchingStart.Part(world, workers, new StartReach(world));
        var model = Makers[name](world, workers, gap > 0 ? gap : double.PositiveInfinity);
        model.Warnings =
            from body in world.Bodies
            where name is not ("smooth" or "none") && world.Bodies.Length > 1 && body.Kind == BodyKind.Shell
            where body.Description.Material.Thickness / 2 > model.Settings.Distance
            select $"Under '{name}' the shell '{body.Name}' touches with its middle surface, without its thickness. "
                + $"Set contact.distance to {body.Description.Material.Thickness / 2:G3}, or use the smooth model.";
        return model;
    }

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

    /// <summary>
    /// Past the default distance of every model between two bodies. Within one, only what touches counts.
    /// </summary>
    private sealed class StartReach(World world) : ContactReach(0)
    {
        private readonly double reach = Math.Max(
            IpcScales.distance(world.Size),
            ContactScales.distance(world.Size, world.SmallestSize)
        );

        public override double Between(PlacedBody first, PlacedBody second) => first == second ? 0 : reach;
    }
}
