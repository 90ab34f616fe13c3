namespace NoFreeSlide;

/// <summary>
/// Reads Geomview's Object File Format, as text. Colours, normals and texture coordinates are passed over.
/// </summary>
internal static class OffReader
{
    public static void Read(Cursor cursor, MeshBuilder builder)
    {
        if (cursor.Keyword("'OFF'") is var header && header.TrimStart('s', 't', 'c', 'n') != "off")
        {
            throw cursor.Unexpected("'OFF'", header);
        }

        var (vertices, faces) = (cursor.Count("the number of vertices"), cursor.Count("the number of faces"));
        cursor.SkipLine();
        for (var vertex = 0; vertex < vertices; vertex++)
        {
            builder.AddVertex(vertex, cursor.Point());
            cursor.SkipLine();
        }

        for (var face = 0; face < faces; face++)
        {
            builder.AddPolygon(face, cursor.Integers(cursor.Count("a face's number of corners"), "a vertex number"));
            cursor.SkipLine();
        }

        cursor.ExpectEnd();
    }
}
