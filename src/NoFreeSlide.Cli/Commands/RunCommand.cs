using System.CommandLine;

namespace NoFreeSlide;

internal static class RunCommand
{
    public static Command Create()
    {
        var scene = SceneOptions.SceneArgument();
        var output = SceneOptions.OutOption("results/ and the scene's name");
        var command = new Command("run", "Simulates a scene.") { scene, output };
        var options = new SceneOptions(command);
        command.SetAction(arguments =>
        {
            var path = arguments.GetRequiredValue(scene);
            var folder = arguments.GetValue(output) ?? Path.Combine("results", Path.GetFileNameWithoutExtension(path));
            var simulation = options.Load(path, arguments);
            using var interruption = new Interruption();
            Console.Error.WriteLine($"Writing results to {folder}");
            Terminal.Progress(simulation.StepCount, report => Recorder.Run(
                simulation,
                folder,
                step => report(step.Step, $"t = {step.Time:G6} s, {step.Iterations} iterations, {step.Contacts} contacts"),
                interruption.Token));
            return ExitCode.Success;
        });
        return command;
    }
}
