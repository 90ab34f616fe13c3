namespace NoFreeSlide;

/// <summary>
/// Reads Geomview's Object File Format, as text. Colours, normals and texture coordinates are passed over.
/// </summary>
internal static class OffReader
{
    public static void Read(Cursor cursor, MeshBuilder builder)
    {
        // Some writers glue the first count to the keyword.
        var header = cursor.Keyword("'OFF'");
        var glued =
            header.TrimStart('s', 't', 'c', 'n') is ['o', 'f', 'f', .. var rest] && rest.All(char.IsAsciiDigit)
                ? rest
                : throw cursor.Unexpected("'OFF'", header);
        cursor.Back(glued.Length);
        var (vertices, faces) = (cursor.Count("the number of vertices"), cursor.Count("the number of faces"));
        cursor.SkipLine();
        for (var vertex = 0; vertex < vertices; vertex++)
        {
            builder.AddVertex(vertex, cursor.Point());
            cursor.SkipLine();
        }

        for (var face = 0; face < faces; face++)
        {
            var corners = cursor.Integers(cursor.Count("a face's number of corners"), "a vertex number");
            Action<long, long[]> add = corners.Length is 1 or 2 ? builder.AddPolyline : builder.AddPolygon;
            add(face, corners);
            cursor.SkipLine();
        }

        cursor.ExpectEnd();
    }
}
