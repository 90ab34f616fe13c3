using System.CommandLine;

namespace NoFreeSlide;

internal static class EvaluateCommand
{
    public static Command Create()
    {
        var scene = SceneOptions.SceneArgument();
        var json = SceneOptions.JsonOption();
        var command = new Command("evaluate", "Prints each term's energy and gradient at the initial state.")
        {
            scene,
            json,
        };
        var options = new SceneOptions(command);
        command.SetAction(arguments =>
        {
            var simulation = options.Load(arguments.GetRequiredValue(scene), arguments);
            Terminal.Report(
                arguments.GetValue(json),
                () => TermReport.Json(simulation),
                () => [TermReport.Table(simulation)]
            );
        });
        return command;
    }
}
