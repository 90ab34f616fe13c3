using System.CommandLine;

namespace NoFreeSlide;

internal static class BenchCommand
{
    public static Command Create()
    {
        var meshes = SceneOptions.MeshesOption();
        var quick = new Option<bool>("--quick") { Description = "Uses fewer steps and smaller generated meshes." };
        var json = SceneOptions.JsonOption();
        var command = new Command("bench", "Times the solver beside its baselines.") { meshes, quick, json };
        command.SetAction(arguments =>
        {
            var bench = new Bench(arguments.GetValue(meshes), arguments.GetValue(quick));
            Terminal.Report(arguments.GetValue(json), () => bench.Json, () => [.. bench.Tables]);
            foreach (var note in bench.Notes)
            {
                Console.Error.WriteLine(note);
            }
        });
        return command;
    }
}
