using System.CommandLine;

namespace NoFreeSlide;

internal static class InspectCommand
{
    public static Command Create()
    {
        var mesh = new Argument<string>("MESH") { Description = "The mesh file." };
        var json = SceneOptions.JsonOption();
        var surface = new Option<string?>("--surface")
        {
            Description = "Writes the fitted smooth surface, with its sheets and creases.",
            HelpName = "FILE.vtu",
        };
        var angle = new Option<double?>("--crease-angle")
        {
            Description = "Fits that surface as a body's creaseAngle would.",
            HelpName = "DEGREES",
        };
        var command = new Command("inspect", "Prints a mesh's size, quality and problems.")
        {
            mesh,
            surface,
            angle,
            json,
        };
        command.SetAction(arguments =>
        {
            var path = arguments.GetRequiredValue(mesh);
            var (figures, defect) = MeshReport.Inspect(path);
            if (defect is null && arguments.GetValue(surface) is { } file)
            {
                (figures["sheets"], figures["pieces"]) = SurfaceFile.Write(path, arguments.GetValue(angle), file);
            }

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
