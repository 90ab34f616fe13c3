using NoFreeSlide.Solvers;

namespace NoFreeSlide;

/// <summary>Writes <c>iterations.csv</c>: a row for each Newton iteration, those of failed solves included.</summary>
internal sealed class TraceWriter : IDisposable
{
    public const string FileName = "iterations.csv";

    private const string Header =
        "step,iteration,prescribed,energy,residual,length,fraction,cut,solves,shift,open,closed,sticking,slipping,bodies";

    private readonly Simulation simulation;
    private readonly StreamWriter file;
    private (int Step, int Iteration) last;

    /// <summary>Starts the file, with its rows up to the step at which the simulation stands.</summary>
    public TraceWriter(Simulation simulation, string folder)
    {
        var path = Path.Combine(folder, FileName);
        var kept = (File.Exists(path) ? File.ReadAllText(path) : "")
            .Split('\n')[..^1]
            .Skip(1)
            .TakeWhile(row => int.TryParse(row.Split(',')[0], out var step) && step <= simulation.StepsTaken);
        (this.simulation, file) = (simulation, new StreamWriter(path) { AutoFlush = true });
        file.Write(string.Concat(kept.Prepend(Header).Select(row => row + "\n")));
        simulation.Newton.Trace = Write;
    }

    /// <summary>
    /// Whether a folder holds a file of that name, and whether a run wrote it; null if there is none.
    /// </summary>
    public static bool? IsOurs(string folder) =>
        File.Exists(Path.Combine(folder, FileName))
            ? Header.StartsWith(
                File.ReadLines(Path.Combine(folder, FileName)).FirstOrDefault(""),
                StringComparison.Ordinal
            )
            : null;

    public void Dispose()
    {
        simulation.Newton.Trace = null;
        file.Dispose();
    }

    private void Write(IterationReport report)
    {
        var step = simulation.StepsTaken + 1;
        last = (step, step == last.Step ? last.Iteration + 1 : 1);
        file.Write(
            Csv.Row(
                step,
                last.Iteration,
                report.IsPrescribed ? 1 : 0,
                report.Energy,
                report.Residual,
                report.Length,
                report.Fraction,
                report.Cut.ToString().ToLowerInvariant(),
                report.Solves,
                report.Shift,
                report.Rows.Open,
                report.Rows.Closed,
                report.Friction.Sticking,
                report.Friction.Slipping,
                report.Bodies
            )
        );
    }
}
