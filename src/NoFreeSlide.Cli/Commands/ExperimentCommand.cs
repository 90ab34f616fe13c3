using System.CommandLine;

namespace NoFreeSlide;

internal static class ExperimentCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "A bundled experiment, 'all', or a FILE.fsx.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var output = SceneOptions.OutOption("results/ and the experiment's name");
        var meshes = SceneOptions.MeshesOption();
        var contact = new Option<string>("--contact")
        {
            Description = "The contact model of an experiment that runs just one.",
            HelpName = "MODEL",
        };
        contact.AcceptOnlyFromAmong([.. ContactSettings.Models]);
        var list = new Option<bool>("--list") { Description = "Names the bundled experiments." };
        var references = new Option<bool>("--references")
        {
            Description = "Prints a script that lets an editor find the libraries.",
        };
        var command = new Command("experiment", "Runs a bundled experiment or your own script.")
        {
            name,
            output,
            meshes,
            contact,
            list,
            references,
        };
        command.SetAction(arguments =>
        {
            if (arguments.GetValue(list))
            {
                Array.ForEach(Scripts.bundled(), script => Console.WriteLine($"{script.Item1,-18}{script.Item2}"));
                return ExitCode.Success;
            }

            if (arguments.GetValue(references))
            {
                Console.Write(Scripts.references());
                return ExitCode.Success;
            }

            var chosen =
                arguments.GetValue(name)
                ?? throw new InputException("Name an experiment or a script. --list shows the bundled ones.");
            return Scripts.run(
                chosen,
                arguments.GetValue(output),
                new Scripts.Choices(arguments.GetValue(meshes), arguments.GetValue(contact))
            )
                ? ExitCode.Success
                : ExitCode.Failed;
        });
        return command;
    }
}
