using System.Text;
using System.Text.Json;

namespace NoFreeSlide;

/// <summary>Applies <c>PATH=VALUE</c> settings to a scene before it is read.</summary>
internal static class Overrides
{
    public static void Apply(Node root, string setting)
    {
        var place = $"--set {setting}";
        if (setting.Split('=', 2) is not [[_, ..] path, var text] || path.Count(letter => letter == '.') > 32)
        {
            throw new InputException($"{place}: Write PATH=VALUE, as in contact.distance=0.001.");
        }

        Set(root, path.Trim(), ParseValue(text, place), place);
    }

    /// <summary>JSON if it parses; otherwise text, so that names need no quotes.</summary>
    private static Node ParseValue(string text, string place)
    {
        try
        {
            return NodeParser.Parse(Encoding.UTF8.GetBytes(text), (_, _) => place);
        }
        catch (InputException) when (text is not ['[' or '{', ..])
        {
            var isNumber = double.TryParse(text, System.Globalization.NumberStyles.Float, null, out var number);
            return isNumber && double.IsFinite(number)
                ? new Node(JsonValueKind.Number, place) { Scalar = JsonSerializer.Serialize(number) }
                : new Node(JsonValueKind.String, place) { Scalar = text };
        }
    }

    private static void Set(Node parent, string path, Node value, string place)
    {
        var (child, name, rest) = parent.Step(path);
        var replacement =
            rest == "" ? value
            : child is null or { Kind: JsonValueKind.Null } ? new Node(JsonValueKind.Object, place)
            : child;
        if (parent.Kind == JsonValueKind.Object)
        {
            parent.Members[name] = replacement;
        }
        else if (child is not null)
        {
            parent.Elements[parent.Elements.IndexOf(child)] = replacement;
        }
        else
        {
            var names = parent.Elements.Select((element, index) => element.Label ?? $"{index}");
            throw new InputException($"{place}: There is no entry '{name}'. {Spelling.Suggest(name, names)}");
        }

        if (rest != "")
        {
            Set(replacement, rest, value, place);
        }
    }
}
