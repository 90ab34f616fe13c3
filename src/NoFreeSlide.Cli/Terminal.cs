using System.Diagnostics;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace NoFreeSlide;

/// <summary>Tables on standard output, and progress on standard error.</summary>
internal static class Terminal
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(2);

    /// <summary>Prints a command's findings in the form asked for.</summary>
    public static void Report(bool asJson, Func<JsonNode> json, Func<IEnumerable<string[]>[]> tables)
    {
        if (asJson)
        {
            Console.Write(OutputFile.Format(json()));
        }
        else
        {
            Array.ForEach(tables(), Table);
        }
    }

    /// <summary>Prints rows of plain text under the first one as a header.</summary>
    public static void Table(IEnumerable<string[]> rows)
    {
        string[][] all = [.. rows];
        var table = new Table().Border(TableBorder.Simple).AddColumns([.. all[0].Select(Markup.Escape)]);
        foreach (var row in all[1..])
        {
            table.AddRow([.. row.Select(Markup.Escape)]);
        }

        // A file or pipe has no width, and a wrapped cell would defeat grep.
        if (Console.IsOutputRedirected)
        {
            AnsiConsole.Profile.Width = 400;
        }

        AnsiConsole.Write(table);
    }

    /// <summary>
    /// Runs work that reports how much of a total is done: as a bar on a terminal, as lines elsewhere.
    /// </summary>
    public static void Progress(int total, Action<Action<int, string>> work)
    {
        if (Console.IsErrorRedirected)
        {
            var sinceLine = Stopwatch.StartNew();
            work(
                (done, text) =>
                {
                    if (done == total || sinceLine.Elapsed > LineInterval)
                    {
                        Console.Error.WriteLine($"{done}/{total}  {text}");
                        sinceLine.Restart();
                    }
                }
            );
            return;
        }

        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .Columns(
                new ProgressBarColumn { Width = 24 },
                new PercentageColumn(),
                new RemainingTimeColumn(),
                new TaskDescriptionColumn()
            )
            .Start(context =>
            {
                var task = context.AddTask("starting", maxValue: Math.Max(1, total));
                work((done, text) => (task.Value, task.Description) = (done, Markup.Escape(text)));
            });
    }
}
