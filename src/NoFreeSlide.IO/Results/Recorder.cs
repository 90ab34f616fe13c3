using System.Diagnostics;

namespace NoFreeSlide;

/// <summary>Runs a simulation into a folder of results.</summary>
public static class Recorder
{
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Runs to the end, writing each step as it is solved, and returns the last one. If the solver fails or the run
    /// is cancelled, everything up to then is on disk when the exception arrives.
    /// </summary>
    /// <param name="simulation">What to run.</param>
    /// <param name="folder">Where to write. An earlier run's results are replaced; other files stay.</param>
    /// <param name="onStep">Called after each step is written.</param>
    /// <param name="cancellation">Stops the run between Newton iterations.</param>
    public static StepResult Run(
        Simulation simulation, string folder, Action<StepResult>? onStep = null, CancellationToken cancellation = default)
    {
        Directory.CreateDirectory(folder);
        var summary = new Summary(simulation, folder);
        using var tables = new TableWriter(folder);
        using var frames = new FrameWriter(simulation, folder, 0);
        var sinceSummary = Stopwatch.StartNew();
        StepResult? last = null;

        // Until the end the summary says "interrupted", which is the truth if the process is killed.
        var (status, reason) = ("interrupted", (string?)null);
        summary.Write(status);
        try
        {
            foreach (var result in simulation.Run(cancellation))
            {
                last = result;
                summary.Add(result);
                tables.Write(result);
                if (result.Step % simulation.Scene.OutputEvery == 0)
                {
                    frames.Write(result);
                }

                if (sinceSummary.Elapsed > SummaryInterval)
                {
                    summary.Write(status);
                    sinceSummary.Restart();
                }

                onStep?.Invoke(result);
            }

            status = "completed";
            return last!;
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            (status, reason) = ("failed", failure.Message);
            throw;
        }
        finally
        {
            if (last is not null && last.Step % simulation.Scene.OutputEvery != 0)
            {
                frames.Write(last);
            }

            summary.Write(status, reason);
            RunReport.Write(simulation, folder, status);
        }
    }
}
