using System.CommandLine;
using System.CommandLine.Parsing;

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
        var words = new Argument<string[]>("ARGS") { Description = "After --, the script's own arguments." };
        var plugins = new PluginOption();
        var copy = new Option<string>("--copy")
        {
            Description = "Writes a bundled script and what it loads into a folder, to start from.",
            HelpName = "DIR",
        };

        // A script runs in a process of its own, which is this command again.
        var compiled = new Option<string>("--compiled") { Hidden = true };
        var list = new Option<bool>("--list") { Description = "Names the bundled experiments." };
        var references = new Option<bool>("--references")
        {
            Description = "Prints a script that lets an editor find the libraries.",
        };
        var command = new Command("experiment", "Runs a bundled experiment or your own script.")
        {
            name,
            words,
            output,
            meshes,
            contact,
            list,
            references,
            plugins,
            copy,
            compiled,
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

            var loaded = plugins.Load(arguments);
            if (arguments.GetValue(compiled) is { } assembly)
            {
                return Scripts.runCompiled(assembly);
            }

            if (arguments.GetValue(contact) is { } model && !ContactSettings.Models.Contains(model))
            {
                throw new InputException(
                    $"--contact {model}: There is no such model. {Spelling.Suggest(model, ContactSettings.Models)}"
                );
            }

            var own = arguments.GetValue(words) ?? [];
            if (own.Length > arguments.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count())
            {
                throw new InputException($"'{own[0]}' is not known. Put a script's own arguments after --.");
            }

            var chosen = arguments.GetValue(name)
                ?? throw new InputException("Name an experiment or a script. --list shows the bundled ones.");
            if (arguments.GetValue(copy) is { } folder)
            {
                Console.WriteLine(Scripts.copy(chosen, folder));
                return ExitCode.Success;
            }

            return Scripts.run(
                chosen,
                arguments.GetValue(output),
                new Scripts.Choices(arguments.GetValue(meshes), arguments.GetValue(contact), loaded, own)
            )
                ? ExitCode.Success
                : ExitCode.Failed;
        });
        return command;
    }
}
