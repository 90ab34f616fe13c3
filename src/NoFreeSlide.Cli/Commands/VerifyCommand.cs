using System.CommandLine;

namespace NoFreeSlide;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var term = new Option<string>("--term")
        {
            Description = "Checks one term or building block.",
            HelpName = "NAME",
        };
        var seed = new Option<int>("--seed") { Description = "Decides the random samples.", HelpName = "N" };
        var show = new Option<Notation?>("--show")
        {
            Description = "Prints the term's formula and derivatives instead.",
            HelpName = "text|latex|sympy",
        };
        var scene = new Option<string>("--scene")
        {
            Description = "Checks the terms and the assembly of a scene.",
            HelpName = "FILE",
        };
        var step = new Option<int>("--step") { Description = "Runs the scene to this step first.", HelpName = "N" };
        var output = new Option<string>("--out")
        {
            Description = "Also writes plots of error against step there.",
            HelpName = "DIR",
        };
        var json = SceneOptions.JsonOption();
        var command = new Command("verify", "Checks derivatives numerically and symbolically.")
        {
            term,
            seed,
            show,
            scene,
            step,
            output,
            json,
        };
        var options = new SceneOptions(command);
        command.Validators.Add(result =>
        {
            bool Has(Option option) => result.GetResult(option) is { Implicit: false };
            if (Has(show) && (!Has(term) || Has(json)))
            {
                result.AddError("--show needs --term, and prints no JSON.");
            }
        });
        command.SetAction(arguments =>
        {
            options.Plugins.Load(arguments);
            var simulation = arguments.GetValue(scene) is { } path ? options.Load(path, arguments) : null;
            var (name, steps) = (arguments.GetValue(term), arguments.GetValue(step));
            if (arguments.GetValue(show) is { } notation)
            {
                Console.Write(
                    simulation is null
                        ? VerifyReport.Show(name, notation, arguments.GetValue(seed))
                        : VerifyReport.Show(simulation, name, steps, notation)
                );
                return ExitCode.Success;
            }

            var reproduce = $"nofreeslide {string.Join(' ', arguments.Tokens.Select(token => token.Value))}";
            var report = simulation is null
                ? VerifyReport.OfCatalogue(name, arguments.GetValue(seed))
                : VerifyReport.OfScene(simulation, name, steps, arguments.GetValue(seed), reproduce);
            Terminal.Report(arguments.GetValue(json), () => report.Json, () => [report.Table]);
            foreach (var message in report.Messages)
            {
                Console.Error.WriteLine(message);
            }

            if (arguments.GetValue(output) is { } folder)
            {
                report.Save(folder);
            }

            return report.Passed ? ExitCode.Success : ExitCode.Failed;
        });
        return command;
    }
}
