using System.CommandLine;

namespace NoFreeSlide;

/// <summary>The options by which any command that takes a scene can change it.</summary>
internal sealed class SceneOptions
{
    private readonly Option<string> contact = new("--contact")
    {
        Description = $"The contact model: {string.Join(", ", ContactSettings.Models)}, or a plugin's.",
        HelpName = "MODEL",
    };

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Overrides a value of the scene, as in bodies.cube.material.young=1e5. May be repeated.",
        HelpName = "PATH=VALUE",
    };

    private readonly Option<int> threads = new("--threads")
    {
        Description = "The number of threads; by default one a core, up to 16.",
        HelpName = "N",
    };

    public SceneOptions(Command command)
    {
        command.Add(contact);
        command.Add(settings);
        command.Add(threads);
        command.Add(Plugins);
    }

    public PluginOption Plugins { get; } = new();

    public static Argument<string> SceneArgument() => new("SCENE") { Description = "The scene file." };

    public static Option<bool> JsonOption() => new("--json") { Description = "Prints JSON and nothing else." };

    public static Option<string[]> ByOption(string what) =>
        new("--by")
        {
            Description = $"A number {what}, named as for --set. May be repeated.",
            HelpName = "PATH",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };

    public static Option<string> MeshesOption() =>
        new("--meshes")
        {
            Description = "The folder with the IPC project's meshes. Without it, generated shapes stand in.",
            HelpName = "DIR",
        };

    public static Option<string> OutOption(string fallback) =>
        new("--out") { Description = $"The folder for results; by default {fallback}.", HelpName = "DIR" };

    /// <summary>The changes to the scene, each as PATH=VALUE.</summary>
    public string[] Settings(ParseResult arguments) =>
        [
            .. arguments.GetValue(settings) ?? [],
            .. arguments.GetValue(contact) is { } name ? [$"contact.model={name}"] : Array.Empty<string>(),
        ];

    /// <summary>The number of threads asked for, or 0.</summary>
    public int Threads(ParseResult arguments) => arguments.GetValue(threads);

    public SceneFile Read(string path, ParseResult arguments)
    {
        Plugins.Load(arguments);
        var file = SceneFile.Load(path, Settings(arguments));
        Tell(file.Notices);
        return file;
    }

    public Simulation Load(string path, ParseResult arguments, int defaultThreads = 0) =>
        Build(Read(path, arguments), arguments, defaultThreads);

    public Simulation Build(SceneFile file, ParseResult arguments, int defaultThreads = 0)
    {
        var simulation = file.CreateSimulation(Threads(arguments) == 0 ? defaultThreads : Threads(arguments));
        Tell(simulation.Notices);
        return simulation;
    }

    private static void Tell(IEnumerable<string> notices)
    {
        foreach (var notice in notices)
        {
            Console.Error.WriteLine($"note: {notice}");
        }
    }
}
