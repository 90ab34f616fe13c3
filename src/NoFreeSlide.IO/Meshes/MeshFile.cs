namespace NoFreeSlide;

/// <summary>Reads mesh files.</summary>
public static class MeshFile
{
    private static readonly OrderedDictionary<string, (char? Comment, Action<Cursor, MeshBuilder> Read)> Formats = new()
    {
        [".msh"] = (null, (cursor, builder) => new GmshReader(cursor, builder).Read()),
        [".obj"] = ('#', ObjReader.Read),
    };

    /// <summary>Reads the mesh in a file, whose extension gives its format.</summary>
    public static Mesh Load(string path) => Read(path).Mesh;

    /// <summary>The mesh, and notices of what was mended on the way.</summary>
    internal static (Mesh Mesh, IReadOnlyCollection<string> Notices) Read(string path)
    {
        var bytes = InputFile.Read(path);
        if (!Formats.TryGetValue(Path.GetExtension(path).ToLowerInvariant(), out var format))
        {
            throw new InputException($"{path}: The extension names no mesh format. Use one of {string.Join(", ", Formats.Keys)}.");
        }

        var cursor = new Cursor(path, bytes) { Comment = format.Comment };
        var builder = new MeshBuilder(path, cursor.Error);
        format.Read(cursor, builder);
        var mesh = builder.Build();
        mesh.Origin = System.Text.Json.JsonSerializer.Serialize(Path.GetFullPath(path));
        return (mesh, builder.Notices);
    }
}
