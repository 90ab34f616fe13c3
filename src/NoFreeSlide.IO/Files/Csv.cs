using System.Globalization;

namespace NoFreeSlide;

/// <summary>Rows of comma-separated values, as in RFC 4180.</summary>
internal static class Csv
{
    /// <summary>A line in which numbers read back exactly, and one that is not finite is left empty.</summary>
    public static string Row(params IEnumerable<object> cells) => string.Join(',', cells.Select(Cell)) + "\n";

    private static string Cell(object value) =>
        value switch
        {
            double number => double.IsFinite(number) ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture) : "",
            string text when text.AsSpan().ContainsAny(",\"\r\n") => $"\"{text.Replace("\"", "\"\"")}\"",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
