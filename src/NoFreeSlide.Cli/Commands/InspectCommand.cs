using System.CommandLine;

namespace NoFreeSlide;

internal static class InspectCommand
{
    public static Command Create()
    {
        var mesh = new Argument<string>("MESH") { Description = "The mesh file." };
        var json = SceneOptions.JsonOption();
        var command = new Command("inspect", "Prints a mesh's size, quality and problems.") { mesh, json };
        command.SetAction(arguments =>
        {
            var path = arguments.GetRequiredValue(mesh);
            var (figures, defect) = MeshReport.Inspect(path);
            Terminal.Report(
                arguments.GetValue(json),
                () => figures,
                () =>
                    [
                        [
                            ["Mesh", path],
                            .. MeshReport.Table(figures),
                        ],
                    ]
            );
            return defect is null ? ExitCode.Success : throw defect;
        });
        return command;
    }
}
