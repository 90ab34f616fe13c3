namespace NoFreeSlide;

/// <summary>
/// Reads the pair of .node and .ele files that TetGen and Triangle write. Either may be the one named.
/// </summary>
internal static class TetGenReader
{
    public static void Read(Cursor named, MeshBuilder builder)
    {
        var nodes = Companion(named, ".node");
        var (count, dimension) = (nodes.Count("the number of nodes"), nodes.Integer("the dimension"));
        for (nodes.SkipLine(); count > 0; count--, nodes.SkipLine())
        {
            builder.AddVertex(nodes.Integer("a node number"), nodes.Point(dimension: dimension));
        }

        nodes.ExpectEnd();
        var elements = Companion(named, ".ele");
        (count, var size) = (
            elements.Count("the number of elements"),
            elements.Count("the number of nodes in an element")
        );
        var corners = dimension == 3 ? 4 : 3;
        for (elements.SkipLine(); count > 0; count--, elements.SkipLine())
        {
            builder.AddElement(
                elements.Integer("an element number"),
                corners - 1,
                corners,
                elements.Integers(size, "a node number")
            );
        }

        elements.ExpectEnd();
    }

    private static Cursor Companion(Cursor named, string extension)
    {
        string[] paths =
        [
            Path.ChangeExtension(named.Path, extension),
            Path.ChangeExtension(named.Path, extension.ToUpperInvariant()),
        ];
        var path =
            Array.Find(paths, File.Exists)
            ?? throw new InputException(
                $"{named.Path}: TetGen's format needs {paths[0]} as well. Put it beside this file."
            );
        return new Cursor(path, InputFile.Read(path)) { Comment = '#' };
    }
}
