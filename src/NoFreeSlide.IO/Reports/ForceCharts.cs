using System.Globalization;
using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>Picks the contact forces and reactions that a run's report plots, from its tables.</summary>
internal static class ForceCharts
{
    /// <summary>The page has as many colours.</summary>
    private const int MostSeries = 7;

    /// <summary>About two for each pixel of a chart.</summary>
    private const int MostPoints = 1500;

    /// <summary>A component under this share of the largest would lie on the axis.</summary>
    private const double Visible = 0.005;

    public static JsonArray Of(string folder, int lastStep, bool isStatic)
    {
        JsonNode? Chart(string title, int table, char symbol) =>
            Read(Path.Combine(folder, TableWriter.FileNames[table]), title, symbol, lastStep, isStatic);
        JsonNode?[] charts =
        [
            Chart("Contact forces (N)", 1, 'f'),
            Chart("Reactions (N)", 2, 'f'),
            Chart("Their moments about the origin (N m)", 2, 'm'),
        ];
        return [.. charts.Where(chart => chart is not null)];
    }

    /// <summary>The largest components of a vector in one table; null if all are zero.</summary>
    private static JsonObject? Read(string path, string title, char symbol, int lastStep, bool isStatic)
    {
        using var reader = new StreamReader(path);
        var (header, stride) = (Csv.Read(reader).FirstOrDefault([]), 1 + lastStep / MostPoints);
        var (first, hasRegions) = (Array.IndexOf(header, $"{symbol}x"), header.Contains("region"));
        var (times, series) = (new SortedSet<double>(), new OrderedDictionary<string, List<double>>());
        static double Number(string text) => text == "" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);
        foreach (
            var row in Csv.Read(reader)
                .Where(row =>
                    row.Length == header.Length
                    && Number(row[0]) is var step
                    && step <= lastStep
                    && (step % stride == 0 || step == lastStep)
                )
        )
        {
            times.Add(Number(row[isStatic ? 0 : 1]));
            for (var axis = 0; axis < 3; axis++)
            {
                var name = $"{row[2]}{(hasRegions ? $", region {row[3]}" : "")}: {"xyz"[axis]}";
                (series.GetValueOrDefault(name) ?? (series[name] = [])).Add(Number(row[first + axis]));
            }
        }

        var largest = series
            .Select(own => (own.Key, Size: own.Value.Max(Math.Abs)))
            .OrderByDescending(own => own.Size)
            .ToArray();
        string[] shown =
        [
            .. largest.TakeWhile(own => own.Size > Visible * largest[0].Size).Take(MostSeries).Select(own => own.Key),
        ];
        static JsonArray Json(IEnumerable<double> numbers) => [.. numbers.Select(Playback.Rounded)];
        return shown.Length == 0
            ? null
            : new JsonObject
            {
                ["title"] = shown.Length < MostSeries ? title : $"{title}, the largest",
                ["times"] = Json(times),
                ["series"] = new JsonArray([
                    .. series
                        .Where(own => shown.Contains(own.Key))
                        .Select(own => new JsonArray(own.Key, Json(own.Value))),
                ]),
            };
    }
}
