using System.Globalization;
using System.Text;

namespace NoFreeSlide;

/// <summary>
/// Rows of comma-separated values, as in RFC 4180. Text that a spreadsheet would compute has a ' before it, which
/// reading drops.
/// </summary>
internal static class Csv
{
    /// <summary>A line in which numbers read back exactly, and one that is not finite is left empty.</summary>
    public static string Row(params IEnumerable<object> cells) => string.Join(',', cells.Select(Cell)) + "\n";

    /// <summary>The rows that are left in a reader, which is read no further than the row last returned.</summary>
    public static IEnumerable<string[]> Read(TextReader reader, char separator = ',')
    {
        var (cells, cell, isQuoted) = (new List<string>(), new StringBuilder(), false);
        while (reader.Read() is var next && (next >= 0 || cells.Count > 0 || cell.Length > 0))
        {
            if (next == '"' && (isQuoted || cell.Length == 0))
            {
                var isDoubled = isQuoted && reader.Peek() == '"';
                cell.Append(isDoubled ? $"{(char)reader.Read()}" : "");
                isQuoted ^= !isDoubled;
            }
            else if (next >= 0 && (isQuoted || (next is not ('\n' or '\r') && next != separator)))
            {
                cell.Append((char)next);
            }
            else if (next != '\r' || reader.Peek() != '\n')
            {
                cells.Add(cell.ToString() is ['\'', .. var rest] && NeedsGuard(rest) ? rest : cell.ToString());
                cell.Clear();
                if (next != separator)
                {
                    yield return [.. cells];
                    cells.Clear();
                }
            }
        }
    }

    /// <summary>Text that only looks guarded is guarded too, so that it reads back as it was.</summary>
    private static bool NeedsGuard(string text) =>
        text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    private static string Quoted(string text) =>
        text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;

    private static string Cell(object value) =>
        value switch
        {
            double number => double.IsFinite(number) ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture) : "",
            string text => Quoted(NeedsGuard(text) ? $"'{text}" : text),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
