using System.CommandLine;
using NoFreeSlide;

var root = new RootCommand("Contact between deformable bodies, without spurious friction.")
{
    RunCommand.Create(),
    EvaluateCommand.Create(),
    InspectCommand.Create(),
    VerifyCommand.Create(),
    ExperimentCommand.Create(),
    BenchCommand.Create(),
};

var parsed = root.Parse(args);
try
{
    if (parsed.Errors.Count > 0)
    {
        var messages = string.Join(" ", parsed.Errors.Select(error => error.Message));
        return Fail(ExitCode.BadInput, $"{messages} Add --help to see the usage.");
    }

    return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (InputException error)
{
    return Fail(ExitCode.BadInput, error.Message);
}
catch (SolverException error)
{
    return Fail(ExitCode.Failed, error.Message);
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    return Fail(ExitCode.BadInput, $"Results cannot be written: {error.Message}. Free some space, or choose another folder with --out.");
}
catch (OperationCanceledException)
{
    Console.Error.WriteLine("Interrupted.");
    return ExitCode.Interrupted;
}

static int Fail(int code, string message)
{
    Console.Error.WriteLine($"error: {message}");
    return code;
}
