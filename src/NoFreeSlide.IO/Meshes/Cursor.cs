using System.Globalization;
using System.Text;

namespace NoFreeSlide;

/// <summary>Reads the words and numbers of a mesh file in order, and says where one is wrong.</summary>
internal sealed class Cursor(string path, byte[] bytes)
{
    private int position;
    private int lastStart;

    /// <summary>The character that starts a comment to the end of the line, if the format has one.</summary>
    public char? Comment { get; init; }

    /// <summary>Whether only blanks and comments are left.</summary>
    public bool AtEnd => !Skip(acrossLines: true);

    /// <summary>Whether only blanks and a comment are left on this line.</summary>
    public bool AtLineEnd => !Skip(acrossLines: false);

    public InputException Error(string problem) =>
        new($"{path}:{bytes.AsSpan(0, lastStart).Count((byte)'\n') + 1}: {problem}");

    public string Word(string what) => Encoding.UTF8.GetString(Token(what));

    public void Expect(string word)
    {
        var found = Token($"'{word}'");
        if (!Ascii.EqualsIgnoreCase(found, word))
        {
            throw Unexpected($"'{word}'", found);
        }
    }

    public long Integer(string what) => ParseInteger(Token(what), what);

    public long ParseInteger(ReadOnlySpan<byte> token, string what) =>
        long.TryParse(token, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Unexpected(what, token);

    /// <summary>A count of things that follow. Each takes a byte at least, so a lie cannot exhaust memory.</summary>
    public int Count(string what)
    {
        var count = Integer(what);
        return count >= 0 && count <= bytes.Length - position
            ? (int)count
            : throw Error($"The file gives {count} as {what}, but cannot hold that many. Export it again.");
    }

    public double Number(string what)
    {
        var token = Token(what);
        return double.TryParse(token, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Unexpected($"{what}, a finite number with a decimal point", token);
    }

    public Vector3 Point() => new(Number("an x coordinate"), Number("a y coordinate"), Number("a z coordinate"));

    public void SkipLine()
    {
        while (position < bytes.Length && !IsLineEnd(bytes[position]))
        {
            position++;
        }
    }

    /// <summary>Moves past the next occurrence of some text.</summary>
    public void SkipPast(string text)
    {
        var offset = bytes.AsSpan(position).IndexOf(Encoding.UTF8.GetBytes(text));
        position += offset >= 0 ? offset + Encoding.UTF8.GetByteCount(text) : throw Cut($"'{Shorten(text)}'");
    }

    public ReadOnlySpan<byte> Token(string what)
    {
        if (AtEnd)
        {
            throw Cut(what);
        }

        lastStart = position;
        while (position < bytes.Length && bytes[position] > ' ' && bytes[position] != Comment)
        {
            position++;
        }

        return bytes.AsSpan(lastStart..position);
    }

    private static bool IsLineEnd(byte character) => character is (byte)'\n' or (byte)'\r';

    private static string Shorten(string text) =>
        string.Concat(text.Take(40).Select(character => char.IsControl(character) ? '?' : character));

    private InputException Cut(string what) =>
        Error($"The file ends where {what} should follow. It may have been cut short: copy or export it again.");

    private InputException Unexpected(string what, ReadOnlySpan<byte> found) => Error(
        $"Expected {what}, but found '{Shorten(Encoding.UTF8.GetString(found[..Math.Min(found.Length, 160)]))}'. "
        + "Correct it, or export the mesh again.");

    private bool Skip(bool acrossLines)
    {
        while (position < bytes.Length && (acrossLines || !IsLineEnd(bytes[position])))
        {
            if (bytes[position] == Comment)
            {
                SkipLine();
            }
            else if (bytes[position] <= ' ')
            {
                position++;
            }
            else
            {
                return true;
            }
        }

        return false;
    }
}
