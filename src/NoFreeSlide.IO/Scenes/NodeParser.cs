using System.Text;
using System.Text.Json;

namespace NoFreeSlide;

/// <summary>Parses JSON, with comments and trailing commas, into values that know their place.</summary>
internal sealed class NodeParser
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly byte[] text;
    private readonly Func<long, long, string> describePlace;
    private int scanned;
    private int line = 1;
    private int lineStart;

    private NodeParser(byte[] text, Func<long, long, string> describePlace) =>
        (this.text, this.describePlace) = (text, describePlace);

    /// <param name="text">UTF-8.</param>
    /// <param name="describePlace">Names a line and column, both counted from 1.</param>
    public static Node Parse(byte[] text, Func<long, long, string> describePlace)
    {
        var parser = new NodeParser(text, describePlace);
        var reader = new Utf8JsonReader(text, Lenient);
        try
        {
            reader.Read();
            var root = parser.Value(ref reader, parser.Place(reader));
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            var reason = error.Message.Split(" LineNumber:")[0].Split(" Expected the input to start")[0];
            var place = describePlace(error.LineNumber + 1 ?? 1, error.BytePositionInLine + 1 ?? 1);
            throw new InputException(
                $"{place}: This is not JSON. {reason} Check the commas, quotes and brackets up to here."
            );
        }
        catch (InvalidOperationException)
        {
            throw new InputException(
                $"{parser.Place(reader)}: This text is not valid Unicode. Save the file as UTF-8."
            );
        }
    }

    private string Place(in Utf8JsonReader reader)
    {
        for (; scanned < reader.TokenStartIndex; scanned++)
        {
            (line, lineStart) = text[scanned] == '\n' ? (line + 1, scanned + 1) : (line, lineStart);
        }

        return describePlace(line, scanned - lineStart + 1);
    }

    private Node Value(ref Utf8JsonReader reader, string place)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var parent = new Node(JsonValueKind.Object, place);
                while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
                {
                    var (name, keyPlace) = (reader.GetString()!, Place(reader));
                    reader.Read();
                    if (!parent.Members.TryAdd(name, Value(ref reader, keyPlace)))
                    {
                        throw new InputException($"{keyPlace}: The key '{name}' is given twice. Remove one.");
                    }
                }

                return parent;
            case JsonTokenType.StartArray:
                var list = new Node(JsonValueKind.Array, place);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    list.Elements.Add(Value(ref reader, Place(reader)));
                }

                return list;
            case JsonTokenType.String:
                return new Node(JsonValueKind.String, place) { Scalar = reader.GetString()! };
            default:
                var kind = Enum.Parse<JsonValueKind>(reader.TokenType.ToString());
                return new Node(kind, place) { Scalar = Encoding.UTF8.GetString(reader.ValueSpan) };
        }
    }
}
