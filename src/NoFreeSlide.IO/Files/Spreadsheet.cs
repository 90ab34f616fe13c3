using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace NoFreeSlide;

/// <summary>
/// A table as a spreadsheet saves it: with commas, semicolons, tabs or bars, perhaps under a title, in UTF-8, UTF-16 or
/// Windows' western code page, with decimal points or decimal commas.
/// </summary>
internal sealed partial class Spreadsheet
{
    private readonly string path;
    private char? decimalMark;

    /// <summary>The header is the first row that has a certain cell.</summary>
    public Spreadsheet(string path, Predicate<string> marksHeader, string wanted)
    {
        this.path = path;
        var bytes = InputFile.Read(path);
        var text = System.Text.Unicode.Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
        var rows = ",;\t|"
            .Select(separator =>
                Csv.Read(new StringReader(text), separator)
                    .Select(
                        (cells, index) =>
                            (
                                Row: index + 1,
                                Cells: Array.ConvertAll(cells, cell =>
                                    cell.Trim().Trim('"', '\uFEFF', '\u200B', '\x1A')
                                )
                            )
                    )
                    .Where(row => row.Cells.Any(cell => cell != ""))
                    .SkipWhile(row => row.Cells.Length < 2 || !Array.Exists(row.Cells, marksHeader))
                    .ToArray()
            )
            .MaxBy(found => found is [var header, ..] ? header.Cells.Length : 0)!;
        (HeaderRow, Header) = rows is [var first, ..]
            ? first
            : throw new InputException($"{path}: No row names {wanted}. Add a header, and save the table as CSV.");
        Rows = [.. rows.Skip(1).Where(row => !row.Cells.SequenceEqual(Header) && !row.Cells[0].StartsWith("# "))];
    }

    public int HeaderRow { get; }

    public string[] Header { get; }

    /// <summary>The rows below the header that hold anything, each with its number in the file.</summary>
    public (int Row, string[] Cells)[] Rows { get; }

    public InputException Error(int row, string problem) => new($"{path}:{row}: {problem}");

    /// <summary>
    /// A cell's number; null if it is empty or marked as missing. All cells must have one decimal mark.
    /// </summary>
    public double? Number(int row, string cell)
    {
        if (cell.ToLowerInvariant() is "" or "-" or "na" or "n/a" or "#n/a" or "nan" or "null")
        {
            return null;
        }

        var plain = Grouping().Replace(cell, "").Replace('−', '-');
        var last = plain.LastIndexOfAny(['.', ',']);
        if (last >= 0 && (decimalMark ??= plain[last]) != plain[last])
        {
            throw Error(
                row,
                $"'{Cursor.Excerpt(cell)}' does not have the decimal mark '{decimalMark}' of the numbers before it. Save them without thousands separators."
            );
        }

        plain = decimalMark == ',' ? plain.Replace(".", "").Replace(',', '.') : plain.Replace(",", "");
        return
            double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : throw Error(
                row,
                $"'{Cursor.Excerpt(cell)}' is not a number. Write one in SI units, or leave the cell empty."
            );
    }

    /// <summary>A blank or an apostrophe between thousands.</summary>
    [GeneratedRegex(@"(?<=\d)[\s'’](?=\d{3}(\D|$))")]
    private static partial Regex Grouping();
}
