using System.CommandLine;
using NoFreeSlide;
using NoFreeSlide.Foundation;

if (args is ["run", ..])
{
    WarmUp.Start();
}

var root = new RootCommand("Contact between deformable bodies, without spurious friction.")
{
    RunCommand.Create(),
    EvaluateCommand.Create(),
    GradientCommand.Create(),
    FitCommand.Create(),
    InspectCommand.Create(),
    VerifyCommand.Create(),
    ExperimentCommand.Create(),
    BenchCommand.Create(),
    SweepCommand.Create(),
};

var parsed = root.Parse(args);
try
{
    if (parsed.Errors.Count > 0)
    {
        var messages = string.Join(" ", parsed.Errors.Select(error => error.Message));
        return Fail(ExitCode.BadInput, $"{messages} Add --help to see the usage.");
    }

    return parsed.Invoke(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
    );
}
catch (InputException error)
{
    return Fail(ExitCode.BadInput, error.Message);
}
catch (SolverException error)
{
    return Fail(ExitCode.Failed, error.Message);
}
catch (IOException error) when ((error.HResult & 0xFFFF) is 28 or 112 or 122)
{
    // ENOSPC, Windows' ERROR_DISK_FULL, and EDQUOT.
    return Fail(
        ExitCode.Failed,
        $"The disk is full. {error.Message}. Free some space; a run then goes on with --resume."
    );
}
catch (Exception error) when (MemoryShortage.Caused(error))
{
    return Fail(ExitCode.Failed, MemoryShortage.Reason);
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    return Fail(
        ExitCode.BadInput,
        $"Results cannot be written: {error.Message.TrimEnd('.')}. Choose another folder with --out."
    );
}
catch (OperationCanceledException)
{
    Console.Error.WriteLine("Interrupted.");
    return ExitCode.Interrupted;
}
catch (Exception error) when (Registry.Shared.Plugins.Count > 0)
{
    return Fail(
        ExitCode.Failed,
        $"Something threw an exception, perhaps in a plugin. Check the first lines below.\n{error}"
    );
}

static int Fail(int code, string message)
{
    Console.Error.WriteLine($"error: {message}");
    return code;
}
