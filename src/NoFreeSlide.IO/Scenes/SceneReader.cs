using System.Text.Json;
using System.Text.Json.Nodes;
using NoFreeSlide.Linear;

namespace NoFreeSlide;

/// <summary>
/// Turns a scene file's JSON into a <see cref="Scene"/>. It checks keys and types; ranges come later.
/// </summary>
internal sealed class SceneReader(string folder, Registry registry, ICollection<string> notices)
{
    public const int Version = 1;

    private int dimension;
    private string meshFolder = "";

    public static string NameOf(BodyKind kind) => kind.ToString().ToLowerInvariant();

    public Scene Read(Node root)
    {
        if (root["version"] is { } version && version.Integer() != Version)
        {
            throw version.Error($"This program reads version {Version}. Use a newer release, or correct the number.");
        }

        root.Object(
            "$schema",
            "version",
            "dimension",
            "time",
            "gravity",
            "contact",
            "solver",
            "output",
            "meshFolder",
            "bodies",
            "springs",
            "terms"
        );
        var scene = new Scene();
        dimension = root["dimension"]?.Integer() ?? scene.Dimension;
        if (dimension is not (2 or 3))
        {
            throw root["dimension"]!.Error($"It is {dimension}. Use 2 or 3.");
        }

        meshFolder = Path.Combine(folder, root["meshFolder"]?.Text() ?? "");
        var time = root["time"]?.Object("step", "end");
        var solver = root["solver"]?.Object("tolerance", "maxIterations", "linear");
        return scene with
        {
            Dimension = dimension,
            Time = time is null ? null : new TimeSettings(time["step"]?.Number() ?? 0.005, time["end"]?.Number() ?? 1),
            Gravity = Vector(root["gravity"]) ?? scene.Gravity,
            Contact = root["contact"] is { } contact ? Contact(contact) : scene.Contact,
            Solver = new SolverSettings
            {
                Tolerance = solver?["tolerance"]?.Number(),
                MaxIterations = solver?["maxIterations"]?.Integer() ?? scene.Solver.MaxIterations,
                Linear = solver?["linear"]?.Choice(LinearSolvers.Names) ?? scene.Solver.Linear,
            },
            OutputEvery = root["output"]?.Object("every")["every"]?.Integer() ?? scene.OutputEvery,
            Bodies = List(root.Required("bodies"), Body),
            Springs = List(root["springs"], Spring),
            Terms = List(root["terms"], Term),
        };
    }

    private static TItem[] List<TItem>(Node? node, Converter<Node, TItem> read) =>
        Array.ConvertAll(node?.Array() ?? [], read);

    private ContactSettings Contact(Node node)
    {
        node.Object("model", "distance", "stiffness", "radius", "friction", "creep", "barrier", "twoWay", "pairs");
        var defaults = new ContactSettings();
        var typed = node["barrier"] is { Kind: JsonValueKind.Object } barrier ? barrier : null;
        return new ContactSettings
        {
            Model = node["model"]?.Choice(registry.ContactModels.Keys) ?? defaults.Model,
            Distance = node["distance"]?.Number(),
            Stiffness = node["stiffness"]?.Number(),
            Radius = node["radius"]?.Number(),
            Friction = node["friction"]?.Number() ?? defaults.Friction,
            GivenCreep = node["creep"]?.Number(),
            Barrier = typed is null
                ? node["barrier"]?.Choice(registry.Barriers.Keys) ?? defaults.Barrier
                : defaults.Barrier,
            BarrierEnergy = typed?.Object("energy").Required("energy").Expression(),
            TwoWay = node["twoWay"]?.Flag() ?? defaults.TwoWay,
            Pairs = List(node["pairs"], Pair),
        };
    }

    private static ContactPair Pair(Node node)
    {
        var bodies = node.Object("bodies", "tested", "friction", "distance", "stiffness").Required("bodies").Tuple(2);
        return new ContactPair(bodies[0].Text(), bodies[1].Text())
        {
            Tested = node["tested"]?.Text(),
            Friction = node["friction"]?.Number(),
            Distance = node["distance"]?.Number(),
            Stiffness = node["stiffness"]?.Number(),
        };
    }

    private static Spring Spring(Node node)
    {
        static SpringEnd End(Node end) =>
            new(end.Object("body", "vertex").Required("body").Text(), end["vertex"]?.Integer() ?? 0);
        node.Object("from", "to", "stiffness", "length");
        return new Spring(End(node.Required("from")), End(node.Required("to")), node.Required("stiffness").Number())
        {
            Length = node["length"]?.Number() ?? 0,
        };
    }

    private static SceneTerm Term(Node node)
    {
        var keys = node.Json() as JsonObject ?? throw node.Error("Write an object in { } here.");
        keys.Remove(
            node.Members.Keys.FirstOrDefault(key => key.Equals("name", StringComparison.OrdinalIgnoreCase)) ?? ""
        );
        return new SceneTerm(node.Required("name").Text(), keys.ToJsonString());
    }

    private Material Material(Node node)
    {
        node.Object("model", "energy", "parameters", "young", "poisson", "density", "thickness");
        if (node["energy"] is not null && node["model"] is { } model)
        {
            throw model.Error("A material has either a model or an energy. Remove one.");
        }

        var (defaults, parameters) = (new Material(), node["parameters"]);
        return new Material
        {
            Model = registry.Materials[node["model"]?.Choice(registry.Materials.Keys) ?? defaults.Model.Name],
            Energy = node["energy"]?.Expression(),
            Parameters = parameters
                ?.Object([.. parameters.Members.Keys])
                .Members.Keys.Where(name => parameters[name] is not null)
                .ToDictionary(name => name, name => parameters[name]!.Number())
                ?? defaults.Parameters,
            Young = node["young"]?.Number() ?? defaults.Young,
            Poisson = node["poisson"]?.Number() ?? defaults.Poisson,
            Density = node["density"]?.Number() ?? defaults.Density,
            Thickness = node["thickness"]?.Number() ?? defaults.Thickness,
        };
    }

    private Vector3? Vector(Node? node) => node?.Vector(dimension);

    private Body Body(Node node)
    {
        node.Object(
            "name",
            "kind",
            "mesh",
            "scale",
            "rotate",
            "translate",
            "material",
            "mass",
            "velocity",
            "acceleration",
            "fixed"
        );
        var kind = Enum.Parse<BodyKind>(
            node.Required("kind").Choice(Enum.GetValues<BodyKind>().Select(NameOf)),
            ignoreCase: true
        );
        var body = new Body(
            node.Required("name").Text(),
            kind,
            new MeshSection(node.Required("mesh"), dimension).Read(meshFolder, notices)
        );
        return body with
        {
            Scale = node["scale"]?.Vector(dimension, oneForAll: true) ?? body.Scale,
            Rotate = node["rotate"] is { } rotate ? Rotation(rotate) : body.Rotate,
            Translate = Vector(node["translate"]) ?? body.Translate,
            Material = node["material"] is { } material ? Material(material) : body.Material,
            Mass = node["mass"]?.Number() ?? body.Mass,
            Velocity = Vector(node["velocity"]) ?? body.Velocity,
            Acceleration = Vector(node["acceleration"]) ?? body.Acceleration,
            Fixed = List(node["fixed"], Region),
        };
    }

    private Vector3 Rotation(Node node) =>
        dimension == 3 || (node.Kind == JsonValueKind.Array && node.Elements.Count == 3)
            ? node.Vector(3)
            : new Vector3(0, 0, node.Tuple(1, oneForAll: true)[0].Number());

    private FixedRegion Region(Node node)
    {
        node.Object("min", "max", "group", "velocity");
        var region =
            node["group"] is not { } group
                ? new FixedRegion(node.Required("min").Vector(dimension), node.Required("max").Vector(dimension))
            : (node["min"] ?? node["max"]) is { } corner
                ? throw corner.Error("A region is either a group or a box. Remove one.")
            : new FixedRegion(group.Kind == JsonValueKind.Number ? group.Scalar : group.Text());
        return region with { Velocity = Vector(node["velocity"]) ?? Vector3.Zero };
    }
}
